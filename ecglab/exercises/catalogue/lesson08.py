"""Poincaré plots."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ecglab import hrv
from ecglab.exercises.model import Exercise, Mistake
from ecglab.recording import Samples

ROOT_2 = np.sqrt(2)


def _intervals(rng: Generator, count: int) -> Samples:
    """A wandering series in which no two values are alike."""
    return (0.8 + 0.1 * np.sin(np.arange(count) / 1.5) + rng.permutation(count) * 0.1 / count).round(3)


def _clouds(rng: Generator) -> list[dict[str, Any]]:
    return [{"x": rr[:-1], "y": rr[1:]} for rr in (_intervals(rng, 5), _intervals(rng, 60))]


def _spreads(x: Samples, y: Samples, ddof: int = 1) -> tuple[float, float]:
    return float(np.std(y - x, ddof=ddof) / ROOT_2), float(np.std(y + x, ddof=ddof) / ROOT_2)


def _outline(
    centre: Any, sd1: float, sd2: float, angles: Samples, *, turn: complex = (1 + 1j) / ROOT_2
) -> Any:
    points = complex(*centre) + turn * (sd2 * np.cos(angles) + 1j * sd1 * np.sin(angles))
    return points.real, points.imag


def _ellipse_cases(rng: Generator) -> list[dict[str, Any]]:
    return [
        {
            "centre": tuple(rng.uniform(0.6, 1, 2).round(2)),
            "sd1": round(rng.uniform(0.01, 0.04), 3),
            "sd2": round(rng.uniform(0.05, 0.12), 3),
            "angles": angles,
        }
        for angles in (np.array([0, np.pi / 2]), np.linspace(0, 2 * np.pi, 20))
    ]


def _from_measures(sdnn: float, rmssd: float) -> tuple[float, float]:
    return rmssd / ROOT_2, np.sqrt(2 * sdnn**2 - rmssd**2 / 2)


def _cells(x: Samples, y: Samples, width: float, whole: Any = np.floor) -> int:
    return len(np.unique(whole(x / width) + 1j * whole(y / width)))


def _cell_cases(rng: Generator) -> list[dict[str, Any]]:
    cases = []
    for count, spread, width in ((9, 0.06, 0.1), (60, 0.07, 0.05), (200, 0.05, 0.025)):
        rr = rng.normal(0.8, spread, count).round(3) + 0.0005  # never on the edge of a cell
        cases.append({"x": rr[:-1], "y": rr[1:], "width": width})
    return cases


EXERCISES = (
    Exercise(
        "lagged_pairs",
        reference=lambda rr, lag: (rr[:-lag], rr[lag:]),
        cases=lambda rng: [{"rr": _intervals(rng, n), "lag": lag} for n, lag in ((4, 1), (6, 2), (30, 5))],
        library=(hrv.poincare,),
        mistakes=(
            Mistake(
                "The earlier interval is x, and the later one y: swap them.", lambda rr, k: (rr[k:], rr[:-k])
            ),
            Mistake("Your pairs are always one beat apart. Use `lag`.", lambda rr, k: (rr[:-1], rr[1:])),
            Mistake(
                "`np.roll` pairs the last intervals with the first, which never followed them. Use slices.",
                lambda rr, k: (rr, np.roll(rr, -k)),
            ),
            Mistake(
                "x is longer than y. The last `lag` intervals have no partner, so leave them out of x.",
                lambda rr, k: (rr, rr[k:]),
            ),
        ),
    ),
    Exercise(
        "sd1_sd2",
        reference=_spreads,
        cases=_clouds,
        library=(hrv.poincare,),
        mistakes=(
            Mistake(
                "Both are √2 times too large. A turn keeps lengths only if you divide by √2.",
                lambda x, y: tuple(ROOT_2 * sd for sd in _spreads(x, y)),
            ),
            Mistake(
                "Both are a little too small: `np.std` divides by N unless you give it `ddof=1`.",
                lambda x, y: _spreads(x, y, ddof=0),
            ),
            Mistake(
                "They are swapped. SD1 is across the identity line, so it comes from the difference.",
                lambda x, y: _spreads(x, y)[::-1],
            ),
            Mistake(
                "Both are √2 times too small. Divide by √2, not by 2.",
                lambda x, y: tuple(sd / ROOT_2 for sd in _spreads(x, y)),
            ),
            Mistake(
                "These are the spreads along the x and y axes. Turn the axes by 45° first.",
                lambda x, y: (np.std(x, ddof=1), np.std(y, ddof=1)),
            ),
        ),
    ),
    Exercise(
        "ellipse_points",
        reference=_outline,
        cases=_ellipse_cases,
        library=(hrv.Poincare.ellipse,),
        atol=1e-6,
        mistakes=(
            Mistake("Your ellipse lies flat. Turn it by 45°.", lambda *given: _outline(*given, turn=1)),
            Mistake(
                "Your ellipse is √2 times too large: divide by √2 when you turn it.",
                lambda *given: _outline(*given, turn=1 + 1j),
            ),
            Mistake(
                "SD2 goes along the identity line, with the cosine, and SD1 across it, with the sine.",
                lambda centre, sd1, sd2, angles: _outline(centre, sd2, sd1, angles),
            ),
            Mistake(
                "Your ellipse is around (0, 0). Add the centre.", lambda _, *rest: _outline((0, 0), *rest)
            ),
            Mistake(
                "The right shape, but you go round it backwards: v is subtracted in x and added in y.",
                lambda centre, sd1, sd2, angles: _outline(centre, sd1, sd2, -angles),
            ),
        ),
    ),
    Exercise(
        "ellipse_from_measures",
        reference=_from_measures,
        cases=lambda rng: [
            {"sdnn": round(rng.uniform(low, 1.3 * low), 3), "rmssd": round(rng.uniform(0.02, 0.04), 3)}
            for low in (0.045, 0.1)
        ],
        mistakes=(
            Mistake(
                "The two variances add up to twice SDNN², since x and y each bring one.",
                lambda sdnn, rmssd: (rmssd / ROOT_2, np.sqrt(sdnn**2 - rmssd**2 / 2)),
            ),
            Mistake(
                "Your SD2 is still squared: take the root.",
                lambda sdnn, rmssd: (rmssd / ROOT_2, _from_measures(sdnn, rmssd)[1] ** 2),
            ),
            Mistake(
                "It is the squares that add up, not SD1 and SD2 themselves.",
                lambda sdnn, rmssd: (rmssd / ROOT_2, 2 * sdnn - rmssd / ROOT_2),
            ),
            Mistake(
                "SD1 is RMSSD divided by √2, not by 2.",
                lambda sdnn, rmssd: _from_measures(sdnn, rmssd / ROOT_2),
            ),
        ),
    ),
    Exercise(
        "occupied_cells",
        reference=_cells,
        cases=_cell_cases,
        mistakes=(
            Mistake("You count every point. Count each cell only once.", lambda x, y, width: len(x)),
            Mistake(
                "You count columns or rows. A cell is a pair: its column and its row together.",
                lambda x, y, width: len(np.unique(np.floor(np.r_[x, y] / width))),
            ),
            Mistake(
                "Rounding to the nearest shifts the grid by half a cell. Round down.",
                lambda x, y, width: _cells(x, y, width, np.rint),
            ),
            Mistake(
                "That is every cell where a used column meets a used row, and some of those are empty.",
                lambda x, y, width: _cells(x, x, width) * _cells(y, y, width),
            ),
        ),
    ),
)
