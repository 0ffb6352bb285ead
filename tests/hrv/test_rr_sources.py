"""An RR series from a recording, the intervals of a study, and the two noises."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecglab
from ecglab import hrv
from ecglab.errors import InputError, UndefinedError


@pytest.fixture(scope="module")
def record():
    return ecglab.simulate(40, seed=3, ventricular=0.1, muscle=0.01)


def test_annotated_beats_come_first(record):
    rr = hrv.from_recording(replace(record, signal=np.zeros(len(record.signal))))
    assert rr.intervals == pytest.approx(np.diff(record.truth.peaks) / record.fs)
    assert "V" in rr.symbols
    assert "annotated" in rr.notes[0]


@pytest.mark.parametrize(
    "marks", [None, ecglab.Annotations(np.array([5]), np.array(["+"]), np.array(["(N"]))]
)
def test_without_annotated_beats_they_are_detected(record, marks):
    rr = hrv.from_recording(replace(record, annotations=marks))
    assert rr.intervals == pytest.approx(np.diff(record.truth.peaks) / record.fs, abs=0.03)
    assert "detect" in rr.notes[0]


@pytest.mark.parametrize("annotated", [True, False])
def test_no_interval_crosses_a_gap(record, annotated):
    signal = np.where((record.times > 10) & (record.times < 14), np.nan, record.signal)
    rr = hrv.from_recording(
        replace(record, signal=signal, annotations=record.annotations if annotated else None)
    )
    assert ((rr.times <= 10) | (rr.starts >= 14)).all()
    assert (~rr.adjacent).sum() == 1


def test_what_is_no_ecg_is_refused(record):
    with pytest.raises(InputError, match="must be a Recording"):
        hrv.from_recording(record.signal)
    with pytest.raises(UndefinedError, match="at least 2 beats"):
        hrv.from_recording(ecglab.Recording(np.zeros(3600), 360.0))


def test_a_study_keeps_all_of_fibrillation_and_only_that():
    rr = ecglab.simulate_rr(300, fibrillation=(100, 200))
    assert hrv.study_intervals(rr).times == pytest.approx(rr.times[rr.rhythms == "AFIB"])


def test_a_study_of_sinus_rhythm_drops_early_beats():
    rr = ecglab.simulate_rr(300, ventricular=0.05)
    assert hrv.study_intervals(rr).times == pytest.approx(
        rr.times[(rr.symbols == "N") & (rr.start_symbols == "N")]
    )


@pytest.mark.parametrize(("kind", "slope"), [("white", 0), ("1/f", -1)])
def test_noise_has_its_spectral_slope(kind, slope):
    power = np.abs(np.fft.rfft(hrv.noise(kind, 20_000))[1:]) ** 2
    assert np.polyfit(np.log(np.arange(1, 10_001)), np.log(power), 1)[0] == pytest.approx(slope, abs=0.05)


@given(st.sampled_from(list(hrv.NOISES)), st.integers(2, 500), st.integers(0, 99))
def test_noise_is_standardised(kind, length, seed):
    x = hrv.noise(kind, length, seed)
    assert (len(x), x.mean(), x.std()) == pytest.approx((length, 0, 1), abs=1e-9)
