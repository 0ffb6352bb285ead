"""Spectra against sinusoids of known power, and against SciPy."""

import numpy as np
import pytest
from scipy import signal

from ecglab import hrv
from ecglab.errors import UndefinedError
from ecglab.recording import RRSeries

WAVES = {"VLF": (0.02, 0.03), "LF": (0.1, 0.04), "HF": (0.22, 0.02)}  # hertz, and amplitude in seconds
POWERS = {band: amplitude**2 / 2 for band, (_, amplitude) in WAVES.items()}
both = pytest.mark.parametrize("spectrum", [hrv.welch, hrv.lomb_scargle])


def beating(seconds, mean=0.8):
    """A heart whose interval, at the time that it ends, is the mean plus WAVES."""
    times, interval = [0.0], mean
    while times[-1] < seconds:
        for _ in range(4):
            interval = mean + sum(
                a * np.sin(2 * np.pi * f * (times[-1] + interval)) for f, a in WAVES.values()
            )
        times.append(times[-1] + interval)
    return RRSeries(np.array(times[1:]), np.diff(times))


@both
@pytest.mark.parametrize(("seconds", "mean"), [(300, 0.8), (1000, 0.5), (1000, 1.0)])
def test_known_power_is_recovered(spectrum, seconds, mean):
    result = spectrum(beating(seconds, mean))
    assert result.powers == pytest.approx(POWERS, rel=0.05)
    assert result.lf_hf == pytest.approx(4, rel=0.06)
    assert result.frequencies[result.density.argmax()] == pytest.approx(0.1, abs=0.003)


@both
def test_a_long_gap_neither_adds_nor_dilutes_power(spectrum):
    series = beating(2400)
    result = spectrum(series.select((series.times < 700) | (series.times > 1500)))
    assert result.powers == pytest.approx(POWERS, rel=0.08)


@both
def test_removed_beats_leave_the_frequencies_where_they_were(spectrum):
    series = beating(900)
    result = spectrum(series.select(np.random.default_rng(0).random(len(series)) > 0.03))
    assert result.powers == pytest.approx(POWERS, rel=0.12)


@both
def test_a_gap_left_in_as_one_long_interval_is_still_a_gap(spectrum):
    intervals = beating(1200).intervals
    assert spectrum(np.insert(intervals, 700, 200)).powers == pytest.approx(POWERS, rel=0.08)


@both
def test_the_level_that_detrending_takes_away_does_not_scale_the_power(spectrum):
    series = beating(600, 1.1)
    assert spectrum(series.with_intervals(series.intervals - 0.4)).powers == pytest.approx(
        spectrum(series).powers
    )


def test_one_welch_window_equals_scipy():
    series = beating(700)
    even = hrv.resample_evenly(series).intervals
    expected = signal.welch(even, 4, nperseg=len(even))[1]
    assert hrv.welch(series, 800).density == pytest.approx(expected, abs=1e-12)


def test_untapered_lomb_scargle_equals_scipy():
    series = beating(1700)
    result = hrv.lomb_scargle(series, 3000, taper=False)
    centred = series.intervals - series.intervals.mean()
    power = signal.lombscargle(series.times, centred, 2 * np.pi * result.frequencies[1::7])
    assert result.density[1::7] == pytest.approx(2 * series.intervals.mean() * power, rel=1e-6, abs=1e-12)


@both
def test_too_short_or_constant_says_so(spectrum):
    with pytest.raises(UndefinedError, match="too short"):
        spectrum(beating(20))
    minute = spectrum(beating(60))
    assert minute.hf == pytest.approx(POWERS["HF"], rel=0.1)
    assert "VLF needs" in repr(minute)
    with pytest.raises(UndefinedError, match="VLF"):
        _ = minute.vlf
    with pytest.raises(UndefinedError, match="LF/HF"):
        _ = spectrum([0.8] * 400).lf_hf
