import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.ndimage import gaussian_filter1d

from ecglab.wavelets import dyadic_transform, maxima_pairs, modulus_maxima, scale_width


@pytest.mark.parametrize("fs", [128, 360, 2000])
def test_a_bump_gives_the_closed_form_at_any_rate(fs):
    t, width = np.arange(-fs, fs) / fs, 0.03
    both = np.hypot(width, scale_width(4))  # two Gaussians convolve to a third
    transform = dyadic_transform(np.exp(-0.5 * (t / width) ** 2), fs, 4)
    assert transform == pytest.approx(-t * width / both**3 * np.exp(-0.5 * (t / both) ** 2), abs=0.02)
    pairs = maxima_pairs(transform, 1)
    assert pairs.crossing == pytest.approx([fs])
    assert t[[*pairs.first, *pairs.second]] == pytest.approx([-both, both], abs=1 / fs)


def test_it_agrees_with_scipy_up_to_the_ends():
    x = np.random.default_rng(0).normal(size=500)
    expected = 360 * gaussian_filter1d(x, 360 * scale_width(3), order=1, mode="nearest")
    assert dyadic_transform(x, 360, 3) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("fs", [40, 90, 360])
def test_the_finest_scale_is_the_slope(fs):
    assert dyadic_transform(3 * np.arange(50) / fs, fs, 0)[5:-5] == pytest.approx(3)
    assert not dyadic_transform(np.full(3, 0.1), fs, 5).any()


@given(arrays(float, st.integers(2, 40), elements=st.integers(-3, 3)))
def test_each_lobe_has_one_maximum_and_each_pair_a_crossing(w):
    lobes = [lobe for lobe in np.split(w, 1 + np.flatnonzero(np.diff(np.sign(w)))) if lobe.any()]
    assert np.abs(w[modulus_maxima(w)]).tolist() == [np.abs(lobe).max() for lobe in lobes]
    pairs = maxima_pairs(w)
    assert ((pairs.first < pairs.crossing) & (pairs.crossing < pairs.second)).all()
    assert np.interp(pairs.crossing, np.arange(len(w)), w) == pytest.approx(0)
