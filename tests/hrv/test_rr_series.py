"""Building RR series, looking at them, and the mistakes of unit."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecglab
from ecglab import hrv
from ecglab.errors import InputError, UndefinedError
from ecglab.recording import Annotations, RRSeries

RR = 0.8 + 0.03 * np.random.default_rng(0).normal(size=400)
IN_SECONDS = [
    hrv.time_measures, hrv.poincare, hrv.welch, hrv.lomb_scargle, hrv.clean, hrv.flag_artefacts,
    hrv.detrend, hrv.trend, hrv.resample_evenly, hrv.histogram, hrv.listing,
]  # fmt: skip
IN_ANY_UNIT = [hrv.sample_entropy, hrv.approximate_entropy, hrv.multiscale_entropy, hrv.dfa]


def marks(*rows):
    return Annotations(*(np.array(column) for column in zip(*((*row, "")[:3] for row in rows), strict=True)))


def test_each_interval_is_timed_and_labelled_by_its_beats():
    series = hrv.from_peaks([50, 150, 210, 350], 100, labels=["N", "N", "V", "N"])
    assert hrv.listing(series).rows[1] == pytest.approx((1.5, "N", 0.6, "V", 2.1))
    assert hrv.listing(series).text.splitlines()[3].split() == ["2.100", "V", "1.400", "N", "3.500"]
    assert hrv.normal_to_normal(series).intervals.tolist() == [1.0]
    assert "385 more" in repr(hrv.listing(RR))


@given(st.sets(st.integers(0, 59), min_size=2), st.sets(st.integers(0, 59), max_size=8))
def test_exactly_the_intervals_that_touch_a_gap_are_left_out(peaks, lost):
    peaks, signal = sorted(peaks), np.zeros(60)
    signal[list(lost)] = np.nan
    whole = [b for a, b in pairwise(peaks) if not any(a <= i <= b for i in lost)]
    assert hrv.from_peaks(peaks, 1, signal=signal).times.tolist() == whole


def test_annotations_give_beats_only_once_and_nothing_across_flutter():
    annotations = marks(
        (0, "+", "(N"), (10, "N"), (50, "~"), (110, "N"), (110, "N"), (200, "V"), (220, "["), (250, "!"),
        (400, "]"), (410, "+", "(AFIB"), (450, "N"), (520, "N"),
    )  # fmt: skip
    series = hrv.from_annotations(annotations, 100)
    assert series.intervals.tolist() == [1.0, 0.9, 0.7]
    assert series.rhythms.tolist() == ["N", "N", "AFIB"]
    assert series.adjacent.tolist() == [True, False]
    assert "1 of 4" in series.notes[0]


def test_record_100_has_its_annotated_intervals(physionet):
    record = ecglab.load("mitdb/100")
    series = hrv.from_annotations(record.annotations, record.fs)
    assert hrv.listing(series).text.splitlines()[1].split() == ["0.214", "N", "0.814", "N", "1.028"]
    assert len(series) == 2272
    ectopic = (series.symbols != "N") | (series.start_symbols != "N")
    assert len(hrv.normal_to_normal(series)) == 2272 - 2 * 34
    by_timing = hrv.flag_artefacts(series, 0.15, use_labels=False)
    assert by_timing[ectopic].mean() > 0.9
    assert by_timing[~ectopic].mean() < 0.005


def test_a_missed_or_false_beat_spoils_only_its_own_intervals():
    reference = np.arange(100, 1100, 100)
    result = hrv.compare_intervals([100, 202, 300, 500, 600, 650, 700, 800, 900, 1000], reference, 100)
    assert result.times.tolist() == [2, 3, 6, 8, 9, 10]
    assert result.errors == pytest.approx([0.02, -0.02, 0, 0, 0, 0])
    assert repr(result) == "6 of 9 reference intervals found: RMS error 11.5 ms, largest 20.0 ms"


@pytest.mark.parametrize("fs", [128, 250, 360, 1000])
def test_histogram_of_evenly_spread_intervals_is_no_comb(fs):
    result = hrv.histogram(np.append(np.arange(fs, fs // 2, -1) / fs, 500))
    assert len(set(result.counts[:-1])) == 1
    assert result.beyond == 1


def test_histogram_agrees_with_numpy():
    result = hrv.histogram(RR, 0.02)
    assert result.counts.tolist() == np.histogram(RR, result.edges)[0].tolist()
    assert result.counts.sum() == len(RR)


@pytest.mark.parametrize("measure", IN_SECONDS)
@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (RR * 1000, "milliseconds"),
        (RRSeries(np.cumsum(RR), RR * 1000), "milliseconds"),
        (np.rint(RR * 128).astype(int), "samples"),
        (np.cumsum(RR), "peak times"),
        (np.cumsum(RR) - RR[0], "peak times"),
        (5000 + np.cumsum(RR), "peak times"),
        (np.rint(np.cumsum(RR) * 360), "sample indices"),
        (RR / 360, "twice"),
        (RR - RR.mean(), "positive"),
    ],
)
def test_a_wrong_unit_is_named(measure, wrong, cause):
    with pytest.raises(InputError, match=cause):
        measure(wrong)


@pytest.mark.parametrize("measure", IN_SECONDS + IN_ANY_UNIT)
def test_every_measure_takes_long_gaps_and_refuses_what_it_cannot_use(measure):
    gappy = np.tile(RR, 4)
    gappy[[0, 100, 900]] = 40, 900, 15
    assert repr(measure(gappy)) == repr(measure(RRSeries(np.cumsum(gappy), gappy)))
    with pytest.raises(UndefinedError, match="too short"):
        measure([])
    with pytest.raises(InputError, match="index 400"):
        measure(np.append(RR, np.nan))
    with pytest.raises(InputError, match="from_peaks"):
        measure(ecglab.Recording(RR, 360))


def test_a_slowing_heart_is_not_taken_for_peak_times():
    assert hrv.time_measures(np.linspace(0.4, 2.4, 50)).mean_rr == pytest.approx(1.4)
    assert hrv.time_measures([0.6, 0.8, 1.0]).rmssd == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hrv.from_peaks([0.2, 1.1], 360), "seconds"),
        (lambda: hrv.from_peaks([5], 360), "at least 2 beats"),
        (lambda: hrv.from_peaks([5, 5, 300], 360), "twice"),
        (lambda: hrv.from_peaks([5, 300], 360, labels=["N"]), "each of the 2"),
        (lambda: hrv.from_annotations(None, 360), "no annotations"),
        (lambda: hrv.normal_to_normal(hrv.from_peaks([5, 300], 360)), "no beat labels"),
        (lambda: hrv.compare_intervals([5], [5, 300], 360), "no interval"),
        (lambda: hrv.flag_artefacts(RR, 20), "fraction"),
        (lambda: hrv.flag_artefacts(RR, shortest=300), "seconds"),
        (lambda: hrv.clean(RR, flagged=RR > 0), "Every interval"),
        (lambda: hrv.clean(RR, flagged=[3, 4]), "True or False"),
        (lambda: hrv.poincare(hrv.clean(RR)), "Pass its series"),
        (lambda: hrv.detrend(RR, "cubic"), "Choose from"),
        (lambda: hrv.detrend(RR[:20], "wavelet"), "too short"),
    ],
)
def test_bad_arguments_are_explained(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
