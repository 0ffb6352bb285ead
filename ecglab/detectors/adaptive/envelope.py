"""Steps 2 and 3: from the ECG to an envelope in which a usual beat is 1 high."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from ecglab.detectors.adaptive.filters import bell, correlate, decimate
from ecglab.detectors.windows import around, blocks, middle, running_median
from ecglab.recording import Mask, Samples
from ecglab.sampling import runs

LOWEST_RATE = 90.0  #: Hz that still show a QRS. Working there, not at ``fs``, is what makes this quick.
LOW_BAND = (8.0, 0.032)  #: the wavelet that sees wide beats, and through muscle noise: Hz, and width in s
HIGH_BAND = (26.0, 0.02)  #: the one that sees narrow beats, and through T waves and electrode motion
HIGH_WEIGHT = 0.7
QUIET = 0.15  #: noise under this share of a beat no longer adds to the trust in a band
CLEAR = 20.0  #: beats have at least this many times the median power; noise alone reaches about 7
FAINTEST = 0.01  #: of the signal's usual swing: what is left of hum and rounding stays far below


@dataclass(frozen=True, eq=False)
class Coarse:
    """The ECG without hum, at ``rate`` Hz. Its sample ``i`` is sample ``i * step`` of the input."""

    signal: Samples
    damaged: Mask
    rate: float
    step: int
    is_quiet: bool  #: whether there was next to no hum or noise to remove


def hum_filter(fs: float) -> Samples:
    """The taps of a gentle low-pass whose gain is exactly zero at 50 and 60 Hz, or at their aliases."""
    taps = bell(0.003 * fs)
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
    smooth, margin = decimate(signal, taps, step), len(taps) // 2
    probes = np.linspace(0, len(smooth) - 1, 211).astype(int)
    is_quiet = bool(middle(np.abs(signal[probes * step] - smooth[probes])) < 0.015 * swing)
    touched = maximum_filter1d(damaged, len(taps))[::step] if damaged.any() else np.zeros(len(smooth), bool)
    if not is_quiet:  # repeating the signal's ends has turned hum into a step there
        touched[: 1 + margin // step] = touched[-1 - margin // step :] = True
    return Coarse(smooth, touched, fs / step, step, is_quiet)


def slope_of(coarse: Coarse, swing: float) -> NDArray:
    """The first difference, in units of ``swing``. Damage takes the slope beside it, and leaves no step."""
    slope = np.zeros(len(coarse.signal), np.float32)
    np.multiply(np.diff(coarse.signal), 1 / swing, out=slope[1:])
    unknown = coarse.damaged.copy()
    unknown[1:] |= coarse.damaged[:-1]
    unknown[[0, -1]] = True
    slope[unknown] = 0
    holes, reach = runs(unknown), round(0.2 * coarse.rate)
    before, after = (
        middle(around(slope, holes[:, 0], -reach, 0)),
        middle(around(slope, holes[:, 1], 0, reach)),
    )
    before[0], after[-1] = after[0], before[-1]
    shores, slopes = (holes - [0.25, 0.75]).ravel(), np.column_stack([before, after]).ravel()
    slope[unknown] = np.interp(np.flatnonzero(unknown), shores, slopes)
    return slope


def band(slope: NDArray, rate: float, hertz: float, width: float) -> tuple[NDArray, NDArray]:
    """Filter with a Morlet wavelet. Returns one of its two outputs, and their power, which has no ripple."""
    window = bell(width * rate)
    turn = 2 * np.pi * min(hertz / rate, 0.35)  # radians per sample
    phase = turn * (np.arange(len(window)) - len(window) // 2)
    even, odd = window * np.cos(phase), window * np.sin(phase)
    even -= window * even.sum()  # so that a steady drift gives nothing
    gain = np.sin(turn / 2)  # of the difference and the wavelet together
    wave, partner = correlate(slope, odd / gain, even / gain)
    power = np.square(partner, out=partner)
    power += wave**2
    return wave, power


def levels(power: NDArray, rate: float, damaged: Mask) -> tuple[Samples, Samples]:
    """For each second, the power of a usual beat nearby, and the median power, which is the noise."""
    seconds, starts = blocks(power, round(rate)), np.arange(0, len(power), round(rate))
    sound = np.arange(len(seconds))
    if damaged.any():
        share = np.add.reduceat(damaged, starts)[sound] / seconds.shape[1]
        sound = sound[share <= max(0.5, share.min())]
    tallest = maximum_filter1d(np.maximum.reduceat(power, starts[: len(seconds)])[sound], 3)  # of 3 s
    beat, noise = running_median(tallest, 19), running_median(middle(seconds[:, ::3])[sound], 5)
    # Where nothing stands out, the heart has paused or the lead is off: remember how tall beats were.
    clear = (tallest > CLEAR * noise) & (tallest > np.sort(tallest)[len(tallest) * 9 // 10] / 400)
    if clear.any() and not clear.all():
        remembered = np.interp(sound, sound[clear], running_median(tallest[clear], 19))
        beat = np.where(beat < remembered / 4, remembered, beat)
    every = np.arange(len(starts))
    return np.interp(every, sound, np.maximum(beat, FAINTEST**2)), np.interp(every, sound, noise)


def blend(low: NDArray, high: NDArray, rate: float, damaged: Mask) -> NDArray:
    """The envelope: each band's power over that of a usual beat, weighted by how quiet the band is now."""
    beat, noise = np.stack([levels(low, rate, damaged), levels(high, rate, damaged)], axis=1)
    trust = np.array([[1.0], [HIGH_WEIGHT]]) / (QUIET**2 + noise / beat) ** 2
    mixed = np.zeros_like(low)
    for power, gain in zip((low, high), (trust / trust.sum(axis=0) / beat).astype(low.dtype), strict=True):
        mixed += gain.repeat(round(rate))[: len(low)] * power
    (smooth,) = correlate(mixed, bell(0.015 * rate))
    return np.sqrt(smooth, out=smooth)
