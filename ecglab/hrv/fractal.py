"""Detrended fluctuation analysis (Peng et al., 1995): how fluctuations grow with the scale of looking."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ecglab.errors import InputError, UndefinedError
from ecglab.hrv.inputs import Intervals, as_values, is_flat
from ecglab.recording import Indices, Samples
from ecglab.validate import as_count


@dataclass(frozen=True, eq=False, repr=False)
class Fluctuations:
    """F(n) at each box size n. alpha is 0.5 for white noise, 1 for 1/f noise, 1.5 for a random walk."""

    sizes: Indices
    fluctuations: Samples  #: in the unit of the series
    alpha: float  #: the slope of log F against log n over all ``sizes``
    intercept: float  #: the fitted line is F = exp(intercept) n^alpha
    series: Samples

    @property
    def alpha1(self) -> float:
        """The short-term exponent, over every size from 4 to 16 beats."""
        return dfa(self.series, range(4, 17)).alpha

    @property
    def alpha2(self) -> float:
        """The long-term exponent, over every size from 16 to 64 beats."""
        return dfa(self.series, range(16, 65)).alpha

    def __repr__(self) -> str:
        parts = [f"alpha {self.alpha:.2f} (boxes of {self.sizes[0]} to {self.sizes[-1]:,})"]
        with suppress(UndefinedError):  # a short series has no long-term exponent to show
            parts.append(f"alpha1 {self.alpha1:.2f} (4 to 16)")
            parts.append(f"alpha2 {self.alpha2:.2f} (16 to 64)")
        return ", ".join(parts)


def fluctuation(walk: Samples, size: int) -> float:
    """Cut the walk into boxes of ``size``, fit a line in each, and take the RMS of what is left."""
    boxes = walk[: len(walk) // size * size].reshape(-1, size)
    boxes = boxes - boxes.mean(axis=1, keepdims=True)
    n = np.arange(size) - (size - 1) / 2
    return float(np.sqrt(np.mean((boxes - np.outer(boxes @ n / (n @ n), n)) ** 2)))


def dfa(x: Intervals, sizes: Iterable[int] | None = None) -> Fluctuations:
    """Sum the series into a walk, measure its ``fluctuation`` at each box size, and fit a power law.

    By default the sizes grow by 20% at a time, from 4 to a tenth of the length. Boxes do not overlap, and the
    largest must fit four times. The intervals of an RRSeries are taken end to end, across any holes.
    """
    if sizes is None:
        values = as_values(x, 64, "fluctuation analysis")
        sizes = (4 * 1.2 ** np.arange(int(np.log(len(values) / 40) / np.log(1.2)) + 1)).astype(int)
    if not isinstance(sizes, Iterable):
        raise InputError(f"sizes must be a list of box sizes, such as range(4, 17), not {sizes!r}.")
    chosen = np.unique([as_count(size, "Each box size", 3) for size in sizes])
    if len(chosen) < 2:
        raise InputError("sizes must hold at least 2 different box sizes: a slope needs two points.")
    values = as_values(x, 4 * chosen[-1], f"fluctuation analysis with boxes of {chosen[-1]}")
    walk = np.cumsum(values - values.mean())
    spread = np.array([fluctuation(walk, size) for size in chosen])
    if is_flat(values.std(), values[0]) or is_flat(spread.min(), values.std()):
        raise UndefinedError("The series is constant within its boxes, so it has no scaling exponent.")
    alpha, intercept = np.polyfit(np.log(chosen), np.log(spread), 1)
    return Fluctuations(chosen, spread, float(alpha), float(intercept), values)
