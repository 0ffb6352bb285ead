"""What wavelet cleaning did: the coefficients that passed the threshold, and the SNR step by step."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from ecglab.plots.lettering import letters
from ecglab.plots.signals import lane_axis, rules, thin
from ecglab.plots.style import BLUE, FAINT, GREY, INK, RED, axes, legend, time_axis
from ecglab.recording import sample_span
from ecglab.wavelets.cleaning import Denoised


def thresholded(
    result: Denoised,
    fs: float,
    start: float | None = None,
    stop: float | None = None,
    *,
    offset: float = 0.0,
    height: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each level's detail coefficients against time, with the threshold and those that it kept.

    A row runs from ``-height`` to ``height``, and larger values are cut off. ``offset`` shifts the time axis.
    """
    levels, length = len(result.before) - 1, len(result.signal)
    first, end = sample_span(start, stop, fs, length)
    ax = axes(ax, height=0.7 + 0.6 * levels)
    lane_axis(ax, [f"d{level}" for level in range(1, levels + 1)])
    scale = 0.5 / (height or max(np.abs(details).max() for details in result.before[1:]) or 1.0)
    everything, kept, gap = [], [], np.array([np.nan])
    for row in range(levels):
        before, after = result.before[-1 - row], result.after[-1 - row]
        # The mirrored ends add as many coefficients before the signal as after it.
        n = 2 ** (row + 1) * (np.arange(len(before)) - (len(before) - 1) / 2) + (length - 1) / 2
        shown = (n >= first) & (n < end)
        t, (before, after) = (
            offset + n[shown] / fs,
            np.clip(scale * np.array([before, after])[:, shown], -0.5, 0.5),
        )
        everything += [thin(t, before - row, 250), (gap, gap)]
        t, after = thin(t[after != 0], after[after != 0], 250)
        kept.append((np.repeat(t, 3), np.outer(after, [0, 1, np.nan]).ravel() - row))
    ax.plot(*np.hstack(everything), color=FAINT, linewidth=0.7, label="all")
    ax.plot(*np.hstack(kept), color=BLUE, linewidth=1.3, label="kept")
    limit = min(scale * result.threshold, 0.5)
    limits = np.add.outer(-np.arange(levels), [-limit, limit]).ravel()
    rules(ax, y=limits, color=RED, linewidth=0.7, linestyle="--", label="threshold", zorder=3)
    time_axis(ax, offset + first / fs, offset + end / fs)
    legend(ax)
    return ax


def snr_steps(
    steps: Mapping[str, float], *, colors: Mapping[str, str] | None = None, ax: Axes | None = None
) -> Axes:
    """One bar of decibels for each step, the first in grey. NaN or infinity leaves a row empty.

    ``colors`` gives any step a colour of its own.
    """
    ax = axes(ax, height=0.7 + 0.3 * len(steps), width=5)
    lane_axis(ax, list(steps))
    values, rows = np.array(list(steps.values())), -np.arange(len(steps))
    known = np.isfinite(values)
    ends = np.clip(np.where(known, values, 0), -10, 30)
    shades = np.array([(colors or {}).get(name, BLUE if row else GREY) for row, name in enumerate(steps)])
    for color in dict.fromkeys(shades):
        x, y = np.outer(ends[shades == color], [0, 1, np.nan]).ravel(), np.repeat(rows[shades == color], 3)
        ax.plot(x, y, color=color, linewidth=11, solid_capstyle="butt")
    rules(ax, [0], color=INK, linewidth=0.6, zorder=3)
    texts = [f"{value:.1f}" if ok else "–" for value, ok in zip(values, known, strict=True)]
    letters(ax, np.maximum(ends, 0) + 2, rows, texts, size=8.5, align=0)
    ax.set(xlim=(-10, 52), xlabel="SNR (dB)")
    return ax
