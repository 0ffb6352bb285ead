"""How the variance of an RR series divides among frequencies."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import Intervals, as_series, is_flat
from ecglab.hrv.resampling import resample_evenly
from ecglab.recording import RRSeries, Samples
from ecglab.validate import as_number

#: The very low, low and high frequency bands, in hertz.
BANDS = {"VLF": (0.0033, 0.04), "LF": (0.04, 0.15), "HF": (0.15, 0.4)}

#: The shortest window, in seconds, that can tell each band's power.
_WINDOW_NEEDED = {"VLF": 240.0, "LF": 50.0, "HF": 15.0}
_FEWEST_BEATS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """A one-sided power spectral density. Powers are held in s², and shown in ms² (10⁶ times as large)."""

    frequencies: Samples  #: hertz, evenly spaced from 0
    density: Samples  #: s² per hertz
    method: str
    seconds: float  #: the length of each window, or of the beats' own time if that is less
    windows: int  #: how many were averaged

    def power(self, low: float, high: float) -> float:
        """The area under the density from ``low`` to ``high`` hertz, in s²."""
        low = as_number(low, "low (in Hz)", 0)
        step = self.frequencies[1]
        edges = np.append(self.frequencies - step / 2, self.frequencies[-1] + step / 2).clip(0)
        area = np.append(0, np.cumsum(self.density) * step)
        return float(np.diff(np.interp([low, as_number(high, "high (in Hz)", low)], edges, area))[0])

    @property
    def powers(self) -> dict[str, float]:
        """The power of each band that the window is long enough for."""
        return {name: self.power(*BANDS[name]) for name in BANDS if self.seconds >= _WINDOW_NEEDED[name]}

    @property
    def vlf(self) -> float:
        return self._band("VLF")

    @property
    def lf(self) -> float:
        return self._band("LF")

    @property
    def hf(self) -> float:
        return self._band("HF")

    @property
    def lf_hf(self) -> float:
        if self.hf == 0:
            raise UndefinedError("LF/HF is undefined: the series has no power in the HF band.")
        return self.lf / self.hf

    def _band(self, name: str) -> float:
        if self.seconds < _WINDOW_NEEDED[name]:
            raise UndefinedError(
                f"The series or its window is too short: {name} power needs {_WINDOW_NEEDED[name]:g} s, "
                f"and this spectrum comes from {self.seconds:.0f} s."
            )
        return self.power(*BANDS[name])

    def __repr__(self) -> str:
        powers = self.powers
        parts = [
            f"{name} {1e6 * powers[name]:,.1f} ms²" if name in powers else f"{name} needs {seconds:g} s"
            for name, seconds in _WINDOW_NEEDED.items()
        ]
        ratio = f"{self.lf_hf:.2f}" if "LF" in powers and self.hf > 0 else "undefined"
        return f"{self.method}, {self.windows} × {self.seconds:.0f} s: {', '.join(parts)}, LF/HF {ratio}"


def welch(intervals: Intervals, seconds: float = 300.0, *, rate: float = 4.0) -> Spectrum:
    """Resample at ``rate`` hertz, and average the periodograms of Hann windows of ``seconds``.

    Each window loses its own mean. A short hole is bridged by a straight line. A gap of over 6 s is
    given no weight, so it neither adds power nor dilutes it.
    """
    series, seconds = _checked(intervals, seconds)
    even = resample_evenly(series, as_number(rate, "rate (in Hz)", 1, 100))
    size = min(round(seconds * rate), len(even.times))
    hann = np.hanning(size + 1)[:-1]
    total, weight, windows = np.zeros(size // 2 + 1), 0.0, 0
    for start in _window_starts(len(even.times), size):
        piece = slice(round(start), round(start) + size)
        values, known = even.intervals[piece], ~even.in_gap[piece]
        if known.sum() >= _FEWEST_BEATS * rate:
            taper = hann * known
            total += np.abs(np.fft.rfft(_centred(values, values[known]) * taper)) ** 2
            weight += rate * (taper @ taper)
            windows += 1
    total[1 : (size + 1) // 2] *= 2  # fold in the negative frequencies
    density = _average(total, weight)
    return Spectrum(np.fft.rfftfreq(size, 1 / rate), density, "Welch", _usable(series, size / rate), windows)


def lomb_scargle(intervals: Intervals, seconds: float = 300.0, *, taper: bool = True) -> Spectrum:
    """Fit a sinusoid of each frequency up to 0.5 Hz to the intervals at their own times.

    Nothing is interpolated: a hole is simply a time without a value. The windows are those of ``welch``,
    so the two can be compared; ``taper=False`` leaves out the Hann taper, as Lomb and Scargle did.
    Above half the heart rate there are only mirror images, and the density is set to 0.
    """
    series, seconds = _checked(intervals, seconds)
    times = series.times - series.times[0]
    size = min(seconds, times[-1])
    frequencies = np.arange(int(size) + 1) / (2 * size)
    total, weight, windows = np.zeros(len(frequencies)), 0.0, 0
    for start in _window_starts(times[-1], size):
        piece = slice(*np.searchsorted(times, [start - 1e-6, start + size + 1e-6]))
        t, values = times[piece] - start, series.intervals[piece]
        if len(t) >= _FEWEST_BEATS:
            hann = np.sin(np.pi * t / size) ** 2 if taper else np.ones(len(t))
            power = _periodogram(t, _centred(values, values) * hann, frequencies)
            spacing = np.mean(values)
            total += 2 * spacing * len(t) * power * (frequencies <= 0.5 / np.median(values))
            weight += hann @ hann
            windows += 1
    return Spectrum(frequencies, _average(total, weight), "Lomb-Scargle", _usable(series, size), windows)


def _periodogram(t: Samples, y: Samples, frequencies: Samples) -> Samples:
    """Half the sum of squares that a least-squares sinusoid explains, at evenly spaced frequencies from 0."""
    n, power = len(t), np.zeros(len(frequencies))
    turn, rows = np.exp(2j * np.pi * frequencies[1] * t), max(1, 2**18 // n)
    for first in range(1, len(frequencies), rows):
        # Each frequency's wave is the one before times ``turn``: far cheaper than sines and cosines.
        waves = np.tile(turn, (min(rows, len(frequencies) - first), 1))
        waves[0] = np.exp(2j * np.pi * frequencies[first] * t)
        np.cumprod(waves, axis=0, out=waves)
        doubled = np.einsum("ij,ij->i", waves, waves)
        fit = (waves @ y) * np.exp(-0.5j * np.angle(doubled))  # Lomb's shift makes sine and cosine orthogonal
        cosine, sine = n + np.abs(doubled), np.maximum(n - np.abs(doubled), 1e-9 * n)
        power[first : first + rows] = fit.real**2 / cosine + fit.imag**2 / sine
    return power


def _checked(intervals: Intervals, seconds: float) -> tuple[RRSeries, float]:
    series = as_series(intervals, _FEWEST_BEATS, "a spectrum")
    covered, needed = float(np.sum(series.intervals)), _WINDOW_NEEDED["LF"]
    if covered < needed:
        raise UndefinedError(
            f"The series is too short: a spectrum needs {needed:g} s of beats, and it has {covered:.1f} s."
        )
    return series, as_number(seconds, "seconds", _WINDOW_NEEDED["HF"])


def _window_starts(length: float, size: float) -> Iterator[float]:
    """Windows that overlap by half, or by a little more so that the last one reaches the end."""
    yield from np.linspace(0, length - size, int(np.ceil(2 * (length - size) / size - 1e-9)) + 1)


def _centred(values: Samples, known: Samples) -> Samples:
    mean = known.mean()
    return np.zeros(len(values)) if is_flat(known.std(), mean) else values - mean


def _usable(series: RRSeries, window: float) -> float:
    return float(min(window, np.sum(series.intervals)))


def _average(total: Samples, weight: float) -> Samples:
    if weight == 0:
        raise UndefinedError("No window holds enough beats for a spectrum: the series is mostly gaps.")
    return total / weight
