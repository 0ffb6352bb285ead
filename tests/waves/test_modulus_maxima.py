import numpy as np
import pytest

import ecglab
from ecglab.detectors import run
from ecglab.scoring import total
from ecglab.wavelets import dyadic_transform, scale_width
from ecglab.waves import modulus_maxima, paper


@pytest.mark.parametrize("fs", [90, 250, 360, 1000])
@pytest.mark.parametrize("sign", [1, -1])
def test_it_finds_simulated_beats_at_any_rate(fs, sign):
    record = ecglab.simulate(15, fs, wander=0.5, hum=0.1)
    trace = run(sign * record.signal, fs, "modulus_maxima")
    assert trace.peaks == pytest.approx(record.truth.peaks, abs=max(1, 0.008 * fs))
    assert {len(stage) for stage in trace.stages.values()} == {len(record.signal)}


def test_one_spike_hides_every_beat():
    signal = ecglab.simulate(15).signal
    signal[2000:2005] += 30
    assert ecglab.detect(signal, 360, "modulus_maxima") == pytest.approx([2002], abs=2)


def test_the_fractions_of_a_gaussian_bump_are_where_the_formula_says():
    t, width = np.arange(-1000, 1000) / 1000, 0.02
    transform = dyadic_transform(np.exp(-0.5 * (t / width) ** 2), 1000, 1)
    sigma = 1000 * np.hypot(width, scale_width(1))
    # u exp((1 - u²) / 2) is 0.25 at u = 2.339, and 0.05 at u = 3.035.
    onset, offset = modulus_maxima.qrs_bounds(transform, 1000, [1000])
    assert [*onset, *offset] == pytest.approx(1000 + 2.339 * sigma * np.array([-1, 1]), abs=1)
    wave = modulus_maxima.find_waves(transform, ([900], [1100]), ([0], [1999]))
    assert wave[:, 0] == pytest.approx(1000 + 3.035 * sigma * np.array([-1, 0, 1]), abs=1)


@pytest.mark.parametrize("fs", [128, 360, 1000])
def test_only_the_wide_window_holds_the_t_wave(fs):
    record = ecglab.simulate(15, fs)
    truth = record.truth.waves
    published, wide = (
        ecglab.delineate(record.signal, fs, method="modulus_maxima", t_window=window)
        for window in (modulus_maxima.T_WINDOW, modulus_maxima.WIDE_T_WINDOW)
    )
    assert not (np.abs(published.t_peak - truth.t_peak) < 0.03 * fs).any()
    for name in ("p_peak", "qrs_onset", "qrs_offset", "t_peak"):
        assert getattr(wide, name)[1:-1] == pytest.approx(getattr(truth, name)[1:-1], abs=0.03 * fs), name


def test_the_table_adds_up_to_the_printed_totals():
    assert [sum(row.beats for row in paper.TABLE), sum(row.found for row in paper.TABLE)] == [3036, 2976]


def test_the_papers_records(physionet):
    scores = []
    for row in paper.TABLE:
        record = ecglab.load(row.record, lead=row.lead, stop=paper.COUNTED_SAMPLES / 360)
        assert len(record.annotations) == row.beats
        scores.append(
            ecglab.score(ecglab.detect(record.signal, 360, "modulus_maxima"), record.annotations, 360)
        )
    assert total(scores).sensitivity >= 98.0 and total(scores).predictivity >= 99.5
