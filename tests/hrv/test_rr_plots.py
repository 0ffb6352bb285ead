"""The HRV plots draw the numbers that they are given."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import ecglab
from ecglab import hrv, plots
from ecglab.errors import InputError

EARLY = [0.8, 0.81, 0.79, 0.5, 1.1, 0.8, 0.82, 0.8]


@pytest.fixture
def ax():
    return Figure().subplots()


def labelled(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line


def area(patch):
    x, y = patch.get_xy().T
    return abs(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1])) / 2


def test_tachogram_breaks_at_removed_beats_and_marks_them(ax):
    plots.tachogram(hrv.clean(EARLY), against="beat", ax=ax)
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), [1, 2, 3, np.nan, 6, 7, 8])
    assert labelled(ax, "flagged").get_xydata().tolist() == [[4, 0.5], [5, 1.1]]


def test_a_day_is_in_hours_and_lost_signal_does_not_flatten_it(ax):
    plots.tachogram(np.r_[np.tile([0.8, 0.9], 10_000), 4000, 0.8], ax=ax)
    assert ax.get_xlabel() == "Time (h)"
    assert 0.7 < ax.get_ylim()[0] < ax.get_ylim()[1] < 1


def test_milliseconds_are_refused(ax):
    with pytest.raises(InputError, match="milliseconds"):
        plots.tachogram([800, 810, 790], ax=ax)


def test_stems_stand_at_the_beats(ax):
    plots.event_series([1.0, 0.5], ax=ax)
    assert np.array(ax.collections[0].get_segments()).tolist() == [[[1, 0], [1, 1]], [[1.5, 0], [1.5, 0.5]]]


def test_histogram_holds_every_interval(ax):
    plots.rr_histogram(hrv.histogram(EARLY, 0.05), ax=ax)
    assert area(ax.patches[0]) == pytest.approx(0.05 * len(EARLY))


def test_comparison_shows_a_late_peak(ax):
    plots.rr_comparison(hrv.compare_intervals([0, 102, 200], [0, 100, 200], 100), ax=ax)
    assert labelled(ax, "detected").get_ydata().tolist() == [1.02, 0.98]
    assert labelled(ax, "reference").get_ydata().tolist() == [1, 1]
    assert "20.0 ms" in ax.get_title("left") + ax.get_title()


def test_shaded_areas_are_the_band_powers(ax):
    spectrum = hrv.welch(ecglab.simulate_rr(900))
    plots.rr_spectrum(spectrum, ax=ax)
    assert [area(p) for p in ax.patches] == pytest.approx(
        [1e6 * p for p in spectrum.powers.values()], rel=0.08
    )


def test_half_axes_of_the_ellipse(ax):
    plots.poincare([0.80, 0.86, 0.82, 0.80, 0.74], ax=ax)
    across, along = (np.diff(line.get_xydata(), axis=0)[0] for line in ax.lines[-2:])
    assert (np.hypot(*across), np.hypot(*along)) == pytest.approx((0.0372, 0.0438), abs=1e-4)
    assert (across[0], along[0]) == pytest.approx((-across[1], along[1]))


def test_matches_are_drawn_with_their_next_value(ax):
    plots.template_matches([1, 2, 1, 2, 1, 3], 0, 1, 0.5, ax=ax)
    np.testing.assert_array_equal(labelled(ax, "match holds").get_xdata(), [2, 3, np.nan])
    np.testing.assert_array_equal(labelled(ax, "match ends").get_ydata(), [1, 3, np.nan])


def test_a_group_is_drawn_with_its_mean(ax):
    group = [
        hrv.Multiscale(np.array([1, 2]), np.array(values), 2, 0.1) for values in ([1.0, 4.0], [2.0, 1.0])
    ]
    plots.multiscale({"both": group}, ax=ax)
    assert labelled(ax, "both").get_ydata().tolist() == [1.5, 2.5]
    assert ax.get_ylim()[1] > 4


def test_fitted_line_has_the_slope_of_white_noise(ax):
    plots.fluctuations(hrv.dfa(hrv.noise("white", 5000)), ax=ax)
    assert np.polyfit(*np.log(ax.lines[1].get_xydata().T), 1)[0] == pytest.approx(0.5, abs=0.06)


def test_bifurcation_starts_on_the_fixed_point(ax):
    a, x = plots.bifurcation(ax=ax).lines[0].get_data()
    assert x[a < 2.95] == pytest.approx(1 - 1 / a[a < 2.95])


@pytest.mark.parametrize("plot", [plots.tachogram, plots.event_series, plots.poincare])
def test_no_interval_leaves_the_axes_in_silence(ax, plot):
    plot([0.8, 0.81, 0.79, 0.8, 9.0, 0.8, 0.82, 0.8], ax=ax)
    marks = labelled(ax, "off scale").get_xydata()
    assert len(marks) == (2 if plot is plots.poincare else 1)
    assert all(ax.viewLim.contains(*mark) for mark in marks)
    assert "off scale" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_spreads_are_written_where_no_point_can_be(ax):
    plots.poincare([0.80, 0.86, 0.82, 0.80, 0.74], ax=ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["SD1 37.2 ms", "SD2 43.8 ms"]
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y0 >= ax.bbox.y1
