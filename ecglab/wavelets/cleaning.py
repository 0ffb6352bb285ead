"""Cleaning with wavelets: baseline wander, mains hum and broadband noise.

After "Extracción de características de la señal electrocardiográfica mediante software de análisis
matemático". The paper gives no threshold for denoising, so the default is Donoho and Johnstone's
universal threshold. Levels are those of 360 Hz, and cover the same hertz at any other rate.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError, UndefinedError
from ecglab.recording import Samples
from ecglab.sampling import PUBLISHED_FS
from ecglab.validate import as_choice, as_count, as_number, as_rate, as_signal
from ecglab.wavelets.bands import approximation
from ecglab.wavelets.discrete import dwt, idwt

RULES = ("hard", "soft")
_MEDIAN_OF_UNIT_NOISE = 0.6745  # the median of |x| when x is Gaussian with a standard deviation of 1


@dataclass(frozen=True, eq=False, repr=False)
class Denoised:
    """The cleaned signal, and what happened on the way."""

    signal: Samples
    threshold: float
    before: list[Samples]  #: the coefficients, as ``dwt`` orders them
    after: list[Samples]  #: the same, with the details thresholded

    @property
    def kept(self) -> float:
        """The percentage of the detail coefficients that survived."""
        return 100 * float(np.mean(np.concatenate(self.after[1:]) != 0))

    def __repr__(self) -> str:
        return f"<Denoised: a threshold of {self.threshold:.3g} kept {self.kept:.1f}% of the details>"


def remove_baseline(signal: ArrayLike, fs: float, wavelet: str = "db8", level: int = 8) -> Samples:
    """Subtract the approximation, which at level 8 is 0 to 0.7 Hz.

    A lower level eats into the ECG; a higher one leaves wander behind.
    """
    return as_signal(signal) - approximation(signal, fs, wavelet, level)


def remove_mains(signal: ArrayLike, fs: float, wavelet: str = "db8", level: int = 3) -> Samples:
    """Keep only the approximation, which at level 3 is 0 to 22.5 Hz.

    The hum goes, and so does everything else above that band: the QRS comes out blunted.
    """
    return approximation(signal, fs, wavelet, level)


def noise_level(details: ArrayLike) -> float:
    """The standard deviation of the noise, from the finest details: median(|d|) / 0.6745.

    The few large coefficients that belong to the ECG hardly move a median.
    """
    return float(np.median(np.abs(as_signal(details, at_least=1, name="details")))) / _MEDIAN_OF_UNIT_NOISE


def universal_threshold(sigma: float, length: int) -> float:
    """σ √(2 ln N): a level that N samples of white noise of standard deviation σ seldom reach.

    >>> round(universal_threshold(0.1, 3600), 3)
    0.405
    """
    return as_number(sigma, "sigma", 0) * float(np.sqrt(2 * np.log(as_count(length, "length"))))


def apply_threshold(coefficients: ArrayLike, threshold: float, rule: str = "hard") -> Samples:
    """Zero what does not exceed the threshold. ``hard`` keeps the rest; ``soft`` shrinks it by as much.

    >>> apply_threshold([-3.0, 0.5, 2.0], 1.0, "soft").tolist()
    [-2.0, 0.0, 1.0]
    """
    c, limit = as_signal(coefficients, at_least=1, name="coefficients"), as_number(threshold, "threshold", 0)
    survivors = c if as_choice(rule, "rule", RULES) == "hard" else c - np.sign(c) * limit
    return np.where(np.abs(c) > limit, survivors, 0.0)


def denoise(
    signal: ArrayLike,
    fs: float,
    wavelet: str = "db2",
    level: int = 4,
    *,
    threshold: float | None = None,
    rule: str = "hard",
) -> Denoised:
    """Transform, threshold the details, and invert. Without a ``threshold``, use the universal one.

    Resampling would colour the noise, so the signal stays at its own rate, and the transform goes one
    level deeper for each doubling of the rate above 360 Hz (one less for each halving).
    """
    x = as_signal(signal)
    depth = as_count(level, "level") + round(np.log2(as_rate(fs) / PUBLISHED_FS))
    before = dwt(x, wavelet, max(1, depth))
    if threshold is None:
        threshold = universal_threshold(noise_level(before[-1]), len(x))
    after = [before[0], *(apply_threshold(details, threshold, rule) for details in before[1:])]
    return Denoised(idwt(after, wavelet, len(x)), float(threshold), before, after)


def snr(signal: ArrayLike, clean: ArrayLike) -> float:
    """The signal-to-noise ratio in dB: the variance of ``clean`` over that of ``signal - clean``.

    An ECG has no true zero, so a constant offset counts as neither signal nor noise.

    >>> round(snr([1.1, -1.1], [1.0, -1.0]), 6)
    20.0
    """
    x, truth = as_signal(signal), as_signal(clean, name="clean")
    if len(x) != len(truth):
        raise InputError(f"signal and clean must be equally long, not {len(x)} and {len(truth)}.")
    if np.ptp(truth) == 0:
        raise UndefinedError("clean is constant, so there is no signal to compare the noise with.")
    noise = np.var(x - truth)
    return float(10 * np.log10(np.var(truth) / noise)) if noise else np.inf
