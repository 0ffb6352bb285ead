"""ECG paper whose squares are square, whatever the shape of the axes."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ecglab.plots.style import literal, rules

SECONDS, MILLIVOLTS = 0.2, 0.5  #: a large square of standard paper, at 25 mm/s and 10 mm/mV
TALLEST = 10.0  #: millivolts; a strip that needs more holds an artefact, or is in another unit
SMALLEST = 0.1  #: inches; a smaller large square is a blur
FINEST = 0.035  #: inches; and so is a smaller small one
LINES = ((5, "#FBE4E1", 0.5), (1, "#F0B4AD", 0.7))  #: lines to a large square, their colour and their width


class Paper(NamedTuple):
    """What a large square stands for, and how much the axes hold from bottom to top."""

    seconds: float
    amount: float
    span: float


def paper(ax: Axes, unit: str = "mV") -> None:
    """Paper under a still picture: standard for a short strip in millivolts, and otherwise named on the time axis."""
    low, high = ax.get_ylim()
    fitted = fit_paper(ax, high - low, unit)
    if unit == "mV" and fitted.seconds <= SECONDS and high - low <= TALLEST:
        span = fitted.span * (MILLIVOLTS / fitted.amount) * (fitted.seconds / SECONDS)
        fitted = Paper(SECONDS, MILLIVOLTS, max(span, high - low))
    else:
        square = f"{fitted.seconds:g} s by {fitted.amount:g} {literal(unit, 16)}"
        ax.set_xlabel(f"{ax.get_xlabel()}; a large square is {square}")
    rule_paper(ax, fitted, (low + high) / 2)
    ax.set_aspect(fitted.seconds / fitted.amount)  # whatever size the figure's layout then gives the axes


def fit_paper(ax: Axes, height: float, unit: str = "mV") -> Paper:
    """Paper for the present time axis, on which a wave of this ``height`` fits.

    It is standard paper if that will do. If not, speed and gain change in steps, as on an ECG machine.
    """
    (start, stop), inches = ax.get_xlim(), ax.bbox.width / ax.figure.dpi
    seconds = min(max(SECONDS, _round_up(SMALLEST / inches * (stop - start))), _round_up((stop - start) / 10))
    squares = (stop - start) / seconds * ax.bbox.height / ax.bbox.width
    amount = _round_up(height / squares)
    if unit == "mV" and seconds == SECONDS and MILLIVOLTS / 10 < amount < MILLIVOLTS:
        amount = MILLIVOLTS
    return Paper(seconds, amount, amount * squares)


def rule_paper(ax: Axes, paper: Paper, middle: float) -> None:
    """Draw the squares, and set the vertical limits that make them square, around ``middle``."""
    ax.set_ylim(middle - paper.span / 2, middle + paper.span / 2)
    side = ax.bbox.height / ax.figure.dpi * paper.amount / paper.span
    for parts, color, width in LINES:
        if side / parts >= FINEST:
            x, y = (
                step * np.arange(np.ceil(low / step), high / step)
                for step, (low, high) in (
                    (paper.seconds / parts, ax.get_xlim()),
                    (paper.amount / parts, ax.get_ylim()),
                )
            )
            rules(ax, x, y, color=color, linewidth=width, zorder=0.5)


def _round_up(value: float) -> float:
    """To the next of ..., 0.5, 1, 2, 5, 10, ..."""
    power = int(np.floor(np.log10(value)))
    return next(x for digit in (1, 2, 5, 10) if (x := float(f"{digit}e{power}")) >= value * (1 - 1e-9))
