"""``ecglab.quality`` on simulated hearts into which a known disturbance is put, and on recorded noise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecglab
from ecglab.arrhythmia import assess
from ecglab.errors import InputError
from ecglab.signal_quality import ADVICE

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
FS = 360


def movement(rng, count, fs=FS):
    """Noise of 1 to 10 Hz with an SD of 1."""
    hertz = np.fft.rfftfreq(count, 1 / fs)
    noise = np.fft.irfft(np.fft.rfft(rng.normal(size=count)) * ((hertz > 1) & (hertz < 10)), count)
    return noise / noise.std()


DISTURBANCES = {
    "movement": lambda x, rng: x + 1.5 * movement(rng, len(x)),
    "muscle": lambda x, rng: x + rng.normal(0, 1.5, len(x)),
    "hum alone": lambda x, rng: (
        0.15 * np.sin(2 * np.pi * 50 * np.arange(len(x)) / FS) + rng.normal(0, 0.005, len(x))
    ),
    "flat": lambda x, rng: np.full(len(x), 0.05),
    "clipped": lambda x, rng: np.clip(x + 8 * np.sin(2 * np.pi * 0.7 * np.arange(len(x)) / FS), -2, 2),
    "no heartbeat": lambda x, rng: rng.normal(0, 0.01, len(x)),
    "gap": lambda x, rng: np.full(len(x), np.nan),
}


def disturbed(reason, start=20, stop=32, seconds=60, seed=0, **heart):
    record = ecglab.simulate(seconds, FS, seed=seed, muscle=0.01, **heart)
    signal, part = record.signal.copy(), slice(round(start * FS), round(stop * FS))
    signal[part] = DISTURBANCES[reason](signal[part], np.random.default_rng(seed))
    return record, signal


def alarms(result):
    return [f for f in result.findings if f.name not in ("tachycardia", "bradycardia")]


@pytest.mark.parametrize(
    "heart",
    [
        {},
        {"muscle": 0.05, "wander": 0.5, "hum": 0.3},
        {"ventricular": 1},
        {"ventricular": 0.2, "atrial": 0.2, "muscle": 0.02},
        {"fibrillation": True, "heart_rate": 110, "muscle": 0.02},
        {"fibrillation": True, "ventricular": 0.1},
        {"pauses": 0.1, "pause_length": 4.5, "muscle": 0.02},
        {"heart_rate": 35},
        {"heart_rate": 190, "fs": 128},
        {"seconds": 4, "fs": 1000},
    ],
    ids=str,
)
def test_no_heart_is_noise(heart):
    record = ecglab.simulate(**heart)
    result = ecglab.quality(record.signal, record.fs)
    assert (result.stretches, result.share, str(result)) == ([], 1, "All of it can be read.")
    assert result.usable.dtype == bool and result.usable.shape == record.signal.shape and result.usable.all()


def test_a_single_ventricular_beat_is_vouched_for_by_its_timing():
    record = next(
        r for seed in range(99) if (r := ecglab.simulate(30, seed=seed, ventricular=0.03, muscle=0.02))
        and "".join(r.truth.labels).strip("N") == "V" and "V" in r.truth.labels[4:-4]
    )  # fmt: skip
    result = assess(record.signal, record.fs)
    assert result.labels.tolist() == record.truth.labels.tolist() and not result.unsure.any()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("reason", DISTURBANCES)
def test_a_disturbance_is_set_aside_by_name_and_alarms_nobody(reason, seed):
    _, signal = disturbed(reason, seed=seed)
    result = ecglab.quality(signal, FS)
    assert not result.usable[21 * FS : 31 * FS].any()
    assert result.usable[: 18 * FS].all() and result.usable[34 * FS :].all()
    assert next(iter(result.lost)) == reason
    assert result.advice[0] == ADVICE[reason]
    assert alarms(assess(signal, FS)) == []


@pytest.mark.parametrize("reason", [reason for reason in DISTURBANCES if reason != "no heartbeat"])
def test_a_short_disturbance_is_no_pause(reason):
    assert alarms(assess(disturbed(reason, 20, 24)[1], FS)) == []


@pytest.mark.parametrize("reason", DISTURBANCES)
def test_a_disturbance_alone_has_nothing_to_read(reason):
    signal = DISTURBANCES[reason](np.zeros(30 * FS), np.random.default_rng(1))
    result = assess(signal, FS)
    assert result.quality.share == 0 and result.findings == [] and result.unsure.all()
    assert str(result).startswith("Mostly unreadable. None of it can be read.")


@settings(max_examples=20)
@given(
    st.sampled_from(list(DISTURBANCES)),
    st.integers(0, 28),
    st.floats(0.1, 30),
    st.integers(0, 99),
    st.sampled_from([-1e-6, -1, 1e3]),
)
def test_the_parts_of_the_result_agree_in_any_unit(reason, start, length, seed, gain):
    _, signal = disturbed(reason, start, start + max(length, 0.3), 30, seed, ventricular=0.1)
    result, judged = ecglab.quality(signal, FS), assess(signal, FS)
    usable = np.ones(len(signal), bool)
    for first, stop, why in result.stretches:
        assert first < stop and why in ADVICE and usable[round(first * FS) : round(stop * FS)].all()
        usable[round(first * FS) : round(stop * FS)] = False
    assert (usable == result.usable).all() and result.share == pytest.approx(usable.mean())
    assert (result.covers(np.arange(len(signal)), np.arange(len(signal))) == usable).all()
    assert judged.unsure[~usable[judged.peaks]].all() and set(judged.labels[judged.unsure]) <= {"N"}
    assert ecglab.quality(gain * (signal + 5), FS).share == pytest.approx(result.share, abs=0.04)


def test_a_clean_minute_does_not_depend_on_what_follows():
    record, rng = ecglab.simulate(60, FS, muscle=0.02, ventricular=0.1), np.random.default_rng(0)
    for rest in (movement(rng, 300 * FS), rng.normal(size=300 * FS), np.zeros(300 * FS)):
        result = assess(np.r_[record.signal, rest], FS)
        assert result.quality.usable[: 58 * FS].all() and not result.quality.usable[62 * FS :].any()
        count = len(record.truth.peaks) - 3
        assert result.labels[1:count].tolist() == record.truth.labels[1:count].tolist()


@pytest.mark.parametrize(("noise", "reason"), [("em", "movement"), ("ma", "muscle")])
@pytest.mark.parametrize("lead", [0, 1])
def test_recorded_noise_between_clean_parts_gives_no_finding(physionet, noise, reason, lead):
    heart, middle = ecglab.simulate(120, FS).signal, ecglab.load(f"nstdb/{noise}", lead, stop=300).signal
    result = assess(np.r_[heart, middle - np.median(middle), heart], FS)
    usable = result.quality.usable
    assert result.findings == []
    assert usable[122 * FS : 418 * FS].mean() < 0.03 and usable[: 118 * FS].all() and usable[422 * FS :].all()
    assert next(iter(result.quality.lost)) in (reason, "no heartbeat")


def test_the_published_rules_take_noise_at_its_word():
    _, signal = disturbed("movement")
    printed = assess(signal, FS, rules="published")
    assert alarms(printed) and printed.quality is None and not printed.unsure.any()
    again = ecglab.arrhythmia.apply_rules(assess(signal, FS).beats, "published")
    assert again.quality is None and any(20 < f.stop < 32 for f in again.findings)


def test_fibrillation_is_one_episode_over_a_brief_movement_but_not_a_long_one():
    for stop, episodes in ((22, 1), (40, 2)):
        _, signal = disturbed("movement", 20, stop, fibrillation=True, heart_rate=90)
        assert [f.name for f in alarms(assess(signal, FS))] == ["irregular rhythm"] * episodes


def test_variability_and_wave_intervals_use_only_what_can_be_read():
    record, signal = disturbed("movement", 40, 70, 150)
    noisy, clean = ecglab.analyze(ecglab.Recording(signal, FS)), ecglab.analyze(record)
    assert not ((noisy.rr.times > 41) & (noisy.rr.starts < 69)).any()
    assert noisy["rmssd_ms"] == pytest.approx(clean["rmssd_ms"], rel=0.1)
    assert noisy["qt_ms"] == pytest.approx(clean["qt_ms"], abs=2)
    series = ecglab.hrv.from_recording(ecglab.Recording(signal, FS))
    assert series.times.tolist() == noisy.rr.times.tolist() and "cannot be read" in series.notes[-1]


def test_hand_held_recordings(physionet):
    """Against the labels of the 2017 challenge's experts. The benchmark has all of them."""
    labels = dict(line.split(",") for line in (physionet / "cinc2017/REFERENCE.csv").read_text().split())

    def judged(label):
        names = sorted(name for name in labels if labels[name] == label)[:80:2]
        records = (ecglab.load(physionet / f"cinc2017/{name}.hea") for name in names)
        return [assess(record.signal, record.fs) for record in records]

    normal, noisy, fibrillating = map(judged, "N~A")
    assert sum(bool(alarms(x)) for x in normal) <= 4 and sum(bool(alarms(x)) for x in noisy) <= 4
    assert np.mean([x.quality.share for x in normal]) > 0.9 > 0.3 > np.mean([x.quality.share for x in noisy])
    assert sum(x.counts["irregular rhythm"] > 0 for x in fibrillating) >= 32


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.zeros((999, 2)), FS), "one"),
        ((np.zeros(999), 0.004), "Hz"),
        ((np.zeros(999), FS, [5000]), "inside"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(InputError, match=words):
        ecglab.quality(*arguments)


def test_a_spike_between_two_beats_is_no_early_beat_but_a_pacemakers_are_no_noise():
    record = ecglab.simulate(40, FS, muscle=0.02, heart_rate=60)
    signal, peaks = record.signal.copy(), record.truth.peaks
    spike = (peaks[20] + peaks[21]) // 2
    signal[spike - 15 : spike + 16] += 1.2 * np.hanning(31) ** 4
    result = assess(signal, FS, np.sort([*peaks, spike]))
    assert alarms(result) == [] and result.unsure[21]
    paced = record.signal.copy()
    paced[peaks[1:] - 70] += 10
    assert ecglab.quality(paced, FS).share == 1
