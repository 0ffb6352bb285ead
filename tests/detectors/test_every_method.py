"""What all six detectors promise."""

import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecglab
from ecglab import detectors
from ecglab.errors import InputError
from ecglab.sampling import resample

pytestmark = [
    pytest.mark.parametrize("method", detectors.METHODS),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]


def assert_sound(trace, length):
    assert trace.peaks.dtype == np.int64
    assert (np.diff(trace.peaks) > 0).all()
    assert ((trace.peaks >= 0) & (trace.peaks < length)).all()
    for stage in trace.stages.values():
        assert stage.shape == (length,)
        assert np.isfinite(stage).all()
    for name, threshold in trace.thresholds.items():
        assert name in trace.stages
        assert np.shape(threshold) in ((), (length,))
    for mark in trace.marks.values():
        assert mark.shape == trace.peaks.shape
        assert not ((mark < 0) | (mark > length - 1)).any()


@pytest.mark.parametrize("fs", [40, 90, 360, 2500])
def test_hard_signals_give_a_sound_trace(method, fs):
    record = ecglab.simulate(6, fs, heart_rate=90)
    x, t, beats = record.signal, record.times, record.truth.peaks
    for signal in (
        -x,
        (100 * x).astype(np.int8),
        1e6 + 1e-3 * x,
        np.where(t == t[beats[2]], np.nan, x),
        np.where((t < 1) | (t > 3), np.inf, x),
        np.where(t > 1, 0, x),
        np.where(t < 1, 1e3 * np.sin(40 * t), x),
        np.where(t == t[-1], 1e9, x),
        np.where(t == t[fs], 1, np.nan),
        x + np.sin(2 * np.pi * 50 * t),
        x[beats[1] : beats[4] + 1],
        x[beats[1] - 1 :][:fs],
        np.sin(2 * np.pi * 60 * t),
        np.nan * t,
    ):
        before = signal.copy()
        assert_sound(detectors.run(signal, fs, method), len(signal))
        np.testing.assert_array_equal(signal, before)


@given(
    seed=st.integers(0, 2**16),
    fs=st.sampled_from([40, 62.5, 100, 179, 360, 3000]),
    seconds=st.floats(1, 4),
    holes=st.floats(0, 0.9),
)
def test_spiky_noise_with_holes_gives_a_sound_trace(method, seed, fs, seconds, holes):
    rng = np.random.default_rng(seed)
    signal = rng.standard_cauchy(round(seconds * fs))
    signal[rng.random(len(signal)) < holes] = np.nan
    assert_sound(detectors.run(signal, fs, method), len(signal))


def test_a_constant_has_no_beats(method):
    assert len(ecglab.detect(np.full(3600, 1024), 360, method)) == 0


def test_detect_gives_the_peaks_of_run(method, clean):
    peaks = ecglab.detect(list(clean.signal), 360, method)
    assert len(peaks) > 0
    np.testing.assert_array_equal(peaks, detectors.run(clean.signal, 360, method).peaks)


@pytest.mark.parametrize("fs", [128, 250, 1000])
def test_other_rates_give_the_same_beats(method, minute, fs):
    expected = ecglab.detect(minute.signal, minute.fs, method)
    peaks = ecglab.detect(resample(minute.signal, minute.fs, fs), fs, method)
    assert ecglab.score(np.rint(peaks * minute.fs / fs), expected, minute.fs, tolerance=0.03).f1 >= 98


@pytest.mark.parametrize(
    ("signal", "fs", "message"),
    [
        (np.array([]), 360, "empty"),
        (np.zeros(20), 360, "too short"),
        (np.zeros((2, 3600)), 360, "one lead at a time"),
        (np.array(["1.0"] * 3600), 360, "text"),
        (np.zeros(3600, complex), 360, "complex"),
        (np.zeros(3600), 0, "sampling rate"),
        (np.zeros(3600), "360", "sampling rate"),
        (np.zeros(3600), 1 / 360, "sampling period"),
    ],
)
def test_bad_input_is_named(method, signal, fs, message):
    with pytest.raises(InputError, match=message):
        ecglab.detect(signal, fs, method)


def test_a_recording_in_place_of_its_signal_is_named(method, clean):
    with pytest.raises(InputError, match=r"record\.signal"):
        ecglab.detect(clean, 360, method)


def test_bad_settings_are_named(method, clean):
    with pytest.raises(InputError, match="Unknown method"):
        ecglab.detect(clean.signal, 360, method.upper())
    with pytest.raises(InputError, match=f"Unknown setting of {method} 'colour'"):
        ecglab.detect(clean.signal, 360, method, colour=1)
    for name in list(inspect.signature(getattr(detectors, method).run).parameters)[2:]:
        with pytest.raises(InputError, match=name.split("_")[-1]):
            ecglab.detect(clean.signal, 360, method, **{name: np.nan})
