"""An analysis as HTML with its plots: a page of its own, or a part of a notebook."""

import base64
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import jinja2
import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ecglab import hrv, plots
from ecglab.analysis.result import Analysis
from ecglab.arrhythmia import DISCLAIMER
from ecglab.errors import InputError
from ecglab.plots.style import RC
from ecglab.recording import Recording

LISTED = 200  #: findings; the JSON has them all
TITLES = {"intervals": "Waves of the normal beats", "variability": "Variability", "entropy": "Entropy"}
_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("ecglab.analysis", "."), autoescape=True, trim_blocks=True
)


def render(analysis: Analysis, *, page: bool) -> str:
    pictures: dict[str, list[tuple[str, str]]] = {}
    for section, caption, size, draw in _drawings(analysis):
        with suppress(InputError):  # too short for this plot; the tables say so
            pictures.setdefault(section, []).append((caption, _png(draw, size)))
    template = _PAGES.get_template("report.html")
    return template.render(
        a=analysis, page=page, pictures=pictures, titles=TITLES, listed=LISTED, disclaimer=DISCLAIMER
    )


def _drawings(analysis: Analysis) -> Iterator[tuple[str, str, tuple[float, float], Callable[[Any], Any]]]:
    record, found, rr, nn = analysis.record, analysis.assessment, analysis.rr, analysis.nn
    clock = f"Time (s after {analysis.offset:g} s)" if analysis.offset else "Time (s)"
    if isinstance(record, Recording) and found and analysis.waves is not None:
        waves, times = analysis.waves, found.beats.times
        centre = found.findings[0].start if found.findings else times[0] if len(times) else 0.0
        start = max(0.0, min(centre - 4, record.duration - 10))
        title = "Around the first finding" if found.findings else "The first beats"
        yield (
            "beats",
            title,
            (9, 2.6),
            lambda ax: plots.findings(record, found, start, start + 10, title=title, ax=ax).set_xlabel(clock),
        )
        if (found.labels == "N").any():
            normal = np.flatnonzero(found.labels == "N")
            r = times[
                normal[np.argsort(found.measures["oddness"][normal])[len(normal) // 4]]
            ]  # a typical one
            yield (
                "intervals",
                "One normal beat",
                (5.2, 3.0),
                lambda ax: plots.waves(record, waves, max(0, r - 0.4), r + 0.6, ax=ax).set_xlabel(clock),
            )
        if found.findings:
            yield (
                "findings",
                "Findings over time",
                (9, 2.4),
                lambda ax: plots.timeline(found, offset=analysis.offset, ax=ax),
            )
    if rr:
        yield "beats", "Tachogram", (9, 2.2), lambda ax: plots.tachogram(rr, title="Every interval", ax=ax)
    if nn and analysis["sdnn_ms"] is not None:
        yield (
            "variability",
            "Poincaré plot",
            (3.3, 3.2),
            lambda ax: plots.poincare(nn, title="Poincaré plot", ax=ax),
        )
        yield (
            "variability",
            "Spectrum",
            (3.6, 3.2),
            lambda ax: plots.rr_spectrum(hrv.welch(nn), title="Spectrum", ax=ax),
        )
    if nn and analysis["multiscale_5"] is not None:
        scales = min(20, len(nn) // 100)
        yield (
            "entropy",
            "Multiscale entropy",
            (5.2, 2.6),
            lambda ax: plots.multiscale(hrv.multiscale_entropy(nn, scales, partial=True), ax=ax),
        )


def _png(draw: Callable[[Any], Any], size: tuple[float, float]) -> str:
    with mpl.rc_context(RC):
        figure = Figure(figsize=size, layout="constrained")
        draw(figure.subplots())
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=170)
    return base64.b64encode(picture.getvalue()).decode()
