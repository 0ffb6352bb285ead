"""The rules on simulated hearts, whose truth is known, and on annotated recordings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecglab
from ecglab import arrhythmia
from ecglab.arrhythmia import assess, confusion
from ecglab.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def heart(seconds=60, rules="revised", **options):
    record = ecglab.simulate(seconds, **options)
    return record, assess(record.signal, record.fs, record.truth.peaks, rules=rules)


def names(result):
    return {finding.name for finding in result.findings}


@pytest.mark.parametrize(
    "options",
    [
        {"atrial": 0.08, "ventricular": 0.08},
        {"ventricular": 1},  # bigeminy
        {"atrial": 1},
        {"atrial": 0.4, "ventricular": 0.4},
        {"atrial": 0.1, "ventricular": 0.1, "heart_rate": 130},
        {"atrial": 0.1, "ventricular": 0.1, "heart_rate": 45, "fs": 1000},
        {"atrial": 0.1, "ventricular": 0.1, "fs": 128, "wander": 0.5, "hum": 0.2, "muscle": 0.06},
        {"variability": 3, "muscle": 0.02},
        {"muscle": 0.12},
    ],
    ids=str,
)
def test_classes_match_the_truth(options):
    record, result = heart(**options)
    assert result.labels[1:-1].tolist() == record.truth.labels[1:-1].tolist()
    assert not names(result) & {"irregular rhythm", "sinus block"}


@settings(max_examples=12)
@given(st.sampled_from([-1e-6, -1, 1e-3, 200, 1e9]), st.floats(-1000, 1000), st.sampled_from([100, 250, 512]))
def test_unit_polarity_offset_and_rate_do_not_matter(gain, offset, fs):
    record = ecglab.simulate(15, fs, seed=1, atrial=0.15, ventricular=0.15, muscle=0.01)
    assert set(record.truth.labels[1:-1]) == set("NSV")
    labels = ecglab.classify_beats(gain * (record.signal + offset), fs, record.truth.peaks)
    assert labels[1:-1].tolist() == record.truth.labels[1:-1].tolist()


def test_the_papers_measures_match_the_truth():
    record = ecglab.simulate(20, fs=500, atrial=0.1)
    truth, found = record.truth.waves, assess(record.signal, 500, rules="published").measures
    expected = {
        "RR": np.diff(truth.r),
        "PP": np.diff(truth.p_peak),
        "RP": truth.p_peak[1:] - truth.r[:-1],
        "PR": (truth.r - truth.p_peak)[1:],
        "QRS": (truth.s - truth.q)[1:],
    }
    for name, samples in expected.items():
        assert found[name][1:] == pytest.approx(samples / 500, abs=0.008), name
    assert found["HR"][1:] == pytest.approx(60 * 500 / np.diff(truth.r), rel=0.01)
    assert list(found) == list(arrhythmia.MEASURES)


def stitched(intervals, kinds):
    """Beats of the simulator, pasted at these intervals: ``N``, ``V``, or ``S`` with an inverted P."""
    source = ecglab.simulate(10, ventricular=1, variability=0)
    peaks = np.rint(360 * np.cumsum(intervals)).astype(int)
    normal, wide = (source.truth.peaks[source.truth.labels == kind][1] for kind in "NV")
    shapes = {
        kind: source.signal[at - 80 : at + 135].copy()
        for kind, at in zip("NSV", (normal, normal, wide), strict=True)
    }
    shapes["S"][:55] *= -1
    shapes["V"][:55] = 0
    signal = np.random.default_rng(0).normal(0, 0.005, peaks[-1] + 360)
    for peak, kind in zip(peaks, kinds, strict=True):
        signal[peak - 80 : peak + 135] += shapes[kind]
    return assess(signal, 360, peaks)


@pytest.mark.parametrize("kind", "SV")
def test_runs_that_outnumber_the_normal_beats(kind):
    kinds = "NN" + (kind * 5 + "NN") * 8
    result = stitched([1.1 if k == "N" else 0.6 for k in kinds], kinds)
    assert "".join(result.labels) == kinds


def test_frequent_pauses_do_not_make_the_other_beats_early():
    intervals = [0.8, 0.8, 0.8, 1.6] * 12 + [0.8]
    result = stitched(intervals, "N" * len(intervals))
    assert set(result.labels) == {"N"}
    assert result.counts["sinus block"] == 12


def test_wide_complexes_throughout_are_the_usual_beat():
    record = ecglab.simulate(30, heart_rate=110)  # played slowly, every QRS lasts 0.14 s
    result = assess(record.signal, 230)
    assert np.nanmedian(result.measures["QRS"]) > 0.12
    assert set(result.labels) == {"N"}


@pytest.mark.parametrize(
    "options", [{}, {"heart_rate": 120}, {"muscle": 0.05, "wander": 0.5}, {"pause_length": 4.5}], ids=str
)
def test_pauses(options):
    record, result = heart(pauses=0.08, ventricular=0.05, **options)
    paused = record.truth.after_pause[1:]
    assert paused.any()
    assert result.where("sinus block")[1:].tolist() == paused.tolist()
    assert (
        result.where("pacemaker indication")[1:].tolist() == (paused & ("pause_length" in options)).tolist()
    )


@pytest.mark.parametrize(
    ("rules", "rate", "expected"),
    [
        ("revised", 101, {"tachycardia"}),
        ("revised", 100, set()),
        ("revised", 60, set()),
        ("revised", 59, {"bradycardia"}),
        ("revised", 40, {"bradycardia"}),
        ("revised", 39, {"bradycardia", "pacemaker indication"}),
        ("athlete", 36, set()),
        ("athlete", 34, {"bradycardia"}),
        ("athlete", 29, {"bradycardia", "pacemaker indication"}),
        ("published", 101, {"tachycardia"}),
        ("published", 100, set()),
        ("published", 60, {"bradycardia", "premature atrial beat"}),
        ("published", 50, {"bradycardia", "premature atrial beat", "sinus block"}),
        ("published", 40, {"bradycardia", "premature atrial beat", "sinus block", "pacemaker indication"}),
    ],
)
def test_steady_rates(rules, rate, expected):
    _, result = heart(20, rules, heart_rate=rate, variability=0)
    assert names(result) == expected
    assert rules == "published" or len(result.findings) == len(expected)


def test_rate_episodes_start_and_stop_with_the_rate():
    _, result = heart(150, heart_rate=lambda t: 125 if 20 < t < 60 else 45 if 90 < t < 130 else 75)
    assert [f.name for f in result.findings] == ["tachycardia", "bradycardia"]
    assert [t for f in result.findings for t in (f.start, f.stop)] == pytest.approx(
        [20, 60, 90, 130], abs=2.5
    )


def test_early_beats_do_not_turn_exercise_into_a_run():
    record, result = heart(
        180, heart_rate=lambda t: 70 + 60 * np.exp(-(((t - 90) / 35) ** 2)), atrial=0.02, ventricular=0.03
    )
    assert result.counts["tachycardia"] == 1
    assert set(result.labels[record.truth.labels == "N"]) == {"N"}


def test_fibrillation_is_one_episode_and_not_many_early_beats():
    record, result = heart(150, heart_rate=80, fibrillation=(40, 110), ventricular=0.05, muscle=0.02)
    (episode,) = (finding for finding in result.findings if finding.name == "irregular rhythm")
    assert (episode.start, episode.stop) == pytest.approx((40, 110), abs=6)
    assert np.sum(result.labels == "S") <= 2
    assert (result.labels == "V").tolist() == (record.truth.labels == "V").tolist()


@pytest.mark.parametrize("rules", ["revised", "published"])
@pytest.mark.parametrize(("fill", "muscle"), [(np.nan, 0), (np.inf, 0.01), (0, 0.01), (1.0, 0), (0, 0)])
def test_an_interval_across_a_gap_is_nothing(rules, fill, muscle):
    record = ecglab.simulate(40, heart_rate=75, muscle=muscle)
    signal, peaks = record.signal.copy(), record.truth.peaks
    for first, last in ((10, 12), (25, 31)):
        signal[peaks[first] + 100 : peaks[last] - 80] = fill  # from the top of a T wave
    kept = np.delete(peaks, [11, *range(26, 31)])
    result = assess(signal, 360, kept, rules=rules)
    assert result.findings == []
    assert np.flatnonzero(np.isnan(result.measures["RR"])).tolist() == [0, 11, 25]


def test_an_amplifier_recovering_from_saturation_is_no_pause():
    record = ecglab.load()  # it saturates twice, for some seconds, while the heart beats on
    result = assess(record.signal, record.fs)
    assert np.nanmax(result.measures["RR"]) > 2
    assert not names(result) & {"sinus block", "pacemaker indication"}


def test_a_beat_that_the_detector_missed_is_no_pause():
    record = ecglab.simulate(30)
    assert assess(record.signal, 360, np.delete(record.truth.peaks, [10, 20, 21, 22])).findings == []


@settings(max_examples=12)
@given(
    st.lists(st.integers(0, 1079), max_size=8).map(sorted),
    st.sampled_from(["ecg", "flat", "nan"]),
    st.sampled_from(["revised", "published"]),
)
def test_any_peaks_get_a_label_each(peaks, kind, rules):
    signal = {"ecg": ecglab.simulate(3).signal, "flat": np.ones(1080), "nan": np.full(1080, np.nan)}[kind]
    result = assess(signal, 360, peaks, rules=rules)
    assert {len(x) for x in (result.labels, *result.measures.values())} == {len(peaks)}
    assert kind == "ecg" or str(result).splitlines()[1] == "  No findings."


def test_confusion_counts_misses_and_false_beats_but_not_unscored_ones():
    symbols = np.array(list("NAV/V[]L"))
    reference = ecglab.Annotations(np.arange(1, 9) * 1000, symbols, np.full(8, ""))
    result = confusion([1000, 2010, 3000, 4000, 4500, 6500, 8000], list("NNVVVVS"), reference, 360)
    assert result.table.tolist() == [[1, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 1], [0, 0, 1, 0]]
    assert (result + result).counts("V") == ecglab.scoring.Counts(tp=2, fn=2, fp=2)
    assert str(result).splitlines()[3].split() == ["true", "V", "0", "0", "1", "1", "50.0", "50.0", "50.0"]
    with pytest.raises(InputError, match="labels must be"):
        confusion([1000], ["A"], reference, 360)


@pytest.mark.parametrize(("name", "label", "least"), [("119", "V", 98), ("109", "V", 90), ("220", "S", 80)])
def test_annotated_patients(physionet, name, label, least):
    record = ecglab.load(f"mitdb/{name}", stop=900)
    result = assess(record.signal, record.fs)
    assert confusion(result.peaks, result.labels, record.annotations, record.fs).counts(label).f1 >= least


def test_the_printed_atrial_rule_fires_after_the_early_beat(physionet):
    record = ecglab.load("mitdb/100")
    result = assess(record.signal, record.fs, record.annotations.beats, rules="published")
    before = record.annotations.beat_symbols[np.flatnonzero(result.labels == "S") - 1]
    assert len(before) > 15
    assert np.mean(before == "A") > 0.85
