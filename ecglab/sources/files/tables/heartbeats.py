"""Whether bare numbers, at an unknown rate, show the beats of an ECG.

Counts from an Arduino are as large as intervals in milliseconds, and both have spikes. But the spikes of an ECG
come all the time, each about as long after the last, whereas artefacts and premature beats come by chance.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecglab.recording import Indices, Samples

#: Over these, as the logarithm of the odds against chance, an ECG is likely, and is beyond doubt.
LIKELY, SURE = 4.0, 6.0

_LONGEST = 30_000  #: values that are looked at
_STEPS = (1, 2, 3, 5, 8, 12, 20, 32)  #: values averaged into one; at some step a beat lasts about 50 of those
_SHORTEST_BEAT = 16  #: values. Trigeminy and breathing repeat more quickly than this among intervals
#: How the logarithms of the times between spikes scatter: shares and deviations of normal distributions.
_STEADY = ((0.5, 0.06), (0.4, 0.22), (0.1, 0.6))
_FIBRILLATING = ((0.3, 0.2), (0.6, 0.32), (0.1, 0.7))
_BY_CHANCE, _WILDLY = ((1.0, 0.6),), ((1.0, 0.8),)


def evidence_of_ecg(values: Samples) -> float:
    """To compare with ``LIKELY`` and ``SURE``. It grows with the number of beats, and is 0 for most intervals."""
    values = values[:_LONGEST]
    moving = np.convolve(np.diff(values, append=np.nan) != 0, np.ones(50))[24:-25] > 0
    values = values[moving]  # without the stretches that lie flat
    if len(values) < 100 or not np.ptp(values):
        return 0.0
    values = (values - np.median(values)) / np.ptp(values)
    slopes = np.diff(values)
    is_spiky = np.mean(slopes**4) > 6 * np.mean(slopes**2) ** 2
    best = (LIKELY + SURE) / 2 if is_spiky and _smoothness(values) > 0.6 else 0.0  # too few beats to count
    for version in (values, *_without_hum(values)):
        is_smooth = _smoothness(version) > 0.1
        for step in _STEPS:
            averaged = version[: len(version) // step * step].reshape(-1, step).mean(axis=1)[:3000]
            best = max(best, _odds_of_beats(averaged, is_smooth) if len(averaged) >= 100 else 0.0)
    # Lone values out of line are QRS complexes at a low rate, but regular artefacts among intervals look the same.
    return min(best, (LIKELY + SURE) / 2) if is_spiky and _smoothness(values) < 0.05 else best


def _odds_of_beats(values: Samples, is_smooth: bool) -> float:
    spikes = _spikes(values)
    times = np.diff(spikes)
    if (
        len(times) < 3
        or (usual := np.median(times)) < _SHORTEST_BEAT
        or times.sum() + 2 * usual < 0.8 * len(values)
    ):
        return 0.0
    if not is_smooth and not _waves_follow(values, spikes, round(0.6 * usual)):
        return 0.0  # lone values out of line, however regular
    scatter = np.log(times / usual)
    odds = [
        np.log(_density(scatter, _STEADY) / _density(scatter, _BY_CHANCE)).sum() - 1.6
    ]  # one is the median
    if _smoothness(values) > 0.1:
        odds.append(np.log(_density(scatter, _FIBRILLATING) / _density(scatter, _WILDLY)).sum())
    return float(max(odds)) if max(odds) > 0.27 * len(times) else 0.0


def _spikes(values: Samples) -> Indices:
    """Where the slope is steepest. There are none unless those places stand well above the rest."""
    energy = np.convolve(np.diff(values) ** 2, [1, 2, 3, 2, 1], mode="same")
    width = min(len(energy), 100)
    top = np.median(energy[: len(energy) // width * width].reshape(-1, width).max(axis=1))
    is_highest = energy == sliding_window_view(np.pad(energy, 8), 17).max(axis=1)
    spikes = np.flatnonzero(is_highest & (energy > 0.2 * top))
    return spikes if len(spikes) and np.median(energy[spikes]) > 8 * np.median(energy) else spikes[:0]


def _waves_follow(values: Samples, spikes: Indices, length: int) -> bool:
    """Whether what comes after each spike is alike, as T waves are."""
    after = sliding_window_view(np.pad(values, (0, length + 4), mode="edge"), length)[spikes + 4]
    after = after - after.mean(axis=1, keepdims=True)
    after /= np.linalg.norm(after, axis=1, keepdims=True) + 1e-30
    return bool(np.median(np.sum(after[1:] * after[:-1], axis=1)) > 0.25)


def _smoothness(values: Samples) -> float:
    """How far each slope continues the last. A premature beat turns round at once, and a QRS complex does not."""
    slopes = np.diff(values)
    return float(np.mean(slopes[1:] * slopes[:-1]) / (np.mean(slopes**2) + 1e-30))


def _density(x: Samples, mixture: tuple[tuple[float, float], ...]) -> Samples:
    return np.sum([share / width * np.exp(-0.5 * (x / width) ** 2) for share, width in mixture], axis=0)


def _without_hum(values: Samples) -> list[Samples]:
    """The values without the one frequency that makes much of their slope, if there is such a one."""
    spectrum = np.fft.rfft(values)
    power = np.abs(spectrum * np.arange(len(spectrum))) ** 2
    line, width = np.argmax(power / np.arange(1, len(spectrum) + 1)), max(3, len(spectrum) // 200)
    band = slice(max(0, line - width), line + width)
    hum = power[band].copy()
    spectrum[band] = power[band] = 0
    is_alone = hum.sum() > 0.1 * power.sum() and hum.max() > 2 * power.max()  # regular spikes make many lines
    return [np.fft.irfft(spectrum, len(values))] if is_alone else []
