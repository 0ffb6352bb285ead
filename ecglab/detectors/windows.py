"""Short stretches of a signal: around many positions at once, or one block after another."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ecglab.recording import Indices, Samples

_BATCH = 1 << 18  # samples gathered at a time, which bounds the memory of a day-long recording


def around(signal: NDArray, positions: Indices, first: int, last: int) -> NDArray:
    """One row per position: the samples from ``first`` to ``last`` after it. The signal's ends repeat."""
    starts, width = positions + first, last - first + 1
    inside = (starts >= 0) & (starts + width <= len(signal))
    rows = np.empty((len(starts), width), signal.dtype)
    if inside.any():
        rows[inside] = sliding_window_view(signal, width)[starts[inside]]
    rows[~inside] = signal[np.clip(starts[~inside, None] + np.arange(width), 0, len(signal) - 1)]
    return rows


def highest_near(signal: Samples, positions: Indices, first: int, last: int) -> Indices:
    """Where the signal is highest from ``first`` to ``last`` samples after each position."""
    batches = np.array_split(positions, 1 + len(positions) * (last - first + 1) // _BATCH)
    best = np.concatenate([around(signal, batch, first, last).argmax(axis=1) for batch in batches])
    return np.clip(positions + first + best, 0, len(signal) - 1)


def blocks(signal: NDArray, length: int) -> NDArray:
    """The signal cut into rows of ``length`` samples. The last row ends with it, and so may overlap."""
    return around(signal, np.minimum(np.arange(0, len(signal), length), len(signal) - length), 0, length - 1)


def middle(rows: NDArray) -> NDArray:
    """The middle value of each row: a median that is several times quicker than NumPy's on short rows."""
    return np.sort(rows, axis=-1)[..., rows.shape[-1] // 2]


def running_median(values: NDArray, count: int) -> NDArray:
    """The median of the ``count`` values around each. Near an end, the window slides inwards to stay full."""
    count = min(count, len(values))
    medians = middle(sliding_window_view(values, count))
    return medians[np.clip(np.arange(len(values)) - count // 2, 0, len(medians) - 1)]
