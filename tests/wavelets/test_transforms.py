"""The transforms against PyWavelets, SciPy and closed forms."""

import numpy as np
import pytest
import pywt
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from ecglab import wavelets
from ecglab.errors import InputError

EXACT = [name for name in pywt.wavelist(kind="discrete") if name != "dmey"]
noise = st.builds(
    lambda seed, n: np.random.default_rng(seed).normal(size=n), st.integers(0, 999), st.integers(32, 400)
)


def tone(hz, fs=360, seconds=8):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * fs)) / fs)


@given(noise, st.sampled_from(EXACT))
def test_one_level_is_pywavelets_and_comes_back(x, name):
    down = wavelets.analysis_step(x, name)
    np.testing.assert_allclose(down, pywt.dwt(x, name), atol=1e-10)
    np.testing.assert_allclose(wavelets.synthesis_step(*down, name)[: len(x)], x, atol=1e-8)


@pytest.mark.filterwarnings("ignore:Level value")
@given(noise, st.sampled_from(EXACT), st.integers(1, 5))
def test_dwt_is_wavedec_and_comes_back(x, name, level):
    coefficients = wavelets.dwt(x, name, level)
    for ours, theirs in zip(coefficients, pywt.wavedec(x, name, level=level), strict=True):
        np.testing.assert_allclose(ours, theirs)
    np.testing.assert_allclose(wavelets.idwt(coefficients, name, len(x)), x, atol=1e-7)


@pytest.mark.parametrize("family", wavelets.FAMILIES)
def test_bands_add_up_in_every_family(family):
    x = np.random.default_rng(0).normal(size=501)
    for name in wavelets.orders(family):
        bands = wavelets.decompose(x, 360, name, 4)
        np.testing.assert_allclose(sum(bands.parts.values()), x, atol=0.1 if name == "dmey" else 1e-7)
        assert sum(bands.energy_share.values()) == pytest.approx(100)


@pytest.mark.parametrize("band", wavelets.band_table(360, 5)[:-1], ids=lambda band: band.name)
def test_a_tone_falls_in_the_band_that_the_table_names(band):
    bands = wavelets.decompose(tone(np.sqrt(band.low * band.high)), 360)
    assert bands.energy_share[band.name] > 95
    assert bands.correlation[band.name] > 0.97


@pytest.mark.parametrize("fs", [128, 250, 257.3, 1000])
def test_published_bands_cover_the_same_hertz_at_any_rate(fs):
    x = tone(16, fs)
    bands = wavelets.decompose_as_published(x, fs)
    assert bands.energy_share["D4"] > 95
    assert np.corrcoef(bands["D4"], x)[0, 1] > 0.97


@given(noise, st.sampled_from([0.1, 0.25, 1 / 3]))
def test_spectrum_is_welch(x, seconds):
    expected = scipy.signal.welch(x, 90, nperseg=round(seconds * 90))
    np.testing.assert_allclose(wavelets.spectrum(x, 90, seconds), expected, atol=1e-12)


@pytest.mark.parametrize("name", wavelets.CONTINUOUS)
def test_cwt_is_the_integral_of_its_definition(name):
    x, t = np.random.default_rng(1).normal(size=1440), np.arange(1440) / 360
    psi = wavelets.wavelet_at(t, t[700], 8, name)
    assert np.sum(np.abs(psi) ** 2) / 360 == pytest.approx(1)
    assert wavelets.cwt(x, 360, [8], name).values[0, 700] == pytest.approx(
        np.sum(x * psi.conj()) / 360, abs=1e-7
    )
    assert np.fft.fftfreq(1440, 1 / 360)[np.abs(np.fft.fft(psi))[:720].argmax()] == pytest.approx(8, abs=0.25)


def test_mexican_hat_is_pywavelets():
    psi, u = pywt.ContinuousWavelet("mexh").wavefun()
    np.testing.assert_allclose(wavelets.CONTINUOUS["mexican_hat"].psi(u), psi, atol=1e-9)


@pytest.mark.parametrize("view", [wavelets.cwt, wavelets.spectrogram, wavelets.wigner_ville])
def test_each_view_follows_a_chirp(view):
    result = view(scipy.signal.chirp(np.arange(1440) / 360, 10, 4, 50), 360)
    for when, hz in ((1, 20), (3, 40)):
        column = np.abs(result.values[:, np.searchsorted(result.times, when)])
        assert result.frequencies[column.argmax()] == pytest.approx(hz, rel=0.08)


def test_wigner_ville_sums_to_the_envelope():
    x = np.random.default_rng(2).normal(size=301)
    columns = wavelets.wigner_ville(x, 100).values.sum(axis=0)
    np.testing.assert_allclose(columns, np.abs(scipy.signal.hilbert(x)) ** 2, atol=1e-9)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([], 360), "empty"),
        (([1.0], 360), "too short"),
        ((["a", "b"], 360), "numeric"),
        (([1.0, None], 360), "numeric"),
        ((np.ones((2, 64)), 360), "one-dimensional"),
        ((np.r_[np.ones(64), np.nan], 360), "NaN"),
        ((np.ones(64), 360, "db4", 7), "allow 6 levels"),
        ((np.ones(64), 360, "db4", 0), "level"),
        ((np.ones(64), 360, "db4", 2.5), "whole number"),
        ((np.ones(64), 360, "morlet"), "Unknown discrete wavelet"),
        *(((np.ones(64), fs), "fs") for fs in (0, -1, None, "360", np.nan, np.inf, True)),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        wavelets.decompose(*arguments)
