"""How the variance of an RR series divides among frequencies."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import GAP, Intervals, as_series, is_flat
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
            weight += rate * float(taper @ taper)
            windows += 1
    total[1 : (size + 1) // 2] *= 2  # fold in the negative frequencies
    frequencies = np.arange(len(total), dtype=np.float64) * rate / size
    return Spectrum(frequencies, _average(total, weight), "Welch", _usable(series, size / rate), windows)


def lomb_scargle(intervals: Intervals, seconds: float = 300.0, *, taper: bool = True) -> Spectrum:
    """Fit a sinusoid of each frequency up to 0.5 Hz to the intervals at their own times.

    Nothing is interpolated: a hole is simply a time without a value. The windows are those of ``welch``,
    so the two can be compared; ``taper=False`` leaves out the Hann taper, as Lomb and Scargle did.
    Above half the heart rate there are only mirror images, and the density is set to 0.
    """
    series, seconds = _checked(intervals, seconds)
    times, lengths = series.times - series.times[0], series.times - series.starts
    size = min(seconds, times[-1])
    frequencies = np.arange(int(size) + 1) / (2 * size)
    total, weight, windows = np.zeros(len(frequencies)), 0.0, 0
    for start in _window_starts(times[-1], size):
        piece = slice(*np.searchsorted(times, [start - 1e-6, start + size + 1e-6]))
        t, values = times[piece] - start, series.intervals[piece]
        if len(t) >= _FEWEST_BEATS:
            hann = np.sin(np.pi * t / size) ** 2 if taper else np.ones(len(t))
            power = _periodogram(t, _centred(values, values) * hann, frequencies)
            spacing = np.mean(lengths[piece])
            density = 2 * spacing * len(t) * power / (hann @ hann)
            share = spacing * (hann @ hann)  # by time, so that a fast heart does not count for more
            total += share * density * (frequencies <= 0.5 / spacing)
            weight += float(share)
            windows += 1
    return Spectrum(frequencies, _average(total, weight), "Lomb-Scargle", _usable(series, size), windows)


def _periodogram(t: Samples, y: Samples, frequencies: Samples) -> Samples:
    """Half the sum of squares that a least-squares sinusoid explains, at evenly spaced frequencies from 0."""
    n, step, count = len(t), frequencies[1], len(frequencies)
    fit, doubled = _fourier_sums(t, y, step, count), _fourier_sums(t, np.ones(n), 2 * step, count)
    fit *= np.exp(-0.5j * np.angle(doubled))  # Lomb's shift in time makes the sine and cosine orthogonal
    cosine, sine = n + np.abs(doubled), np.maximum(n - np.abs(doubled), 1e-9 * n)
    return fit.real**2 / cosine + fit.imag**2 / sine


def _fourier_sums(t: Samples, y: Samples, step: float, count: int) -> NDArray[np.complex128]:
    """The sum of y exp(2πi f t) for f = 0, step, 2 step, and so on.

    Each f is a coarse frequency plus a fine one, and its wave is the product of theirs. So 2 √count waves
    and one matrix product do the work of ``count`` waves.
    """
    side = int(np.sqrt(count)) + 1
    sums = np.zeros((side, side), dtype=np.complex128)
    for first in range(0, len(t), 2048):  # in pieces, to bound the memory
        phase = 2j * np.pi * step * t[first : first + 2048]
        fine, coarse = (np.vander(np.exp(k * phase), side, increasing=True) for k in (1, side))
        sums += (coarse.T * y[first : first + 2048]) @ fine
    return sums.ravel()[:count]


def _checked(intervals: Intervals, seconds: float) -> tuple[RRSeries, float]:
    series = as_series(intervals, _FEWEST_BEATS, "a spectrum")
    series = series.select(series.times - series.starts <= GAP)  # a longer "interval" is lost signal
    covered, needed = _usable(series, np.inf), _WINDOW_NEEDED["LF"]
    if covered < needed:
        raise UndefinedError(
            f"The series is too short: a spectrum needs {needed:g} s of beats, and it has {covered:.1f} s."
        )
    return series, as_number(seconds, "seconds", _WINDOW_NEEDED["HF"])


def _window_starts(length: float, size: float) -> Samples:
    """Windows that overlap by half, or by a little more so that the last one reaches the end."""
    return np.linspace(0, length - size, int(np.ceil(2 * (length - size) / size - 1e-9)) + 1)


def _centred(values: Samples, known: Samples) -> Samples:
    mean = known.mean()
    return np.zeros(len(values)) if is_flat(known.std(), mean) else values - mean


def _usable(series: RRSeries, window: float) -> float:
    """The window's seconds, or those that the beats cover if they are fewer."""
    return float(min(window, np.sum(series.times - series.starts)))


def _average(total: Samples, weight: float) -> Samples:
    if weight == 0:
        raise UndefinedError("No window holds enough beats for a spectrum: the series is mostly gaps.")
    return total / weight
