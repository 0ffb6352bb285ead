"""Random inputs that several exercises draw."""

from typing import Any

import numpy as np

from ecglab.recording import Indices, Recording
from ecglab.sources.simulator import simulate


def ecg(rng: np.random.Generator, seconds: float = 2, fs: float = 360, **options: Any) -> Recording:
    """A short simulated ECG, with a little noise so that no two samples tie."""
    heart = {"heart_rate": rng.uniform(62, 85), "muscle": 0.01, **options}
    return simulate(seconds, fs, int(rng.integers(2**31)), **heart)


def beat_positions(rng: np.random.Generator, count: int, fs: float) -> Indices:
    """Sample indices of beats, no two intervals alike."""
    intervals = rng.permutation(np.linspace(0.6, 1.1, count)) * rng.uniform(0.9, 1.1)
    return np.rint(intervals.cumsum() * fs).astype(np.int64)
