"""The two pictures that are Pan-Tompkins's own: its band-pass, and its moving levels."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ecglab.plots.delineation import spans
from ecglab.plots.signals import line
from ecglab.plots.style import BLUE, GREEN, GREY, INK, PURPLE, RED, axes, curve, legend, time_axis
from ecglab.recording import Samples, sample_span

if TYPE_CHECKING:
    from ecglab.detectors.pan_tompkins import Decisions

_TOP_HERTZ = 70


def frequency_response(
    hertz: Samples, gain: Samples, band: tuple[float, float] | None = None, *, ax: Axes | None = None
) -> Axes:
    """A filter's gain up to 70 Hz, over the ``band`` that was asked of it."""
    ax = axes(ax, height=2.4, width=5)
    if band:
        spans(ax, np.array(band[:1]), np.array(band[1:]), GREY, "asked for", top=1 / 1.15)
    line(ax, hertz[hertz <= _TOP_HERTZ], gain[hertz <= _TOP_HERTZ], BLUE, linewidth=1.4)
    ax.set(xlim=(0, _TOP_HERTZ), ylim=(0, 1.15), xlabel="Frequency (Hz)", ylabel="Gain")
    legend(ax)
    return ax


def largest_level(integrated: Samples, decisions: "Decisions", part: slice) -> float:
    """What ``moving_levels`` draws as 1."""
    return float(max(integrated[part].max(), decisions.signal_level[part].max())) or 1.0


def moving_levels(
    integrated: Samples,
    decisions: "Decisions",
    fs: float,
    start: float | None = None,
    stop: float | None = None,
    *,
    offset: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """The integrated signal under its signal level, threshold and noise level, as shares of the largest shown.

    ``offset`` shifts the time axis.
    """
    ax = axes(ax, height=2.4)
    first, end = sample_span(start, stop, fs, len(integrated))
    t = offset + np.arange(first, end) / fs
    scale = 1 / largest_level(integrated, decisions, slice(first, end))
    line(ax, t, scale * integrated[first:end], BLUE)
    for values, color, style, label in (
        (decisions.signal_level, GREEN, "-.", "signal"),
        (decisions.threshold, RED, "--", "threshold"),
        (decisions.noise_level, INK, ":", "noise"),
    ):
        steps = np.union1d(np.flatnonzero(np.diff(values[first:end])) + 1, [0, len(t) - 1])
        level = scale * values[first:end][steps]
        curve(ax, t[steps], level, color=color, linestyle=style, drawstyle="steps-post", label=label)
    late = decisions.searched_back
    ax.plot(offset + late / fs, scale * integrated[late], "D", color=PURPLE, label="searched back")
    time_axis(ax, t[0], offset + end / fs)
    ax.set(ylim=(-0.04, 1.08), ylabel="Integrated\n(of largest)")
    legend(ax)
    return ax
