import numpy as np
import pytest

import ecglab
from ecglab.detectors import difference
from ecglab.errors import InputError


def test_the_first_minute_of_record_100_in_v5(physionet):
    record = ecglab.load("mitdb/100", lead="V5", stop=60)
    trace = difference.run(record.signal, record.fs)
    assert ecglab.score(trace.peaks, record.annotations, record.fs).f1 >= 98
    assert np.mean(trace.peaks - trace.marks["p_peak"] > 0.1 * record.fs) > 0.9


def test_the_difference_is_numpys_at_360_hz():
    x = np.random.default_rng(0).normal(size=50)
    np.testing.assert_allclose(difference.first_difference(x, 360), np.diff(x, prepend=x[0]))


def test_of_two_close_rises_the_steeper_stays():
    rises = np.zeros(300)
    rises[[50, 60, 150, 250]] = 2, 3, 1, 0.5
    assert list(difference.steepest_rises(rises, 100, threshold=1)) == [60, 150]


def test_smoothing_leaves_a_cubic_alone():
    cubic = np.linspace(-1, 1, 100) ** 3
    np.testing.assert_allclose(difference.smooth(cubic, 360)[10:-10], cubic[10:-10], atol=1e-12)


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_p_q_r_and_s_of_a_simulated_heart(fs):
    record = ecglab.simulate(20, fs, seed=2)
    trace = difference.run(record.signal - 5, fs)
    np.testing.assert_allclose(trace.peaks, record.truth.peaks, atol=1)
    for name in ("p_peak", "q", "s"):
        np.testing.assert_allclose(trace.marks[name], getattr(record.truth.waves, name), atol=0.01 * fs)


def test_a_p_under_the_zero_is_dropped(clean):
    waves = difference.find_waves(clean.signal - 0.5, 360, clean.truth.peaks, zero=0)
    assert np.isnan(waves["p_peak"]).all()
    assert np.isfinite(waves["q"]).all()


def test_no_wave_lies_in_a_gap_or_beyond_an_end(clean):
    beats = clean.truth.peaks[:4] - clean.truth.peaks[0]
    signal = clean.signal[clean.truth.peaks[0] : clean.truth.peaks[3] + 1].copy()
    signal[beats[1] - 100 : beats[1] - 15] = np.nan
    waves = difference.find_waves(signal, 360, beats)
    missing = {name: list(np.flatnonzero(np.isnan(points))) for name, points in waves.items()}
    assert missing == {"p_peak": [0, 1], "q": [0], "s": [3]}


def test_given_peaks_are_checked(clean):
    assert [len(points) for points in difference.find_waves(clean.signal, 360, []).values()] == [0, 0, 0]
    with pytest.raises(InputError, match="inside the signal"):
        difference.find_waves(clean.signal, 360, [10**6])
