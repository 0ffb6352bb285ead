"""What lesson 08 says is true, and right answers written another way pass."""

import numpy as np
import pytest

import ecglab
from ecglab import hrv


def by_covariance(x, y):
    (xx, xy), (_, yy) = np.cov(x, y)
    return [np.sqrt((xx + yy) / 2 - xy), np.sqrt((xx + yy) / 2 + xy)]


def by_rotation(centre, sd1, sd2, angles):
    c, s = np.cos(np.pi / 4), np.sin(np.pi / 4)
    return np.array([[c, -s], [s, c]]) @ [sd2 * np.cos(angles), sd1 * np.sin(angles)] + np.c_[list(centre)]


def by_histogram(x, y, width):
    return np.count_nonzero(np.histogram2d(x, y, bins=np.arange(0, 3, width))[0])


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("lagged_pairs", lambda rr, lag: tuple(zip(*zip(rr, rr[lag:], strict=False), strict=True))),
        ("sd1_sd2", by_covariance),
        ("ellipse_points", by_rotation),
        ("ellipse_from_measures", lambda s, r: (0.5**0.5 * r, (2 * s * s - r * r / 2) ** 0.5)),
        ("occupied_cells", by_histogram),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


@pytest.mark.parametrize("period", [20.3, 4.03, 2.43])
def test_a_wave_sets_the_shape_of_the_ellipse(period):
    wave = 0.85 + 0.06 * np.sin(2 * np.pi * np.arange(200) / period)
    assert hrv.poincare(wave).ratio == pytest.approx(np.tan(np.pi / period), rel=0.02)


def test_the_three_hearts_of_the_explorer():
    from ecglab.explorers.records import open_source

    healthy, ectopic, fibrillating = (
        open_source(name, rr=True).record.crop(0, 300) for name in ("healthy", "ectopic", "fibrillating")
    )
    assert hrv.poincare(ectopic).ratio > 1.5
    assert hrv.poincare(hrv.clean(ectopic, use_labels=False).series).sd1 == pytest.approx(0.022, abs=0.001)
    assert [hrv.poincare(fibrillating, k).ratio for k in range(1, 13)] == pytest.approx([1] * 12, abs=0.16)
    assert round(hrv.poincare(fibrillating).sd1 / hrv.poincare(healthy).sd1) == 7
    assert hrv.poincare(healthy, 7).ratio > 1.3 > 0.75 > max(hrv.poincare(healthy, k).ratio for k in (9, 10))


def test_counting_cells_gives_a_seventh_of_the_false_alarms(physionet):
    rr = ecglab.load_rr("afdb/04126")
    parts = [rr.select(slice(i, i + 101)) for i in range(0, len(rr) - 101, 100)]
    episode = np.array([np.mean(part.rhythms == "AFIB") > 0.5 for part in parts])
    clouds = [hrv.poincare(part.intervals) for part in parts]
    by_sd1 = np.array([cloud.sd1 > 0.06 for cloud in clouds])
    by_cells = np.array([len(set(zip(c.x // 0.025, c.y // 0.025, strict=True))) > 60 for c in clouds])
    assert by_sd1[~episode].mean() == pytest.approx(0.75, abs=0.03)
    assert round(by_sd1[~episode].sum() / by_cells[~episode].sum()) == 7
    assert by_cells[episode].mean() > 0.9
    assert episode[by_cells].mean() < 0.5
