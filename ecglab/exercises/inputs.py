"""Random inputs that several exercises draw."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ecglab.recording import Indices, Recording, Samples
from ecglab.sources.simulator import simulate

RATES = (100, 128, 200, 250, 300, 360, 500, 1000)  #: sampling rates of real recorders, in Hz


def ecg(rng: Generator, seconds: float = 2, fs: float = 360, **options: Any) -> Recording:
    """A short simulated ECG, with a little noise so that no two samples tie."""
    heart = {"heart_rate": rng.uniform(62, 85), "muscle": 0.01, **options}
    return simulate(seconds, fs, int(rng.integers(2**31)), **heart)


def beat_positions(rng: Generator, count: int, fs: float) -> Indices:
    """Sample indices of beats, no two intervals alike."""
    intervals = rng.permutation(np.linspace(0.6, 1.1, count)) * rng.uniform(0.9, 1.1)
    return np.rint(intervals.cumsum() * fs).astype(np.int64)


def whole(rng: Generator, low: int, high: int) -> int:
    """A whole number from ``low`` to ``high``, both included."""
    return int(rng.integers(low, high + 1))


def distinct(rng: Generator, count: int, low: int = -9) -> Samples:
    """Small whole numbers from ``low`` up, as floats, no two alike."""
    return low + rng.permutation(max(19, 2 * count))[:count].astype(float)


def decimals(rng: Generator, low: float, high: float, count: int, places: int = 3) -> Samples:
    """Numbers with few enough places to read."""
    return rng.uniform(low, high, count).round(places)


def decimal(rng: Generator, low: float, high: float, places: int = 3) -> float:
    return round(rng.uniform(low, high), places)


def odd_rate(rng: Generator) -> float:
    """A sampling rate that is no whole number."""
    return whole(rng, 120, 520) + 0.5
