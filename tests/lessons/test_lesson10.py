"""What lesson 10 says is true, and right answers written another way pass."""

import statistics

import numpy as np
import pytest

import ecglab
from ecglab import arrhythmia


def oddness_by_loop(beats):
    usual = np.array([statistics.median(column) for column in beats.T])
    return [(b - usual) @ (b - usual) / (b @ b + usual @ usual) for b in beats]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("peak_intervals", lambda p, r: [p[1:] - p[:-1], np.diff(r) - (r - p)[1:], (r - p)[1:]]),
        (
            "printed_atrial_rule",
            lambda *x: [a >= 340 and b <= 550 and c <= 400 for a, b, c in zip(*x, strict=True)],
        ),
        ("class_f1", lambda a, b, k: 100 * np.mean(np.r_[a[b == k], b[a == k]] == k)),
        (
            "prematurity",
            lambda rr, k: [1] * k + [rr[i] / statistics.median(rr[i - k : i]) for i in range(k, len(rr))],
        ),
        ("shape_oddness", oddness_by_loop),
        (
            "label_beats",
            lambda r, o, e, d: ["V" if y > d else "S" if x < e else "N" for x, y in zip(r, o, strict=True)],
        ),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


def printed(**heart):
    record = ecglab.simulate(120, muscle=0.008, **heart)
    return record.truth.labels, arrhythmia.measure(
        record.signal, 360, record.truth.peaks, points="difference"
    )


def alarms(beats, rules=arrhythmia.PUBLISHED):
    return arrhythmia.apply_rules(beats, rules).labels


def test_the_printed_rules_point_at_the_wrong_beats():
    truth, beats = printed(atrial=0.04, ventricular=0.06)
    labels = alarms(beats)
    assert "V" not in labels
    assert set(truth[labels == "S"]) == {"N"}
    assert np.mean(np.roll(truth, 1)[labels == "S"] != "N") > 0.5
    lowered = alarms(beats, arrhythmia.PUBLISHED.change("premature atrial beat", PP=180))
    assert np.mean(lowered[truth == "N"] == "S") > 0.9
    assert set(alarms(beats, arrhythmia.PUBLISHED.read_as("ms"))[truth == "S"]) == {"S"}


@pytest.mark.parametrize(("rate", "unit"), [(48, "samples"), (135, "ms")])
def test_a_steady_heart_is_all_premature(rate, unit):
    _, beats = printed(heart_rate=rate)
    assert np.mean(alarms(beats, arrhythmia.PUBLISHED.read_as(unit)) == "S") > 0.95


def test_false_atrial_beats_come_back_without_the_irregular_rule():
    record = ecglab.simulate(120, heart_rate=95, fibrillation=True, muscle=0.008)
    quiet = arrhythmia.assess(record.signal, 360)
    assert "S" not in quiet.labels
    assert np.sum(alarms(quiet.beats, quiet.rules.change("irregular rhythm", irregularity=0.3)) == "S") > 10


def test_the_revised_rules_cope_with_bigeminy():
    record = ecglab.simulate(seconds=121, ventricular=1, muscle=0.008)
    result = ecglab.arrhythmia.assess(record.signal, record.fs, rules="revised")
    table = ecglab.arrhythmia.confusion(result.peaks, result.labels, record.annotations, record.fs)
    assert table.counts("V").tp >= 68 and table.counts("V").fp == 0
