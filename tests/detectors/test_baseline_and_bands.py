import numpy as np
import pytest

import ecglab
from ecglab.detectors import bands, baseline


@pytest.mark.parametrize("method", ["baseline", "bands"])
def test_the_first_minute_of_record_100(minute, method):
    assert (
        ecglab.score(ecglab.detect(minute.signal, minute.fs, method), minute.annotations, minute.fs).f1 >= 98
    )


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_the_baseline_is_the_same_hertz_at_any_rate(fs):
    t = np.arange(20 * fs) / fs
    fast = np.sin(2 * np.pi * 12 * t)
    flat = baseline.remove_baseline(3 + np.sin(2 * np.pi * 0.5 * t) + fast, fs)
    np.testing.assert_allclose(flat[3 * fs : -3 * fs], fast[3 * fs : -3 * fs], atol=0.02)


def test_samples_under_the_threshold_become_zero():
    assert list(baseline.keep_above([-3, 0.5, 1, 2], 1)) == [0, 0, 1, 2]


def test_one_maximum_per_window_up_to_the_last_sample():
    tall = np.zeros(600)
    tall[[10, 209, 210, 599]] = 1, 2, 1, 1
    assert list(baseline.window_maxima(tall, 360)) == [209, 210, 599]


def test_the_window_misses_beats_of_a_fast_heart():
    record = ecglab.simulate(20, heart_rate=140)
    published, shorter = (baseline.run(record.signal, 360, window=w).peaks for w in (baseline.WINDOW, 0.25))
    assert ecglab.score(published, record.annotations, 360).sensitivity < 70
    assert ecglab.score(shorter, record.annotations, 360).sensitivity == 100


def test_a_band_is_rectified_then_marked():
    processed = bands.denoise_band([-10, 3, 5, -4], 0.4)
    assert list(processed) == [10, 0, 5, 0]
    assert list(bands.mark_band(processed, 0.6)) == [True, False, False, False]


@pytest.mark.parametrize(("agree", "peaks"), [(1, [12, 50, 90]), (2, [12, 50]), (3, [12])])
def test_bands_vote(agree, peaks):
    marks = [np.isin(np.arange(100), marked) for marked in ([10, 50, 90], [12, 48], [11])]
    assert list(bands.vote(marks, np.arange(100.0), 100, agree)) == peaks


def test_the_published_detection_thresholds_remove_nothing(minute):
    without = bands.run(minute.signal, minute.fs, detect=(0, 0, 0))
    np.testing.assert_array_equal(bands.run(minute.signal, minute.fs).peaks, without.peaks)
