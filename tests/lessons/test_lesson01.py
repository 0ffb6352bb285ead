"""What lesson 01 says is true, and right answers written another way pass."""

import numpy as np
import pytest

import ecglab


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("sample_times", lambda count, fs: [n / fs for n in range(count)]),
        ("sample_times", lambda count, fs: np.linspace(0, count / fs, count, endpoint=False)),
        ("to_millivolts", lambda counts, gain, zero: counts / gain - zero / gain),
        ("rising_crossings", lambda x, t: [n for n in range(1, len(x)) if x[n - 1] < t <= x[n]]),
        ("mean_heart_rate", lambda beats, fs: 60 * (len(beats) - 1) / ((beats[-1] - beats[0]) / fs)),
        ("snr_db", lambda noisy, clean: 20 * np.log10(np.std(clean) / np.std(clean - noisy))),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


def test_twice_the_hum_costs_six_decibels():
    quiet, loud = (float(ecglab.explore.signal(hum=hum).status.split()[-2]) for hum in (0.1, 0.2))
    assert quiet - loud == pytest.approx(6, abs=0.15)


def test_no_threshold_mends_the_wander():
    record = ecglab.simulate(seconds=30, seed=1, wander=0.9)
    tallest_t = np.nanmax(np.interp(record.truth.waves.t_peak, np.arange(len(record.signal)), record.signal))
    assert tallest_t > record.signal[record.truth.peaks].min()
