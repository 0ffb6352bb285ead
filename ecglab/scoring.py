"""Score detections against reference beats, one to one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError
from ecglab.recording import Annotations, Indices, Mask
from ecglab.validate import as_number, as_peaks, as_rate

TOLERANCE = 0.150  #: seconds between a detection and the beat that it counts for


@dataclass(frozen=True, repr=False)
class Counts:
    """True positives, misses and false detections. The rates are percentages, NaN when undefined."""

    tp: int
    fn: int
    fp: int

    @property
    def sensitivity(self) -> float:
        """Se: the share of the true beats that were found."""
        return _percent(self.tp, self.tp + self.fn)

    @property
    def predictivity(self) -> float:
        """P+: the share of the detections that are true beats."""
        return _percent(self.tp, self.tp + self.fp)

    @property
    def f1(self) -> float:
        """The harmonic mean of Se and P+."""
        return _percent(2 * self.tp, 2 * self.tp + self.fn + self.fp)

    def __repr__(self) -> str:
        rates = {"Se": self.sensitivity, "P+": self.predictivity, "F1": self.f1}
        shown = ", ".join(
            f"{name} {'undefined' if np.isnan(x) else f'{x:.2f}%'}" for name, x in rates.items()
        )
        return (
            f"{self.tp + self.fn:,} beats: {self.tp:,} found, {self.fn:,} missed, {self.fp:,} false. {shown}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Score(Counts):
    """The counts, and the positions behind them."""

    found: Indices  #: the detections that match a beat
    matched: Indices  #: the beat that each of ``found`` matches
    missed: Indices  #: the beats without a detection
    false: Indices  #: the detections without a beat


def match(detected: Indices, reference: Indices, within: float) -> tuple[Indices, Indices]:
    """Pair two rising lists of positions one to one, and return the indices of the pairs in each.

    Walking through both lists together makes as many pairs as possible. Where a spare neighbour lies
    closer, it takes the pair's place.
    """
    ours, theirs = detected.tolist(), reference.tolist()
    pairs: list[tuple[int, int]] = []
    i = j = 0
    while i < len(ours) or j < len(theirs):
        here, there = (ours[i] if i < len(ours) else np.inf), (theirs[j] if j < len(theirs) else np.inf)
        if abs(here - there) <= within:
            pairs.append((i, j))
            i, j = i + 1, j + 1
            continue
        if pairs:
            a, b = pairs[-1]
            rival = (i, b) if here < there else (a, j)
            if abs(ours[rival[0]] - theirs[rival[1]]) < abs(ours[a] - theirs[b]):
                pairs[-1] = rival
        i, j = (i + 1, j) if here < there else (i, j + 1)
    table = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def in_flutter(positions: Indices, annotations: Annotations) -> Mask:
    """Which positions lie between ``[`` and ``]``: ventricular flutter, where there are no beats to find."""
    marks = np.isin(annotations.symbols, ["[", "]"])
    opens = annotations.symbols[marks] == "["
    inside = np.concatenate([[len(opens) > 0 and not opens[0]], opens])
    return inside[np.searchsorted(annotations.samples[marks], positions)]


def score(
    peaks: ArrayLike, reference: Annotations | ArrayLike, fs: float, *, tolerance: float = TOLERANCE
) -> Score:
    """Compare detected ``peaks`` with ``reference`` annotations or beat positions.

    A detection matches at most one beat and a beat at most one detection, within ``tolerance`` seconds.
    With annotations, only beat symbols count and detections during ventricular flutter are left out.

    >>> score([100, 465, 700], [102, 460, 820], fs=360)
    3 beats: 2 found, 1 missed, 1 false. Se 66.67%, P+ 66.67%, F1 66.67%
    """
    if reference is None:
        raise InputError("There is no reference to score against: this recording has no annotations.")
    detected = as_peaks(peaks)
    if isinstance(reference, Annotations):
        beats, detected = reference.beats, detected[~in_flutter(detected, reference)]
    else:
        beats = as_peaks(reference, name="reference")
    i, j = match(detected, beats, as_number(tolerance, "tolerance", 0) * as_rate(fs))
    missed, false = np.delete(beats, j), np.delete(detected, i)
    return Score(len(i), len(missed), len(false), detected[i], beats[j], missed, false)


def total(scores: Iterable[Counts]) -> Counts:
    """The counts summed over several records."""
    parts = list(scores)
    return Counts(sum(s.tp for s in parts), sum(s.fn for s in parts), sum(s.fp for s in parts))


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else float("nan")
