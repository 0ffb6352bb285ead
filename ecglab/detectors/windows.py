"""Short stretches of a signal: around many positions at once, or one block after another."""

import numpy as np
from numpy.typing import NDArray

from ecglab.recording import Indices, Mask, Samples

_BATCH = 1 << 18  # samples gathered at a time, which bounds the memory of a day-long recording


def around(signal: NDArray, positions: Indices, first: int, last: int) -> NDArray:
    """One row per position: the samples from ``first`` to ``last`` after it. The signal's ends repeat."""
    starts, width = positions + first, last - first + 1
    if width > len(signal):
        return signal[np.clip(starts[:, None] + np.arange(width), 0, len(signal) - 1)]
    inside = np.minimum(np.maximum(starts, 0), len(signal) - width)
    rows, (edge,) = _rows_at(signal, inside, width), (inside != starts).nonzero()
    if len(edge):
        rows[edge] = signal.take(starts[edge, None] + np.arange(width), mode="clip")
    return rows


def _rows_at(signal: NDArray, starts: Indices, width: int) -> NDArray:
    """``sliding_window_view(signal, width)[starts]``, but quicker: each row is copied as one run of bytes."""
    signal = np.ascontiguousarray(signal)
    every_row = np.ndarray(
        len(signal) - width + 1, f"V{width * signal.itemsize}", signal, 0, (signal.itemsize,)
    )
    return every_row[starts].view(signal.dtype).reshape(len(starts), width)


def largest(rows: NDArray) -> NDArray:
    """The maximum of each row. On short rows, going by ``argmax`` is several times quicker than ``max``."""
    return rows[np.arange(len(rows)), rows.argmax(axis=1)]


def highest_near(signal: Samples, positions: Indices, first: int, last: int) -> Indices:
    """Where the signal is highest from ``first`` to ``last`` samples after each position."""
    batches = np.array_split(positions, 1 + len(positions) * (last - first + 1) // _BATCH)
    best = np.concatenate([around(signal, batch, first, last).argmax(axis=1) for batch in batches])
    return np.clip(positions + first + best, 0, len(signal) - 1)


def blocks(signal: NDArray, length: int) -> NDArray:
    """The signal cut into rows of ``length`` samples, without the remainder; one row if it is shorter."""
    count = max(1, len(signal) // length)
    return signal[: count * length].reshape(count, -1)


def middle(rows: NDArray) -> NDArray:
    """The middle value of each row: a median that is several times quicker than NumPy's on short rows."""
    return np.sort(rows, axis=-1)[..., rows.shape[-1] // 2]


class Nearby:
    """The neighbours of each moment in ``at``: up to ``count`` of the rising ``times``, none beyond ``reach``.

    Half lie on either side, unless one side has too few. Since every statistic of the adaptive detector is
    taken over such neighbours, none can carry news from further than its ``reach``.
    """

    def __init__(self, times: NDArray, at: NDArray, count: int, reach: float) -> None:
        self.width = max(1, min(count, len(times)))
        self.first = np.maximum(np.minimum(times.searchsorted(at) - count // 2, len(times) - self.width), 0)
        self.counts = np.full(len(at), min(count, len(times)))
        if len(times):  # mostly they are all within reach, and only the other windows need moving
            spread = np.maximum(at - times[self.first], times[self.first + (self.width - 1)] - at)
            (far,) = (spread > reach).nonzero()
            if len(far):
                earliest, stop = (
                    times.searchsorted(at[far] - reach),
                    times.searchsorted(at[far] + reach, "right"),
                )
                self.first[far] = np.maximum(np.minimum(self.first[far], stop - count), earliest)
                self.counts[far] = np.minimum(stop - self.first[far], count)

    def rows(self, values: NDArray) -> NDArray:
        """One row for each moment: the ``values`` of its neighbours, and then NaN."""
        padded = np.zeros(len(values) + self.width, np.result_type(values, np.float32))
        padded[: len(values)] = values
        rows, counts = _rows_at(padded, self.first, self.width), self.counts
        (short,) = (counts < self.width).nonzero()
        if len(short):
            rows[short] = np.where(np.arange(self.width) < counts[short, None], rows[short], np.nan)
        return rows

    def median(self, values: NDArray) -> NDArray:
        """The middle one of the neighbours' ``values``, or of rows made from them. NaN if there is none."""
        rows = self.rows(values) if values.ndim == 1 else values.copy()
        rows.sort()  # NaN goes last
        return rows[np.arange(len(rows)), self.counts // 2]

    def share(self, marked: Mask) -> Samples:
        """How many of the neighbours are ``marked``, from 0 to 1."""
        so_far = np.concatenate([[0], marked.cumsum()])
        return (so_far[self.first + self.counts] - so_far[self.first]) / np.maximum(self.counts, 1)


def is_near(times: NDArray, at: NDArray, reach: float) -> Mask:
    """Which of the moments ``at`` have one of the rising ``times`` within ``reach``."""
    return times.searchsorted(at - reach) < times.searchsorted(at + reach, "right")


def widen(values: NDArray, reach: int, pick: np.ufunc = np.maximum) -> NDArray:
    """The largest value within ``reach`` places of each; the smallest if ``pick`` is ``np.minimum``."""
    result = values.copy()
    for shift in range(1, reach + 1):
        pick(result[shift:], values[:-shift], out=result[shift:])
        pick(result[:-shift], values[shift:], out=result[:-shift])
    return result
