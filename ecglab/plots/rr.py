"""An RR series as it is: the tachogram, the event series, the histogram, and detected against reference."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ecglab import hrv
from ecglab.hrv.inputs import LONGEST, Intervals, as_series
from ecglab.plots.detections import MARKS
from ecglab.plots.style import BLUE, GREY, INK, ORANGE, SKY, axes, curve, legend, literal, time_axis
from ecglab.recording import RRSeries, Samples
from ecglab.validate import as_choice

MOST_JOINED = 1500  #: more intervals than this are drawn as dots, which show where most of them lie
Limits = tuple[float, float]


def rr_limits(values: Samples) -> Limits:
    """A range that holds the intervals, except those so long that they are lost signal."""
    shown = values[values <= LONGEST] if (values <= LONGEST).any() else values
    margin = max(0.08 * float(np.ptp(shown)), 0.01)
    return float(shown.min() - margin), float(shown.max() + margin)


def at_edge(ax: Axes, x: Samples, y: Samples) -> tuple[Samples, Samples]:
    """The points, with any that lie beyond the axes moved to just inside their edge."""
    moved = []
    for values, (low, high) in ((x, ax.get_xlim()), (y, ax.get_ylim())):
        margin = 0.03 * (high - low)
        moved.append(np.select([values < low, values > high], [low + margin, high - margin], values))
    return moved[0], moved[1]


def off_scale_marks(ax: Axes, x: Samples, y: Samples) -> int:
    """Diamonds at the edge for the points that lie beyond the axes, so that none is lost in silence. How many."""
    moved = np.array(at_edge(ax, x, y))
    beyond = (moved != [x, y]).any(axis=0)
    if beyond.any():
        ax.plot(*moved[:, beyond], "D", color=INK, markerfacecolor="none", markersize=4.5, label="off scale")
    return int(beyond.sum())


def flag_marks(ax: Axes, x: Samples, y: Samples, **style: Any) -> None:
    """Crosses for flagged intervals. One beyond the axes is drawn at their edge."""
    few = {**MARKS["false"], "markersize": 7}
    many = {"marker": "x", "color": few["color"], "markersize": 3, "markeredgewidth": 0.6}
    curve(
        ax, *at_edge(ax, x, y), linestyle="", label="flagged", **{**(few if len(x) <= 200 else many), **style}
    )


def tachogram(
    rr: Intervals | hrv.Cleaned,
    *,
    against: str = "time",
    trend: Samples | None = None,
    limits: Limits | None = None,
    span: Limits | None = None,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Each interval ``against`` its ``"time"`` or its ``"beat"`` number. The line breaks at a hole.

    Given the result of ``hrv.clean``, it marks the flagged intervals too. ``trend`` holds a value for each
    interval. ``limits`` fixes the range of RR, and ``span`` that of time, both in seconds.
    """
    series = as_series(rr.series if isinstance(rr, hrv.Cleaned) else rr, 1, "a tachogram")
    whole = rr.original if isinstance(rr, hrv.Cleaned) else series
    by_time = as_choice(against, "axis", ("time", "beat")) == "time"
    ax = axes(ax)
    if by_time:
        everywhere = whole.times / _clock(ax, whole, span)
    else:
        everywhere = np.arange(1.0, len(whole) + 1)
        ax.set(xlim=(0, len(whole) + 1), xlabel="Beat number")
    ax.set(ylim=limits or rr_limits(whole.intervals), ylabel="RR (s)", title=literal(title, 110))
    x = everywhere[np.searchsorted(whole.times, series.times)]
    holes = np.flatnonzero(~series.adjacent | (np.diff(series.times) > LONGEST)) + 1
    style: dict[str, Any] = {
        "linewidth": 0.8,
        "markersize": float(np.interp(len(x), [30, 300, 800], [5, 2.6, 1.5])),
    }
    if len(x) > MOST_JOINED:
        style = {"linestyle": "", "markersize": 1.5 if len(x) < 10_000 else 0.7, "rasterized": True}
    broken = np.insert(x, holes, np.nan)
    curve(ax, broken, np.insert(series.intervals, holes, np.nan), color=BLUE, marker="o", mew=0, **style)
    shown = (x >= ax.get_xlim()[0]) & (x <= ax.get_xlim()[1])
    off_scale_marks(ax, x[shown], series.intervals[shown])
    if trend is not None:
        ax.plot(broken, np.insert(trend, holes, np.nan), color=ORANGE, linewidth=1.8, label="trend")
    if isinstance(rr, hrv.Cleaned):
        flagged = rr.flagged & (everywhere >= ax.get_xlim()[0]) & (everywhere <= ax.get_xlim()[1])
        flag_marks(ax, everywhere[flagged], whole.intervals[flagged])
    legend(ax)
    return ax


def event_series(rr: Intervals, *, title: str = "", ax: Axes | None = None) -> Axes:
    """A stem at the time of each beat, as tall as the interval that it ends."""
    series = as_series(rr, 1, "an event series")
    ax = axes(ax)
    t = series.times / _clock(ax, series, None)
    ax.vlines(t, 0, series.intervals, color=BLUE, linewidth=0.9)
    ax.plot(t, series.intervals, "o", color=BLUE, markersize=3.5)
    ax.set(ylim=(0, 1.05 * rr_limits(series.intervals)[1]), ylabel="RR (s)", title=literal(title, 110))
    off_scale_marks(ax, t, series.intervals)
    legend(ax)
    return ax


def rr_histogram(
    rr: Intervals | hrv.Histogram, *, beside: bool = False, title: str = "", ax: Axes | None = None
) -> Axes:
    """How often each length of interval occurs. ``beside`` turns it to stand at the right of a tachogram."""
    result = rr if isinstance(rr, hrv.Histogram) else hrv.histogram(rr)
    ax = axes(ax, width=5)
    edges, counts = np.repeat(result.edges, 2), np.r_[0, np.repeat(result.counts, 2), 0]
    if beside:
        ax.fill(counts / counts.max(), edges, facecolor=SKY, edgecolor=BLUE, linewidth=0.6)
        ax.set(xlim=(0, 1.05), xticks=[], yticks=[])
    else:
        ax.fill(edges, counts, facecolor=SKY, edgecolor=BLUE, linewidth=0.6)
        left_out = f"; {result.beyond:,} longer ones left out" if result.beyond else ""
        ax.set(ylim=(0, 1.05 * counts.max()), xlabel=f"RR (s){left_out}", ylabel="Intervals")
    ax.set_title(literal(title, 110))
    return ax


def rr_comparison(result: hrv.Comparison, *, title: str = "", ax: Axes | None = None) -> Axes:
    """Detected intervals as dots, each inside the ring of its reference interval if the two agree."""
    ax = axes(ax)
    ax.plot(result.times, result.reference, "o", color=GREY, markerfacecolor="none", label="reference")
    ax.plot(result.times, result.detected, "o", color=BLUE, markersize=2.5, label="detected")
    time_axis(ax, result.times[0] - result.reference[0], result.times[-1] + result.reference[-1])
    ax.set(ylabel="RR (s)", title=literal(title, 110) or f"RMS error {1000 * result.rms_error:.1f} ms")
    legend(ax)
    return ax


def _clock(ax: Axes, series: RRSeries, span: Limits | None) -> float:
    """Make x a time axis, in hours for a long series, and give the seconds in its unit."""
    start, stop = span or (series.starts[0], series.times[-1] + 0.01 * (series.times[-1] - series.starts[0]))
    unit, name = (3600.0, "h") if stop - start > 3 * 3600 else (1.0, "s")
    time_axis(
        ax, start / unit, stop / unit, f"Time ({name})", ticks=7 if ax.bbox.width > 3 * ax.figure.dpi else 4
    )
    return unit
