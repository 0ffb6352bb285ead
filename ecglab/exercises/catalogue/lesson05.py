"""Pan-Tompkins."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ecglab.detectors import pan_tompkins
from ecglab.exercises.inputs import ecg
from ecglab.exercises.model import Exercise, Mistake
from ecglab.recording import Samples

SLOPE_TAPS = np.array([2, 1, 0, -1, -2]) / 8


def _filtered(signal: Samples, taps: Samples, delay: int = 0) -> Samples:
    """As long as the signal, with zeros outside it, and moved back by ``delay`` samples."""
    return np.convolve(signal, taps)[delay : delay + len(signal)]


def _centred(signal: Samples, taps: Samples) -> Samples:
    return _filtered(signal, taps, (len(taps) - 1) // 2)


def _filter_cases(rng: Generator) -> list[dict[str, Any]]:
    return [
        {"signal": rng.permutation(9)[:7] * 1.0, "taps": np.array([1.0, 3.0, 1.0])},
        {"signal": ecg(rng, seconds=0.6).signal, "taps": np.hanning(14)[1:-1] / 6.5},
    ]


def _window_mean(values: Samples, length: int, delay: int = 0) -> Samples:
    return _filtered(values, np.ones(length) / length, delay)


def _energy_cases(rng: Generator) -> list[dict[str, Any]]:
    return [
        {"slope": rng.permutation(np.arange(-4.0, 6))[:7], "length": 3},
        {"slope": np.diff(ecg(rng, seconds=0.6).signal) * 10, "length": 54},
    ]


def _thresholds(
    heights: Samples, signal: float, noise: float, weight: float = 1 / 8, slip: str = ""
) -> Samples:
    """The threshold that each peak meets. ``slip`` names one thing to get wrong."""
    met = []
    for height in heights:
        threshold = signal / 4 if slip == "no noise" else noise + (signal - noise) / 4
        if height > threshold:
            signal += weight * (height - signal)
        elif slip != "still noise":
            noise += weight * (height - noise)
        met.append(noise + (signal - noise) / 4 if slip == "late" else threshold)
    return np.array(met)


def _peak_cases(rng: Generator) -> list[dict[str, Any]]:
    """Beats and noise lie far from any threshold, so that rounding errors cannot matter."""
    tall = rng.permutation(np.arange(24) % 2 == 0)
    small = np.array([rng.integers(20, 40), 1, rng.integers(9, 16), 0.5])
    heights = np.where(tall, rng.uniform(0.7, 1.3, 24), rng.uniform(0.01, 0.12, 24))
    return [
        {"heights": small, "signal_level": 16.0, "noise_level": 2.0},
        {"heights": heights, "signal_level": rng.uniform(0.6, 1), "noise_level": rng.uniform(0.02, 0.1)},
    ]


def _search(heights: Samples, threshold: float, share: float = 0.5) -> int | None:
    return int(np.argmax(heights)) if len(heights) and max(heights) > share * threshold else None


def _search_back(heights: Samples, threshold: float, waited: float, mean_rr: float) -> int | None:
    return _search(heights, threshold) if waited > 1.66 * mean_rr else None


def _search_cases(rng: Generator) -> list[dict[str, Any]]:
    cases = []
    for count, tallest, intervals in (
        (3, 0.9, 1.9),
        (4, 0.9, 1.4),
        (5, 0.4, 2.5),
        (12, 0.8, 1.75),
        (20, 0.95, 3),
    ):
        threshold, mean_rr = float(rng.integers(10, 40)), round(rng.uniform(0.5, 0.8), 2)
        shares = np.append(0.7, rng.permutation(np.linspace(0.1, 1, count - 1))) * tallest
        times = {"waited": round(intervals * mean_rr, 2), "mean_rr": mean_rr}
        cases.append({"heights": (shares * threshold).round(2), "threshold": threshold, **times})
    return cases


EXERCISES = (
    Exercise(
        "centred_filter",
        reference=_centred,
        cases=_filter_cases,
        library=(pan_tompkins.band_pass,),
        mistakes=(
            Mistake(
                "A full convolution is longer than the signal. Cut `len(signal)` samples out of it.",
                lambda x, h: np.convolve(x, h),
            ),
            Mistake(
                "Your output is still late. Skip the first (M - 1) // 2 samples.",
                lambda x, h: _filtered(x, h),
            ),
            Mistake(
                "You moved it back too far: the delay is only half of M - 1.",
                lambda x, h: _filtered(x, h, len(h) - 1),
            ),
            Mistake(
                "With an even number of taps you are one sample early. Use (M - 1) // 2, not M // 2.",
                lambda x, h: _filtered(x, h, len(h) // 2),
            ),
            Mistake(
                '`mode="valid"` drops both ends. The output must be as long as the signal.',
                lambda x, h: np.convolve(x, h, "valid"),
            ),
        ),
    ),
    Exercise(
        "five_point_slope",
        reference=lambda signal: _filtered(signal, SLOPE_TAPS),
        cases=lambda rng: [
            {"signal": 8.0 * rng.permutation(9)[:7]},
            {"signal": ecg(rng, seconds=0.6).signal},
        ],
        library=(pan_tompkins.derivative,),
        mistakes=(
            Mistake(
                "The sign is reversed. The newest sample, x[n], has the weight +2.",
                lambda x: -_filtered(x, SLOPE_TAPS),
            ),
            Mistake("Eight times too large: divide by 8.", lambda x: 8 * _filtered(x, SLOPE_TAPS)),
            Mistake(
                "Your output is two samples early. Here y[n] may use only x[n] and the samples before it.",
                lambda x: _centred(x, SLOPE_TAPS),
            ),
            Mistake(
                "There are five taps: x[n - 2] is in the middle, with the weight 0.",
                lambda x: _filtered(x, np.array([2, 1, -1, -2]) / 8),
            ),
            Mistake(
                "The first four outputs are wrong: a negative index, like `np.roll`, wraps round to the end. "
                "Before its start the signal is 0.",
                lambda x: sum(tap * np.roll(x, k) for k, tap in enumerate(SLOPE_TAPS)),
            ),
        ),
    ),
    Exercise(
        "moving_energy",
        reference=lambda slope, length: _window_mean(slope**2, length),
        cases=_energy_cases,
        library=(pan_tompkins.integrate,),
        mistakes=(
            Mistake("Square first, or the rise and the fall cancel.", lambda y, n: _window_mean(y, n)),
            Mistake(
                "You squared the mean. Square each sample, and then take the mean.",
                lambda y, n: _window_mean(y, n) ** 2,
            ),
            Mistake("That is the sum. Divide it by `length`.", lambda y, n: n * _window_mean(y**2, n)),
            Mistake(
                "Your window is centred on each sample. It should end there.",
                lambda y, n: _window_mean(y**2, n, (n - 1) // 2),
            ),
            Mistake(
                "Near the start, still divide by `length`: the samples before the signal count as 0.",
                lambda y, n: _window_mean(y**2, n) / _window_mean(np.ones(len(y)), n),
            ),
        ),
    ),
    Exercise(
        "moving_thresholds",
        reference=lambda heights, signal_level, noise_level: _thresholds(heights, signal_level, noise_level),
        cases=_peak_cases,
        library=(pan_tompkins.follow_peaks,),
        mistakes=(
            Mistake(
                "Your thresholds are one peak early. Store each before that peak moves a level.",
                lambda h, s, n: _thresholds(h, s, n, slip="late"),
            ),
            Mistake(
                "Your threshold never moves. Work it out afresh inside the loop, from the new levels.",
                lambda h, s, n: _thresholds(h, s, n, weight=0),
            ),
            Mistake(
                "The weights are swapped: the new peak counts 1/8, and the old level 7/8.",
                lambda h, s, n: _thresholds(h, s, n, weight=7 / 8),
            ),
            Mistake(
                "The threshold starts from the noise level, and goes a quarter of the way to the signal level.",
                lambda h, s, n: _thresholds(h, s, n, slip="no noise"),
            ),
            Mistake(
                "A peak that is not a beat must move the noise level.",
                lambda h, s, n: _thresholds(h, s, n, slip="still noise"),
            ),
        ),
    ),
    Exercise(
        "search_back",
        reference=_search_back,
        cases=_search_cases,
        library=(pan_tompkins.follow_peaks,),
        mistakes=(
            Mistake(
                "Every skipped peak is under the threshold. On a second look, half of it is enough.",
                lambda h, t, waited, rr: _search(h, t, share=1),
            ),
            Mistake(
                "You search even when no beat is overdue. Wait for 1.66 mean intervals.",
                lambda h, t, waited, rr: _search(h, t),
            ),
            Mistake(
                "The wait is 1.66 times `mean_rr`, not 1.66 seconds.",
                lambda h, t, waited, rr: _search_back(h, t, waited, 1),
            ),
            Mistake(
                "In a true pause the tallest peak is only noise. It must still pass half the threshold.",
                lambda h, t, waited, rr: _search_back(h, 0, waited, rr),
            ),
            Mistake(
                "You take the first peak that passes. Take the tallest.",
                lambda h, t, waited, rr: _search_back(t * (h > t / 2), t, waited, rr),
            ),
            Mistake(
                "That is the peak's height. Return its index in `heights`.",
                lambda h, t, waited, rr: None if _search_back(h, t, waited, rr) is None else max(h),
            ),
        ),
    ),
)
