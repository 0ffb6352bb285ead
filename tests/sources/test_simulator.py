"""The simulator's truth is what its signal holds."""

import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

import ecglab
from ecglab.errors import InputError


@given(st.integers(0, 999), st.sampled_from([90, 250, 360, 1000]), st.integers(30, 220))
def test_truth_marks_the_signals_own_peaks(seed, fs, rate):
    record = ecglab.simulate(12, fs, seed, heart_rate=rate, atrial=0.1, ventricular=0.1)
    truth = record.truth
    assert len(record.signal) == 12 * fs
    assert np.array_equal(record.annotations.beats, truth.peaks)
    assert len(truth.labels) == len(truth.waves) == len(truth.peaks)
    tops, _ = scipy.signal.find_peaks(record.signal, height=0.75, distance=0.2 * fs)
    inner = truth.peaks[(truth.peaks > 2) & (truth.peaks < len(record.signal) - 3)]
    assert ecglab.score(tops, inner, fs, tolerance=0.012).fn == 0
    for beat in np.array(list(truth.waves.as_dict().values())).T:
        assert (np.diff(beat[np.isfinite(beat)]) >= 0).all()


def test_the_signal_is_zero_exactly_between_the_waves():
    record = ecglab.simulate(20, 1000)
    waves, n = record.truth.waves, np.arange(20_000)[:, None]
    inside = sum(
        ((n > getattr(waves, f"{w}_onset")) & (n < getattr(waves, f"{w}_offset"))).any(axis=1)
        for w in ("p", "qrs", "t")
    )
    middle = slice(record.truth.peaks[1], record.truth.peaks[-2])
    assert np.mean((np.abs(record.signal) > 1e-12)[middle] == (inside > 0)[middle]) > 0.999


def test_one_seed_is_one_heart_at_any_rate_and_noise():
    quiet, noisy = ecglab.simulate(30, 250, 7), ecglab.simulate(30, 1000, 7, wander=1, hum=0.2, muscle=0.1)
    np.testing.assert_allclose(quiet.signal, noisy.truth.clean[::4], atol=1e-9)
    np.testing.assert_allclose(ecglab.simulate_rr(30, 7).times, quiet.truth.waves.r[1:] / 250)
    assert not np.allclose(quiet.signal, ecglab.simulate(30, 250, 8).signal)


def test_variability_has_breathing_and_slow_waves():
    rr = ecglab.simulate_rr(900, heart_rate=60)
    assert rr.intervals.mean() == pytest.approx(1, abs=0.02)
    f, power = scipy.signal.welch(np.interp(np.arange(0, 900, 0.25), rr.times, rr.intervals), 4, nperseg=400)
    assert min(power[[10, 25]]) > 5 * power[17], f[[10, 17, 25]]


def test_ectopic_beats_pauses_and_fibrillation():
    truth = ecglab.simulate(
        300, variability=0, heart_rate=60, atrial=0.05, ventricular=0.05, pauses=0.05
    ).truth
    rr, labels = np.diff(truth.waves.r) / 360, truth.labels[1:]
    assert rr[labels != "N"].max() < 0.8
    ventricular = np.flatnonzero(labels[:-1] == "V")
    np.testing.assert_allclose(rr[ventricular] + rr[ventricular + 1], 2)  # a full compensatory pause
    np.testing.assert_allclose(rr[truth.after_pause[1:]], 2)
    assert np.isnan(truth.waves.p_peak[truth.labels == "V"]).all()

    record = ecglab.simulate(120, fibrillation=(40, 80))
    during = record.annotations.rhythm_at(record.truth.peaks) == "AFIB"
    assert 40 < record.truth.peaks[during][0] / 360 < 43 and 78 < record.truth.peaks[during][-1] / 360 < 83
    assert np.isnan(record.truth.waves.p_peak[during]).all()
    assert np.diff(record.truth.peaks[during]).std() > 3 * np.diff(record.truth.peaks[:30]).std()


@pytest.mark.parametrize(
    ("noise", "low", "high"),
    [({"wander": 1}, 0, 0.6), ({"hum": 1, "mains": 60}, 59.9, 60.1), ({"muscle": 1}, 15, 180)],
)
def test_each_noise_is_in_its_band(noise, low, high):
    record = ecglab.simulate(60, **noise)
    f, power = scipy.signal.periodogram(record.signal - record.truth.clean, 360)
    assert power[(f >= low) & (f <= high)].sum() > 0.95 * power.sum()


@pytest.mark.parametrize(
    "arguments",
    [
        {"seconds": 0},
        {"fs": -1},
        {"heart_rate": 0},
        {"atrial": 2},
        {"seed": -1},
        {"fibrillation": 3},
        {"hum": "x"},
    ],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        ecglab.simulate(**arguments)
