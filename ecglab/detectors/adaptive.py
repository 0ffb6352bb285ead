"""The default detector: the envelope of the QRS band against a local threshold."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, median_filter

from ecglab.detectors.trace import Trace
from ecglab.sampling import bridge_gaps
from ecglab.validate import as_ecg, as_number


def run(signal: ArrayLike, fs: float, *, fraction: float = 0.3, refractory: float = 0.22) -> Trace:
    """Keep the envelope's peaks that reach ``fraction`` of the beats nearby, and move each to its R."""
    x, fs = as_ecg(signal, fs)
    x = bridge_gaps(x)
    smooth = gaussian_filter1d(x - x[0], 0.004 * fs)
    band = gaussian_filter1d(smooth, 0.011 * fs) - gaussian_filter1d(smooth, 0.018 * fs)
    envelope = np.sqrt(gaussian_filter1d(band**2, 0.025 * fs))
    reach = round(as_number(refractory, "refractory", 0.1, 1) * fs)
    tops = np.flatnonzero((envelope == maximum_filter1d(envelope, 2 * reach + 1)) & (envelope > 0))
    starts = np.arange(0, len(x), round(2 * fs))
    level = median_filter(np.maximum.reduceat(envelope, starts), 7, mode="mirror")
    threshold = as_number(fraction, "fraction", 0, 1) * np.interp(np.arange(len(x)), starts + fs, level)
    tops = tops[envelope[tops] > threshold[tops]]
    near = np.clip(tops[:, None] + np.arange(-round(0.06 * fs), round(0.06 * fs) + 1), 0, len(x) - 1)
    height = np.abs(smooth[near] - smooth[near[:, [0, -1]]].mean(axis=1, keepdims=True))
    peaks = np.unique(near[np.arange(len(near)), height.argmax(axis=1)])
    return Trace(peaks, {"Band-passed": band, "Envelope": envelope}, {"Envelope": threshold})
