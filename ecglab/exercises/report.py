"""Show a verdict: a sentence, the smallest input that fails, both results and, for signals, a plot."""

import base64
import html
from typing import Any

import numpy as np

from ecglab import notebook
from ecglab.exercises.compare import show
from ecglab.exercises.model import Case, Exercise, Verdict

SIGNAL_LENGTH = 8  #: outputs at least this long are also plotted


def report(verdict: Verdict, exercise: Exercise) -> None:
    """Display the verdict. A course reads its metadata to write feedback and a class summary."""
    sign, tone = (
        ("✓", "good") if verdict.passed else ("✎", "plain") if verdict.outcome == "unsolved" else ("✗", "bad")
    )
    title = f"{verdict.exercise} (hidden check)" if verdict.hidden else verdict.exercise
    rows = _evidence(verdict, exercise)
    text = "\n".join([f"{title}: {verdict.message}", *(f"  {k}: {v}" for k, v in rows), *verdict.notes])

    body = f"<b>{sign} {html.escape(title)}.</b> {notebook.prose(verdict.message)}"
    body += "".join(
        '<div style="margin-top:3px"><span style="display:inline-block;min-width:9em;opacity:.75">'
        f"{html.escape(label)}</span> "
        f'<code style="background:none;white-space:pre-wrap">{html.escape(value)}</code></div>'
        for label, value in rows
    )
    if verdict.case and not exercise.judge and notebook.kernel():
        body += _picture(verdict.got, verdict.case)
    body += "".join(
        f'<div style="opacity:.75;white-space:pre-wrap">{notebook.prose(n)}</div>' for n in verdict.notes
    )
    facts = {
        "exercise": verdict.exercise,
        "outcome": verdict.outcome,
        "message": verdict.message,
        "hidden": verdict.hidden,
    }
    notebook.show(text, notebook.card(body, tone), {"ecglab": facts})


def _evidence(verdict: Verdict, exercise: Exercise) -> list[tuple[str, str]]:
    if verdict.case is None:
        return []
    rows = [(f"given {name}", show(value)) for name, value in verdict.case.arguments.items()]
    if verdict.got is not None:
        rows.append(("you returned", show(verdict.got)))
    rows.append(("expected", show(verdict.case.expected)))
    if verdict.outcome == "wrong" and not exercise.judge:
        rows.append(("tolerance", f"{exercise.atol:g} + {exercise.rtol:g} × |expected|"))
    return rows


def _picture(got: Any, case: Case) -> str:
    """An image of the first part of the output that is a signal on both sides."""
    paired = isinstance(case.expected, tuple) and isinstance(got, tuple | list)
    for yours, expected in zip(got, case.expected, strict=False) if paired else [(got, case.expected)]:
        try:
            a, b = np.asarray(yours), np.asarray(expected)
        except ValueError:
            continue
        if (
            a.ndim == b.ndim == 1
            and len(b) >= SIGNAL_LENGTH
            and a.dtype.kind in "biuf"
            and b.dtype.kind in "biuf"
        ):
            from ecglab.plots.answers import comparison_png

            data = base64.b64encode(comparison_png(a.astype(float), b.astype(float))).decode()
            alt = "Your result and the expected one, plotted against their index"
            style = "max-width:100%;margin-top:6px"
            return (
                f'<div><img alt="{alt}" width="640" style="{style}" src="data:image/png;base64,{data}"></div>'
            )
    return ""
