"""Agreement with antropy and NeuroKit2. They are slow to import, so only this file does."""

from unittest.mock import patch

import numpy as np
import pytest

import ecglab
from ecglab import hrv

pytestmark = pytest.mark.filterwarnings("ignore:DFA_alpha2", "ignore:Missing interbeat")

RNG = np.random.default_rng(3)
SMOOTH = 0.8 + np.convolve(RNG.normal(0, 0.01, 9009), np.ones(10), "valid")


@pytest.fixture(scope="module")
def antropy():
    with patch("numba.config.DISABLE_JIT", True):  # the same code, without half a minute of compiling
        import antropy

    return antropy


@pytest.fixture(scope="module")
def neurokit():
    import neurokit2

    return neurokit2


def close(value):
    return pytest.approx(value, abs=1e-9, rel=0)


@pytest.mark.parametrize(("length", "m"), [(200, 2), (500, 3), (9000, 2)])
def test_default_entropies_equal_antropy(antropy, length, m):
    x = SMOOTH[:length]
    assert hrv.sample_entropy(x, m) == close(antropy.sample_entropy(x, m))
    assert hrv.approximate_entropy(x, m) == close(antropy.app_entropy(x, m))


@pytest.mark.parametrize("fs", [128, 360, 1000])
@pytest.mark.parametrize("length", [300, 5000])
def test_ties_at_exactly_r(antropy, neurokit, fs, length):
    x, r = np.rint(SMOOTH[:length] * fs) / fs, (fs // 120) / fs
    sample, approximate = hrv.sample_entropy(x, 2, r), hrv.approximate_entropy(x, 2, r)
    assert sample == close(neurokit.entropy_sample(x, dimension=2, tolerance=r)[0])
    assert approximate == close(neurokit.entropy_approximate(x, dimension=2, tolerance=r)[0])
    assert approximate == close(antropy.app_entropy(x, 2, r))
    # Under 5,000 values antropy alone takes a tie for a mismatch, so it needs the next float above r.
    assert sample == close(antropy.sample_entropy(x, 2, r if length >= 5000 else float(np.nextafter(r, 1))))
    assert sample != hrv.sample_entropy(x, 2, r * (1 - 1e-9))


def test_a_real_heart_equals_antropy(antropy, physionet):
    series = hrv.normal_to_normal(ecglab.load_rr("nsrdb/16265")).select(slice(10_000))
    assert hrv.sample_entropy(series, 2, 2 / 128) == close(
        antropy.sample_entropy(series.intervals, 2, 2 / 128)
    )


def test_multiscale_entropy_equals_neurokit(neurokit):
    ours = hrv.multiscale_entropy(SMOOTH[:2003], 6)
    _, theirs = neurokit.entropy_multiscale(
        SMOOTH[:2003], scale=[*range(1, 7)], dimension=2, tolerance=ours.r
    )
    assert ours.entropy == close(theirs["Value"])


def test_dfa_equals_both(antropy, neurokit):
    x = SMOOTH[:1500]
    ours = hrv.dfa(x)
    assert ours.alpha == close(antropy.detrended_fluctuation(x))
    assert ours.alpha1 == close(neurokit.fractal_dfa(x, scale=np.arange(4, 17), overlap=False)[0])


@pytest.mark.parametrize("holes", [[], [20, 21, 70]])
def test_time_and_poincare_measures_equal_neurokit(neurokit, holes):
    whole = hrv.from_peaks(np.cumsum(np.random.default_rng(4).integers(90, 115, 121)), 128)
    series = whole.select(~np.isin(np.arange(120), holes))
    given = {"RRI": 1000 * series.intervals, "RRI_Time": series.times}
    time, plot = hrv.time_measures(series), hrv.poincare(series)
    theirs = neurokit.hrv_time(given).iloc[0]
    assert 1000 * np.array([time.mean_rr, time.sdnn, time.rmssd]) == close(
        theirs[["HRV_MeanNN", "HRV_SDNN", "HRV_RMSSD"]].to_numpy()
    )
    assert time.pnn50 == close(theirs["HRV_pNN50"])
    theirs = neurokit.hrv_nonlinear(given).iloc[0]
    assert [1000 * plot.sd1, 1000 * plot.sd2] == close([theirs["HRV_SD1"], theirs["HRV_SD2"]])


def test_smoothness_priors_equal_neurokit(neurokit):
    x = SMOOTH[:300]
    assert x - hrv.trend(x) == close(neurokit.signal_detrend(x, method="tarvainen2002", regularization=500))
