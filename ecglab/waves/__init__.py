"""Delineation: where each P wave, QRS complex and T wave starts, peaks and ends; and the intervals."""

from typing import Any

from numpy.typing import ArrayLike

from ecglab.detectors import detect
from ecglab.recording import Waves
from ecglab.validate import as_ecg, as_peaks
from ecglab.waves import multiscale
from ecglab.waves._intervals import NORMAL_RANGES, Intervals, IntervalSummary, intervals

__all__ = ["NORMAL_RANGES", "IntervalSummary", "Intervals", "delineate", "intervals"]


def delineate(
    signal: ArrayLike, fs: float, peaks: ArrayLike | None = None, method: str = "multiscale", **settings: Any
) -> Waves:
    """The points of each beat's waves, in samples: one float per beat, NaN where there is no wave."""
    x, fs = as_ecg(signal, fs)
    return multiscale.run(x, fs, detect(x, fs) if peaks is None else as_peaks(peaks, len(x)), **settings)
