"""The default detector: its accuracy, its timing, its settings and its steps."""

import tracemalloc
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import correlate1d

import ecglab
from ecglab.detectors import adaptive, windows
from ecglab.detectors.adaptive import chain, envelope, filters

seeds = st.integers(0, 2**16)


@pytest.mark.parametrize(("name", "least"), [("105", 99.3), ("108", 99.3), ("203", 99), ("232", 99.8)])
def test_the_hardest_records(physionet, name, least):
    record = ecglab.load(f"mitdb/{name}")
    assert ecglab.score(ecglab.detect(record.signal, record.fs), record.annotations, record.fs).f1 >= least


def test_small_ventricular_beats_in_bigeminy_are_not_t_waves(physionet):
    record = ecglab.load("mitdb/223", start=1350, stop=1450)
    assert np.mean(record.annotations.beat_symbols == "V") > 0.3
    assert ecglab.score(ecglab.detect(record.signal, record.fs), record.annotations, record.fs).f1 >= 99


@pytest.mark.parametrize("kind", ["bw", "em", "ma"])
def test_recorded_noise_as_strong_as_the_ecg(minute, kind):
    noise = ecglab.load(f"nstdb/{kind}", stop=60).signal
    peaks = ecglab.detect(minute.signal + noise * minute.signal.std() / noise.std(), minute.fs)
    assert ecglab.score(peaks, minute.annotations, minute.fs).f1 >= 98


@given(seeds, st.floats(90, 2500), st.floats(35, 120), st.booleans())
def test_any_simulated_heart(seed, fs, heart_rate, fibrillation):
    rhythm = {"heart_rate": heart_rate, "atrial": 0.05, "ventricular": 0.05, "fibrillation": fibrillation}
    record = ecglab.simulate(20, fs, seed, wander=0.5, hum=0.2, muscle=0.02, **rhythm)
    result = ecglab.score(ecglab.detect(record.signal, fs), record.truth.peaks, fs, tolerance=0.025)
    wrong = np.concatenate([result.missed, result.false]) / fs
    assert list(wrong[(wrong > 0.1) & (wrong < 19.8)]) == []


def test_r_is_the_highest_sample_of_its_qrs(minute):
    peaks = ecglab.detect(minute.signal, minute.fs)
    tops = [minute.signal[r - 18 : r + 18].max() for r in minute.annotations.beats]
    np.testing.assert_array_equal(minute.signal[peaks], tops)


def test_noise_and_hum_barely_move_r():
    record = ecglab.simulate(60, 1000, hum=0.5, muscle=0.05, wander=0.5)
    assert np.std(ecglab.detect(record.signal, 1000) - record.truth.peaks) < 1.5  # ms


def test_r_does_not_hop_to_an_equally_deep_s():
    t, beats = np.arange(30_000), np.arange(500, 30_000, 800)
    depths = np.random.default_rng(0).uniform(0.8, 1.1, len(beats))
    signal = sum(
        np.exp(-(((t - r) / 12) ** 2)) - depth * np.exp(-(((t - r - 40) / 12) ** 2))
        for r, depth in zip(beats, depths, strict=True)
    )
    np.testing.assert_array_equal(ecglab.detect(signal, 1000), beats)


def test_the_trace_shows_the_beats_over_the_threshold(clean):
    trace = adaptive.run(clean.signal, clean.fs)
    over = trace.stages["Envelope"] > trace.thresholds["Envelope"]
    assert over[clean.truth.peaks].all()
    assert over.mean() < 0.25
    humming = adaptive.run(clean.signal + np.sin(2 * np.pi * 50 * clean.times), clean.fs)
    np.testing.assert_allclose(
        humming.stages["Hum removed"][20:-20], trace.stages["Hum removed"][20:-20], atol=1e-9
    )


def test_search_back_needs_the_rhythm(clean):
    signal, beats = clean.signal.copy(), ecglab.detect(clean.signal, 360)
    signal[beats[10] - 100 : beats[10] + 160] *= 0.35
    np.testing.assert_array_equal(ecglab.detect(signal, 360, fraction=0.5), beats)
    np.testing.assert_array_equal(ecglab.detect(signal, 360, fraction=0.5, rhythm=0), np.delete(beats, 10))


def test_each_setting_does_what_it_says(clean):
    tall = ecglab.simulate(20, heart_rate=60, t_height=2.3)
    assert len(ecglab.detect(tall.signal, 360, t_window=0)) > 1.5 * len(ecglab.detect(tall.signal, 360))
    assert np.diff(ecglab.detect(clean.signal, 360, refractory=1.0)).min() >= 350
    assert len(ecglab.detect(clean.signal, 360, fraction=2)) == 0
    noisy = ecglab.simulate(20, muscle=0.2).signal
    low, high = (adaptive.run(noisy, 360, noise_margin=k).thresholds["Envelope"].mean() for k in (0, 4))
    assert high > 1.2 * low


@pytest.mark.parametrize("piece", [47, 101])
def test_pieces_join_without_a_seam(monkeypatch, piece):
    record = ecglab.simulate(300, 250, heart_rate=150, muscle=0.02)
    whole = adaptive.run(record.signal, 250)
    monkeypatch.setattr(adaptive, "PIECE", piece)
    joined = adaptive.run(record.signal, 250)
    np.testing.assert_array_equal(joined.peaks, whole.peaks)
    np.testing.assert_allclose(joined.stages["Envelope"], whole.stages["Envelope"], atol=1e-5)


def test_a_long_recording_needs_less_memory_than_its_floats(clean):
    counts = np.tile((200 * clean.signal).astype(np.int16), 540)  # three hours
    tracemalloc.start()
    peaks = ecglab.detect(counts, 360)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(peaks) == 540 * len(clean.truth.peaks)
    assert most < 8 * len(counts)


@given(st.floats(90, 5000))
def test_the_hum_filter_stops_both_mains_and_passes_a_constant(fs):
    taps = envelope.hum_filter(fs)
    gains = [abs(taps @ np.exp(2j * np.pi * hertz / fs * np.arange(len(taps)))) for hertz in (0, 50, 60)]
    np.testing.assert_allclose(gains, [1, 0, 0], atol=1e-12)


@given(seeds, st.integers(1, 300), st.integers(0, 20), st.integers(1, 12))
def test_the_quick_filters_equal_scipys(seed, length, margin, step):
    rng = np.random.default_rng(seed)
    signal, taps = rng.normal(size=length), rng.normal(size=2 * margin + 1)
    expected = correlate1d(signal, taps, mode="nearest")
    np.testing.assert_allclose(filters.correlate(signal, taps)[0], expected, atol=1e-10)
    np.testing.assert_allclose(filters.decimate(signal, taps, step), expected[::step], atol=1e-10)


@given(seeds, st.integers(0, 40), st.sampled_from([1, 5, 11]), st.integers(0, 60))
def test_neighbours_are_centred_as_many_as_may_be_and_within_reach(seed, length, count, reach):
    rng = np.random.default_rng(seed)
    times, values = np.sort(rng.choice(100, length, replace=False)), rng.normal(size=length)
    near = windows.Nearby(times, np.arange(100), count, reach)
    for at, median, share in zip(range(100), near.median(values), near.share(values > 0), strict=True):
        before, after = (
            values[(times < at) & (times >= at - reach)],
            values[(times >= at) & (times <= at + reach)],
        )
        chosen = np.r_[before[::-1][: max(count // 2, count - len(after))], after][:count]
        np.testing.assert_equal(median, np.sort(chosen)[len(chosen) // 2] if len(chosen) else np.nan)
        assert share == (np.mean(chosen > 0) if len(chosen) else 0)


@given(seeds, st.integers(1, 9))
def test_no_chain_is_better_than_the_best_chain(seed, count):
    rng, back = np.random.default_rng(seed), chain.LOOK_BACK
    evidence, costs = rng.normal(size=count), rng.uniform(0, 2, (count, back))
    costs[np.arange(count)[:, None] < np.arange(back, 0, -1)] = np.inf
    late = rng.uniform(0, 1, count)

    def worth(peaks):
        links = sum(costs[b, back - (b - a)] if b - a <= back else late[b] for a, b in pairwise(peaks))
        return evidence[list(peaks)].sum() - links - late[peaks[0]]

    every = (peaks for size in range(1, count + 1) for peaks in combinations(range(count), size))
    assert worth(chain.best_chain(evidence, costs, late)) == pytest.approx(max(map(worth, every)))
