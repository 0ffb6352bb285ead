"""Short stretches of a signal: around many positions at once, or one block after another."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from ecglab.recording import Indices, Samples

_BATCH = 1 << 18  # samples gathered at a time, which bounds the memory of a day-long recording


def around(signal: NDArray, positions: Indices, first: int, last: int) -> NDArray:
    """One row per position: the samples from ``first`` to ``last`` after it. The signal's ends repeat."""
    starts, width = positions + first, last - first + 1
    if width > len(signal):
        return signal[np.clip(starts[:, None] + np.arange(width), 0, len(signal) - 1)]
    inside = np.minimum(np.maximum(starts, 0), len(signal) - width)
    rows = sliding_window_view(signal, width)[inside]
    edge = np.flatnonzero(inside != starts)
    rows[edge] = signal.take(starts[edge, None] + np.arange(width), mode="clip")
    return rows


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


def running_median(values: NDArray, count: int) -> NDArray:
    """The median of an odd ``count`` of values around each. Near an end, the window slides inwards."""
    if count >= len(values):
        return np.full(len(values), middle(values))
    medians, half = median_filter(values, count), count // 2
    medians[:half], medians[len(values) - half :] = medians[half], medians[-half - 1]
    return medians
