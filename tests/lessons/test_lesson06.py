"""What lesson 06 says is true, and right answers written another way pass."""

import re

import numpy as np
import pytest

import ecglab
from ecglab.waves import paper


def crossing_by_interpolation(w, first, second):
    n = first + np.flatnonzero(np.diff(np.sign(w[first : second + 1])))[0]
    order = np.argsort(w[n : n + 2])
    return np.interp(0, w[n + order], n + order)


def edges_without_loops(w, first, second, fraction):
    before = np.flatnonzero(abs(w[:first] / w[first]) <= fraction)
    after = np.flatnonzero(abs(w[second:] / w[second]) <= fraction)
    return [before[-1], second + after[0]]


def lengths_by_trying(positions, count):
    fitting = np.flatnonzero(np.searchsorted(positions, np.arange(positions[-1] + 1)) == count)
    return fitting[0], fitting[-1]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("opposite_pair", lambda w, a, b: np.sort(a + np.argsort(w[a:b])[[0, -1]])),
        ("zero_crossing", crossing_by_interpolation),
        ("wave_edges", edges_without_loops),
        ("mean_intervals", lambda p, a, b, t, fs: [x[x > 0].mean() / fs for x in (a - p, b - a, t - a)]),
        ("lengths_that_fit", lengths_by_trying),
    ],
)
def test_other_right_answers(name, answer, capsys):
    ecglab.check(name, answer)
    ecglab.check_hidden(name, answer)
    assert capsys.readouterr().out.count("Right on all") == 2


def test_the_published_window_misses_every_t_and_300_ms_finds_them():
    explorer = ecglab.explore.delineation(start=10)
    assert "P found in 3 of 3 beats, and T in 0." in explorer.status
    explorer.set(t_window=0.3)
    assert "T in 3." in explorer.status


def test_p_is_too_long_until_the_scale_or_the_fraction_changes():
    record = ecglab.simulate(seconds=20, muscle=0.008)

    def p(**settings):
        waves = ecglab.delineate(record.signal, 360, method="modulus_maxima", **settings)
        return ecglab.waves.intervals(waves, 360).means["P"]

    assert p() == pytest.approx(0.18, abs=0.01)
    assert 0.098 < p(wave_level=3) < p() - 0.02
    assert 0.098 < p(wave_fraction=0.4) < p() - 0.02


def test_only_the_published_method_finds_p_in_fibrillation():
    explorer = ecglab.explore.delineation("fibrillating", start=10)
    assert int(re.search(r"P found in (\d+)", explorer.status)[1]) > 0
    explorer.set(method="multiscale")
    assert "P found in 0 " in explorer.status


def test_the_pencil_audit():
    row = paper.TABLE[0]
    assert row.qrs / 2 + row.st + row.t / 2 == pytest.approx(290, abs=5)
    assert row.beats * row.rr * 0.36 == pytest.approx(61_000, abs=500)
    assert np.sum([(row.beats, row.found) for row in paper.TABLE], axis=0).tolist() == [3036, 2976]


def test_the_audit_against_the_data(physionet):
    marks = [ecglab.load(row.record, stop=170).annotations.between(0, 60_000) for row in paper.TABLE]
    assert [len(found) for found in marks] == [row.beats for row in paper.TABLE]
    assert sum(len(found.beats) for found in marks) == 2995
