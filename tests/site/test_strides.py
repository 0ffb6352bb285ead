"""The way round a browser's limit on views gives the same rows."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.fft import next_fast_len

from ecglab import strides
from ecglab.wavelets.continuous import _fast_length


@given(st.integers(1, 40), st.lists(st.integers(0, 60), max_size=9), st.sampled_from([0, 2**31 - 1]))
def test_rows(width, starts, limit):
    signal, usual = np.random.default_rng(0).normal(size=100), strides.LARGEST_VIEW
    try:
        strides.LARGEST_VIEW = limit
        rows = strides.rows_at(signal, np.array(starts, dtype=int), width)
    finally:
        strides.LARGEST_VIEW = usual
    assert rows.shape == (len(starts), width)
    assert rows.tolist() == [signal[start : start + width].tolist() for start in starts]


@given(st.integers(1, 10**7))
def test_the_ffts_length_is_scipys(least):
    assert _fast_length(least) == next_fast_len(least)
