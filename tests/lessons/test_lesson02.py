"""What lesson 02 says is true, and right answers written another way pass."""

import numpy as np
import pytest
import pywt

import ecglab
from ecglab import wavelets


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("haar_step", lambda x: np.array([[1, 1], [1, -1]]) @ x.reshape(-1, 2).T / 2**0.5),
        ("haar_step", lambda x: pywt.dwt(x, "haar")),
        (
            "haar_inverse",
            lambda a, d: [v / 2**0.5 for p, q in zip(a, d, strict=True) for v in (p + q, p - q)],
        ),
        ("single_band", lambda c, j, w: pywt.waverec([p * (i == len(c) - j) for i, p in enumerate(c)], w)),
        ("band_edges", lambda fs, level: [fs / 2 / 2**level, fs * 0.5**level]),
        ("energy_shares", lambda bands: [100 * sum(b * b) / np.sum(np.square(bands)) for b in bands]),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


def test_a_deeper_level_splits_only_the_approximation():
    x = ecglab.load(stop=5).signal
    five, six = (wavelets.decompose(x, 360, "db10", level) for level in (5, 6))
    np.testing.assert_allclose(five["D5"], six["D5"], atol=1e-12)
    np.testing.assert_allclose(five["A5"], six["D6"] + six["A6"], atol=1e-12)


def test_hum_falls_in_d2_and_leaks_into_d3():
    share = wavelets.decompose(np.sin(2 * np.pi * 50 * np.arange(1800) / 360), 360).energy_share
    assert share["D2"] > 70 and 5 < share["D3"] < 30


def test_d4_repeats_every_16_samples():
    beat = np.pad(ecglab.simulate(5, seed=1).signal[180:470], 367)
    energy = [wavelets.decompose(np.roll(beat, shift), 360).energy["D4"] for shift in (2, 12, 18)]
    assert energy[0] == pytest.approx(energy[2]) and energy[1] > 1.5 * energy[0]
