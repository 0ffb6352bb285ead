"""What lesson 07 says is true, and right answers written another way pass."""

import statistics

import numpy as np
import pytest

import ecglab
from ecglab import hrv


def pairwise_rmssd(rr, good):
    squares = [(rr[i + 1] - rr[i]) ** 2 for i in range(len(rr) - 1) if good[i] and good[i + 1]]
    return (sum(squares) / len(squares)) ** 0.5


def counted_grid(times, rr, rate):
    return np.interp(times[0] + np.arange(int((times[-1] - times[0]) * rate) + 1) / rate, times, rr)


def far_by_ratio(rr, threshold):
    return [abs(x / statistics.median(rr[max(i - 5, 0) : i + 6]) - 1) > threshold for i, x in enumerate(rr)]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("timed_intervals", lambda p, fs: [list(p[1:] / fs), list((p[1:] - p[:-1]) / fs)]),
        ("far_from_median", far_by_ratio),
        ("rmssd", pairwise_rmssd),
        ("rmssd", lambda rr, good: np.nanmean(np.diff(np.where(good, rr, np.nan)) ** 2) ** 0.5),
        ("resample_rr", counted_grid),
        (
            "power_in_band",
            lambda f, s, low, high: sum(s[slice(*f.searchsorted([low, high]))]) * np.diff(f)[0],
        ),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


def test_two_early_beats_double_rmssd_and_harsh_cleaning_shrinks_it():
    rr = ecglab.simulate_rr(seconds=300, seed=1, ventricular=0.01)
    assert (rr.symbols == "V").sum() == 2
    stages = [rr, *(hrv.clean(rr, threshold=t, use_labels=False).series for t in (0.2, 0.03))]
    measures = [hrv.time_measures(series) for series in stages]
    assert [round(1000 * m.rmssd) for m in measures] == [68, 32, 20]
    assert [1000 * m.sdnn for m in measures[:2]] == pytest.approx([50, 36], abs=0.6)


def test_detrending_the_recovery():
    rr = ecglab.simulate_rr(seconds=300, seed=1, heart_rate=lambda t: 70 + 50 * np.exp(-t / 50))
    raw = hrv.time_measures(rr)
    for method in hrv.DETRENDING_METHODS:
        flat = hrv.time_measures(hrv.detrend(rr, method))
        assert (flat.sdnn < raw.sdnn / 3) == (method != "linear")
        assert flat.rmssd == pytest.approx(raw.rmssd, rel=0.01)
    assert hrv.welch(hrv.detrend(rr, smoothing=2)).lf < 0.2 * hrv.welch(rr).lf


def test_the_slow_hour_has_more_fast_variation(physionet):
    day = hrv.clean(ecglab.load_rr("nsrdb/16265")).series
    fast, slow = (hrv.time_measures(day.crop(3600 * hour, 3600 * (hour + 1))) for hour in (4, 20))
    assert slow.rmssd > 2 * fast.rmssd
    assert hrv.time_measures(day).sdnn > max(fast.sdnn, slow.sdnn)
