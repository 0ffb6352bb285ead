"""Pictures of regularity: matching templates, multiscale entropy, fluctuations and the logistic map."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecglab import hrv
from ecglab.hrv.inputs import Intervals, as_values
from ecglab.plots.rr import MOST_JOINED
from ecglab.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    axes,
    curve,
    hertz_axis,
    legend,
    literal,
    time_axis,
)
from ecglab.recording import Indices, Samples

CURVES = ((BLUE, "o"), (RED, "s"), (GREEN, "^"), (PURPLE, "D"), (ORANGE, "v"), (INK, "x"))
#: A match that holds for one more value, the template itself, and a match that ends.
HOLDS: dict[str, Any] = {"color": GREEN, "marker": "o"}
TEMPLATE: dict[str, Any] = {"color": INK, "marker": "s"}
ENDS: dict[str, Any] = {"color": ORANGE, "marker": "v"}


def runs_of(values: Samples, starts: Indices, length: int) -> Samples:
    """The ``length`` values from each start, with NaN between the runs, so that one line draws them all."""
    rows = values[np.add.outer(starts, np.arange(length))]
    return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()


def template_matches(
    x: Intervals,
    index: int = 0,
    m: int = 2,
    r: float | None = None,
    *,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The template at ``index``, and the others that match it: whether or not their next value does too."""
    found, values = hrv.matching_templates(x, index, m, r), as_values(x, 1, "template matching")
    ax = axes(ax)
    places, crowded = np.arange(len(values), dtype=np.float64), len(values) > MOST_JOINED
    curve(
        ax,
        places,
        values,
        marker=".",
        linestyle="" if crowded else "-",
        color=GREY,
        linewidth=0.5,
        markersize=1 if crowded else 3,
    )
    size: dict[str, Any] = (
        {"markersize": 4.5, "linewidth": 1.5} if len(values) <= 400 else {"markersize": 3, "linewidth": 0}
    )
    for label, starts, style in (
        ("match ends", np.setdiff1d(found.short, found.long), ENDS),
        ("match holds", found.long, HOLDS),
        ("template", np.array([index]), TEMPLATE),
    ):
        length = len(found.template)
        curve(
            ax, runs_of(places, starts, length), runs_of(values, starts, length), label=label, **style, **size
        )
    time_axis(ax, -1, len(values), "Position in the series")
    ax.set_title(literal(title, 110))
    legend(ax)
    return ax


def multiscale(
    curves: hrv.Multiscale | Mapping[str, hrv.Multiscale | Sequence[hrv.Multiscale]],
    *,
    title: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Entropy against scale: one curve, or several by name. A list is a group: thin curves and their mean."""
    named = {"": curves} if isinstance(curves, hrv.Multiscale) else curves
    ax = axes(ax, height=3.4, width=7)
    top, last = 2.6, 1
    for (name, entry), (color, marker) in zip(named.items(), cycle(CURVES)):
        group = [entry] if isinstance(entry, hrv.Multiscale) else entry
        scales, entropies = group[0].scales, np.array([each.entropy for each in group])
        if len(group) > 1:
            ax.plot(scales, entropies.T, color=color, linewidth=0.6, alpha=0.4)
        style: dict[str, Any] = {"color": color, "marker": marker, "markersize": 4, "linewidth": 1.5}
        ax.plot(scales, entropies.mean(axis=0), label=literal(name, 24), **style)
        top, last = np.nanmax([top, *entropies.ravel()]), max(last, int(scales.max()))
    ax.set(xlim=(0, last + 0.5), ylim=(0, np.ceil(top + 0.1)), title=literal(title, 110))
    ax.set(xlabel="Scale (values averaged)", ylabel="Sample entropy (nats)")
    ax.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    legend(ax)
    return ax


def fluctuations(
    results: hrv.Fluctuations | Mapping[str, hrv.Fluctuations], *, title: str = "", ax: Axes | None = None
) -> Axes:
    """Detrended fluctuation analysis: F(n) against n on logarithmic axes, with the line whose slope is α."""
    named = {"": results} if isinstance(results, hrv.Fluctuations) else results
    ax = axes(ax, height=3.4, width=7)
    for (name, result), (color, marker) in zip(named.items(), cycle(CURVES)):
        label = f"{literal(name, 24)}{': ' if name else ''}α = {result.alpha:.2f}"
        ax.loglog(result.sizes, result.fluctuations, marker, color=color, markersize=3.5, label=label)
        ax.loglog(result.sizes, np.exp(result.intercept) * result.sizes**result.alpha, color=color)
    low, high = ax.get_xlim()
    hertz_axis(ax.xaxis, [4**k for k in range(1, 10) if low <= 4**k <= high])
    ax.set(xlabel="Box size n (beats)", ylabel="F(n) (unit of the series)", title=literal(title, 110))
    legend(ax)
    return ax


def bifurcation(marks: ArrayLike = (), *, title: str = "", ax: Axes | None = None) -> Axes:
    """Where the logistic map settles, for each a from 2.8 to 4, with a line at each of ``marks``."""
    ax = axes(ax, height=3.2)
    ax.plot(*hrv.bifurcation(), "o", color=INK, markersize=0.6, mew=0, alpha=0.5, rasterized=True)
    ax.vlines(np.atleast_1d(marks), 0, 1, color=SKY, linewidth=1.5, zorder=1)
    ax.set(xlim=(2.8, 4), ylim=(0, 1), xlabel="a", ylabel="x[n]", title=literal(title, 110))
    return ax
