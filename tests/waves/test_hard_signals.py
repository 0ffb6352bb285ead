"""Signals that break delineators. The default gets them right; the published method at least stays sane."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecglab
from ecglab.waves import METHODS

FS = 360
RECORD = ecglab.simulate(30, FS, muscle=0.01)
PEAKS = RECORD.truth.peaks


def table(signal, peaks=PEAKS, fs=FS, method="multiscale"):
    """One row per point and one column per beat, checked for order and range."""
    points = np.array(list(ecglab.delineate(signal, fs, peaks, method).as_dict().values()))
    assert peaks is None or points[5].tolist() == list(peaks)
    for run in [points.T.ravel()] if method == "multiscale" else points.T:
        known = run[~np.isnan(run)]
        assert (np.diff(known) >= -1e-6).all() and (known >= 0).all() and (known <= len(signal) - 1).all()
    return points


USUAL = table(RECORD.signal)


@pytest.mark.parametrize(
    "signal",
    [
        -RECORD.signal,
        RECORD.signal / 1e3,
        RECORD.signal * 1e3,
        RECORD.signal * 1e-30,
        RECORD.signal * 1e200,
        RECORD.signal + 1e6,
        RECORD.signal.tolist(),
    ],
    ids=["inverted", "volts", "microvolts", "tiny", "huge", "offset", "list"],
)
def test_sign_unit_and_offset_do_not_matter(signal):
    assert table(signal) == pytest.approx(USUAL, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    ("kind", "gain", "zero"),
    [("i1", 100, 0), ("u1", 150, 60), ("i2", 25000, 0), ("u2", 200, 1024), ("i8", 1e12, 0)],
)
def test_integer_samples(kind, gain, zero):
    assert table(np.rint(RECORD.signal * gain + zero).astype(kind)) == pytest.approx(
        USUAL, abs=4, nan_ok=True
    )


def test_one_nan_costs_nothing():
    signal = RECORD.signal.copy()
    signal[PEAKS[9] + 30] = np.nan
    assert table(signal) == pytest.approx(USUAL, abs=2, nan_ok=True)


@pytest.mark.parametrize("delay", [25, 70, 100, 150, 260])
@pytest.mark.parametrize("fill", [np.nan, np.inf, 0.0])
def test_nothing_inside_a_gap_or_a_flat_stretch(delay, fill):
    first, stop = PEAKS[10] + delay, PEAKS[20] + delay
    signal, outside = RECORD.signal.copy(), (first > PEAKS) | (stop <= PEAKS)
    signal[first:stop] = fill
    points, usual = table(signal, PEAKS[outside]), USUAL[:, outside]
    assert not ((points > first) & (points < stop - 1)).any()
    clear = (usual[-1] < first - 10) | (usual[0] > stop + 10)
    assert points[:, clear] == pytest.approx(usual[:, clear], abs=4, nan_ok=True)
    assert np.isnan(np.delete(table(signal), 5, axis=0)[:, 12:20]).all()  # even if beats are claimed there


@pytest.mark.parametrize(
    "where", [slice(0, 200), slice(PEAKS[9] + 170, PEAKS[9] + 171)], ids=["start", "spike"]
)
def test_a_wild_stretch_spoils_only_the_beats_beside_it(where):
    signal = RECORD.signal.copy()
    signal[where] += np.random.default_rng(0).normal(500, 300, len(signal[where]))
    far = np.abs(PEAKS - where.stop) > 1.2 * FS
    assert table(signal)[:, far] == pytest.approx(USUAL[:, far], abs=4, nan_ok=True)


@pytest.mark.parametrize("before", [0, 5, 30, 60, 100])
@pytest.mark.parametrize("after", [1, 10, 30, 80, 100])
def test_a_short_record_cut_mid_beat_reports_only_what_it_holds(before, after):
    first, stop = PEAKS[5] - before, PEAKS[8] + after
    points, usual = table(RECORD.signal[first:stop], PEAKS[5:9] - first) + first, USUAL[:, 5:9]
    assert points[:, 1:3] == pytest.approx(usual[:, 1:3], abs=5)
    assert not (np.abs(points - usual) > 8).any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.0, 5.1, np.nan])
def test_a_constant_has_no_beats_and_no_waves(method, level):
    assert table(np.full(1000, level), None, method=method).shape == (11, 0)
    assert np.isnan(np.delete(table(np.full(1000, level), [300, 600], method=method), 5, axis=0)).all()


def test_hum_alone_has_no_beats():
    assert table(np.sin(2 * np.pi * 50 * np.arange(3600) / FS), None).shape == (11, 0)


def test_a_single_beat_keeps_its_waves():
    first = PEAKS[5] - 120
    assert table(RECORD.signal[first : first + 300], [120])[:, 0] + first == pytest.approx(USUAL[:, 5], abs=5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=15)
@given(
    seed=st.integers(0, 999),
    fs=st.sampled_from([40, 90, 127.3, 360, 2500]),
    places=st.lists(st.floats(0, 1), max_size=25),
    gap=st.tuples(st.floats(0, 1), st.floats(0, 1)),
)
def test_any_peaks_in_any_noise_give_ordered_points_outside_the_gap(method, seed, fs, places, gap):
    signal = np.random.default_rng(seed).normal(size=round(4 * fs)).cumsum()
    first, stop = np.rint(np.multiply(gap, len(signal))).astype(int)
    signal[first:stop] = np.nan
    points = table(signal, np.rint(np.sort(places) * (len(signal) - 1)), fs, method)
    placed = np.delete(points, 5, axis=0)
    assert stop - first <= max(1, 0.02 * fs) or not ((placed >= first) & (placed <= stop - 1)).any()
