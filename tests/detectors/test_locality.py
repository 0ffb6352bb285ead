"""What happens in one stretch of a recording never depends on a distant one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecglab
from ecglab.detectors.adaptive import REACH

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
HEARTLESS = ["white", "brown", "hum", "flat", "gap"]
KINDS = [*HEARTLESS, "spikes", "heart", "inverted heart", "rat"]


def stretch(kind, seconds, fs, seed=0):
    rng, t = np.random.default_rng(seed), np.arange(round(seconds * fs)) / fs
    white = rng.normal(size=len(t))
    if kind == "rat":
        return np.resize(ecglab.simulate(80, max(90, fs / 4), seed, heart_rate=90).signal, len(t))
    if "heart" in kind:
        heart = ecglab.simulate(20, fs, seed, heart_rate=130, ventricular=0.3, hum=0.3).signal
        return np.resize(heart, len(t)) * (-1 if "inverted" in kind else 1)
    phase = 2 * np.pi * (50 * t + 0.2 * np.sin(0.3 * t))  # real mains drifts, and has harmonics
    return {
        "white": white,
        "brown": np.cumsum(white) / np.sqrt(fs),
        "hum": np.sin(phase) + 0.1 * np.sin(3 * phase) + 0.02 * white,
        "flat": np.ones(len(t)),
        "gap": np.nan * t,
        "spikes": rng.standard_cauchy(len(t)),
    }[kind]


others = st.tuples(st.sampled_from(KINDS), st.integers(0, 200), st.sampled_from([1e-6, 0.1, 1, 30, 1e6]))


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from([128, 250, 360, 1000]), st.floats(0, 0.45), others, others)
def test_nothing_beyond_the_reach_moves_a_beat(seed, fs, muscle, before, after):
    """The heart is noisy enough for many beats to be close calls, which any outside influence would tip."""
    heart = ecglab.simulate(2 * REACH + 40, fs, seed, ventricular=0.1, wander=0.5, muscle=muscle).signal
    head, tail = (gain * stretch(kind, seconds, fs, seed) for kind, seconds, gain in (before, after))
    alone, joined = ecglab.detect(heart, fs), ecglab.detect(np.r_[head, heart, tail], fs) - len(head)
    alone, joined = (p[(p >= REACH * fs) & (p < len(heart) - REACH * fs)] for p in (alone, joined))
    assert len(alone) > 0 or muscle > 0.25
    np.testing.assert_array_equal(joined, alone)


@pytest.mark.parametrize("name", ["108", "203", "207"])
def test_a_hard_record_gives_the_same_beats_whole_and_in_parts(physionet, name):
    signal = ecglab.load(f"mitdb/{name}").signal
    whole, reach, length = ecglab.detect(signal, 360), REACH * 360, 2 * REACH * 360 + 200 * 360
    for start in range(0, len(signal) - length, 200 * 360):
        part = start + ecglab.detect(signal[start : start + length], 360)
        first, stop = start + reach, start + length - reach
        np.testing.assert_array_equal(*(p[(p >= first) & (p < stop)] for p in (part, whole)))


@given(st.integers(1, 2000), st.sampled_from([128, 257, 360]))
def test_a_shift_by_any_number_of_samples_moves_no_clear_beat(shift, fs):
    heart = ecglab.simulate(40, fs, ventricular=0.1, muscle=0.01).signal
    whole, part = ecglab.detect(heart, fs), shift + ecglab.detect(heart[shift:], fs)
    np.testing.assert_allclose(*(p[p > shift + fs] for p in (part, whole)), atol=1)


@pytest.mark.parametrize("kind", HEARTLESS)
@pytest.mark.parametrize("gain", [0.125, 1, 100])
@pytest.mark.parametrize(("fs", "seconds"), [(256, 60), (500, 10)])
def test_every_beat_of_a_clean_part_is_found_whatever_fills_the_rest(kind, gain, fs, seconds):
    heart, rest = ecglab.simulate(seconds, fs, muscle=0.01), stretch(kind, 60.3, fs)
    beats, clean = heart.truth.peaks, heart.signal
    head, tail = gain * (rest - rest[-1]), gain * (rest - rest[0])
    for parts, truth in (
        ([clean, tail], beats),
        ([head, clean], len(rest) + beats),
        ([head, clean, tail, clean], np.r_[len(rest) + beats, 2 * len(rest) + len(clean) + beats]),
    ):
        result = ecglab.score(ecglab.detect(np.concatenate(parts), fs), truth, fs, tolerance=0.03)
        joins = np.cumsum([len(part) for part in parts])
        assert [beat / fs for beat in result.missed if np.abs(joins - beat).min() > 0.25 * fs] == []
        assert result.fp <= 6 * len(parts)  # where a minute of noise has some 90 peaks of its own


@pytest.mark.parametrize("kind", ["bw", "em", "ma"])
@pytest.mark.parametrize("gain", [0.3, 1, 4])
def test_recorded_noise_between_clean_parts_costs_them_no_beat(physionet, kind, gain):
    heart, noise = ecglab.simulate(30, 360), ecglab.load(f"nstdb/{kind}", stop=200).signal
    signal = np.r_[heart.signal, gain * (noise - np.median(noise)), heart.signal]
    truth = np.r_[heart.truth.peaks, heart.truth.peaks + 230 * 360]
    assert list(ecglab.score(ecglab.detect(signal, 360), truth, 360, tolerance=0.03).missed / 360) == []
