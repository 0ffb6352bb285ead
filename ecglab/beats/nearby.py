"""What is usual among the beats around each beat."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecglab.recording import Mask, Samples

BLOCK, CONTEXT = (
    100,
    100,
)  #: beats that share one usual beat, and how many more on each side help to choose it


def nearby(values: Samples, reach: int, share: float = 0.5) -> Samples:
    """A running quantile, by default the median, over ``reach`` beats on each side. NaN is passed over."""
    rows = sorted_rows(values, reach)
    known = np.isfinite(rows).sum(axis=1)
    return rows[np.arange(len(rows)), (share * known).astype(int)]


def sorted_rows(values: Samples, reach: int, every: int = 1) -> Samples:
    """For each beat, a row of its own value and those around it: rising, with NaN last."""
    padded = np.pad(values, (reach, reach + 1), constant_values=np.nan)
    return np.sort(sliding_window_view(padded, 2 * reach + 1)[:-1:every])


def spread(values: Samples, among: Mask) -> Samples:
    """From values of the beats ``among`` alone, one for every beat."""
    if not among.any():
        return np.full(len(among), np.nan)
    return values[np.maximum(np.cumsum(among) - 1, 0)]


def shifted(values: Samples, shift: int) -> Samples:
    """The value of the beat ``shift`` places later, or earlier if negative; NaN beyond the ends."""
    return np.pad(values, abs(shift), constant_values=np.nan)[abs(shift) + shift :][: len(values)]


def blocks(count: int) -> Iterator[tuple[slice, slice]]:
    """The beats that each block answers for, and those that it sees."""
    for first in range(0, count, BLOCK):
        start = max(0, min(first - CONTEXT, count - BLOCK - 2 * CONTEXT))
        yield slice(first, first + BLOCK), slice(start, start + BLOCK + 2 * CONTEXT)
