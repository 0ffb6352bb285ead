"""The numbers that rules compare: one value per beat under each name, NaN where it cannot be known."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ecglab.arrhythmia.gaps import crosses_gap
from ecglab.arrhythmia.rhythm import rhythm_measures
from ecglab.arrhythmia.rules import UNITS
from ecglab.arrhythmia.shapes import shape_measures
from ecglab.detectors import detect
from ecglab.errors import InputError
from ecglab.recording import Indices, Samples, Waves
from ecglab.validate import as_choice, as_ecg, as_numbers, as_peaks
from ecglab.waves import delineate

#: What each measure means. The first six are the paper's.
MEASURES = {
    "RR": "from the R before to this beat's R",
    "PP": "from the P before to this beat's P",
    "RP": "from the R before to the next P, which is this beat's",
    "PR": "from this beat's P peak to its R",
    "QRS": "the width of the complex: from onset to end, or in the paper from Q to S",
    "HR": "60 / RR, in bpm",
}
DURATIONS = ("RR", "PP", "RP", "PR", "QRS", "usual_RR")  #: the measures that are in seconds


@dataclass(frozen=True, eq=False, repr=False)
class Beats:
    """Measured beats. Measuring is the slow part: do it once, then try many rules with ``apply_rules``."""

    peaks: Indices
    fs: float
    measures: dict[str, Samples]

    @cached_property
    def times(self) -> Samples:
        return self.peaks / self.fs

    @cached_property
    def starts(self) -> Samples:
        """When the interval that leads to each beat starts; the beat's own time if there is none."""
        return np.where(np.isnan(self.measures["RR"]), self.times, np.roll(self.times, 1))

    def in_unit(self, unit: str) -> dict[str, Samples]:
        """The measures with their durations in ``"s"``, ``"ms"`` or ``"samples"`` at 360 Hz."""
        factor = UNITS[as_choice(unit, "unit", UNITS)]
        return {name: x * factor if name in DURATIONS else x for name, x in self.measures.items()}

    def with_measure(self, name: str, values: ArrayLike) -> Self:
        """With a measure of your own, one value per beat, for rules to compare."""
        numbers = as_numbers(values, name)
        if len(numbers) != len(self.peaks):
            raise InputError(f"{name} has {len(numbers)} values, but there are {len(self.peaks)} beats.")
        return replace(self, measures={**self.measures, name: numbers})

    def __repr__(self) -> str:
        return f"<{len(self.peaks):,} measured beats: {', '.join(self.measures)}>"


def measure(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike | None = None,
    waves: Waves | None = None,
    *,
    points: str = "default",
) -> Beats:
    """Every measure of ``MEASURES``, for one lead in any unit and of either polarity.

    Beats and waves that are not given come from the ``"default"`` detector and delineator, or with
    ``points="difference"`` from the paper's method, which needs P and R upright.
    """
    x, fs = as_ecg(signal, fs)
    as_choice(points, "points", ("default", "difference"))
    if waves is not None and not isinstance(waves, Waves):
        raise InputError(f"waves must be what ecglab.delineate returns, not a {type(waves).__name__}.")
    if peaks is None and waves is not None:
        peaks = np.rint(waves.r)
    elif peaks is None:
        peaks = detect(x, fs, "difference") if points == "difference" else detect(x, fs)
    r = as_peaks(peaks, len(x))
    if waves is not None and len(waves) != len(r):
        raise InputError(f"waves holds {len(waves)} beats, but there are {len(r)} peaks.")
    p, width = _p_and_width(x, fs, r, waves, points)

    unknown = crosses_gap(x, fs, r) | (r == np.roll(r, 1))

    def since(now: Samples | Indices, before: Samples | Indices) -> Samples:
        return np.where(unknown, np.nan, (now - np.roll(before, 1)) / fs)

    rr = since(r, r)
    paper = {
        "RR": rr,
        "PP": since(p, p),
        "RP": since(p, r),
        "PR": (r - p) / fs,
        "QRS": width / fs,
        "HR": 60 / rr,
    }
    shapes = shape_measures(x, fs, r, paper)
    return Beats(r, fs, {**paper, **shapes, **rhythm_measures({**paper, **shapes})})


def _p_and_width(
    signal: Samples, fs: float, peaks: Indices, waves: Waves | None, points: str
) -> tuple[Samples, Samples]:
    if len(peaks) == 0:
        return np.zeros(0), np.zeros(0)
    if points == "default":
        waves = delineate(signal, fs, peaks) if waves is None else waves
        return waves.p_peak, waves.qrs_offset - waves.qrs_onset
    from ecglab.detectors.difference import find_waves  # its filter is slow to import

    marks = find_waves(signal, fs, peaks) if waves is None else waves.as_dict()
    return marks["p_peak"], marks["s"] - marks["q"]
