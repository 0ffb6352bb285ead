"""Pan-Tompkins: band-pass, differentiate, square, average, and follow the peaks with moving thresholds.

J. Pan and W. J. Tompkins, "A real-time QRS detection algorithm", IEEE Transactions on Biomedical
Engineering 32(3), 1985, with the FIR band-pass of the companion paper on building the RR series.

Departures from the papers, and choices where they are silent:

- Every stage is moved back by its delay, so it lines up with the ECG. Half a sample remains when a filter
  has an even length.
- The band-pass uses a Hamming window. ``taps`` counts at 360 Hz, and the derivative's samples lie
  1/360 s apart, so both cover the same seconds at any rate.
- Only the integrated signal has thresholds; the 1985 method keeps a second set for the band-passed one.
- The mean RR is that of the last eight intervals, regular or not.
- The integrated signal stays over its threshold for about one window longer than the QRS lasts. The QRS
  starts and ends at the first and last sample of that stretch whose squared slope is over the threshold.

Its weaknesses are kept: R is the ECG's maximum even when the QRS points down, and one huge artefact can
lift the threshold over every later beat.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks, firwin, freqz

from ecglab.detectors.trace import Trace
from ecglab.errors import InputError
from ecglab.recording import Indices, Samples
from ecglab.sampling import PUBLISHED_FS, bridge_gaps
from ecglab.validate import as_count, as_ecg, as_number, as_rate, as_signal

# The published values, which are the defaults of every step. ``run`` says what each does.
LOW, HIGH, TAPS = 5.0, 30.0, 130  #: the band-pass: Hz, and its length at 360 Hz
WINDOW = 0.15  #: seconds: about as long as the widest QRS
WEIGHT, FRACTION = 0.125, 0.25
SEARCH_AFTER, SEARCH_FRACTION, SEARCH_WEIGHT = 1.66, 0.5, 0.25
REFRACTORY = 0.2  #: seconds in which the ventricles cannot beat again
T_WINDOW, T_SLOPE = 0.36, 0.5
LEARNING = 2.0  #: seconds


@dataclass(frozen=True, eq=False)
class Decisions:
    """The peaks of the integrated signal that were taken for beats, and the levels, one per sample."""

    beats: Indices
    searched_back: Indices  #: those of ``beats`` that only the search back found
    passed: Samples  #: the threshold that each of ``beats`` passed
    signal_level: Samples
    noise_level: Samples
    threshold: Samples


def filter_taps(fs: float, low: float = LOW, high: float = HIGH, taps: int = TAPS) -> Samples:
    """The coefficients of the FIR band-pass from ``low`` to ``high`` Hz: ``taps`` of them at 360 Hz."""
    fs = as_rate(fs)
    low, high = as_number(low, "low", 0.01), as_number(high, "high", 0.01)
    top = min(high, 0.49 * fs)  # nothing lies above half the sampling rate
    if low >= top:
        raise InputError(f"low ({low:g} Hz) must be under high ({high:g} Hz) and under half of fs.")
    length = max(3, round(as_count(taps, "taps", 3, 3600) * fs / PUBLISHED_FS))
    return firwin(length, [low, top], pass_zero=False, fs=fs)


def frequency_response(
    fs: float, low: float = LOW, high: float = HIGH, taps: int = TAPS
) -> tuple[Samples, Samples]:
    """Frequencies from 0 to ``fs / 2``, about 0.1 Hz apart, and the band-pass's gain (not in dB) at each."""
    coefficients = filter_taps(fs, low, high, taps)
    hertz, response = freqz(coefficients, worN=int(5 * fs) + 1, fs=fs, include_nyquist=True)
    return hertz, np.abs(response)


def band_pass(
    signal: ArrayLike, fs: float, low: float = LOW, high: float = HIGH, taps: int = TAPS
) -> Samples:
    """Keep ``low`` to ``high`` Hz, where a QRS is strong and P, T, wander and hum are weak."""
    coefficients = filter_taps(fs, low, high, taps)
    delay = (len(coefficients) - 1) // 2
    padded = np.pad(as_signal(signal), (len(coefficients) - 1 - delay, delay), mode="edge")
    return np.convolve(padded, coefficients, mode="valid")


def derivative(signal: ArrayLike, fs: float) -> Samples:
    """y[n] = (2x[n] + x[n-1] - x[n-3] - 2x[n-4]) / 8 at 360 Hz, without its delay of two samples."""
    x, spacing = as_signal(signal), as_rate(fs) / PUBLISHED_FS
    n = np.arange(len(x), dtype=float)

    def ahead(samples: int) -> Samples:
        return np.interp(n + samples * spacing, n, x)

    return (2 * (ahead(2) - ahead(-2)) + (ahead(1) - ahead(-1))) / 8


def square(signal: ArrayLike) -> Samples:
    """Make every slope positive, and steep slopes stand out."""
    return as_signal(signal) ** 2


def integrate(signal: ArrayLike, fs: float, window: float = WINDOW) -> Samples:
    """The mean over ``window`` seconds around each sample, which joins a QRS's slopes into one hump."""
    length = max(1, round(as_number(window, "window", 0, 5) * as_rate(fs)))
    return uniform_filter1d(as_signal(signal), length, mode="constant")


def follow_peaks(
    integrated: ArrayLike,
    slope: ArrayLike,
    fs: float,
    *,
    weight: float = WEIGHT,
    fraction: float = FRACTION,
    search_after: float = SEARCH_AFTER,
    search_fraction: float = SEARCH_FRACTION,
    search_weight: float = SEARCH_WEIGHT,
    refractory: float = REFRACTORY,
    t_window: float = T_WINDOW,
    t_slope: float = T_SLOPE,
    learning: float = LEARNING,
) -> Decisions:
    """Call each peak of the integrated signal a beat or noise, in order of time. See ``run``."""
    y, steepness, fs = as_signal(integrated), np.abs(as_signal(slope, name="slope")), as_rate(fs)
    if len(y) != len(steepness):
        raise InputError(f"integrated has {len(y)} samples, but slope has {len(steepness)}.")
    shares = {"weight": weight, "fraction": fraction, "search_fraction": search_fraction}
    for name, share in (shares | {"search_weight": search_weight, "t_slope": t_slope}).items():
        as_number(share, name, 0, 1)
    search_after = as_number(search_after, "search_after", 1)
    t_reach = as_number(t_window, "t_window", 0) * fs
    apart = max(2, round(as_number(refractory, "refractory", 0, 5) * fs))
    opening = y[: max(1, round(as_number(learning, "learning", 0, 3600) * fs))]

    tops = find_peaks(y, height=1e-12 * y.max(), distance=apart)[0]  # anything lower is rounding error
    times, heights = tops.tolist(), y[tops].tolist()
    slopes = [steepness[max(0, t - apart // 2) : t + apart // 2].max() for t in times]
    signal, noise = opening.max() / 3, opening.mean() / 2
    history = [(signal, noise)]
    beats: list[int] = []  # indices into tops
    passed: list[float] = []
    late: list[int] = []
    skipped: list[int] = []  # the peaks since the last beat that a search back may take
    best = None  # the tallest of them

    def is_overdue(now: int) -> bool:
        recent = beats[-9:]
        mean_rr = (times[recent[-1]] - times[recent[0]]) / (len(recent) - 1) if len(recent) > 1 else fs
        return now - (times[recent[-1]] if recent else 0) > search_after * mean_rr

    def is_t_wave(i: int) -> bool:
        return (
            bool(beats) and times[i] - times[beats[-1]] < t_reach and slopes[i] < t_slope * slopes[beats[-1]]
        )

    for i, now in enumerate(times):
        threshold = noise + fraction * (signal - noise)
        while best is not None and heights[best] > search_fraction * threshold and is_overdue(now):
            beats.append(best)
            late.append(best)
            passed.append(search_fraction * threshold)
            signal += search_weight * (heights[best] - signal)
            skipped = [k for k in skipped if k > best and not is_t_wave(k)]
            best = max(skipped, key=heights.__getitem__, default=None)
        if heights[i] > threshold and not is_t_wave(i):
            beats.append(i)
            passed.append(threshold)
            signal += weight * (heights[i] - signal)
            skipped, best = [], None
        else:
            noise += weight * (heights[i] - noise)
            if not is_t_wave(i):
                skipped.append(i)
                best = i if best is None or heights[i] > heights[best] else best
        history.append((signal, noise))

    signals, noises = np.repeat(np.transpose(history), np.diff([0, *(tops + 1), len(y)]), axis=1)
    thresholds = noises + fraction * (signals - noises)
    return Decisions(tops[beats], tops[late], np.array(passed), signals, noises, thresholds)


def qrs_limits(
    squared: Samples, integrated: Samples, decisions: Decisions, fs: float, refractory: float = REFRACTORY
) -> tuple[Indices, Indices]:
    """The first and the last sample of each QRS, within half a refractory period of its hump's top."""
    reach = max(1, round(as_number(refractory, "refractory", 0, 5) * as_rate(fs)) // 2)
    limits = np.empty((2, len(decisions.beats)), dtype=np.int64)
    for i, (top, threshold) in enumerate(zip(decisions.beats, decisions.passed, strict=True)):
        near = slice(max(0, top - reach), top + reach)
        over = near.start + np.flatnonzero((squared[near] > threshold) & (integrated[near] > threshold))
        limits[:, i] = (over[0], over[-1]) if len(over) else top
    return limits[0], limits[1]


def maxima_between(signal: ArrayLike, starts: Indices, ends: Indices) -> Indices:
    """Where the ECG is highest from each start to its end."""
    x = as_signal(signal)
    return np.array([a + np.argmax(x[a : b + 1]) for a, b in zip(starts, ends, strict=True)], dtype=np.int64)


def run(
    signal: ArrayLike,
    fs: float,
    *,
    low: float = LOW,
    high: float = HIGH,
    taps: int = TAPS,
    window: float = WINDOW,
    weight: float = WEIGHT,
    fraction: float = FRACTION,
    search_after: float = SEARCH_AFTER,
    search_fraction: float = SEARCH_FRACTION,
    search_weight: float = SEARCH_WEIGHT,
    refractory: float = REFRACTORY,
    t_window: float = T_WINDOW,
    t_slope: float = T_SLOPE,
    learning: float = LEARNING,
) -> Trace:
    """Filter from ``low`` to ``high`` Hz, take the squared slope's mean over ``window`` seconds, and decide.

    weight, fraction
        Each peak moves the signal level or the noise level by ``weight`` of the way to itself. The
        threshold lies ``fraction`` of the way from noise to signal.
    search_after, search_fraction, search_weight
        After ``search_after`` mean RR intervals without a beat, the tallest peak skipped is a beat if it
        passes ``search_fraction`` of the threshold. It moves the signal level by ``search_weight``.
    refractory
        The fewest seconds between two peaks.
    t_window, t_slope
        A peak within ``t_window`` seconds of a beat, with under ``t_slope`` of its slope, is a T wave.
    learning
        The seconds at the start that set the first levels.
    """
    x, fs = as_ecg(signal, fs)
    x = bridge_gaps(x)
    filtered = band_pass(x - x[0], fs, low, high, taps)
    slope = derivative(filtered, fs)
    squared = square(slope)
    integrated = integrate(squared, fs, window)
    decisions = follow_peaks(
        integrated, slope, fs, weight=weight, fraction=fraction, refractory=refractory, learning=learning,
        search_after=search_after, search_fraction=search_fraction, search_weight=search_weight,
        t_window=t_window, t_slope=t_slope,
    )  # fmt: skip
    starts, ends = qrs_limits(squared, integrated, decisions, fs, refractory)
    return Trace(
        peaks=maxima_between(x, starts, ends),
        stages={"Band-passed": filtered, "Derivative": slope, "Squared": squared, "Integrated": integrated},
        thresholds={"Integrated": decisions.threshold},
        marks={"qrs_onset": starts.astype(float), "qrs_offset": ends.astype(float)},
    )
