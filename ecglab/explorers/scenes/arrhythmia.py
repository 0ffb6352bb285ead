"""The arrhythmia rules, with every threshold on a slider."""

from typing import Any, ClassVar, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab.arrhythmia import (
    DISCLAIMER,
    PUBLISHED,
    REVISED,
    RULE_SETS,
    Assessment,
    Beats,
    Finding,
    apply_rules,
    measure,
)
from ecglab.arrhythmia.classes import Pairing, pair
from ecglab.errors import InputError
from ecglab.explorers.controls import Choice, Settings
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._thresholds import chosen_rules, menu_of, rules_code, sliders
from ecglab.explorers.window import Source, Window
from ecglab.plots.arrhythmia import (
    boxes,
    confusion_axes,
    confusion_matrix,
    finding_marks,
    room_for_bars,
    timeline,
)
from ecglab.plots.lettering import letters
from ecglab.plots.signals import amplitude_label, line, rules, symbols
from ecglab.plots.style import BLUE, GREY, time_axis

BLOCK, OVERLAP = (
    1800.0,
    60.0,
)  #: a long record is assessed this many seconds at a time, with context either side


class Measured(NamedTuple):
    block: Window
    beats: Beats
    pairing: Pairing | None


class ArrhythmiaScene(Scene):
    """Choose a set of rules and move its thresholds; see the findings, their reasons and the confusion matrix.

    The line under the picture explains the shaded finding. A threshold's name is that of its rule and its
    measure, as in ``arrhythmia(published_atrial_PP=300)`` or ``arrhythmia(rules="revised", early_RR_ratio=0.8)``.
    """

    controls = (
        Choice("rules", "Rules", "published", {name: name.capitalize() for name in RULE_SETS}, mode=True),
        Choice(
            "unit",
            "Read durations as",
            "samples",
            {"samples": "samples at 360 Hz", "ms": "milliseconds"},
            when={"rules": ("published",)},
        ),
        Choice(
            "published_rule",
            "Rule",
            "premature atrial beat",
            [rule.name for rule in PUBLISHED],
            when={"rules": ("published",)},
        ),
        Choice(
            "rule",
            "Rule",
            "early",
            {rule.name: f"{rule.label}: {rule.name}".lstrip(": ") for rule in REVISED},
            when={"rules": ("revised", "athlete")},
        ),
        *sliders(),
    )
    record = "ectopic"
    windows = (3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60)
    seconds = 10
    actions: ClassVar[dict[str, str]] = {"Next finding": "next_finding", "Next of rule": "next_of_rule"}

    def __init__(self) -> None:
        self._measured: dict[str, Measured] = {}

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {
            "ecg": panel(figure, 94, 56, 728, 226),
            "timeline": panel(figure, 94, 288, 462, 394),
            "matrix": panel(figure, 536, 288, 728, 394),
        }
        axes["ecg"].set_title(DISCLAIMER, color=GREY, weight="normal", size=8.5)
        axes["timeline"].set_title("Timeline, and how many")
        axes["matrix"].set_title("Against the reference")
        confusion_axes(axes["matrix"])
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        (block, _, pairing), result = self._assess(window, s)
        ax, offset = axes["ecg"], _offset(block)
        line(ax, window.t, window.part.signal)
        time_axis(ax, window.start, window.stop)
        ax.set(ylim=room_for_bars(*window.source.limits), ylabel=amplitude_label(window.part))
        finding_marks(ax, block.part.signal, result, offset)
        timeline(result, offset=offset, ax=axes["timeline"])
        rules(axes["timeline"], [window.start, window.stop], color=BLUE, linewidth=0.8, zorder=3)
        if pairing is None:
            letters(axes["matrix"], 2, [1.1, 1.9], ["This record has", "no annotations."], color=GREY)
        else:
            symbols(ax, window.part.annotations, window.part.fs, window.t[0])
            confusion_matrix(pairing.score(result.labels), ax=axes["matrix"])

        classes = ", ".join(f"{np.sum(result.labels == label):,} {label}" for label in "NSV")
        counts = f"{len(result.peaks):,} beats: {classes}."
        finding = _central(result, window.start - offset, window.stop - offset, _own_rule(s))
        if finding is None:
            return f"{counts} No finding in this window."
        start, stop = offset + finding.start, offset + finding.stop
        shade = np.array([[start, stop + 0.1, 0, 1]])
        boxes(ax, shade, [(BLUE, 0.09)], transform=ax.get_xaxis_transform(), zorder=0.5)
        rule = "" if finding.rule == finding.name else f" ({finding.rule})"
        return f"{counts} {finding.name.capitalize()}{rule} {finding.when(offset)}: {finding.reason}."

    def next_finding(self, window: Window, s: Settings, only: str | None = None) -> dict[str, Any]:
        """Centre the window on the next finding; after the last, go on to the next block or round again."""
        (block, *_), result = self._assess(window, s)
        firsts = np.concatenate([spans[:, 0] for name, spans in result.spans.items() if only in (None, name)])
        starts = np.round(np.sort(result.beats.times[firsts]) + _offset(block) - s.seconds / 2, 1)
        later = starts[starts > s.start + 0.05]
        if len(later) and window.stop < window.record.duration - 0.1:
            return {"start": float(later[0])}
        if block.stop < window.record.duration - 0.1:
            return {"start": block.stop - 2 * OVERLAP}
        if block.start == 0 and len(starts) == 0:
            raise InputError(f"There is no finding {f'of the rule {only!r} ' if only else ''}in this record.")
        return {"start": max(0.0, float(starts[0])) if block.start == 0 else 0.0}

    def next_of_rule(self, window: Window, s: Settings) -> dict[str, Any]:
        return self.next_finding(window, s, _own_rule(s))

    def code(self, window: Window, s: Settings) -> str:
        block = _block(window.source, window.start)
        scored = """
table = ecglab.arrhythmia.confusion(result.peaks, result.labels, part.annotations, part.fs)
ecglab.plots.confusion_matrix(table)"""
        return f"""{block.code}
{rules_code(s)}
result = ecglab.arrhythmia.assess(part.signal, part.fs, rules=rules)
ecglab.plots.findings(part, result, {window.start - block.start:.10g}, {window.stop - block.start:.10g})
ecglab.plots.timeline(result){"" if window.record.annotations is None else scored}"""

    def _assess(self, window: Window, s: Settings) -> tuple[Measured, Assessment]:
        """A drag only applies the rules again: the block's beats are measured once for each way of finding them."""
        chosen, block = chosen_rules(s), _block(window.source, window.start)
        known = self._measured.get(chosen.points)
        if known is None or (known.block.source, known.block.start) != (block.source, block.start):
            part = block.part
            beats = measure(part.signal, part.fs, points=chosen.points)
            pairing = None if part.annotations is None else pair(beats.peaks, part.annotations, part.fs)
            known = self._measured[chosen.points] = Measured(block, beats, pairing)
        return known, apply_rules(known.beats, chosen)


def _block(source: Source, start: float) -> Window:
    first = BLOCK * max(0, min(start, source.record.duration - 2 * OVERLAP) // BLOCK)
    return Window(source, first, BLOCK + OVERLAP).widened(OVERLAP)


def _offset(block: Window) -> float:
    return block.part.offset - block.record.offset


def _own_rule(s: Settings) -> str:
    return getattr(s, menu_of(s.rules))


def _central(result: Assessment, start: float, stop: float, favourite: str) -> Finding | None:
    """The finding in the window whose first beat is nearest to its middle. The ``favourite`` rule wins a tie."""
    t, candidates = result.beats.times, []
    for name, spans in result.spans.items():
        for first, end in spans[(t[spans[:, 0]] < stop) & (t[spans[:, 1] - 1] >= start)].tolist():
            candidates.append((abs(t[first] - (start + stop) / 2), name != favourite, name, first, end))
    return result.explain(*min(candidates)[2:]) if candidates else None


SCENE = ArrhythmiaScene
