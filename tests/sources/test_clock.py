"""The rate and the gaps that a column of times reveals."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import ecglab
from ecglab.errors import FormatError
from ecglab.sources.files.channels import Channel

LATE = datetime(2026, 12, 31, 23, 59, 57)


def stamp(pattern):
    return lambda t: (LATE + timedelta(seconds=t)).strftime(
        pattern.replace("%f", f"{round(t % 1, 6):.3f}"[2:])
    )


def table(times, signal, style=str):
    return ["time\tecg", *(f"{style(t)}\t{x}" for t, x in zip(times, signal, strict=True))]


@pytest.mark.parametrize(
    "style",
    [
        lambda t: f"{t:.3f}",
        lambda t: f"{t:.2f}",  # so coarse that times repeat
        lambda t: f"{1.7e9 + t:.3f}",
        lambda t: f"{1.7e12 + t * 1e3:.0f}",
        lambda t: f"{t * 1e6:.0f}",
        lambda t: f"{1.7e18 + t * 1e9:.0f}",
        lambda t: f"{46000.5 + t / 86400:.10f}",
        stamp("%Y-%m-%dT%H:%M:%S.%fZ"),
        stamp("%d %b %Y %H:%M:%S,%f"),
        stamp("[%H:%M:%S.%f %d/%m/%Y]"),
        stamp("%I:%M:%S.%f %p"),
        stamp("%M:%S.%f"),
        stamp("%H:%M:%S"),
    ],
)
def test_256_hz_in_any_notation(ecg, saved, style):
    signal = ecg(256, 8)
    record = ecglab.load(saved(table(np.arange(len(signal)) / 256, signal, style)))
    assert record.fs == 256
    assert_array_equal(record.signal, signal)


def test_an_odd_rate_is_not_rounded_away(ecg, saved):
    times = np.round(np.arange(len(ecg())) / 247.3, 3)
    assert ecglab.load(saved(table(times, ecg()))).fs == pytest.approx(247.3, abs=0.05)


@given(st.lists(st.tuples(st.integers(20, 1700), st.integers(1, 300)), min_size=1, max_size=4))
def test_rows_that_were_lost_become_gaps(ecg, saved, losses):
    expected = ecg(256, 8)
    for first, count in losses:
        expected[first : first + count] = np.nan
    kept = np.flatnonzero(np.isfinite(expected))
    record = ecglab.load(saved(table(np.round(kept / 256, 3), expected[kept])))
    assert record.fs == 256
    assert_array_equal(record.signal, expected)


@pytest.mark.parametrize("batch", [8, 73])
@pytest.mark.parametrize("lost", [0, 3.0])
def test_times_of_arrival_in_batches(ecg, saved, batch, lost):
    signal = ecg(250, 30)
    batches = np.arange(len(signal)) // batch
    delays = np.random.default_rng(0).uniform(0, 0.02, batches[-1] + 1)
    times = (batches + 1) * batch / 250 + delays[batches] + lost * (batches > batches[-1] // 2)
    record = ecglab.load(saved(table(np.round(times, 3), signal)))
    assert record.fs == pytest.approx(250, rel=0.003)
    assert np.isnan(record.signal).sum() / 250 == pytest.approx(lost, abs=0.05)
    assert_array_equal(record.signal[np.isfinite(record.signal)], signal)


@pytest.mark.parametrize("marks", [50, 200, 800])
@pytest.mark.parametrize("timed", [False, True])
def test_leads_off_lasts_as_long_as_the_clock_says_however_fast_it_is_printed(ecg, saved, marks, timed):
    expected = ecg()
    expected[500:700] = np.nan
    lines = [f"{7000 + 4 * i},{x}" for i, x in enumerate(expected)]
    lines[500:700] = [f"{9000 + 800 * k // marks}," * timed + "!" for k in range(marks)]
    record = ecglab.load(saved(lines))
    assert record.fs == 250
    assert_array_equal(record.signal, expected)


def test_garbled_times_and_a_clock_that_starts_again(ecg, saved):
    times = 90_000 + np.arange(len(ecg())) * 4
    times[[0, 300, 600]] = 12, 9, 9_120_091_204
    times[1000:] -= 93_000
    record = ecglab.load(saved(table(times, ecg())))
    assert record.fs == 250
    assert_array_equal(record.signal, ecg())
    assert any("2 parts were joined" in note for note in record.notes)


def test_a_header_that_the_times_contradict(ecg, saved):
    record = ecglab.load(saved(["fs = 1000", "t (s),ecg", *(f"{i / 250},{x}" for i, x in enumerate(ecg()))]))
    assert record.fs == 250
    assert any("header gives 1000 Hz" in note for note in record.notes)


def test_newest_first_is_refused(ecg, saved):
    with pytest.raises(FormatError, match="backwards"):
        ecglab.load(saved(table(np.arange(len(ecg()))[::-1] / 250, ecg())))


@given(
    st.dictionaries(st.integers(1, 49), st.integers(1, 9), max_size=6), st.integers(0, 49), st.integers(1, 99)
)
def test_any_slice_of_a_channel_with_gaps(gaps, first, count):
    before, lengths = np.array(sorted(gaps.items()), dtype=int).reshape(-1, 2).T
    expected = np.insert(np.arange(50.0), np.repeat(before, lengths), np.nan)
    channel = Channel.of(np.arange(50), "", "", None).with_gaps(before, lengths)
    stop = min(channel.length, first + count)
    assert channel.length == len(expected)
    assert_array_equal(channel.read(first, stop), expected[first:stop])


@given(
    packet=st.sampled_from([(130, 73), (250, 32), (500, 128)]),
    jitter=st.sampled_from([0.004, 0.01, 0.015]),
    drift=st.sampled_from([1, 1.005, 0.99]),
    lost=st.sets(st.integers(12, 40), max_size=3),
    seed=st.integers(0, 99),
)
def test_jitter_between_packets_is_no_gap_but_a_lost_packet_is(ecg, saved, packet, jitter, drift, lost, seed):
    fs, rows = packet
    expected = ecg(fs, 30)
    packets, places = np.divmod(np.arange(len(expected)), rows)
    delays = np.random.default_rng(seed).uniform(0, 3 * jitter, packets[-1] + 1)
    times = (packets * rows + places * drift) / fs + delays[packets]
    expected[np.isin(packets, list(lost))] = np.nan
    kept = np.isfinite(expected)
    record = ecglab.load(saved(table(np.round(times[kept], 4), expected[kept])))
    assert record.fs == pytest.approx(fs, rel=0.002)
    assert_array_equal(record.signal[np.isfinite(record.signal)], expected[kept])
    assert np.isnan(record.signal).sum() == pytest.approx(np.sum(~kept), rel=0.1)


@given(
    turn=st.sampled_from([16, 256]),
    losses=st.dictionaries(st.integers(1, 70), st.integers(1, 15), max_size=8),
    above=st.sampled_from(["nSeq\tI1\tA2", ""]),
)
def test_counts_that_a_wrapping_counter_skips_are_gaps(ecg, saved, turn, losses, above):
    expected = np.rint(ecg() * 200 + 512)
    for place, count in losses.items():
        expected[20 * place + 3 :][:count] = np.nan
    rows = [f"{i % turn}\t1\t{x:.0f}" for i, x in enumerate(expected) if x > 0]
    record = ecglab.load(saved([above, *rows]), fs=250)
    assert_array_equal(record.signal, expected)
    assert any("Skipped counts" in note for note in record.notes) == bool(losses)
