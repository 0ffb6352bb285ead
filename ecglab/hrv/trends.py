"""Slow trends: three ways to estimate one, and to take it away."""

import numpy as np

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import Intervals, as_series
from ecglab.recording import RRSeries, Samples
from ecglab.validate import as_choice, as_count, as_number

DETRENDING_METHODS = ("linear", "smoothness_priors", "wavelet")


def linear_trend(times: Samples, values: Samples) -> Samples:
    """The least-squares line through the values against time."""
    t = times - times.mean()
    return values.mean() + t * (t @ values) / (t @ t)


def smooth_trend(values: Samples, smoothing: float) -> Samples:
    """The curve z that minimises |values - z|² + smoothing² |D z|², where D takes second differences.

    It solves (I + smoothing² DᵀD) z = values. That matrix has only five diagonals, and storing just
    those takes 2 MB for a day of beats where the whole matrix would take 80 GB.
    """
    from scipy.linalg import solveh_banded

    rows = np.full(len(values) - 2, smoothing**2)  # each row of D is 1, -2, 1
    diagonals = np.array([np.convolve(rows, products) for products in ([1, 4, 1], [-2, -2, 0], [1, 0, 0])])
    diagonals[0] += 1
    return values.mean() + solveh_banded(diagonals, values - values.mean(), lower=True)


def wavelet_trend(values: Samples, wavelet: str, level: int) -> Samples:
    """The approximation at ``level``: what varies more slowly than once in 2^(level+1) beats."""
    from ecglab.wavelets import dwt, idwt

    if len(values) < 2**level:
        raise UndefinedError(
            f"The series is too short: a wavelet trend at level {level} needs {2**level} intervals, "
            f"and it has {len(values)}. Choose a lower level."
        )
    approximation, *details = dwt(values, wavelet, level)
    return idwt([approximation, *(np.zeros_like(detail) for detail in details)], wavelet, len(values))


def trend(
    intervals: Intervals,
    method: str = "smoothness_priors",
    *,
    smoothing: float = 500.0,
    wavelet: str = "db4",
    level: int = 5,
) -> Samples:
    """The slow part of the series, in seconds, at each interval.

    ``"linear"`` is a straight line in time. ``"smoothness_priors"`` (Tarvainen et al., 2002) halves a wave
    of about 2π√smoothing beats, 140 by default, and follows slower ones. ``"wavelet"`` follows waves longer
    than 2^(level+1) beats. The last two count in beats, and run straight on across a hole.
    """
    series = as_series(intervals, 3, "a trend")
    values = np.asarray(series.intervals, dtype=np.float64)
    if as_choice(method, "detrending method", DETRENDING_METHODS) == "linear":
        return linear_trend(series.times, values)
    if method == "wavelet":
        return wavelet_trend(values, wavelet, as_count(level, "level", 1, 30))
    return smooth_trend(values, as_number(smoothing, "smoothing", 0, 1e6))


def detrend(
    intervals: Intervals,
    method: str = "smoothness_priors",
    *,
    smoothing: float = 500.0,
    wavelet: str = "db4",
    level: int = 5,
) -> RRSeries:
    """The series without its ``trend``. It keeps its mean and its times, so every measure still takes it."""
    series = as_series(intervals, 3, "detrending")
    slow = trend(series, method, smoothing=smoothing, wavelet=wavelet, level=level)
    return series.with_intervals(series.intervals - slow + slow.mean())
