"""What lesson 03 says is true, and right answers written another way pass."""

import itertools

import numpy as np
import pytest
import pywt
from scipy.stats import norm

import ecglab
from ecglab import wavelets


def approximation_by_subtraction(x, wavelet, level):
    parts = pywt.wavedec(x, wavelet, level=level)
    return x - pywt.waverec([0 * parts[0], *parts[1:]], wavelet)[: len(x)]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("cutoff_level", lambda fs, hz: next(j for j in itertools.count(1) if fs / 2 ** (j + 1) <= hz)),
        ("keep_approximation", approximation_by_subtraction),
        ("hard_threshold", lambda d, t: [c if abs(c) > t else 0 for c in d]),
        ("soft_threshold", lambda d, t: d - np.clip(d, -t, t)),
        ("soft_threshold", lambda d, t: pywt.threshold(d, t, "soft")),
        ("noise_threshold", lambda d, n: np.median(abs(d)) / norm.ppf(0.75) * np.log(n * n) ** 0.5),
    ],
)
def test_other_right_answers(name, answer, capsys):
    ecglab.check(name, answer)
    ecglab.check_hidden(name, answer)
    assert capsys.readouterr().out.count("Right on all") == 2


def snr_after(explorer, **settings):
    explorer.set(**settings)
    return float(explorer.status.split(" dB after")[0].split()[-1])


def test_hard_is_best_near_the_universal_threshold_and_soft_at_half():
    explorer = ecglab.explore.cleaning()
    for rule, best in (("hard", 1), ("soft", 0.5)):
        assert max((0, 0.5, 1, 2), key=lambda x: snr_after(explorer, rule=rule, threshold=x)) == best


def test_level_8_harms_a_slow_heart_and_level_9_does_not():
    explorer = ecglab.explore.cleaning("slow", wander=0, muscle=0, threshold=0)
    assert snr_after(explorer, baseline=9) > snr_after(explorer, baseline=8) + 5


def test_level_3_removes_the_hum_and_blunts_the_qrs():
    record = ecglab.simulate(seconds=30, seed=1, hum=0.15)
    clean, peaks = record.truth.clean, record.truth.peaks
    cleaned, harmed = (wavelets.remove_mains(x, 360) for x in (record.signal, clean))
    assert np.var(cleaned - harmed) < 0.01 * np.var(harmed - clean)
    assert round(wavelets.snr(cleaned, clean)) == 12
    assert cleaned[peaks].mean() < 0.92 * clean[peaks].mean()


def test_the_universal_threshold_leaves_hum_alone():
    record = ecglab.simulate(seconds=30, seed=1, hum=0.15)
    cleaned = wavelets.denoise(record.signal, 360, "db8").signal
    assert wavelets.snr(cleaned, record.truth.clean) < wavelets.snr(record.signal, record.truth.clean) + 0.1
