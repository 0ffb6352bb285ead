"""What lesson 04 says is true, and right answers written another way pass."""

import re

import numpy as np
import pytest

import ecglab


def maxima_from_candidates(signal, length):
    peaks, free = [], 0
    for start in np.nonzero(signal)[0]:
        if start >= free:
            peaks.append(max(range(start, min(start + length, len(signal))), key=lambda n: signal[n]))
            free = start + length
    return peaks


def matches_by_table(peaks, beats, tolerance):
    tp = int((np.abs(np.subtract.outer(peaks, beats)) <= tolerance).any(axis=0).sum())
    return [tp, beats.size - tp, peaks.size - tp]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("keep_above", lambda x, threshold: x * (x >= threshold)),
        ("window_maxima", maxima_from_candidates),
        ("rectify_band", lambda d, fraction: [abs(v) * (abs(v) > fraction * max(abs(d))) for v in d]),
        ("count_matches", matches_by_table),
        ("detection_rates", lambda tp, fn, fp: 100 / (1 + np.array([fn, fp, (fn + fp) / 2]) / tp)),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


def test_the_three_predictions():
    explorer = ecglab.explore.detection("ectopic", method="baseline", start=20, seconds=15)

    def rates(**settings):
        explorer.set(**settings)
        return [float(x) for x in re.findall(r"(?:Se|P\+) ([\d.]+)%", explorer.status)]

    se, pp = rates(baseline_fraction=0.99)
    assert se < 50 and pp == 100
    se, pp = rates(baseline_fraction=0.15, baseline_window=0.1)
    assert se == 100 and pp < 90
    assert rates(method="bands") == rates(bands_detect_d4=0.0) != rates(bands_detect_d4=1.0, bands_agree=2)
    assert rates(bands_detect_d4=0.15, bands_agree=1)[1] < 100 == rates(bands_agree=2)[1]
