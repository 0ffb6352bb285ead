"""The quick ways of filtering and of taking medians give what the plain ways give."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import correlate1d

from ecglab.detectors.adaptive import filters
from ecglab.detectors.windows import Nearby


@given(st.one_of(st.integers(1, 300), st.integers(24_500, 24_700)), st.integers(0, 40), st.integers(1, 12))
def test_the_filters_agree_with_scipy(length, margin, step):
    rng = np.random.default_rng(length)
    signal, long, short = (rng.normal(size=n) for n in (length, 2 * margin + 1, 3))
    expected = [correlate1d(signal, taps, mode="nearest") for taps in (long, short)]
    np.testing.assert_allclose(filters.correlate(signal, long, short), expected, atol=1e-10)
    np.testing.assert_allclose(filters.decimate(signal, long, step), expected[0][::step], atol=1e-10)


@pytest.mark.parametrize("size", [40, 900])
@pytest.mark.parametrize("count", [5, 16, 19])
def test_a_median_is_the_middle_one_of_the_neighbours(size, count):
    rng = np.random.default_rng(0)
    times, values = rng.choice([1, 2, 40], size, p=[0.6, 0.35, 0.05]).cumsum(), rng.normal(size=size)
    near = Nearby(times, np.arange(times[-1]), count, 15)
    expected = [
        sorted(values[first : first + n])[n // 2] if n else np.nan
        for first, n in zip(near.first, near.counts, strict=True)
    ]
    np.testing.assert_array_equal(near.median(values), expected)
