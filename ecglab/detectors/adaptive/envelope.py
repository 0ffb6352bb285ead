"""Steps 2 and 3: from the ECG to an envelope in which a usual beat is 1 high."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from ecglab.detectors.windows import around, blocks, middle, running_median
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import bridge_gaps, runs

LOWEST_RATE = 90.0  #: Hz that still show a QRS. Working there, not at ``fs``, is what makes this quick.
LOW_BAND = (8.0, 0.032)  #: the wavelet that sees wide beats, and through muscle noise: Hz, and width in s
HIGH_BAND = (30.0, 0.016)  #: the one that sees narrow beats, and through T waves and electrode motion
HIGH_WEIGHT = 0.7
QUIET = 0.15  #: noise under this share of a beat no longer adds to the trust in a band
CLEAR = 20.0  #: beats have at least this many times the median power; noise alone reaches about 7
FAINTEST = 0.02  #: of the signal's usual swing: what is left of hum and rounding stays far below


@dataclass(frozen=True, eq=False)
class Coarse:
    """The ECG without hum, at ``rate`` Hz. Its sample ``i`` is sample ``first + i * step`` of the input."""

    signal: Samples
    damaged: Mask
    rate: float
    first: int
    step: int
    is_quiet: bool  #: whether there was next to no hum or noise to remove

    def positions(self, indices: Indices) -> Indices:
        return self.first + indices * self.step


def hum_filter(fs: float) -> Samples:
    """The taps of a gentle low-pass whose gain is exactly zero at 50 and 60 Hz, or at their aliases."""
    taps = _bell(0.003 * fs)
    for mains in (50, 60):
        if abs(mains - fs * round(mains / fs)) > 25:  # an alias inside the QRS band has to stay
            lag = max(1, round(fs / mains / 4))
            notch = np.zeros(2 * lag + 1)
            notch[[0, lag, -1]] = 1, -2 * np.cos(2 * np.pi * mains * lag / fs), 1
            taps = np.convolve(taps, notch / notch.sum())
    return taps


def remove_hum(signal: Samples, fs: float, damaged: Mask, swing: float) -> Coarse:
    """Apply ``hum_filter``, computing only the samples that the lower rate keeps."""
    taps, step = hum_filter(fs), max(1, int(fs // LOWEST_RATE))
    margin = len(taps) // 2
    probes = around(signal, np.linspace(0, len(signal) - 1, 211).astype(int), -margin, margin)
    is_quiet = bool(np.median(np.abs(probes[:, margin] - probes @ taps)) < 0.015 * swing)
    if is_quiet:  # repeating the ends shows a beat at the very edge, but would turn hum into a step
        signal, damaged, margin = np.pad(signal, margin, "edge"), np.pad(damaged, margin, "edge"), 0
    smooth = np.einsum("ij,j->i", sliding_window_view(signal, len(taps))[::step], taps)
    touched = np.zeros(len(smooth), dtype=bool)
    if damaged.any():
        touched = sliding_window_view(damaged, len(taps))[::step].any(axis=1)
    return Coarse(smooth, touched, fs / step, margin, step, is_quiet)


def slope_of(coarse: Coarse, swing: float) -> NDArray:
    """The first difference, in units of ``swing``. Damage takes the slope beside it, and leaves no step."""
    slope = np.diff(coarse.signal, prepend=coarse.signal[0])
    slope /= swing
    unknown = coarse.damaged | np.append(True, coarse.damaged[:-1])
    unknown[-1] = True
    first, stop = runs(~unknown).T
    reach = round(0.2 * coarse.rate)
    slope[unknown] = 0
    after, before = middle(around(slope, first, 0, reach)), middle(around(slope, stop, -reach - 1, -1))
    slope[unknown] = np.nan
    slope[first - 1], slope[stop] = after, before
    return bridge_gaps(slope).astype(np.float32)


def band(slope: NDArray, rate: float, hertz: float, width: float) -> tuple[NDArray, NDArray]:
    """Filter with a Morlet wavelet. Returns one of its two outputs, and their power, which has no ripple."""
    bell = _bell(width * rate)
    turn = 2 * np.pi * min(hertz / rate, 0.35)  # radians per sample
    phase = turn * (np.arange(len(bell)) - len(bell) // 2)
    even, odd = bell * np.cos(phase), bell * np.sin(phase)
    even -= bell * even.sum()  # so that a steady drift gives nothing
    gain = np.sin(turn / 2)  # of the difference and the wavelet together
    wave, partner = _filter(slope, odd / gain), _filter(slope, even / gain)
    return wave, wave**2 + partner**2


def levels(power: NDArray, rate: float, damaged: Mask) -> tuple[Samples, Samples]:
    """For each second, the power of a usual beat nearby, and the median power, which is the noise."""
    seconds = blocks(power, round(rate))
    every = np.arange(len(seconds))
    sound = every[blocks(damaged, round(rate)).mean(axis=1) < 0.5]
    sound = sound if len(sound) else every
    tallest = maximum_filter1d(seconds.max(axis=1)[sound], 3)  # three seconds hold a beat
    beat, noise = running_median(tallest, 19), running_median(middle(seconds)[sound], 5)
    # Where nothing stands out, the heart has paused or the lead is off: remember how tall beats were.
    clear = (tallest > CLEAR * noise) & (tallest > np.percentile(tallest, 90) / 400)
    if clear.any():
        remembered = np.interp(sound, sound[clear], running_median(tallest[clear], 19))
        beat = np.where(beat < remembered / 4, remembered, beat)
    return np.interp(every, sound, np.maximum(beat, FAINTEST**2)), np.interp(every, sound, noise)


def blend(low: NDArray, high: NDArray, rate: float, damaged: Mask) -> NDArray:
    """The envelope: each band's power over that of a usual beat, weighted by how quiet the band is now."""
    beat, noise = np.stack([levels(low, rate, damaged), levels(high, rate, damaged)], axis=1)
    trust = np.array([[1.0], [HIGH_WEIGHT]]) / (QUIET**2 + noise / beat) ** 2
    gains = (trust / trust.sum(axis=0) / beat).astype(np.float32).repeat(round(rate), axis=1)[:, : len(low)]
    return np.sqrt(_filter(gains[0] * low + gains[1] * high, _bell(0.015 * rate)))


def _bell(width: float) -> Samples:
    """A Gaussian of unit sum, whose standard deviation is ``width`` samples."""
    reach = round(2.6 * width)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return bell / bell.sum()


def _filter(signal: NDArray, taps: Samples) -> NDArray:
    """An FIR filter without delay. NumPy is far quicker on a few taps, so they go nine at a time."""
    padded, short = np.pad(signal, len(taps) // 2, mode="edge"), taps.astype(signal.dtype)
    result = np.correlate(padded, short[:9])[: len(signal)]
    for first in range(9, len(taps), 9):
        result += np.correlate(padded[first:], short[first : first + 9])[: len(signal)]
    return result
