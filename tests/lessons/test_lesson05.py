"""What lesson 05 says is true, and right answers written another way pass."""

import re

import numpy as np
import pytest
from scipy.signal import lfilter

import ecglab
from ecglab.detectors import METHODS, pan_tompkins


def thresholds_as_in_1985(heights, spk, npk):
    met = []
    for peak in heights:
        met.append(0.75 * npk + 0.25 * spk)
        spk, npk = (0.125 * peak + 0.875 * spk, npk) if peak > met[-1] else (spk, 0.125 * peak + 0.875 * npk)
    return met


def search_by_sorting(heights, threshold, waited, mean_rr):
    passing = sorted((h, i) for i, h in enumerate(heights) if 2 * h > threshold)
    return passing[-1][1] if passing and waited / mean_rr > 1.66 else None


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("centred_filter", lambda x, h: np.convolve(x, h, "same")),
        ("five_point_slope", lambda x: lfilter([2, 1, 0, -1, -2], 8, x)),
        ("moving_energy", lambda y, w: [sum(y[max(0, n - w + 1) : n + 1] ** 2) / w for n in range(len(y))]),
        ("moving_thresholds", thresholds_as_in_1985),
        ("search_back", search_by_sorting),
    ],
)
def test_other_right_answers(name, answer, capsys):
    ecglab.check(name, answer)
    ecglab.check_hidden(name, answer)
    assert capsys.readouterr().out.count("Right on all") == 2


def test_predictions():
    explorer = ecglab.explore.pan_tompkins(start=76, seconds=8)

    def count(pattern):
        return int(re.search(pattern, explorer.status)[1])

    late = count(r"back: (\d+)")
    assert late >= 2
    assert "0 missed, 0 false" in explorer.status
    assert "delay: 179 ms" in explorer.status
    explorer.set(search_after=4)
    assert f"{late} missed, 0 false" in explorer.status
    explorer.set(search_after=1.66, window=0.02)
    assert count(r"(\d+) missed") > 0
    explorer.set(window=0.4)
    assert count(r"(\d+) false") > 4
    explorer.set(window=0.15, taps=30)
    assert "delay: 40 ms" in explorer.status
    assert pan_tompkins.frequency_response(360, taps=30)[1][0] == pytest.approx(0.7, abs=0.02)


def test_all_six_are_perfect_on_a_clean_heart_and_only_the_default_survives_the_jolt():
    record = ecglab.simulate(seconds=40, seed=1)
    jolted = record.signal + 15 * (np.abs(record.times - 10.3) < 0.0165)
    for method in METHODS:
        clean, spoiled = (
            ecglab.score(ecglab.detect(x, 360, method), record.annotations, 360, tolerance=0.02).f1
            for x in (record.signal, jolted)
        )
        assert clean == 100, method
        assert spoiled > 95 if method == "adaptive" else spoiled < 50, method
    trace = pan_tompkins.run(jolted, 360)
    assert trace.peaks[-1] < 10.4 * 360
    assert trace.stages["Integrated"].max() > 100 * trace.stages["Integrated"][:3600].max()
