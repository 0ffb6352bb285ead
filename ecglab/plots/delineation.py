"""The waves of each beat on the ECG, the transform that found them, and their intervals."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ecglab.plots.lettering import letters
from ecglab.plots.signals import ecg
from ecglab.plots.style import GREEN, INK, ORANGE, SKY, legend
from ecglab.recording import Recording, Samples, Waves

WAVE_COLORS = {"P": GREEN, "QRS": SKY, "T": ORANGE}
#: Each point's letter, and whether that goes above it or below.
_POINTS = {"p_peak": ("P", 1), "q": ("Q", -1), "s": ("S", -1), "t_peak": ("T", 1)}
_MOST_LETTERS = 14  #: beats; any more and their letters would touch


def spans(ax: Axes, starts: Samples, stops: Samples, color: str, label: str = "", top: float = 1.0) -> None:
    """Shade from each start to its stop, and from the floor to ``top`` of the axes. NaN leaves one out."""
    known = np.isfinite(starts + stops)
    x = np.column_stack([starts, stops, stops, starts])[known]
    corners = np.stack([x, np.broadcast_to([0, 0, top, top], x.shape)], axis=-1)
    style = {"facecolors": [color], "alpha": 0.25, "linewidths": 0, "zorder": 0.6, "label": label}
    ax.add_collection(PolyCollection(corners, transform=ax.get_xaxis_transform(), **style), autolim=False)


def wave_marks(
    ax: Axes, signal: Samples, fs: float, marks: Mapping[str, Samples], start: float = 0.0
) -> None:
    """Shade each wave from onset to end, and letter its peak, on a signal that begins at ``start`` seconds.

    ``marks`` holds any of the points of ``Waves``.
    """
    for name, color in WAVE_COLORS.items():
        onsets, ends = (marks.get(f"{name.lower()}_{edge}") for edge in ("onset", "offset"))
        if onsets is not None and ends is not None:
            spans(ax, start + onsets / fs, start + ends / fs, color, name)
    (first, last), (low, high) = ax.get_xlim(), ax.get_ylim()
    x, y, texts, sides = [], [], [], []
    for point, (letter, side) in _POINTS.items():
        at = np.asarray(marks.get(point, ()), float)
        at = at[(start + at / fs >= first) & (start + at / fs <= last)]
        x += list(start + at / fs)
        y += list(signal[np.rint(at).astype(int)])
        texts, sides = texts + [letter] * len(at), sides + [side] * len(at)
    if not texts:
        return
    ax.plot(x, y, ".", color=INK, markersize=5, scalex=False, scaley=False)
    if max(map(texts.count, set(texts))) <= _MOST_LETTERS:
        gap = 0.11 * (high - low) / (ax.bbox.height / ax.figure.dpi)
        heights = np.clip(np.nan_to_num(y) + gap * np.array(sides), low + gap / 2, high - gap / 2)
        align = [{"Q": 1.0, "S": 0.0}.get(text, 0.5) for text in texts]
        letters(ax, x, heights, texts, size=8, align=align, bold=True)


def waves(
    record: Recording,
    points: Waves | Mapping[str, Samples],
    start: float | None = None,
    stop: float | None = None,
    *,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """A recording with its waves shaded and lettered. ``points`` is from ``delineate``, or a trace's ``marks``."""
    ax = ecg(record, start, stop, annotated=False, title=title, ax=ax)
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.1 * (high - low), high)
    wave_marks(ax, record.signal, record.fs, points.as_dict() if isinstance(points, Waves) else points)
    legend(ax)
    return ax
