"""What a detector did: its beats on the ECG, and its stages."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ecglab.detectors.trace import Trace
from ecglab.plots.signals import Lane, ecg, lanes
from ecglab.plots.style import BLUE, GREEN, ORANGE, RED, axes, legend
from ecglab.recording import Indices, Recording, Samples, sample_span
from ecglab.scoring import Score, score

MARKS: dict[str, dict[str, Any]] = {
    "detected": {"marker": "o", "color": BLUE, "markerfacecolor": "none", "markeredgewidth": 1.4},
    "found": {"marker": "o", "color": GREEN, "markerfacecolor": "none", "markeredgewidth": 1.4},
    "missed": {
        "marker": "v",
        "color": ORANGE,
        "markeredgecolor": "black",
        "markeredgewidth": 0.5,
        "markersize": 8,
    },
    "false": {
        "marker": "X",
        "color": RED,
        "markeredgecolor": "white",
        "markeredgewidth": 0.5,
        "markersize": 8.5,
    },
}


def beat_marks(ax: Axes, signal: Samples, fs: float, beats: Score | Indices, start: float = 0.0) -> None:
    """Mark found, missed and false beats, or plain peaks, on a signal that begins at ``start`` seconds."""
    kinds = (
        {"found": beats.found, "missed": beats.missed, "false": beats.false}
        if isinstance(beats, Score)
        else {"detected": beats}
    )
    for kind, at in kinds.items():
        height = mark_heights(ax, signal, at)
        ax.add_artist(Line2D(start + at / fs, height, linestyle="", label=kind, **MARKS[kind]))
    legend(ax)


def mark_heights(ax: Axes, signal: Samples, at: Indices) -> Samples:
    """A mark sits on the signal, or at the edge of the axes where the signal leaves them."""
    low, high = ax.get_ylim()
    margin = 0.04 * (high - low)
    return np.clip(np.nan_to_num(signal[at]), low + margin, high - margin)


def beats(
    record: Recording,
    peaks: Any,
    start: float | None = None,
    stop: float | None = None,
    *,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Peaks on a recording: as found, missed and false beats if it has annotations."""
    ax = ecg(record, start, stop, title=title, ax=ax)
    marks = record.annotations
    only_comments = marks is not None and len(marks) > 0 and not marks.is_beat.any()
    marked = np.asarray(peaks, int) if marks is None or only_comments else score(peaks, marks, record.fs)
    beat_marks(ax, record.signal, record.fs, marked)
    return ax


def stages(
    trace: Trace,
    fs: float,
    start: float | None = None,
    stop: float | None = None,
    *,
    offset: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """Each stage of a trace, scaled to fill its row, with its threshold dashed. ``offset`` shifts the time axis."""
    part = slice(*sample_span(start, stop, fs, len(next(iter(trace.stages.values())))))
    rows = stage_lanes(trace, part)
    ax = axes(ax, height=0.6 + 0.8 * len(rows))
    return lanes(offset + np.arange(part.start, part.stop) / fs, rows, ax=ax)


def stage_lanes(trace: Trace, part: slice) -> list[Lane]:
    """A row for this ``part`` of each stage."""
    rows = []
    for name, values in trace.stages.items():
        threshold = trace.thresholds.get(name)
        threshold = threshold[part] if isinstance(threshold, np.ndarray) else threshold
        wrapped = textwrap.fill(name, 10, break_long_words=False)
        rows.append(Lane(wrapped, values[part], threshold=threshold))
    return rows
