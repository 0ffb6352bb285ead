"""P, Q, R and S from the first difference, for lead V5, where P and R are upright.

From a Mexican paper on finding arrhythmias from these four peaks.

Departures from the paper, and choices where it is silent:

- It gives no height for the peaks of the difference. Ours must reach ``fraction`` of the largest.
- Those peaks are the steepest points. We move each to the ECG's own extremum, within ``reach`` seconds.
- It lists S apart from R, and the two lists can slip out of step. We take one S for each R: the steepest
  fall that follows it.
- Its text puts Q after R; Q comes before. It gives no length or order for its Savitzky-Golay filter.
- It looks for P in the "70 ms" before Q, but computes on indices: we read 70 samples at 360 Hz.
- It drops a P of negative amplitude, which needs a zero. Ours is the median of the second around the beat;
  ``zero=0`` takes the recording's own.

Its weaknesses are kept: a difference amplifies noise, one steep artefact lifts the threshold over every
beat, and any bump before Q passes for a P.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks, savgol_filter

from ecglab.detectors.trace import Trace
from ecglab.detectors.windows import highest_near
from ecglab.recording import Indices, Samples
from ecglab.sampling import PUBLISHED_FS, bridge_gaps
from ecglab.validate import as_count, as_ecg, as_number, as_peaks, as_rate, as_signal

P_WINDOW = 70 / PUBLISHED_FS  #: seconds


def first_difference(signal: ArrayLike, fs: float) -> Samples:
    """y[n] = x[n] - x[n-1] at 360 Hz; at any rate, the change over the last 1/360 s."""
    x = as_signal(signal)
    n = np.arange(len(x), dtype=float)
    return x - np.interp(n - as_rate(fs) / PUBLISHED_FS, n, x)


def steepest_rises(difference: ArrayLike, fs: float, threshold: float, distance: float = 0.2) -> Indices:
    """The largest peaks of the difference that reach the threshold, at least ``distance`` seconds apart."""
    apart, y = _samples(distance, "distance", fs), as_signal(difference)
    tops = find_peaks(y, as_number(threshold, "threshold"))[0]
    # Hum gives many peaks of one height, among which SciPy's choice depends on the computer. Here the later wins.
    ranks = np.zeros(len(y))
    ranks[tops[np.argsort(y[tops].astype(np.float32), kind="stable")]] = np.arange(1, len(tops) + 1)
    return find_peaks(ranks, distance=apart)[0]


def climb(signal: ArrayLike, fs: float, positions: ArrayLike, reach: float = 0.06) -> Indices:
    """Move each position to the signal's maximum in the next ``reach`` seconds."""
    x = as_signal(signal)
    return highest_near(x, as_peaks(positions, len(x), "positions"), 0, _samples(reach, "reach", fs))


def smooth(signal: ArrayLike, fs: float, smoothing: float = 0.03, order: int = 3) -> Samples:
    """Savitzky-Golay: fit a polynomial of this ``order`` to the ``smoothing`` seconds around each sample."""
    order = as_count(order, "order", 0, 10)
    length = max(_samples(smoothing, "smoothing", fs), order + 1) | 1  # odd, so that it has a middle
    return savgol_filter(as_signal(signal), length, order, mode="nearest")


def find_waves(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike,
    *,
    reach: float = 0.06,
    smoothing: float = 0.03,
    order: int = 3,
    p_window: float = P_WINDOW,
    zero: float | None = None,
) -> dict[str, Samples]:
    """``p_peak``, ``q`` and ``s`` for R ``peaks`` from any detector: one float per beat, NaN for none.

    Q is the smoothed ECG's minimum in the ``reach`` seconds before R, and P its maximum in the ``p_window``
    seconds before Q, unless that is under ``zero``. S is the minimum after the steepest fall from R.
    """
    recorded, fs = as_ecg(signal, fs)
    x, r = bridge_gaps(recorded), as_peaks(peaks, len(recorded))
    smoothed, near = smooth(x, fs, smoothing, order), _samples(reach, "reach", fs)
    falls = highest_near(-first_difference(x, fs), r, 1, near)
    s = highest_near(-x, falls, 0, near)
    q = highest_near(-smoothed, r, -near, -1)
    p = highest_near(smoothed, q, -_samples(p_window, "p_window", fs), -1)

    half = round(fs / 2)
    zeros = (
        [np.median(x[max(0, i - half) : i + half]) for i in r] if zero is None else as_number(zero, "zero")
    )
    known = np.isfinite(recorded)
    return {
        "p_peak": np.where((p < q) & known[p] & (smoothed[p] >= zeros), p, np.nan),
        "q": np.where((q < r) & known[q], q, np.nan),
        "s": np.where((s > r) & known[s], s, np.nan),
    }


def run(
    signal: ArrayLike,
    fs: float,
    *,
    fraction: float = 0.3,
    distance: float = 0.2,
    reach: float = 0.06,
    smoothing: float = 0.03,
    order: int = 3,
    p_window: float = P_WINDOW,
    zero: float | None = None,
) -> Trace:
    """Find R from the rises that reach ``fraction`` of the steepest, then P, Q and S with ``find_waves``."""
    recorded, fs = as_ecg(signal, fs)
    x = bridge_gaps(recorded)
    difference = first_difference(x, fs)
    threshold = as_number(fraction, "fraction", 0, 1) * difference.max()
    peaks = np.unique(climb(x, fs, steepest_rises(difference, fs, threshold, distance), reach))
    return Trace(
        peaks=peaks,
        stages={"First difference": difference, "Smoothed": smooth(x, fs, smoothing, order)},
        thresholds={"First difference": threshold},
        marks=find_waves(
            recorded, fs, peaks, reach=reach, smoothing=smoothing, order=order, p_window=p_window, zero=zero
        ),
    )


def _samples(seconds: float, name: str, fs: float) -> int:
    return max(1, round(as_number(seconds, name, 0, 5) * as_rate(fs)))
