"""P, QRS and T."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ecglab import wavelets, waves
from ecglab.exercises.inputs import ecg
from ecglab.exercises.model import Exercise, Mistake
from ecglab.recording import Indices, Samples


def _flanks(rng: Generator, length: int) -> Samples:
    """The slope of one wave, which rises more slowly than it falls. No two samples are alike."""
    t = np.linspace(-4, 4, length) + rng.uniform(-0.4, 0.4)
    return -t * np.exp(-0.5 * (t / np.where(t < 0, rng.uniform(1.0, 1.2), rng.uniform(0.55, 0.7))) ** 2)


def _pair(transform: Samples, first: int, stop: int) -> tuple[int, int]:
    rise, fall = (first + int(np.argmax(sign * transform[first:stop])) for sign in (1, -1))
    return min(rise, fall), max(rise, fall)


def _pair_cases(rng: Generator) -> list[dict[str, Any]]:
    small, first = np.array([9.0, -9, 0, 1, 3, -1, -4, 0]), int(rng.integers(2, 5))
    return [
        {"transform": np.append(np.zeros(first - 2), small), "first": first, "stop": first + 6},
        {"transform": np.append([5, -5], -_flanks(rng, 60)), "first": 5, "stop": 58},
    ]


def _before_crossing(transform: Samples, first: int) -> int:
    return first + int(np.argmax(transform[first:] * transform[first] < 0)) - 1


def _crossing_if_upright(transform: Samples, first: int, second: int) -> float:
    n = first + int(np.argmax(transform[first + 1 :] <= 0))
    return float(n + transform[n] / (transform[n] - transform[n + 1]))


def _crossing(transform: Samples, first: int, second: int) -> float:
    n = _before_crossing(transform, first)
    return float(n + transform[n] / (transform[n] - transform[n + 1]))


def _wave_cases(rng: Generator, **more: float) -> list[dict[str, Any]]:
    """A small wave, and a long one each way up, with the positions of their two maxima."""
    high, low = rng.integers(2, 4), rng.integers(5, 9)
    small = np.array([0.1, -0.2, 0.5, 4, 10, high, -low, -30, -9, -2, -0.5, 0.1])
    return [
        {"transform": w, **dict(zip(("first", "second"), _pair(w, 0, len(w)), strict=True)), **more}
        for w in (small, _flanks(rng, 50), -_flanks(rng, int(rng.integers(70, 100))))
    ]


def _edges(size: Samples, first: int, second: int, before: float, after: float) -> tuple[int, int]:
    """The nearest samples outside the pair at which ``size`` has fallen to these two levels."""
    return first - int(np.argmax(size[first::-1] <= before)), second + int(np.argmax(size[second:] <= after))


def _wave_edges(transform: Samples, first: int, second: int, fraction: float) -> tuple[int, int]:
    size = np.abs(transform)
    return _edges(size, first, second, fraction * size[first], fraction * size[second])


def _spans(p_onset: Samples, qrs_onset: Samples, qrs_offset: Samples, t_offset: Samples) -> Samples:
    return np.array([qrs_onset - p_onset, qrs_offset - qrs_onset, t_offset - qrs_onset])


def _means(p_onset: Samples, qrs_onset: Samples, qrs_offset: Samples, t_offset: Samples, fs: float) -> Any:
    return tuple(np.nanmean(_spans(p_onset, qrs_onset, qrs_offset, t_offset), axis=1) / fs)


def _interval_cases(rng: Generator) -> list[dict[str, Any]]:
    cases = []
    for count, fs in ((3, 100.0), (12, 360.0)):
        onset = np.rint(fs * (np.arange(count) + 0.5))
        pr, qrs, qt = (
            np.rint(fs * rng.permutation(np.linspace(0.8, 1.2, count) ** 2) * rng.uniform(low, 1.3 * low))
            for low in (0.14, 0.08, 0.35)
        )
        pr[np.argmax(qrs)] = qt[np.argmin(qrs)] = np.nan
        points = {
            "p_onset": onset - pr,
            "qrs_onset": onset,
            "qrs_offset": onset + qrs,
            "t_offset": onset + qt,
        }
        cases.append({**points, "fs": fs})
    return cases


def _lengths(positions: Indices, count: int) -> tuple[int, int]:
    return int(positions[count - 1]) + 1, int(positions[count])


def _audit_cases(rng: Generator) -> list[dict[str, Any]]:
    annotations = ecg(rng, seconds=20, ventricular=0.1).annotations
    assert annotations
    return [
        {"positions": rng.integers(20, 90, 5).cumsum(), "count": 2},
        {"positions": annotations.beats, "count": int(rng.integers(5, 15))},
    ]


EXERCISES = (
    Exercise(
        "opposite_pair",
        reference=_pair,
        cases=_pair_cases,
        library=(wavelets.maxima_pairs,),
        mistakes=(
            Mistake(
                "These positions count from the start of the window. Add `first`.",
                lambda w, first, stop: np.subtract(_pair(w, first, stop), first),
            ),
            Mistake(
                "You searched the whole transform, and found the QRS. Search only from `first` to `stop`.",
                lambda w, first, stop: _pair(w, 0, len(w)),
            ),
            Mistake(
                "An inverted wave falls before it rises. Return the earlier position first, whatever its sign.",
                lambda w, first, stop: (first + np.argmax(w[first:stop]), first + np.argmin(w[first:stop])),
            ),
            Mistake(
                "These are the values. Their positions come from `np.argmax` and `np.argmin`.",
                lambda w, first, stop: (w[first:stop].max(), w[first:stop].min()),
            ),
        ),
    ),
    Exercise(
        "zero_crossing",
        reference=_crossing,
        cases=_wave_cases,
        library=(wavelets.maxima_pairs,),
        mistakes=(
            Mistake(
                "A wave is seldom symmetric, so its peak is not halfway between the maxima. Find the sign change.",
                lambda w, first, second: (first + second) / 2,
            ),
            Mistake(
                "That is the last sample before the crossing. Add the fraction of a sample.",
                lambda w, first, second: _before_crossing(w, first),
            ),
            Mistake(
                "This position counts from `first`. Add it.",
                lambda w, first, second: _crossing(w, first, second) - first,
            ),
            Mistake(
                "You drew the line between the two maxima. Draw it between the two samples next to the crossing.",
                lambda w, first, second: first + (second - first) * w[first] / (w[first] - w[second]),
            ),
            Mistake(
                "This wave is inverted, so its slope starts negative. Look for a change of sign, either way.",
                _crossing_if_upright,
            ),
        ),
    ),
    Exercise(
        "wave_edges",
        reference=_wave_edges,
        cases=lambda rng: _wave_cases(rng, fraction=round(rng.uniform(0.11, 0.19), 3)),
        library=(waves.modulus_maxima.fade_point,),
        mistakes=(
            Mistake(
                "You stop one sample short, on the last sample over the level. Take the first that is not.",
                lambda w, a, b, f: np.add(_wave_edges(w, a, b, f), [1, -1]),
            ),
            Mistake(
                "One of the two maxima is negative. Compare absolute values.",
                lambda w, a, b, f: _edges(w, a, b, f * abs(w[a]), f * abs(w[b])),
            ),
            Mistake(
                "You use one level for both ends. Each end has a fraction of its own maximum.",
                lambda w, a, b, f: _edges(np.abs(w), a, b, f * np.abs(w).max(), f * np.abs(w).max()),
            ),
            Mistake(
                "The level is `fraction` times the maximum, not `fraction` itself.",
                lambda w, a, b, f: _edges(np.abs(w), a, b, f, f),
            ),
            Mistake(
                "You use the level of `first` for the end too. The end has a fraction of the maximum at `second`.",
                lambda w, a, b, f: _edges(np.abs(w), a, b, f * abs(w[a]), f * abs(w[a])),
            ),
        ),
    ),
    Exercise(
        "mean_intervals",
        reference=_means,
        cases=_interval_cases,
        library=(waves.intervals,),
        mistakes=(
            Mistake("These are samples. Divide by `fs`.", lambda p, a, b, t, fs: _means(p, a, b, t, 1)),
            Mistake(
                "One beat without a wave has made a whole mean NaN. Use `np.nanmean`.",
                lambda p, a, b, t, fs: _spans(p, a, b, t).mean(axis=1) / fs,
            ),
            Mistake(
                "QT includes the QRS: it starts at the QRS onset.",
                lambda p, a, b, t, fs: (*_means(p, a, b, t, fs)[:2], np.nanmean(t - b) / fs),
            ),
            Mistake(
                "Subtract beat by beat, and then take the mean. Otherwise the two means are of different beats.",
                lambda p, a, b, t, fs: _spans(*np.nanmean([p, a, b, t], axis=1)) / fs,
            ),
            Mistake(
                "A missing wave is not an interval of 0. Leave that beat out of the mean.",
                lambda p, a, b, t, fs: np.nan_to_num(_spans(p, a, b, t)).mean(axis=1) / fs,
            ),
        ),
    ),
    Exercise(
        "lengths_that_fit",
        reference=_lengths,
        cases=_audit_cases,
        mistakes=(
            Mistake(
                "Positions count from 0, so holding sample n takes a length of n + 1. Check the shortest.",
                lambda at, count: (at[count - 1], at[count]),
            ),
            Mistake(
                "A length of n stops just before sample n, so the longest can be one more.",
                lambda at, count: (at[count - 1] + 1, at[count] - 1),
            ),
            Mistake(
                "Those lengths hold one mark too many. The last mark to count is `positions[count - 1]`.",
                lambda at, count: _lengths(at, count + 1),
            ),
            Mistake(
                "Those are the positions of the piece's last sample. Its length is one more, since they count from 0.",
                lambda at, count: np.subtract(_lengths(at, count), 1),
            ),
        ),
    ),
)
