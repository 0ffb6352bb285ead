"""Short stretches of a signal around many positions at once."""

import numpy as np

from ecglab.recording import Indices, Samples

BATCH = 1 << 18  #: samples gathered at a time, which bounds the memory of a day-long recording


def highest_near(signal: Samples, positions: Indices, first: int, last: int) -> Indices:
    """Where the signal is highest from ``first`` to ``last`` samples after each position."""
    offsets = np.arange(first, last + 1)
    found = []
    for batch in np.array_split(positions, 1 + len(positions) * len(offsets) // BATCH):
        near = np.clip(batch[:, None] + offsets, 0, len(signal) - 1)
        found.append(near[np.arange(len(near)), signal[near].argmax(axis=1)])
    return np.concatenate(found)
