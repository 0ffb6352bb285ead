"""Files of RR intervals, and telling them from an ECG."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ecglab
from ecglab.errors import FormatError, InputError, LooksLikeECGError, LooksLikeRRError, MissingRateError
from ecglab.sources import load_either


def intervals(seed=0, seconds=120, heart_rate=60):
    return np.round(
        ecglab.simulate_rr(seconds, seed=seed, heart_rate=heart_rate, ventricular=0.03).intervals, 3
    )


@settings(max_examples=35)
@given(
    seed=st.integers(0, 9),
    heart_rate=st.sampled_from([45, 60, 80, 140]),
    style=st.sampled_from(["{s:.3f}", "{s:g}", "{ms:.0f}", "{ms:.1f}", '"{ms:,.0f}"']),
    decimal=st.sampled_from(".,"),
    name=st.sampled_from(["", "RR", '"rr_interval"', "IBI", "Rest, 5 min"]),
    before=st.sampled_from(["", "{n};", "{t:.3f}\t"]),
)
def test_any_layout(saved, seed, heart_rate, style, decimal, name, before):
    expected = intervals(seed, heart_rate=heart_rate)
    rows = enumerate(zip(np.cumsum(expected), expected, strict=True), start=1)
    lines = [(before + style).format(n=n, t=t, s=s, ms=s * 1000).replace(".", decimal) for n, (t, s) in rows]
    path = saved([("x" + before[-1] if before and name else "") + name, *lines])
    series = ecglab.load_rr(path)
    assert_allclose(series.intervals, expected)
    assert_allclose(series.times, np.cumsum(expected))
    with pytest.raises(LooksLikeRRError, match=r"ecglab\.load_rr"):
        ecglab.load(path)


def test_intervals_in_samples_need_fs(saved):
    samples = np.rint(intervals(heart_rate=75) * 360).astype(int)
    for lines in (samples, ["RR (samples)", *samples * 3]):
        with pytest.raises(MissingRateError, match="fs"):
            ecglab.load_rr(saved(lines))
    assert_allclose(ecglab.load_rr(saved(samples), fs=360).intervals, samples / 360)
    with pytest.raises(InputError, match="leave fs out"):
        ecglab.load_rr(saved(["RR (ms)", *samples]), fs=360)


@pytest.mark.parametrize("separator", ["\t", " ", ","])
def test_five_columns_keep_their_symbols_and_gaps(saved, separator):
    beats = np.round(0.2 + np.cumsum(intervals()), 3)
    symbols = np.where(np.arange(len(beats)) % 9 == 4, "V", "N")
    kept = np.delete(np.arange(len(beats) - 1), [30, 31])
    rows = [
        [beats[i], symbols[i], f"{beats[i + 1] - beats[i]:.3f}", symbols[i + 1], beats[i + 1]] for i in kept
    ]
    series = ecglab.load_rr(saved(separator.join(map(str, row)) for row in rows))
    assert_allclose(series.times, beats[kept + 1], atol=1e-4)
    assert_array_equal(series.symbols, symbols[kept + 1])
    assert_array_equal(series.start_symbols, symbols[kept])
    assert_array_equal(np.flatnonzero(~series.adjacent), [29])


def test_a_phone_that_gets_beats_late_and_loses_some(saved):
    expected = intervals(seconds=50)
    arrivals = np.ceil(np.cumsum(expected)) + 9 * (np.arange(len(expected)) >= 20)
    rows = [
        f"1 Jan 2026 10:{t // 60:02.0f}:{t % 60:02.0f};{x * 1000:.0f}"
        for t, x in zip(arrivals, expected, strict=True)
    ]
    series = ecglab.load_rr(saved(["Phone timestamp;RR-interval [ms]", *rows]))
    assert_allclose(series.intervals, expected)
    assert_array_equal(np.flatnonzero(~series.adjacent), [19])


def test_a_missing_interval_parts_its_neighbours(saved):
    series = ecglab.load_rr(saved([800, 810, "NaN", 790, 805, 795]))
    assert_allclose(series.intervals, [0.8, 0.81, 0.79, 0.805, 0.795])
    assert series.adjacent.tolist() == [True, False, True, True]


def test_beat_times_arrays_rows_and_a_steady_heart(saved):
    expected = intervals()
    assert_allclose(ecglab.load_rr(saved(np.round(np.cumsum(expected), 3))).intervals, expected[1:])
    assert_allclose(ecglab.load_rr(expected * 1000).intervals, expected)
    assert_allclose(ecglab.load_rr(saved(", ".join(map(str, expected)))).intervals, expected)
    assert_allclose(ecglab.load_rr(saved([800] * 50)).intervals, np.full(50, 0.8))


@pytest.mark.parametrize("fs", [125, 250, 1000])
@pytest.mark.parametrize("noise", [{}, {"hum": 0.3}, {"muscle": 0.05, "fibrillation": True}])
def test_counts_as_large_as_milliseconds_are_still_an_ecg(saved, fs, noise):
    counts = np.rint(ecglab.simulate(15, fs, **noise).signal * 150 + 600).astype(int)
    assert_array_equal(ecglab.load(saved(counts), fs=fs).signal, counts)
    with pytest.raises(LooksLikeECGError, match=r"ecglab\.load,"):
        ecglab.load_rr(saved(counts))


def test_the_user_has_the_last_word(ecg, saved):
    assert len(ecglab.load(saved(intervals()), lead=0, fs=100).signal) == len(intervals())
    assert len(ecglab.load_rr(saved(ecg() * 100 + 600), column=0)) == len(ecg())


def test_a_unit_that_cannot_be_right(saved):
    with pytest.raises(FormatError, match="typically 800 s"):
        ecglab.load_rr(saved(["RR [s]", 790, 800, 810]))


def test_heart_rates_are_not_intervals(saved):
    with pytest.raises(FormatError, match="none of its columns looks like RR"):
        ecglab.load_rr(saved(["HR [bpm]", *np.rint(60 / intervals())]))


@pytest.mark.parametrize("every", [25, 50, 200])
@pytest.mark.parametrize("artefact", [lambda x: 2 * x, lambda x: x // 2, lambda x: 9000, lambda x: -1])
def test_intervals_with_artefacts_are_not_refused_however_regular(saved, every, artefact):
    values = np.rint(intervals(seconds=1500) * 1000).astype(int)
    values[every::every] = artefact(values[every::every])
    assert_allclose(ecglab.load_rr(saved(values)).intervals, values[values > 0] / 1000)


def test_real_intervals_are_taken_for_intervals(physionet):
    for name in ("nsrdb/16272", "chf2db/chf205", "afdb/04048", "mitdb/119", "mitdb/203", "mitdb/232"):
        whole = np.rint(ecglab.load_rr(name).intervals * 1000)
        for values in (whole[:300], whole[-1500:], whole[:30_000]):
            series = load_either(values)
            assert_allclose(series.intervals, values / 1000)
            assert series.notes[0].startswith("Read as RR intervals, because")


@pytest.mark.parametrize("fs", [45, 54, 72, 120, 360])
def test_slow_counts_are_an_ecg(saved, fs):
    counts = np.rint(ecglab.simulate(25, fs, muscle=0.01).signal * 150 + 340).astype(int)
    path = saved(" ".join(map(str, counts)))
    for record in (ecglab.load(path, fs=fs), load_either(path, fs=fs)):
        assert_array_equal(record.signal, counts)
    assert record.notes[0].startswith("Read as an ECG, because")
    with pytest.raises(MissingRateError):
        load_either(path)


def test_what_only_seems_the_other_kind_is_read_with_a_note(saved):
    samples = np.rint(intervals(seconds=1500) * 360).astype(int)
    record = ecglab.load(saved(samples), fs=360)
    assert_array_equal(record.signal, samples)
    assert "may be RR intervals" in record.notes[-1]
    assert_allclose(load_either(saved(samples), fs=360).intervals, samples / 360)
    assert "more like an ECG" in ecglab.load_rr(saved(["ECG", *samples]), fs=360).notes[-1]


def test_beat_times_and_a_part_of_them(saved):
    times = np.round(np.cumsum(intervals()), 3)
    assert_allclose(load_either(saved(times)).intervals, np.diff(times))
    assert load_either(saved(times), start=30, stop=60).times[[0, -1]] == pytest.approx([30.6, 59.4], abs=0.6)
