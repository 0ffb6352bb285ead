"""Baseline removal and a hard threshold.

J. R. Montoya, "Detección de picos R en ECGs y su aplicación en serie de tiempos RR".

Departures from the paper:

- Its text says 8 levels once; its bands and its program use 6, and so do we.
- It calls the first step a low-pass. Removing the approximation is a high-pass.
- Its program never searches the last 200 samples. We do.

Its weaknesses are kept: the window misses beats above about 107 bpm, and one tall beat lifts the
threshold over all the others.
"""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.detectors.trace import Trace
from ecglab.recording import Indices, Samples
from ecglab.sampling import PUBLISHED_FS, bridge_gaps
from ecglab.validate import as_ecg, as_number, as_rate, as_signal
from ecglab.wavelets import cleaning

WINDOW = 200 / PUBLISHED_FS  #: seconds


def remove_baseline(signal: ArrayLike, fs: float, wavelet: str = "db6", level: int = 6) -> Samples:
    """Take away the approximation. At level 6 that is 0 to 2.8 Hz, at any ``fs``."""
    return cleaning.remove_baseline(signal, fs, wavelet, level)


def keep_above(signal: ArrayLike, threshold: float) -> Samples:
    """Zero every sample under the threshold."""
    x = as_signal(signal)
    return np.where(x >= as_number(threshold, "threshold"), x, 0.0)


def window_maxima(signal: ArrayLike, fs: float, window: float = WINDOW) -> Indices:
    """At the first non-zero sample, open a window of ``window`` seconds; its maximum is R. Go on after it."""
    x = as_signal(signal)
    length = max(1, round(as_number(window, "window", 0, 60) * as_rate(fs)))
    candidates = np.flatnonzero(x)
    peaks = []
    following = 0
    while following < len(candidates):
        start = candidates[following]
        peaks.append(start + np.argmax(x[start : start + length]))
        following = int(np.searchsorted(candidates, start + length))
    return np.array(peaks, dtype=np.int64)


def run(
    signal: ArrayLike,
    fs: float,
    *,
    wavelet: str = "db6",
    level: int = 6,
    fraction: float = 0.15,
    window: float = WINDOW,
) -> Trace:
    """Remove the baseline, keep what reaches ``fraction`` of the maximum, and take one peak per window."""
    x, fs = as_ecg(signal, fs)
    x = bridge_gaps(x)
    flat = remove_baseline(x - x[0], fs, wavelet, level)  # a constant gives exact zeros, not rounding noise
    threshold = as_number(fraction, "fraction", 0, 1) * flat.max()
    tall = keep_above(flat, threshold)
    return Trace(
        peaks=window_maxima(tall, fs, window),
        stages={"Baseline removed": flat, "Thresholded": tall},
        thresholds={"Baseline removed": threshold},
    )
