"""The undecimated transform with a derivative wavelet, whose modulus maxima mark a signal's slopes.

The wavelet is the derivative of a Gaussian, so the transform is the slope of the smoothed signal. A wave
becomes two maxima of opposite sign, with a zero crossing under its peak. Nothing is halved or delayed:
every scale lines up with the signal, sample for sample.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ecglab.recording import Indices, Samples
from ecglab.sampling import PUBLISHED_FS
from ecglab.validate import as_number, as_rate, as_signal


class Pairs(NamedTuple):
    """Neighbouring modulus maxima of opposite sign. Each pair is the two flanks of one wave."""

    first: Indices
    second: Indices
    crossing: Samples  #: where the transform passes through zero between them: the wave's peak
    strength: Samples  #: the geometric mean of the two moduli


def scale_width(level: float) -> float:
    """The Gaussian's standard deviation at scale 2^level, in seconds.

    The wavelet is the derivative of exp(-(t / scale)²), with the scale in samples at 360 Hz.

    >>> round(1000 * scale_width(4))
    31
    """
    return float(2 ** as_number(level, "level", 0, 10) / np.sqrt(2) / PUBLISHED_FS)


def dyadic_transform(signal: ArrayLike, fs: float, level: float) -> Samples:
    """The transform at scale 2^level: the slope of the smoothed signal, in its unit per second.

    It covers the same seconds and hertz at any ``fs``. ``level`` need not be whole.
    """
    x, fs = as_signal(signal), as_rate(fs)
    width = max(scale_width(level), 0.25 / fs)  # any narrower, and it is a central difference all the same
    reach = int(np.ceil(4 * width * fs))
    t = np.arange(-reach, reach + 1) / fs
    wavelet = t * np.exp(-0.5 * (t / width) ** 2)
    wavelet /= wavelet @ t  # a ramp of 1 per second gives 1
    # Summing the wavelet and differencing the signal changes nothing, but makes a flat stretch exactly 0.
    return np.correlate(np.pad(np.diff(x), reach), -np.cumsum(wavelet)[:-1], mode="valid")


def modulus_maxima(transform: ArrayLike, threshold: float = 0.0) -> Indices:
    """Where the modulus is largest between one zero crossing and the next, if it exceeds ``threshold``.

    >>> modulus_maxima([0, 2, 1, 3, -1, -4, 0, 0.5], threshold=1).tolist()
    [3, 5]
    """
    w = as_signal(transform, name="transform")
    starts = np.flatnonzero(np.diff(np.sign(w), prepend=np.nan))
    modulus = np.abs(w)
    largest = np.repeat(np.maximum.reduceat(modulus, starts), np.diff(starts, append=len(w)))
    tops = np.flatnonzero((modulus == largest) & (modulus > as_number(threshold, "threshold", 0)))
    return tops[np.diff(np.searchsorted(starts, tops, side="right"), prepend=0) > 0]  # the first of a tie


def maxima_pairs(transform: ArrayLike, threshold: float = 0.0) -> Pairs:
    """Every two neighbouring modulus maxima of opposite sign, if the larger exceeds ``threshold``.

    >>> maxima_pairs([0, 4, 1, -3, -5, 0]).crossing.tolist()
    [2.25]
    """
    w = as_signal(transform, name="transform")
    maxima = modulus_maxima(w)
    left, right = w[maxima[:-1]], w[maxima[1:]]
    tall = np.maximum(np.abs(left), np.abs(right)) > as_number(threshold, "threshold", 0)
    keep = tall & (np.sign(left) != np.sign(right))
    first, second = maxima[:-1][keep], maxima[1:][keep]
    changes = np.flatnonzero(np.diff(np.sign(w)))
    last = changes[np.searchsorted(changes, first)]  # the last sample that has the first maximum's sign
    crossing = last + w[last] / (w[last] - w[last + 1])
    return Pairs(first, second, crossing, np.sqrt(-w[first] * w[second]))
