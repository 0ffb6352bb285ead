"""A single column is a signal, for every function that takes one."""

import numpy as np
import pandas as pd
import pytest

import ecglab
from ecglab import detectors
from ecglab.errors import InputError
from ecglab.validate import as_numbers

FORMS = {
    "column": lambda x: x[:, None],
    "row": lambda x: x[None, :],
    "frame": lambda x: pd.DataFrame({"ecg": x}),
    "lists": lambda x: x[:, None].tolist(),
    "one of two": lambda x: np.column_stack([x, -x])[:, :1],
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_single_column_is_a_signal(clean, form):
    for method in detectors.METHODS:
        peaks = ecglab.detect(form(clean.signal), 360, method)
        np.testing.assert_array_equal(peaks, ecglab.detect(clean.signal, 360, method))
    waves = ecglab.delineate(form(clean.signal), 360, form(clean.truth.peaks))
    np.testing.assert_array_equal(waves.t_peak, ecglab.delineate(clean.signal, 360, clean.truth.peaks).t_peak)


def test_a_masked_column_keeps_its_gaps():
    column = np.ma.masked_equal([[1], [9], [3]], 9)
    np.testing.assert_array_equal(as_numbers(column, "signal"), [1, np.nan, 3])


@pytest.mark.parametrize(
    ("signal", "advice"),
    [
        (np.zeros((3600, 2)), r"\[:, 0\] takes the first of its 2 columns"),
        (np.zeros((12, 3600)), r"\[0\] takes the first of its 12 rows"),
        (pd.DataFrame({"time": ["0:00"] * 3600, "ecg": 0.0}), "its columns are 'time', 'ecg'"),
    ],
)
def test_several_columns_are_named(signal, advice):
    with pytest.raises(InputError, match=f"one lead at a time: {advice}"):
        ecglab.detect(signal, 360)
