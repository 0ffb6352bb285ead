"""The kinds of noise that spoil an ECG, each with a size in mV."""

import numpy as np

from ecglab.recording import Samples


def wander(length: int, fs: float, size: float, rng: np.random.Generator) -> Samples:
    """Baseline wander from breathing and movement: slow waves under 0.5 Hz, at most ``size`` tall."""
    t = np.arange(length) / fs
    total = np.zeros(length)
    for hz, share in ((0.07, 0.3), (0.24, 0.5), (0.41, 0.2)):
        total += size * share * np.sin(2 * np.pi * (hz * rng.uniform(0.85, 1.15) * t + rng.random()))
    return total


def hum(length: int, fs: float, size: float, rng: np.random.Generator, mains: float = 50.0) -> Samples:
    """Mains hum: a sine of amplitude ``size`` at ``mains`` Hz."""
    return size * np.sin(2 * np.pi * (mains * np.arange(length) / fs + rng.random()))


def muscle(length: int, fs: float, size: float, rng: np.random.Generator) -> Samples:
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
