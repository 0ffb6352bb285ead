"""The kinds of noise that spoil an ECG, each with a size in mV."""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.recording import Samples
from ecglab.validate import as_count, as_number, as_rate, as_signal


def add_noise(
    signal: ArrayLike,
    fs: float,
    seed: int = 0,
    *,
    wander: float = 0.0,
    hum: float = 0.0,
    mains: float = 50,
    muscle: float = 0.0,
) -> Samples:
    """A copy of the signal with noise added, in the signal's unit.

    ``wander`` is the largest baseline wander, ``hum`` the amplitude of the hum at ``mains`` Hz, and
    ``muscle`` the standard deviation of muscle noise.
    """
    noisy, fs = as_signal(signal, gaps=True).copy(), as_rate(fs)
    if as_number(wander, "wander", 0):
        noisy += _wander(len(noisy), fs, wander, stream(seed, 2))
    if as_number(hum, "hum", 0):
        noisy += _hum(len(noisy), fs, hum, stream(seed, 3), as_number(mains, "mains", 1))
    if as_number(muscle, "muscle", 0):
        noisy += _muscle(len(noisy), fs, muscle, stream(seed, 4))
    return noisy


def stream(seed: int, purpose: int) -> np.random.Generator:
    """Random numbers for one purpose, so that adding one kind of noise changes nothing else."""
    return np.random.default_rng([as_count(seed, "seed", 0), purpose])


def _wander(length: int, fs: float, size: float, rng: np.random.Generator) -> Samples:
    """Baseline wander from breathing and movement: slow waves under 0.5 Hz, at most ``size`` tall."""
    t = np.arange(length) / fs
    total = np.zeros(length)
    for hz, share in ((0.07, 0.3), (0.24, 0.5), (0.41, 0.2)):
        total += size * share * np.sin(2 * np.pi * (hz * rng.uniform(0.85, 1.15) * t + rng.random()))
    return total


def _hum(length: int, fs: float, size: float, rng: np.random.Generator, mains: float = 50.0) -> Samples:
    """Mains hum: a sine of amplitude ``size`` at ``mains`` Hz."""
    return size * np.sin(2 * np.pi * (mains * np.arange(length) / fs + rng.random()))


def _muscle(length: int, fs: float, size: float, rng: np.random.Generator) -> Samples:
    """Muscle noise of standard deviation ``size``: broadband, mostly 20 to 150 Hz, swelling and fading."""
    f = np.fft.rfftfreq(length, 1 / fs)
    noise = _shaped(f / np.hypot(f, 20) / np.hypot(1, (f / 150) ** 2), length, rng)
    noise *= 1 + 0.4 * np.sin(2 * np.pi * (0.2 * np.arange(length) / fs + rng.random()))
    return size * noise / (noise.std() or 1.0)


def pink(length: int, rng: np.random.Generator) -> Samples:
    """1/f noise of standard deviation 1: the same power in every octave."""
    gain = np.concatenate([[0.0], np.arange(1, length // 2 + 1) ** -0.5])
    noise = _shaped(gain, length, rng)
    return noise / (noise.std() or 1.0)


def _shaped(gain: Samples, length: int, rng: np.random.Generator) -> Samples:
    return np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * gain, length)
