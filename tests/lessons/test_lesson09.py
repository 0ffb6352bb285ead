"""What lesson 09 says is true, and right answers written another way pass."""

import itertools
import math

import numpy as np
import pytest

import ecglab
from ecglab import hrv
from ecglab.errors import UndefinedError
from ecglab.exercises.cases import draw
from ecglab.exercises.registry import find


def alike(x, i, j, length, r):
    return all(abs(x[i + k] - x[j + k]) <= r for k in range(length))


def looped_sample_entropy(x, m, r):
    short = [pair for pair in itertools.combinations(range(len(x) - m), 2) if alike(x, *pair, m, r)]
    return math.log(len(short) / sum(abs(x[i + m] - x[j + m]) <= r for i, j in short))


def looped_approximate_entropy(x, m, r):
    def phi(length):
        starts = range(len(x) - length + 1)
        return np.mean(
            [math.log(sum(alike(x, i, j, length, r) for j in starts) / len(starts)) for i in starts]
        )

    return phi(m) - phi(m + 1)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("make_templates", np.lib.stride_tricks.sliding_window_view),
        ("make_templates", lambda x, m: [list(x[i : i + m]) for i in range(len(x) - m + 1)]),
        ("match_counts", lambda rows, r: (abs(rows[:, None] - rows) <= r).all(axis=2).sum(axis=0)),
        ("approximate_entropy", looped_approximate_entropy),
        ("sample_entropy", looped_sample_entropy),
        ("coarse_grain", lambda x, scale: np.convolve(x, np.ones(scale) / scale, "valid")[::scale]),
    ],
)
def test_other_right_answers(name, answer, passes):
    assert passes(name, answer)


@pytest.mark.parametrize("name", ["sample_entropy", "approximate_entropy"])
def test_the_library_agrees_with_the_exercise(name):
    for case in itertools.chain.from_iterable(draw(find(name), str(seed)) for seed in range(10)):
        assert getattr(hrv, name)(*case.arguments.values()) == pytest.approx(case.expected, abs=1e-12)


def test_what_m_r_and_length_do():
    hour = hrv.clean(ecglab.simulate_rr(3600)).series
    x = hour.crop(0, 300).intervals
    assert [hrv.sample_entropy(x, 2, r * x.std()) for r in (0.2, 0.6)] == pytest.approx([2, 1], abs=0.1)
    with pytest.raises(UndefinedError):
        hrv.sample_entropy(x, 5)
    assert abs(hrv.approximate_entropy(x, 5)) < 0.02
    assert hrv.approximate_entropy(hour) == pytest.approx(1.9, abs=0.05)
    assert hrv.approximate_entropy(hour.crop(0, 60)) < 0.5 < 1.5 < hrv.sample_entropy(hour.crop(0, 60))


def test_white_noise_loses_from_scale_four():
    white, pink = (hrv.multiscale_entropy(hrv.noise(kind, 3000), r=0.2).entropy for kind in ("white", "1/f"))
    assert white[0] > pink[0]
    assert (white[3:] < pink[3:]).all()


def test_early_beats_lower_entropy_only_through_r():
    hearts = [ecglab.simulate_rr(seconds=1800, seed=1, ventricular=chance) for chance in (0, 0.1)]
    assert hrv.sample_entropy(hearts[1]) < hrv.sample_entropy(hearts[0]) / 2
    assert hrv.sample_entropy(hearts[1], r=0.007) > hrv.sample_entropy(hearts[0], r=0.007)


def test_the_three_groups(physionet):
    groups = {
        "nsrdb/": ["16265", "16272", "16273", "16420", "16483"],
        "chf2db/chf": ["201", "202", "203", "204", "205"],
        "afdb/": ["04746", "04936", "05121", "06426", "06995"],
    }
    healthy, failing, fibrillating = np.array(
        [
            [
                hrv.multiscale_entropy(
                    hrv.study_intervals(ecglab.load_rr(prefix + name)).intervals[:20_000], [1, 20]
                ).entropy
                for name in names
            ]
            for prefix, names in groups.items()
        ]
    )
    assert healthy[:, 0].mean() < failing[:, 0].mean() < fibrillating[:, 0].mean()
    assert healthy[:, 1].mean() > max(failing[:, 1].mean(), fibrillating[:, 1].mean())
    assert (failing[:, 1] > healthy[:, 1].max()).sum() == 2
