"""The explorers of RR series on a day of beats with holes, and on windows too short for a measure."""

import numpy as np
import pytest

import ecglab
from ecglab import hrv
from ecglab.errors import UndefinedError

VIEWS = [
    ("rr_series", {"detrending": "wavelet", "cleaning": "interpolate", "spectrum": "lomb_scargle"}),
    ("rr_series", {"cleaning": "none", "detrending": "linear"}),
    ("poincare", {"clean": True, "lag": 3}),
    ("entropy", {"view": "templates", "scale": 2}),
    ("entropy", {"view": "multiscale", "length": 100}),
]


@pytest.fixture(scope="module")
def day():
    """Two hours with nothing at all from 8,000 s, and later one "interval" of an hour."""
    intervals = 0.8 + 0.04 * hrv.noise("1/f", 100_000)
    intervals[50_000] = 3600
    whole = ecglab.RRSeries(intervals.cumsum(), intervals)
    return whole.select((whole.times < 8000) | (whole.times > 15_200))


@pytest.mark.parametrize(("name", "settings"), VIEWS)
def test_a_day_with_holes(day, name, settings):
    explorer = getattr(ecglab.explore, name)(day, start=10_000, seconds=300, **settings)
    assert isinstance(explorer.stage.problem, UndefinedError)
    assert "too few beats" in explorer.status
    long = float(day.times[day.intervals.argmax()])
    for start, seconds in ((7900, 300), (long - 5, 10), (long - 100, 300)):
        explorer.set(start=start, seconds=seconds)
        assert explorer.stage.problem is None or (seconds == 10 and "too short" in explorer.status)
        assert explorer.status.endswith(".")
    explorer.close()


def test_a_window_too_short_for_a_spectrum_keeps_its_tachogram():
    explorer = ecglab.explore.rr_series(ecglab.simulate_rr(60), seconds=20)
    assert explorer.stage.problem is None
    assert "a spectrum needs 50 s" in explorer.status
    (ax,) = (ax for ax in explorer.stage.figure.axes if ax.get_title("left") == "Tachogram")
    assert ax.lines[0].get_ydata() == pytest.approx(explorer.stage.window.part.intervals)


def test_a_lag_longer_than_the_window_is_a_sentence():
    explorer = ecglab.explore.poincare(ecglab.simulate_rr(60), seconds=10, lag=12)
    assert explorer.stage.problem is None
    assert "at lag 12 needs at least 14" in explorer.status


def test_the_poincare_status_is_of_the_window():
    rr = ecglab.simulate_rr(200)
    sd1 = np.std(np.diff(rr.crop(50, 110).intervals), ddof=1) / np.sqrt(2)
    assert f"SD1 {1000 * sd1:.1f} ms" in ecglab.explore.poincare(rr, start=50, seconds=60).status


def test_the_logistic_map_names_its_cycle():
    explorer = ecglab.explore.entropy(ecglab.simulate_rr(10), view="logistic", length=300)
    for a, habit in ((2.8, "rests on one value"), (3.5, "every 4 values"), (3.835, "every 3 values")):
        explorer.set(a=a)
        assert habit in explorer.status
        assert "Sample entropy 0.000, approximate entropy 0.000" in explorer.status


def test_no_spread_leaves_the_panel_of_lags():
    intervals = np.tile([0.7, 0.9], 30) + np.random.default_rng(0).normal(0, 0.005, 60)
    explorer = ecglab.explore.poincare(ecglab.RRSeries(np.cumsum(intervals), intervals))
    explorer.png()
    (ax,) = (ax for ax in explorer.stage.figure.axes if ax.get_ylabel() == "SD (ms)")
    assert ax.get_ylim()[1] > 1000 * hrv.poincare(intervals).sd1 > 130
