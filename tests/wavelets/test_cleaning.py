import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import ecglab
from ecglab.errors import InputError
from ecglab.wavelets import (
    apply_threshold,
    denoise,
    dwt,
    noise_level,
    remove_baseline,
    remove_mains,
    snr,
    universal_threshold,
)


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_level_8_takes_the_wander_and_spares_the_ecg(fs):
    record = ecglab.simulate(30, fs, wander=1.0)
    scores = {
        level: snr(remove_baseline(record.signal, fs, level=level), record.truth.clean)
        for level in (6, 8, 10)
    }
    assert scores[8] > snr(record.signal, record.truth.clean) + 15
    assert scores[8] > max(scores[6], scores[10]) + 5


@pytest.mark.parametrize("fs", [250, 360, 1000])
@pytest.mark.parametrize(("hz", "gain"), [(5, 1), (50, 0), (60, 0)])
def test_mains_removal_keeps_the_same_band_at_any_rate(fs, hz, gain):
    sine = np.sin(2 * np.pi * hz * np.arange(10 * fs) / fs)
    assert np.abs(remove_mains(sine, fs) - gain * sine)[fs:-fs].max() < 0.03


def test_mains_removal_blunts_the_qrs():
    record = ecglab.simulate(10)
    peaks = record.truth.peaks
    assert remove_mains(record.signal, 360)[peaks].mean() < 0.9 * record.signal[peaks].mean()


@given(arrays(float, 20, elements=st.floats(-9, 9)), st.floats(0.01, 5), st.sampled_from(["hard", "soft"]))
def test_thresholds_agree_with_pywavelets(values, threshold, rule):
    values = values[np.abs(values) != threshold]  # it keeps a tie, and we drop it
    with np.errstate(all="ignore"):
        expected = pywt.threshold(values, threshold, rule)
    assert apply_threshold(np.append(values, 0), threshold, rule) == pytest.approx([*expected, 0])


def test_the_noise_estimate_ignores_the_ecg():
    noisy = ecglab.simulate(60).signal + np.random.default_rng(0).normal(0, 0.1, 21600)
    assert noise_level(dwt(noisy, "db8", 1)[-1]) == pytest.approx(0.1, rel=0.05)
    assert universal_threshold(0.1, 1000) == pytest.approx(0.37169, abs=1e-5)


@pytest.mark.parametrize("fs", [250, 360, 1000])
@pytest.mark.parametrize("rule", ["hard", "soft"])
def test_denoising_raises_the_snr(fs, rule):
    clean = ecglab.simulate(20, fs).signal
    noisy = clean + np.random.default_rng(1).normal(0, 0.15, len(clean))
    result = denoise(noisy, fs, rule=rule)
    assert snr(result.signal, clean) > snr(noisy, clean) + 2
    assert 0 < result.kept < 5


def test_a_threshold_of_zero_changes_nothing():
    signal = ecglab.simulate(3, muscle=0.1).signal[:1001]
    assert denoise(signal, 360, threshold=0).signal == pytest.approx(signal)


def test_snr_is_a_ratio_of_variances():
    clean = np.sin(np.linspace(0, 20 * np.pi, 1000, endpoint=False))
    assert snr(clean + 0.01 * np.roll(clean, 25) + 7, clean) == pytest.approx(40)
    assert snr(clean, clean) == np.inf


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: apply_threshold([1.0], 1, "firm"), "Unknown rule"),
        (lambda: denoise(np.zeros(99), 360, threshold=-1), "threshold"),
        (lambda: denoise([0, np.nan, 1], 360), "NaN"),
        (lambda: remove_baseline(np.zeros(99), 360), "too short"),
        (lambda: snr([1, 2], [1, 2, 3]), "equally long"),
        (lambda: snr([1, 2], [1, 1]), "constant"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
