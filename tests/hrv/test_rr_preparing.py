"""Cleaning, detrending and resampling, and that a hole makes no false neighbours."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecglab import hrv
from ecglab.errors import UndefinedError
from ecglab.recording import RRSeries


def series_of(values):
    return RRSeries(np.cumsum(values), np.asarray(values, dtype=float))


def spoilt():
    """An atrial beat, a missed beat, a false beat and lost signal, in a steady rhythm."""
    values = 0.8 + 0.01 * np.sin(np.arange(100))
    bad = {10: 0.55, 11: 0.9, 30: 1.6, 50: 0.3, 51: 0.5, 80: 45}
    values[list(bad)] = list(bad.values())
    return values, sorted([*bad, 52])  # timing cannot tell which end of 51 is the false beat


def test_removing_takes_the_spoilt_intervals_and_counts_them():
    values, bad = spoilt()
    result = hrv.clean(values)
    assert np.flatnonzero(result.flagged).tolist() == bad
    assert (result.removed, result.interpolated) == (7, 0)
    assert result.series.times.tolist() == np.delete(np.cumsum(values), bad).tolist()
    assert hrv.time_measures(result.series).pairs == 93 - 5


def test_interpolating_repairs_beats_but_never_a_gap():
    values, _ = spoilt()
    result = hrv.clean(values, "interpolate")
    assert (result.removed, result.interpolated) == (1, 6)
    assert np.abs(result.series.intervals - 0.8).max() <= 0.01
    assert np.flatnonzero(~result.series.adjacent).tolist() == [79]
    assert values[30] == 1.6


def test_a_label_flags_a_beat_that_came_on_time():
    series = hrv.from_peaks(np.arange(6) * 80, 100, labels="NNVNNN")
    assert hrv.flag_artefacts(series).tolist() == [False, True, True, False, False]
    assert not hrv.flag_artefacts(series, use_labels=False).any()


@given(
    st.sets(st.integers(0, 59), max_size=12),
    st.integers(1, 3),
    st.sampled_from([None, *hrv.DETRENDING_METHODS]),
)
def test_pairs_never_reach_across_a_hole(removed, lag, method):
    whole = series_of(np.random.default_rng(1).uniform(0.6, 1.0, 60))
    kept = [i for i in range(60) if i not in removed]
    series = whole.select(np.isin(np.arange(60), kept))
    series = hrv.detrend(series, method) if method else series
    value = dict(zip(kept, series.intervals, strict=True))
    pairs = [(value[i], value[i + lag]) for i in kept if all(i + k in value for k in range(lag + 1))]
    plot = hrv.poincare(series, lag)
    assert list(zip(plot.x, plot.y, strict=True)) == pairs
    changes = np.array([value[i + 1] - value[i] for i in kept if i + 1 in value])
    assert hrv.time_measures(series).rmssd == pytest.approx(np.sqrt(np.mean(changes**2)))


def test_a_step_hidden_in_a_hole_is_no_variability():
    series = series_of([0.6] * 5 + [0.7] + [1.0] * 5).select(np.arange(11) != 5)
    result = hrv.time_measures(series)
    assert (result.rmssd, result.pnn50, hrv.poincare(series).sd1) == (0, 0, 0)


@pytest.mark.parametrize("measure", [hrv.time_measures, hrv.poincare])
def test_without_neighbours_there_is_no_value(measure):
    with pytest.raises(UndefinedError):
        measure(series_of([0.8, 0.9] * 10).select(slice(None, None, 2)))


def test_exactly_50_ms_is_not_more_than_50_ms():
    steps = np.ravel([(n, n + 18) for n in range(250, 330)])
    assert hrv.time_measures(hrv.from_peaks(np.cumsum(steps), 360)).pnn50 == 0


@pytest.mark.parametrize("method", hrv.DETRENDING_METHODS)
def test_detrending_keeps_breathing_and_the_mean(method):
    n = np.arange(1000)
    breathing = 0.02 * np.sin(2 * np.pi * n / 5)
    slow = 0.8 + 5e-5 * n if method == "linear" else 0.8 + 0.1 * np.sin(2 * np.pi * n / 700)
    result = hrv.detrend(slow + breathing, method)
    assert (result.intervals - slow.mean())[100:-100] == pytest.approx(breathing[100:-100], abs=1e-3)


@pytest.mark.parametrize("length", [3, 4, 5, 80])
def test_smoothness_priors_equal_the_dense_formula(length):
    values = np.random.default_rng(2).uniform(0.6, 1.0, length)
    second = np.diff(np.eye(length), 2, axis=0)
    expected = np.linalg.solve(np.eye(length) + 30**2 * second.T @ second, values)
    assert hrv.trend(values, smoothing=30) == pytest.approx(expected, abs=1e-11)


def test_smoothness_priors_halve_a_wave_of_140_beats_over_a_whole_day():
    slow = hrv.trend(0.8 + 0.1 * np.sin(np.arange(100_000) / np.sqrt(500)))
    assert np.ptp(slow[5000:-5000]) == pytest.approx(0.1, rel=0.01)


def test_resampling_follows_the_curve_and_goes_straight_across_a_gap():
    times = [0.0]
    while times[-1] < 100:
        times.append(times[-1] + 0.8 + 0.05 * np.sin(0.5 * times[-1]))
    series = series_of(np.diff(times))
    even = hrv.resample_evenly(series, 5)
    assert np.diff(even.times) == pytest.approx(0.2)
    assert even.intervals == pytest.approx(np.interp(even.times, series.times, series.intervals), abs=0.002)
    holed = hrv.resample_evenly(series.select((series.times < 30) | (series.times > 60)), 5)
    assert 150 <= holed.in_gap.sum() <= 160
    assert np.diff(holed.intervals[holed.in_gap], 2) == pytest.approx(0, abs=1e-12)


def test_the_ellipse_has_the_half_axes_sd1_and_sd2():
    plot = hrv.poincare(0.8 + 0.05 * np.sin(np.arange(200) / 2))
    x, y = np.array(plot.ellipse()) - np.array(plot.centre)[:, None]
    assert ((x - y) / plot.sd1) ** 2 + ((x + y) / plot.sd2) ** 2 == pytest.approx(2)
    assert plot.ratio == pytest.approx(np.tan(0.25), rel=0.02)


def test_a_constant_series_has_no_ratio():
    plot = hrv.poincare([0.8] * 30)
    assert "undefined" in repr(plot)
    with pytest.raises(UndefinedError):
        _ = plot.ratio
