"""The sketched heart against a textbook's figures. Waves are measured on the leads, as a reader would."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecglab.conduction import LEADS, RHYTHMS, anatomy, beat, spread
from ecglab.errors import InputError

VISIBLE = 0.02  # mV: a fifth of a small square


def part(b, lead, span):
    return b.leads[lead][b.during(span)]


def angle(b, span):
    """As it is read from paper: from the areas in I and aVF."""
    return np.degrees(np.arctan2(part(b, "aVF", span).sum() * 2 / np.sqrt(3), part(b, "I", span).sum()))


def apart(a, b):
    return abs((a - b + 180) % 360 - 180)


def seen(b, span):
    """The first and last time in a span at which some lead has left its baseline."""
    moved = np.abs(list(b.leads.values())).max(axis=0) > VISIBLE
    return b.times[moved & b.during(span)][[0, -1]]


def width(b):
    return np.ptp(seen(b, b.qrs))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sampled_from(RHYTHMS), st.floats(-180, 180))
def test_einthoven_and_goldberger(rhythm, turn):
    one, two, three, right, left, foot = beat(rhythm, turn).leads.values()
    np.testing.assert_allclose(one + three, two, atol=1e-12)
    np.testing.assert_allclose(
        [right, left, foot], [-(one + two) / 2, one - two / 2, two - one / 2], atol=1e-12
    )
    assert apart(beat(rhythm, turn).axis, beat(rhythm).axis + turn) < 1e-6


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_the_stated_qrs_is_what_calipers_would_give(rhythm):
    assert np.ptp(beat(rhythm).qrs) == pytest.approx(width(beat(rhythm)), abs=0.01)


def test_a_normal_beat():
    b = beat()
    p, qrs, t = (seen(b, span) for span in (b.p, b.qrs, b.t))
    assert 0.12 <= qrs[0] - p[0] <= 0.2 and 0.07 <= width(b) <= 0.1 and 0.35 <= t[1] - qrs[0] <= 0.44
    assert np.ptp(p) < 0.12 and 0.1 < part(b, "II", b.p).max() < 0.25 and 0 < angle(b, b.p) < 75
    assert apart(angle(b, b.qrs), 60) < 10 and b.axis == pytest.approx(angle(b, b.qrs))
    assert apart(angle(b, b.t), b.axis) < 30
    assert 1 < b.leads["II"].max() < 1.5 and 0.15 < part(b, "II", b.t).max() < 0.5
    assert all(part(b, "aVR", span).sum() < 0 for span in (b.p, b.qrs, b.t))
    assert np.abs(part(b, "II", (b.qrs[1], b.qrs[1] + 0.08))).max() < 0.05  # a level ST segment
    first = part(b, "I", b.qrs)
    assert -0.25 < first[: first.argmax()].min() < -0.05  # the septum's small q


def test_a_left_block():
    b = beat("left_block")
    assert width(b) > 0.12 and part(b, "I", b.qrs).min() > -VISIBLE  # one broad R, and no q
    assert apart(angle(b, b.t), b.axis) > 100
    for lead in ("I", "aVL"):
        assert part(b, lead, b.qrs).sum() > 0 > part(b, lead, b.t).sum()


def test_a_right_block():
    b = beat("right_block")
    late = (b.qrs[1] - 0.05, b.qrs[1])
    assert width(b) >= 0.12 and apart(angle(b, late), 180) < 30
    first = part(b, "I", b.qrs)
    s_wave = first[first.argmax() :] < -VISIBLE
    assert s_wave.sum() > (first > VISIBLE).sum() and s_wave.sum() * b.times[1] > 0.04


def test_an_early_ventricular_beat():
    b = beat("ventricular")
    assert b.p is None and seen(b, (0, 1))[0] >= b.qrs[0] and b.qrs[0] < beat().p[0]
    assert width(b) > 0.12 and apart(angle(b, b.t), b.axis) > 150 and part(b, "II", b.qrs).sum() < 0


def test_fibrillation_has_a_ripple_for_a_p_wave_and_a_normal_qrs():
    b, normal = beat("fibrillation"), beat()
    assert b.p is None and b.qrs == normal.qrs
    ripple = b.leads["II"] - normal.leads["II"] * (b.times > normal.qrs[0])
    assert 0.03 < np.abs(ripple).max() < 0.12
    hertz = np.fft.rfftfreq(4096, b.times[1])[np.abs(np.fft.rfft(ripple - ripple.mean(), 4096)).argmax()]
    assert 4 < hertz < 9


def test_the_area_of_qrs_and_t_does_not_depend_on_the_route():
    """Wilson's ventricular gradient."""
    areas = [beat(rhythm).vector.sum() for rhythm in RHYTHMS if rhythm != "fibrillation"]
    np.testing.assert_allclose(areas, areas[0], rtol=0.01)


def test_arrival_in_even_muscle_is_distance_over_speed():
    sheet, start = spread.atria(), anatomy.place(-2.4 + 1.8j)
    start = sheet.points.flat[np.abs(sheet.points - start).argmin()]
    far = np.abs(sheet.points - start)
    times = sheet.arrival(np.array([start]), np.zeros(1), 50.0)
    np.testing.assert_allclose(times[far < 1.5], far[far < 1.5] / 50, rtol=0.015, atol=1e-9)


def test_the_vector_is_the_sum_of_the_small_dipoles():
    wave = beat().ventricles
    assert wave.vector(np.array([0.25]))[0] == pytest.approx(wave.sheet.dipoles(wave.voltage(0.25)).sum())


def test_turning_by_60_degrees_hands_each_lead_to_the_next():
    np.testing.assert_allclose(beat(turn=60).leads["II"], beat().leads["I"], atol=1e-12)
    assert list(beat().leads) == list(LEADS)


@pytest.mark.parametrize("arguments", [("flutter",), (["normal"],), ("normal", np.nan), ("normal", "left")])
def test_bad_arguments_are_named(arguments):
    with pytest.raises(InputError, match=r"rhythm|turn"):
        beat(*arguments)
