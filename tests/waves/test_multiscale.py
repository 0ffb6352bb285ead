"""The default delineator against the simulator's truth and cardiologists' marks."""

import numpy as np
import pytest

import ecglab
from benchmarks.delineation_reference import POINTS, errors, load_set, mean_absolute
from ecglab.errors import InputError
from ecglab.waves import multiscale

#: The median error allowed on a simulated heart, in ms.
ALLOWED = {
    "p_onset": 12,
    "p_peak": 6,
    "p_offset": 12,
    "qrs_onset": 10,
    "qrs_offset": 10,
    "t_onset": 25,
    "t_peak": 10,
    "t_offset": 20,
}


def delineate(record, **settings):
    return ecglab.delineate(record.signal, record.fs, record.truth.peaks, **settings)


def assert_true_to(waves, record, names=ALLOWED):
    for name in names:
        allowed = ALLOWED[name]
        error = 1000 * np.abs(getattr(waves, name) - getattr(record.truth.waves, name))[1:-1] / record.fs
        assert np.median(error) < allowed and error.max() < 3 * allowed, name


@pytest.mark.parametrize("fs", [90, 100, 128, 250, 360, 512.5, 1000, 2500])
def test_any_rate(fs):
    record = ecglab.simulate(12, fs, muscle=0.005)
    assert_true_to(delineate(record), record)


@pytest.mark.parametrize("heart_rate", [30, 45, 100, 140, 180, 200])
def test_any_heart_rate(heart_rate):
    record = ecglab.simulate(20, heart_rate=heart_rate, muscle=0.01)
    assert_true_to(delineate(record), record)


@pytest.mark.parametrize(
    "trouble",
    [
        {"hum": 2.0},
        {"hum": 2.0, "mains": 60},
        {"hum": 0.5, "mains": 50.2},
        {"hum": 1.0, "fs": 90},
        {"wander": 1.0},
        {"t_height": 1.8},
        {"t_height": -0.3},
        {"atrial": 0.2},
        {"pauses": 0.2},
    ],
    ids=str,
)
def test_noise_and_odd_beats(trouble):
    record = ecglab.simulate(20, **trouble)
    assert_true_to(delineate(record), record)


def test_at_220_bpm_p_has_merged_with_t_and_the_rest_is_right():
    record = ecglab.simulate(10, heart_rate=220, muscle=0.01)
    assert_true_to(delineate(record), record, names=[name for name in ALLOWED if name[0] != "p"])


def test_it_detects_the_beats_if_none_are_given():
    record = ecglab.simulate(12)
    assert_true_to(ecglab.delineate(record.signal, record.fs), record)


def test_q_and_s():
    record = ecglab.simulate(12)
    waves, truth = delineate(record), record.truth.waves
    assert waves.q == pytest.approx(truth.q, abs=2) and waves.s == pytest.approx(truth.s, abs=2)
    without = ecglab.delineate(np.maximum(record.signal, 0), record.fs, record.truth.peaks)
    assert np.isnan([without.q, without.s]).all()


@pytest.mark.parametrize("seed", range(4))
def test_ventricular_beats_are_wide_and_have_no_p(seed):
    record = ecglab.simulate(40, seed=seed, ventricular=0.1 + 0.3 * seed, muscle=0.02)
    waves, ventricular = delineate(record), record.truth.labels == "V"
    widths = ecglab.waves.intervals(waves, record.fs).qrs
    assert np.isnan(waves.p_peak[ventricular]).all() and np.isfinite(waves.p_peak[~ventricular][1:]).all()
    assert np.nanmin(widths[ventricular]) > 0.12 > np.nanmax(widths[~ventricular])
    assert np.nanmedian(np.abs(waves.t_peak - record.truth.waves.t_peak)[ventricular]) < 4


@pytest.mark.parametrize("seconds", [5, 10, 60])
@pytest.mark.parametrize("heart_rate", [55, 80, 110, 150])
def test_no_p_in_fibrillation(seconds, heart_rate):
    waves = delineate(ecglab.simulate(seconds, seed=seconds, heart_rate=heart_rate, fibrillation=True))
    assert np.isnan([waves.p_onset, waves.p_peak, waves.p_offset]).all()


@pytest.mark.parametrize("stop", [30, 45])
def test_p_stops_and_returns_with_an_episode_of_fibrillation(stop):
    record = ecglab.simulate(60, fibrillation=(20, stop), muscle=0.01)
    assert np.isnan(delineate(record).p_peak).tolist() == np.isnan(record.truth.waves.p_peak).tolist()


def test_p_survives_noise_as_tall_as_itself():
    record = ecglab.simulate(60, muscle=0.14)
    error = np.abs(delineate(record).p_peak - record.truth.waves.p_peak) / record.fs
    assert np.mean(error < 0.03) > 0.9


@pytest.mark.parametrize("muscle", [0, 0.01])
def test_absent_waves_are_nan(muscle):
    record = ecglab.simulate(20, t_height=0, muscle=muscle)
    truth, signal = record.truth.waves, record.signal.copy()
    assert np.isnan(delineate(record).t_peak).all()
    for first, last in zip(truth.p_onset[1:], truth.p_offset[1:], strict=True):
        signal[int(first) : int(last) + 1] -= record.truth.clean[int(first) : int(last) + 1]
    assert np.isnan(ecglab.delineate(signal, record.fs, record.truth.peaks).p_peak[1:]).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_biphasic_t_is_spanned_whole(sign):
    record = ecglab.simulate(12, 500, t_height=0, variability=0, heart_rate=60)
    peaks, signal = record.truth.peaks[:-1], record.signal.copy()
    phase = np.linspace(0, 2 * np.pi, 130)
    signal[peaks[:, None] + 70 + np.arange(130)] += sign * 0.3 * np.sin(phase) * np.sin(phase / 2)
    waves = ecglab.delineate(signal, 500, peaks)
    assert waves.t_onset == pytest.approx(peaks + 70, abs=12)
    assert waves.t_offset == pytest.approx(peaks + 200, abs=12)


def test_blocks_leave_no_seam(monkeypatch):
    record = ecglab.simulate(120, muscle=0.02, ventricular=0.05)
    whole = delineate(record).as_dict()
    monkeypatch.setattr(multiscale, "BLOCK_BEATS", 40)
    for name, points in delineate(record).as_dict().items():
        assert points == pytest.approx(whole[name], abs=0.5, nan_ok=True), name


def test_the_settings_act():
    record = ecglab.simulate(20, muscle=0.08)
    alone, averaged = (delineate(record, neighbours=n).p_onset - record.truth.waves.p_onset for n in (0, 4))
    assert np.nanstd(averaged) < np.nanstd(alone)
    narrow = delineate(ecglab.simulate(20), p_window=0.02, t_window=0.05)
    assert np.isnan([narrow.p_peak, narrow.t_peak]).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "dwt"}, "Unknown method"),
        ({"window": 1}, "Unknown setting of multiscale"),
        ({"t_window": 400}, "t_window"),
        ({"peaks": [5, 3]}, "rising"),
        ({"peaks": [0.5]}, "whole"),
        ({"peaks": [720]}, "inside"),
        ({"fs": 0}, "fs"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        ecglab.delineate(**{"signal": np.zeros(720), "fs": 360, **arguments})


@pytest.mark.parametrize(
    ("name", "limits"), [("qtdb", (22, 15, 19, 12, 16, 27, 34)), ("ludb ii", (8, 3, 10, 8, 10, 9, 17))]
)
def test_against_cardiologists(physionet, name, limits):
    records = load_set(name)
    found = [ecglab.delineate(record.signal, record.fs).as_dict() for record in records]
    for point, limit in zip(POINTS, limits, strict=True):
        each = [errors(f[point], r.points[point], r.fs) for r, f in zip(records, found, strict=True)]
        assert mean_absolute(np.concatenate(each)) < limit, point


@pytest.mark.parametrize("name", ["mitdb/210", "mitdb/221", "ludb/data/8", "ludb/data/38", "ludb/data/44"])
def test_no_p_in_patients_with_fibrillation(physionet, name):
    record = ecglab.load(name, lead=0 if "mitdb" in name else "ii", stop=120)
    assert np.isfinite(ecglab.delineate(record.signal, record.fs).p_peak).mean() < 0.01
