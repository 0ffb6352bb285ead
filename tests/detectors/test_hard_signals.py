"""The default detector on the signals that trouble users."""

import numpy as np
import pytest

import ecglab

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
RATES = [90, 128, 250, 500, 2500]


def assert_finds(signal, fs, beats, hole=None, tolerance=0.05):
    """Every beat and nothing else. Within 60 ms of a ``hole``, half a beat may be found or not."""
    result = ecglab.score(ecglab.detect(signal, fs), beats, fs, tolerance=tolerance)
    missed = result.missed
    if hole is not None:
        missed = missed[(missed < hole.start - 0.06 * fs) | (missed > hole.stop + 0.06 * fs)]
    assert (list(missed / fs), list(result.false / fs)) == ([], [])


def test_an_inverted_lead_gives_the_same_peaks(ecg):
    signal, fs, beats = ecg
    assert_finds(-signal, fs, beats)
    np.testing.assert_array_equal(ecglab.detect(-signal, fs), ecglab.detect(signal, fs))


@pytest.mark.parametrize("dtype", ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"])
def test_integers_that_fill_their_type(ecg, dtype):
    signal, fs, beats = ecg
    low, high = float(np.iinfo(dtype).min), float(np.iinfo(dtype).max)
    counts = low + (high - low) * (0.001 + 0.998 * (signal - signal.min()) / np.ptp(signal))
    assert_finds(counts.astype(dtype), fs, beats)


@pytest.mark.parametrize(("gain", "offset"), [(1e-3, 0), (1e3, 0), (200, 2**31), (1e-40, 0), (1e40, 0)])
def test_the_unit_and_an_offset_change_nothing(ecg, gain, offset):
    signal, fs, _ = ecg
    np.testing.assert_array_equal(ecglab.detect(gain * signal + offset, fs), ecglab.detect(signal, fs))


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("where", ["first", "on R", "between", "last"])
def test_one_missing_sample(ecg, value, where):
    signal, fs, beats = ecg
    signal[{"first": 0, "on R": beats[5], "between": (beats[5] + beats[6]) // 2, "last": -1}[where]] = value
    assert_finds(signal, fs, beats)


@pytest.mark.parametrize("filling", [np.nan, 0.0, 5.0, "held"])
@pytest.mark.parametrize(("start", "stop"), [(0, 11.3), (4.1, 5.1), (4.3, 24.9), (17.6, 30)])
def test_a_gap_or_a_flat_stretch(ecg, filling, start, stop):
    signal, fs, beats = ecg
    hole = slice(round(start * fs), round(stop * fs))
    signal[hole] = signal[hole.start] if filling == "held" else filling
    assert_finds(signal, fs, beats[(beats < hole.start + 0.02 * fs) | (beats > hole.stop - 0.02 * fs)], hole)


def test_a_lead_that_falls_off_and_leaves_faint_noise(ecg):
    signal, fs, beats = ecg
    hole = slice(beats[10] + fs // 2, beats[-10] - fs // 4)
    length = hole.stop - hole.start
    line = np.linspace(signal[hole.start], signal[hole.stop], length)
    signal[hole] = line + np.random.default_rng(0).normal(0, 0.01, length)
    assert_finds(signal, fs, beats[(beats < hole.start) | (beats > hole.stop)])


@pytest.mark.parametrize("kind", ["noise", "swings", "settling"])
def test_a_wild_start(ecg, kind):
    signal, fs, beats = ecg
    t = np.arange(2 * fs) / fs
    noise = np.random.default_rng(0).normal(0, 20, len(t))
    signal[: len(t)] += {
        "noise": noise,
        "swings": 20 * np.sin(6 * np.pi * t),
        "settling": 50 * np.exp(-4 * t),
    }[kind]
    assert_finds(signal, fs, beats, slice(0, len(t)), tolerance=0.1)  # R is not the top of a steep slope


@pytest.mark.parametrize("height", [30, -1e6])
@pytest.mark.parametrize("seconds", [0, 0.02, 0.1])
def test_one_huge_spike(ecg, height, seconds):
    signal, fs, beats = ecg
    spike = height * np.hanning(max(1, round(seconds * fs)) + 2)[1:-1]
    signal[(beats[8] + beats[9]) // 2 :][: len(spike)] += spike
    assert_finds(signal, fs, beats)


@pytest.mark.parametrize("gain", [0.25, 4])
def test_a_sudden_change_of_gain(ecg, gain):
    signal, fs, beats = ecg
    signal -= np.median(signal)
    signal[(beats[14] + beats[15]) // 2 :] *= gain
    assert_finds(signal, fs, beats)


@pytest.mark.parametrize("mains", [50, 50.2, 60])
def test_hum_several_times_taller_than_r(ecg, mains):
    signal, fs, beats = ecg
    assert_finds(signal + 5 * np.sin(2 * np.pi * mains * np.arange(len(signal)) / fs + 1), fs, beats)


@pytest.mark.parametrize("fs", RATES)
@pytest.mark.parametrize("heart_rate", [30, 45, 70, 120, 170, 220])
@pytest.mark.parametrize("t_height", [0.3, 1.5, -1.5])
def test_any_heart_rate_even_with_t_taller_than_r(fs, heart_rate, t_height):
    record = ecglab.simulate(15, fs, heart_rate=heart_rate, t_height=t_height, muscle=0.01)
    whole = record.crop(0, record.truth.peaks[-1] / fs - 0.1)
    assert_finds(whole.signal, fs, whole.truth.peaks)


def test_a_real_beat_with_a_t_twice_as_tall(minute):
    t, beats = minute.times, minute.annotations.beats
    tall = sum(2.5 * np.exp(-0.5 * ((t - r - 0.27) / 0.04) ** 2) for r in beats / minute.fs)
    assert_finds(minute.signal + tall, minute.fs, beats)


@pytest.mark.parametrize("fs", RATES)
@pytest.mark.parametrize(("heart_rate", "seconds"), [(40, 6), (70, 3), (70, 6), (120, 4)])
def test_a_sinus_pause_stays_empty(fs, heart_rate, seconds):
    rhythm = {"heart_rate": heart_rate, "pauses": 0.15, "pause_length": seconds * heart_rate / 60}
    record = ecglab.simulate(60, fs, muscle=0.04, wander=0.3, **rhythm)
    assert record.truth.after_pause.any()
    assert_finds(record.signal, fs, record.truth.peaks)


def test_p_waves_without_a_qrs_are_no_beats(clean):
    signal, waves, blocked = clean.signal.copy(), clean.truth.waves, [5, 10, 11, 12, 13]
    for i in blocked:
        signal[int(waves.qrs_onset[i]) : int(waves.t_offset[i]) + 1] = 0
    signal += np.random.default_rng(0).normal(0, 0.005, len(signal))
    assert_finds(signal, clean.fs, np.delete(clean.truth.peaks, blocked))


@pytest.mark.parametrize("ratio", [2, 3, 4])
@pytest.mark.parametrize("width", [0.015, 0.02, 0.028])
def test_tall_p_waves_of_a_second_degree_block_are_no_beats(ratio, width):
    t, p_waves = np.arange(20 * 360) / 360, np.arange(0.4, 19.6, 0.8)
    beats = np.delete(p_waves, np.s_[ratio - 1 :: ratio]) + 0.16

    def waves(times, width):
        return np.exp(-0.5 * ((t - times[:, None]) / width) ** 2).sum(axis=0)

    signal = 0.35 * waves(p_waves, width) + waves(beats, 0.011) + 0.3 * waves(beats + 0.28, 0.05)
    signal += np.random.default_rng(0).normal(0, 0.005, len(t)) - 0.2 * waves(beats + 0.03, 0.01)
    assert_finds(signal, 360, np.rint(360 * beats))


@pytest.mark.parametrize("fs", [128, 250, 360, 1000])
@pytest.mark.parametrize("mains", [50.1, 60])
def test_clipped_hum_has_no_beats_but_hides_none(fs, mains):
    heart = ecglab.simulate(20, fs)
    hum = np.sin(2 * np.pi * (mains * heart.times + 0.2 * np.sin(0.3 * heart.times)))
    for height in (1.3, 3):
        assert_finds(
            np.clip(height * hum + np.random.default_rng(0).normal(0, 0.02, len(hum)), -1, 1), fs, []
        )
    assert_finds(np.clip(3 * np.sin(2 * np.pi * round(mains) * heart.times), -1, 1), fs, [])
    assert_finds(np.clip(heart.signal + 1.3 * hum, -1, 1), fs, heart.truth.peaks)


@pytest.mark.parametrize("seconds", [0.02, 0.05, 0.09])
def test_beats_at_the_very_edges(ecg, seconds):
    signal, fs, beats = ecg
    first, last = beats[2] - round(seconds * fs), beats[9] + round(seconds * fs)
    assert_finds(signal[first : last + 1], fs, beats[2:10] - first)


@pytest.mark.parametrize("after_r", [-0.12, 0.08, 0.15, 0.25, 0.35])
def test_three_seconds_cut_mid_beat(ecg, after_r):
    signal, fs, beats = ecg
    first = beats[4] + round(after_r * fs)
    stop = first + 3 * fs
    inside = beats[(beats >= first) & (beats < stop + 0.05 * fs)] - first
    assert_finds(signal[first:stop], fs, inside, slice(3 * fs, 4 * fs))


@pytest.mark.parametrize("fs", RATES)
@pytest.mark.parametrize("kind", ["zeros", "constant", "NaN", "50 Hz", "60 Hz", "counts", "drift", "noise"])
def test_no_heart_no_beats(fs, kind):
    t = np.arange(20 * fs) / fs
    signal = {
        "zeros": 0 * t,
        "constant": 0 * t + 3.3,
        "NaN": np.nan * t,
        "50 Hz": np.sin(2 * np.pi * 50 * t + 0.4),
        "60 Hz": 1000 + np.sin(2 * np.pi * 60 * t),
        "counts": np.rint(100 * np.sin(2 * np.pi * 49.7 * t)),
        "drift": np.sin(2 * t),
        "noise": np.random.default_rng(0).normal(size=len(t)),
    }[kind]
    assert_finds(signal, fs, [])
