"""Arrhythmia rules."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from ecglab import arrhythmia
from ecglab.arrhythmia.shapes import difference
from ecglab.exercises.inputs import beat_positions
from ecglab.exercises.model import Exercise, Mistake
from ecglab.recording import Indices, Labels, Mask, Samples

Cases = list[dict[str, Any]]


def _intervals(p: Indices, r: Indices) -> tuple[Indices, Indices, Indices]:
    return np.diff(p), p[1:] - r[:-1], (r - p)[1:]


def _atrial(pp: Indices, rp: Indices, pr: Indices) -> Mask:
    return np.all([pp >= 340, rp <= 550, pr <= 400], axis=0)


def _tally(labels: Labels, truth: Labels, kind: str) -> tuple[int, int, int]:
    """TP, the number of true beats of this kind, and the number given its label."""
    return (
        int(np.sum((labels == kind) & (truth == kind))),
        int(np.sum(truth == kind)),
        int(np.sum(labels == kind)),
    )


def _f1(labels: Labels, truth: Labels, kind: str) -> float:
    right, true, given = _tally(labels, truth, kind)
    return 200 * right / (true + given)


def _prematurity(rr: Samples, count: int, middle: Callable[..., Any] = np.median, shift: int = 0) -> Samples:
    return np.array(
        [x / middle(rr[i - count + shift : i + shift]) if i >= count else 1.0 for i, x in enumerate(rr)]
    )


def _oddness(beats: Samples, middle: Callable[..., Any] = np.median) -> Samples:
    return difference(beats, middle(beats, axis=0)[None])[:, 0]


def _labels(is_early: Mask, is_odd: Mask) -> Labels:
    return np.select([is_odd, is_early], ["V", "S"], "N")


def _interval_cases(rng: Generator) -> Cases:
    beats = [beat_positions(rng, count, 360) for count in (3, 12)]
    return [{"p": r - rng.permutation(np.arange(45, 75))[: len(r)], "r": r} for r in beats]


def _atrial_cases(rng: Generator) -> Cases:
    edges = [(340, 290, 50), (339, 290, 50), (600, 550, 50), (601, 551, 50), (500, 100, 400), (501, 100, 401)]
    anywhere = rng.integers([250, 200, 40], [650, 600, 450], (30, 3))
    return [dict(zip(("pp", "rp", "pr"), rows.T, strict=True)) for rows in (rng.permutation(edges), anywhere)]


def _f1_cases(rng: Generator) -> Cases:
    cases = []
    for kind, other, most in (("S", "V", 2), ("V", "S", 12)):
        right, missed, rest = rng.integers(1, most + 1, 3)
        pairs = (
            [(kind, kind)] * right
            + [("N", kind)] * missed
            + [(kind, other)] * (missed + 1)
            + [("N", "N")] * rest
        )
        labels, truth = rng.permutation(pairs).T
        cases.append({"labels": labels, "truth": truth, "kind": kind})
    return cases


def _prematurity_cases(rng: Generator) -> Cases:
    small = np.array([0.8, 0.9, 0.6, 1.1, 0.7, 1.0]) + rng.integers(0, 5, 6) / 100
    return [{"rr": small, "count": 3}, {"rr": rng.uniform(0.5, 1.2, 30), "count": 8}]


def _oddness_cases(rng: Generator) -> Cases:
    small = np.array([[0.0, 4, -1, 0], [0, 5, -1, 1], [2, -3, -4, 0]]) + rng.integers(0, 3, (3, 4)) / 2
    return [{"beats": small}, {"beats": np.sin(np.linspace(0, 6, 9)) + rng.normal(0, 0.4, (12, 9))}]


def _label_cases(rng: Generator) -> Cases:
    # Normal, early, early and odd, odd alone, and one beat on each threshold.
    rows = rng.permutation([(1.0, 0.0), (0.6, 0.1), (0.6, 0.9), (1.1, 0.5), (0.75, 0.0), (1.0, 0.25)])
    many = {"ratio": rng.uniform(0.5, 1.3, 30), "oddness": rng.uniform(0, 0.6, 30)}
    return [
        {"ratio": rows[:, 0], "oddness": rows[:, 1], "early": 0.75, "odd": 0.25},
        {**many, "early": rng.uniform(0.8, 0.9), "odd": rng.uniform(0.3, 0.4)},
    ]


EXERCISES = (
    Exercise(
        "peak_intervals",
        reference=_intervals,
        cases=_interval_cases,
        library=(arrhythmia.measure,),
        mistakes=(
            Mistake(
                "Your `pr` still has the first beat. Leave it out, so that all three are equally long.",
                lambda p, r: (*_intervals(p, r)[:2], r - p),
            ),
            Mistake(
                "Your `pr` leaves out the last beat. It is the first that has no interval before it.",
                lambda p, r: (*_intervals(p, r)[:2], (r - p)[:-1]),
            ),
            Mistake(
                "Your `pp` runs from R to R. Take the differences of `p`.",
                lambda p, r: (np.diff(r), *_intervals(p, r)[1:]),
            ),
            Mistake(
                "Your `rp` is negative. It runs from the R of the beat before to this beat's P.",
                lambda p, r: (np.diff(p), (p - r)[1:], (r - p)[1:]),
            ),
            Mistake(
                "You have `pr` and `rp` the wrong way round: return `pp, rp, pr`.",
                lambda p, r: (np.diff(p), (r - p)[1:], p[1:] - r[:-1]),
            ),
        ),
    ),
    Exercise(
        "printed_atrial_rule",
        reference=_atrial,
        cases=_atrial_cases,
        library=(arrhythmia.apply_rules,),
        mistakes=(
            Mistake(
                "All three conditions must hold: join them with `&`, not `|`.",
                lambda pp, rp, pr: (pp >= 340) | (rp <= 550) | (pr <= 400),
            ),
            Mistake(
                "A value exactly on a threshold counts: use `>=` and `<=`.",
                lambda pp, rp, pr: _atrial(pp - 1, rp + 1, pr + 1),
            ),
            Mistake(
                "A short PP would make more sense, but the paper prints `PP >= 340`.",
                lambda pp, rp, pr: _atrial(680 - pp, rp, pr),
            ),
            Mistake(
                "The limits of RP and PR are swapped: RP has 550, and PR 400.",
                lambda pp, rp, pr: _atrial(pp, pr, rp),
            ),
            Mistake(
                "Return True or False for every beat, not the places of the alarms.",
                lambda *x: np.flatnonzero(_atrial(*x)),
            ),
        ),
    ),
    Exercise(
        "class_f1",
        reference=_f1,
        cases=_f1_cases,
        library=(arrhythmia.confusion,),
        mistakes=(
            Mistake("That is a fraction. Multiply by 100.", lambda *x: _f1(*x) / 100),
            Mistake(
                "That is the accuracy over all classes. Count only the beats that are, or are called, `kind`.",
                lambda labels, truth, kind: 100 * np.mean(labels == truth),
            ),
            Mistake(
                "That is the sensitivity: the false alarms are missing.",
                lambda *x: 100 * _tally(*x)[0] / _tally(*x)[1],
            ),
            Mistake(
                "That is the positive predictivity: the misses are missing.",
                lambda *x: 100 * _tally(*x)[0] / _tally(*x)[2],
            ),
        ),
    ),
    Exercise(
        "prematurity",
        reference=_prematurity,
        cases=_prematurity_cases,
        library=(arrhythmia.measure,),
        mistakes=(
            Mistake(
                "Use the median. One early beat or one pause drags a mean along.",
                lambda rr, count: _prematurity(rr, count, np.mean),
            ),
            Mistake(
                "Your window includes the interval itself. It should end just before: `rr[i - count:i]`.",
                lambda rr, count: _prematurity(rr, count, shift=1),
            ),
            Mistake(
                "The ratio is upside down: an early beat should come out under 1.",
                lambda rr, count: 1 / _prematurity(rr, count),
            ),
            Mistake(
                "Keep the first `count` entries, as ones, so that there is a ratio for each interval.",
                lambda rr, count: _prematurity(rr, count)[count:],
            ),
        ),
    ),
    Exercise(
        "shape_oddness",
        reference=_oddness,
        cases=_oddness_cases,
        library=(difference,),
        mistakes=(
            Mistake(
                "The usual beat is the median. A mean would have a little of every odd beat in it.",
                lambda b: _oddness(b, np.mean),
            ),
            Mistake(
                "Divide by the two energies, so that the unit of the signal drops out.",
                lambda b: np.sum((b - np.median(b, axis=0)) ** 2, axis=1),
            ),
            Mistake(
                "Divide by the energy of the beat plus that of the usual beat, not by the usual one alone.",
                lambda b: np.sum((b - np.median(b, axis=0)) ** 2, axis=1) / np.sum(np.median(b, axis=0) ** 2),
            ),
            Mistake(
                "Your usual beat is a single number. Take the median of each column, with `axis=0`.",
                lambda b: _oddness(b, lambda x, axis: np.full(x.shape[1], np.median(x))),
            ),
        ),
    ),
    Exercise(
        "label_beats",
        reference=lambda ratio, oddness, early, odd: _labels(ratio < early, oddness > odd),
        cases=_label_cases,
        library=(arrhythmia.classify_beats, arrhythmia.apply_rules),
        mistakes=(
            Mistake(
                "A beat that is both early and odd is V: shape has the last word.",
                lambda r, o, early, odd: _labels(r < early, (o > odd) & (r >= early)),
            ),
            Mistake(
                "An odd beat is V even if it is on time.",
                lambda r, o, early, odd: _labels(r < early, (o > odd) & (r < early)),
            ),
            Mistake(
                "A value exactly on a threshold does not count here: use `<` and `>`.",
                lambda r, o, early, odd: _labels(r <= early, o >= odd),
            ),
            Mistake(
                "An early beat has a ratio under `early`, not over it.",
                lambda r, o, early, odd: _labels(r > early, o > odd),
            ),
        ),
    ),
)
