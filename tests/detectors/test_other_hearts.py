"""Paced hearts, hearts too fast to be human, and beats of very different sizes."""

import numpy as np
import pytest

import ecglab
from ecglab.detectors import adaptive
from ecglab.sampling import resample

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def errors(signal, fs, beats, tolerance=0.02, edge=0.2):
    """The seconds of the missed beats and of the false ones, away from the ends."""
    result = ecglab.score(ecglab.detect(signal, fs), beats, fs, tolerance=tolerance)
    return [
        [t for t in (x / fs).tolist() if edge < t < len(signal) / fs - edge]
        for x in (result.missed, result.false)
    ]


def pulse(shape, fs):
    width = max(1, round(0.002 * fs))
    return {
        "one sample": np.ones(1),
        "2 ms": np.ones(width),
        "6 ms": np.ones(int(0.006 * fs) or 1),
        "biphasic": np.r_[np.ones(width), -0.6 * np.ones(width)],
        "with a tail": np.r_[np.ones(width), -0.08 * np.exp(-np.arange(0.03 * fs) / (0.005 * fs))],
    }[shape]


@pytest.mark.parametrize("fs", [250, 360, 1000])
@pytest.mark.parametrize("shape", ["one sample", "2 ms", "6 ms", "biphasic", "with a tail"])
@pytest.mark.parametrize("mode", ["atrial", "ventricular", "dual", "no capture", "every other"])
def test_pacing_spikes_are_no_beats(fs, shape, mode):
    heart = ecglab.simulate(20, fs, muscle=0.02, wander=0.2)
    beats, spike = heart.truth.peaks, pulse(shape, fs)
    at = {
        "atrial": beats - 0.2 * fs,
        "ventricular": beats - 0.04 * fs,
        "dual": np.r_[beats - 0.22 * fs, beats - 0.05 * fs],
        "no capture": np.arange(0.5, 19.5, 0.937) * fs,
        "every other": beats[::2] - 0.3 * fs,
    }[mode]
    at = at[np.abs(at[:, None] - beats).min(axis=1) > 0.035 * fs]  # a spike on top of R hides its tip
    for height in (1.5, -3, 10, -200):
        signal = heart.signal.copy()
        for start in at[(at > 0) & (at < len(signal) - len(spike))].astype(int):
            signal[start : start + len(spike)] += height * spike
        assert errors(signal, fs, beats) == [[], []], height


@pytest.mark.parametrize("fs", [128, 500])
def test_a_pacemaker_without_a_heart_has_no_beats(fs):
    signal = np.random.default_rng(0).normal(0, 0.01, 30 * fs)
    signal[fs // 2 :: fs] += 5
    assert len(ecglab.detect(signal, fs)) == 0


@pytest.mark.parametrize("name", ["102", "104", "107", "217"])
def test_real_paced_hearts(physionet, name):
    record = ecglab.load(f"mitdb/{name}", lead=0)
    assert ecglab.score(ecglab.detect(record.signal, 360), record.annotations, 360).f1 >= 99.85


@pytest.mark.parametrize(
    ("speed", "heart_rate"), [(2, 130), (2, 150), (3, 95), (4, 88), (4, 120), (8, 75), (8, 100)]
)
@pytest.mark.parametrize("fs", [500, 2000])
@pytest.mark.parametrize(
    "trouble", [{}, {"muscle": 0.05, "wander": 0.3}, {"atrial": 0.05, "ventricular": 0.05}]
)
def test_a_heart_of_260_to_800_beats_a_minute(speed, heart_rate, fs, trouble):
    heart = ecglab.simulate(10 * speed, 500, heart_rate=heart_rate, **trouble)
    signal, beats = resample(heart.signal, 500 * speed, fs), np.rint(heart.truth.peaks * fs / 500 / speed)
    missed, false = errors(signal, fs, beats, tolerance=0.01)
    assert false == []
    assert len(missed) <= (
        0.1 * len(beats) if "atrial" in trouble and speed == 8 else 0
    )  # 55 ms apart or less


@pytest.mark.parametrize("heart_rate", [190, 220, 240])
@pytest.mark.parametrize("width", [0.01, 0.018])
@pytest.mark.parametrize("jitter", [0, 0.03])
def test_a_tachycardia_whose_first_beats_are_a_third_of_the_size(heart_rate, width, jitter):
    t, rng = np.arange(6000) / 300, np.random.default_rng(0)
    beats = np.cumsum(60 / heart_rate * (1 + jitter * rng.normal(size=90)))
    beats = beats[beats < 20]
    lags = t - beats[:, None]
    shapes = np.exp(-0.5 * (lags / width) ** 2) + 0.2 * np.exp(-0.5 * ((lags - 0.13) / 0.03) ** 2)
    signal = np.where(beats < 9, 0.35, 1) @ shapes + rng.normal(0, 0.01, len(t))
    assert errors(signal, 300, np.rint(300 * beats)) == [[], []]


@pytest.mark.parametrize("mains", [50, 60.1])
def test_a_real_ecg_at_a_rats_speed_with_hum_and_a_gap(minute, mains):
    fs, beats = 1800, minute.annotations.beats
    signal = -minute.signal + 0.5 * np.sin(2 * np.pi * mains * np.arange(len(minute.signal)) / fs)
    first, stop = beats[30] + 150, beats[36] + 150
    signal[first:stop] = np.nan
    assert errors(signal, fs, beats[(beats < first) | (beats > stop)]) == [[], []]


def test_a_racing_stretch_between_human_ones_and_its_trace():
    human, rat = ecglab.simulate(20, 1000, muscle=0.01), ecglab.simulate(40, 250, heart_rate=90, muscle=0.01)
    signal = np.r_[human.signal, rat.signal, human.signal]
    beats = np.r_[human.truth.peaks, 20_000 + rat.truth.peaks, 30_000 + human.truth.peaks]
    assert errors(signal, 1000, beats) == [[], []]
    trace = adaptive.run(signal, 1000)
    assert (trace.stages["Envelope"] > trace.thresholds["Envelope"])[beats].all()
    assert np.diff(ecglab.detect(signal, 1000, refractory=0.4)).min() > 350


@pytest.mark.parametrize("ratio", [2, 3, 4])
@pytest.mark.parametrize("height", [0.15, 0.4])
def test_the_waves_of_atrial_flutter_are_no_racing_heart(ratio, height):
    t = np.arange(10_000) / 500
    beats = np.arange(0.53, 19.7, 0.2 * ratio)
    qrs = sum(np.exp(-0.5 * ((t - r) / 0.011) ** 2) for r in beats)
    sawtooth = height * np.interp(t % 0.2, [0, 0.14, 0.2], [0.5, -0.5, 0.5])
    assert errors(qrs + sawtooth, 500, np.rint(500 * beats)) == [[], []]


def test_a_ventricular_tachycardia_is_not_taken_for_noise(physionet):
    record = ecglab.load("mitdb/205", lead=1, start=1458, stop=1470)
    assert np.mean(record.annotations.beat_symbols == "V") > 0.7
    assert ecglab.score(ecglab.detect(record.signal, 360), record.annotations, 360).sensitivity > 80


@pytest.mark.parametrize("every", [2, 3, 4])
def test_small_beats_between_ventricular_ones_eight_times_their_size(every):
    t, beats = np.arange(5000) / 500, np.arange(0.6, 9.6, 0.75)

    def wave(at, width):
        return np.exp(-0.5 * ((t - at) / width) ** 2)

    signal = np.random.default_rng(0).normal(0, 0.004, len(t)) + sum(
        0.25 * wave(r, 0.01) + 0.03 * wave(r + 0.25, 0.04)
        if i % every
        else 0.6 * wave(r + 0.25, 0.06) - 2 * wave(r, 0.022)
        for i, r in enumerate(beats)
    )
    assert errors(signal, 500, np.rint(500 * beats)) == [[], []]
