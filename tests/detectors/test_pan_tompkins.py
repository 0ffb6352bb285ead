import numpy as np
import pytest

import ecglab
from ecglab.detectors import pan_tompkins as pt
from ecglab.errors import InputError


def humps(times, heights, slopes=None):
    """An integrated signal and its slope at 100 Hz, with one narrow peak at each time."""
    integrated, slope = np.zeros((2, round(100 * max(times)) + 50))
    at = np.rint(100 * np.array(times)).astype(int)
    integrated[at], slope[at] = heights, 1 if slopes is None else slopes
    return integrated, slope, 100


def test_a_whole_record(physionet):
    record = ecglab.load("mitdb/105")
    peaks = ecglab.detect(record.signal, record.fs, "pan_tompkins")
    assert ecglab.score(peaks, record.annotations, record.fs).f1 >= 99


@pytest.mark.parametrize(("fs", "count"), [(90, 32), (360, 130), (1000, 361)])
def test_the_band_is_the_same_hertz_at_any_rate(fs, count):
    assert len(pt.filter_taps(fs)) == count
    gains = np.interp([0, 5, 17, 30, 40], *pt.frequency_response(fs))
    np.testing.assert_allclose(gains, [0, 0.5, 1, 0.5, 0], atol=0.02)


@pytest.mark.parametrize(("taps", "delay"), [(130, 0.5), (131, 0)])
def test_the_band_pass_leaves_half_a_sample_of_delay_at_most(taps, delay):
    n = np.arange(1000)
    passed = pt.band_pass(np.sin(0.3 * n) + np.sin(n) + 1, 360, taps=taps)
    np.testing.assert_allclose(passed[100:-100], np.sin(0.3 * (n - delay))[100:-100], atol=0.015)


def test_an_empty_band_is_an_error():
    with pytest.raises(InputError, match="must be under high"):
        pt.filter_taps(360, low=30, high=5)


def test_the_derivative_is_the_published_one_without_its_delay():
    x = np.random.default_rng(0).normal(size=50)
    published = (2 * x[4:] + x[3:-1] - x[1:-3] - 2 * x[:-4]) / 8
    np.testing.assert_allclose(pt.derivative(x, 360)[2:-2], published)


@pytest.mark.parametrize("fs", [90, 360, 1000])
def test_the_derivative_of_a_ramp_is_the_same_at_any_rate(fs):
    np.testing.assert_allclose(pt.derivative(np.arange(fs) / fs, fs)[10:-10], 10 / 8 / 360)


def test_the_window_is_centred():
    mean = pt.integrate(pt.square(np.where(np.arange(100) == 50, -3, 0)), 100)
    np.testing.assert_allclose(mean, np.where(abs(np.arange(100) - 50) <= 7, 9 / 15, 0), atol=1e-12)


def test_each_peak_moves_its_level_an_eighth_of_the_way():
    levels = pt.follow_peaks(*humps([1, 1.5, 2], [9, 0.5, 9]))
    assert list(levels.beats) == [100, 200]
    assert levels.signal_level[[99, 101]] == pytest.approx([3, 3 + 6 / 8])
    assert levels.noise_level[151] == pytest.approx(7 / 8 * levels.noise_level[149] + 0.5 / 8)
    np.testing.assert_allclose(levels.threshold, 0.75 * levels.noise_level + 0.25 * levels.signal_level)


@pytest.mark.parametrize(("height", "found"), [(0.18, [2000]), (0.08, [])])
def test_the_search_back_halves_the_threshold(height, found):
    times = np.arange(1, 25)
    decisions = pt.follow_peaks(*humps(times, np.where(times == 20, height, 1)))
    assert list(decisions.searched_back) == found
    assert len(decisions.beats) == 23 + len(found)


@pytest.mark.parametrize(
    ("delay", "slope", "beats"), [(0.3, 0.4, 2), (0.3, 0.6, 3), (0.4, 0.4, 3), (0.15, 1, 2)]
)
def test_t_waves_and_the_refractory_period(delay, slope, beats):
    assert len(pt.follow_peaks(*humps([1, 1 + delay, 2], [1, 0.9, 1], [1, slope, 1])).beats) == beats


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_r_and_the_limits_of_the_qrs(fs):
    record = ecglab.simulate(20, fs, seed=2)
    trace = pt.run(record.signal, fs)
    np.testing.assert_allclose(trace.peaks, record.truth.peaks, atol=1)
    for name in ("qrs_onset", "qrs_offset"):
        np.testing.assert_allclose(trace.marks[name], getattr(record.truth.waves, name), atol=0.03 * fs)


def test_one_huge_artefact_blinds_it(clean):
    signal = clean.signal.copy()
    signal[1900:1905] += 500
    assert pt.run(signal, 360).peaks.max() < 2100
