import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import ecglab
from ecglab.errors import InputError
from ecglab.scoring import total

positions = st.lists(st.integers(0, 600), max_size=14).map(sorted)


@settings(max_examples=200)
@given(positions, positions)
def test_makes_as_many_pairs_as_the_best_assignment(peaks, beats):
    near = np.abs(np.subtract.outer(peaks, beats)) <= 54
    result = ecglab.score(peaks, beats, 360)
    assert result.tp == near[linear_sum_assignment(near, maximize=True)].sum()
    assert (np.abs(result.found - result.matched) <= 54).all()
    assert sorted([*result.found, *result.false]) == peaks
    assert sorted([*result.matched, *result.missed]) == beats


def test_the_nearer_of_two_detections_is_the_match():
    result = ecglab.score([60, 101, 140], [100], 360)
    assert (result.found.tolist(), result.false.tolist()) == ([101], [60, 140])


def test_only_beats_count_and_flutter_is_left_out():
    symbols = np.array(["+", "N", "~", "[", "!", "]", "V"])
    marks = ecglab.Annotations(np.arange(7) * 200, symbols, np.full(7, ""))
    result = ecglab.score([200, 400, 700, 800, 1200], marks, 360)
    assert (result.tp, result.fn, result.false.tolist()) == (2, 0, [400])


def test_rates_come_from_summed_counts_and_are_never_a_silent_zero():
    both = total([ecglab.score([0], [0], 360), ecglab.score([0], [0, 400, 800], 360)])
    assert (both.sensitivity, both.predictivity, both.f1) == (50, 100, pytest.approx(200 / 3))
    assert np.isnan(ecglab.score([], [5], 360).predictivity)


@pytest.mark.parametrize(
    ("peaks", "reference", "cause"),
    [([0.5], [1], "seconds"), ([5, 1], [1], "order"), ([1], None, "no annotations")],
)
def test_bad_input(peaks, reference, cause):
    with pytest.raises(InputError, match=cause):
        ecglab.score(peaks, reference, 360)
