"""What a column is, judged by its name and by how its values move."""

from enum import Enum

import numpy as np

from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import likeness, names_ecg
from ecglab.sources.files.tables.table import SYMBOL
from ecglab.sources.files.tables.words import names_index, names_interval, names_time
from ecglab.sources.files.units import seconds_per

_ROWS = 30_000  #: judged at a time


class Role(Enum):
    SIGNAL = "signal"
    CLOCK = "clock"  #: rises; it may be a time or a count of samples
    OTHER = "other"  #: a counter that wraps, a digital line, a constant, or symbols


def excerpt(column: Channel) -> Samples:
    """The first stretch of a column in which it takes several values, without the missing ones."""
    found = np.empty(0)
    for first in range(0, column.length, max(_ROWS, column.length // 100)):
        values = column.read(first, min(column.length, first + _ROWS))
        values = values[np.abs(values) < 1e30]
        if len(np.unique(values)) > 3:
            return values
        found = found if len(found) else values
    return found


def role_of(column: Channel) -> Role:
    if column.auxiliary:
        return Role.OTHER if column.unit == SYMBOL else Role.CLOCK
    values = excerpt(column)
    steps = np.diff(values)
    rises, falls = np.sum(steps > 0), np.sum(steps < 0)
    is_interval = names_interval(column.name)
    is_time = names_time(column.name) or (seconds_per(column.unit) and not is_interval)
    if rises and (is_time or names_index(column.name)) and falls <= 0.02 * rises + (len(steps) > 20):
        return Role.CLOCK
    if is_interval and len(values):
        return Role.SIGNAL
    if len(np.unique(values)) <= min(3, max(1, len(values) // 4)):
        return Role.OTHER
    if names_ecg(column.name) and not is_time:
        return Role.SIGNAL
    if falls <= 0.02 * rises:
        return Role.CLOCK
    if names_time(column.name) and (rises > 3 * falls or falls > 3 * rises):
        return Role.CLOCK
    is_counter = (
        (values == np.rint(values)).all()
        and np.median(steps) != 0
        and np.mean(steps == np.median(steps)) > 0.7
    )
    return Role.OTHER if is_counter or names_index(column.name) else Role.SIGNAL


def could_be_intervals(values: Samples) -> bool:
    """Whether values are as large as heartbeats are long, in seconds, milliseconds or samples."""
    if len(values) == 0 or np.mean(values > 0) < 0.97:
        return False
    middle = np.median(values)
    return bool(0.2 <= middle <= 3 or 40 <= middle <= 3000)


def moves_like_ecg(values: Samples, fs: float | None = None) -> bool:
    """Counts from an Arduino are as large as intervals in ms, but an ECG is smooth even in its spikes.

    A premature beat makes a spike among intervals too, but that one turns round at once.
    """
    moving = np.convolve(np.diff(values[:_ROWS], append=np.nan) != 0, np.ones(50))[24:-25] > 0
    values = values[:_ROWS][moving] - np.median(values[:_ROWS])  # without the stretches that lie flat
    if len(values) < 100 or not np.ptp(values):
        return False
    values = values / np.ptp(values)
    if _has_smooth_spikes(values) and (len(values) < 1500 or _spikes_recur(values, 500)):
        return True
    calm = _without_hum(values)
    for step in (1, 2, 4, 8):  # averaging lifts a QRS out of noise
        averaged = calm[: len(calm) // step * step].reshape(-1, step).mean(axis=1)
        if len(averaged) > 500 and _has_smooth_spikes(averaged) and _spikes_recur(averaged, 250):
            return True
    return any(_beats_regularly(values, rate) for rate in ([fs] if fs else (125, 250, 500, 1000)))


def _has_smooth_spikes(values: Samples) -> bool:
    slopes = np.diff(values)
    power = np.mean(slopes**2)
    return bool(np.mean(slopes[1:] * slopes[:-1]) > 0.15 * power and np.mean(slopes**4) > 6 * power**2)


def _spikes_recur(values: Samples, width: int) -> bool:
    """Whether most stretches of ``width`` samples have a spike, and of much the same steepness."""
    slopes = np.abs(np.diff(values))
    tops = slopes[: len(slopes) // width * width].reshape(-1, width).max(axis=1)
    low, high = np.percentile(tops, [25, 75])
    return bool(low > max(3.2 * np.sqrt(np.mean(slopes**2)), 0.6 * high))


def _without_hum(values: Samples) -> Samples:
    """Without the one frequency at which the signal changes most, and its neighbours."""
    spectrum = np.fft.rfft(values)
    line = np.argmax(np.abs(spectrum) * np.sqrt(np.arange(len(spectrum))))
    width = max(3, len(spectrum) // 200)
    spectrum[max(0, line - width) : line + width] = 0
    return np.fft.irfft(spectrum, len(values))


def _beats_regularly(values: Samples, fs: float) -> bool:
    """For an ECG under hum or noise: its bursts come back after the same time, again and again."""
    width = round(4 * fs)
    if not 40 <= fs <= _ROWS / 4 or len(values) < width or likeness(values, fs) <= 0:
        return False
    for seconds in (1 / 50, 1 / 60):
        values = np.convolve(values, np.ones(max(1, round(seconds * fs))), mode="same")
    energy = np.convolve(np.diff(values, prepend=values[0]) ** 2, np.ones(round(0.1 * fs)), mode="same")
    windows = energy[: len(energy) // width * width].reshape(-1, width)
    spectra = np.abs(np.fft.rfft(windows - windows.mean(axis=1, keepdims=True), 2 * width)) ** 2
    echoes = np.fft.irfft(spectra)
    best = echoes[:, round(0.3 * fs) : round(1.6 * fs)].max(axis=1) / (echoes[:, 0] + 1e-30)
    return bool(np.median(best) > 0.5)
