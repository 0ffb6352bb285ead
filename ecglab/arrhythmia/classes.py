"""Score beat classes against reference annotations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError
from ecglab.recording import Annotations, Indices, Labels
from ecglab.scoring import TOLERANCE, Counts, in_flutter, match
from ecglab.validate import as_choice, as_peaks, as_rate

#: The annotation symbols of each class. Other beats, such as paced and fusion beats, are not scored.
CLASSES = {"N": "NLRBej", "S": "AaJS", "V": "VE"}


def classes_of(symbols: ArrayLike) -> Labels:
    """``N``, ``S`` or ``V`` for each annotation symbol; empty for a beat that is not scored."""
    members = [np.isin(symbols, list(letters)) for letters in CLASSES.values()]
    return np.select(members, list(CLASSES), "")


@dataclass(frozen=True, eq=False, repr=False)
class Confusion:
    """How often each true class got each label. Add two with ``+``."""

    #: Rows are the true N, S and V, and detections of no beat. Columns are the labels N, S and V, and missed beats.
    table: Indices

    def counts(self, label: str) -> Counts:
        """TP, FN and FP of one class, with its Se, P+ and F1. Missed beats and false detections count against it."""
        i = list(CLASSES).index(as_choice(label, "class", CLASSES))
        right = int(self.table[i, i])
        return Counts(right, int(self.table[i].sum()) - right, int(self.table[:, i].sum()) - right)

    def __add__(self, other: Confusion) -> Confusion:
        return Confusion(self.table + other.table)

    def __repr__(self) -> str:
        lines = [" " * 7 + "".join(f"{name:>8}" for name in (*CLASSES, "missed", "Se", "P+", "F1"))]
        for label, row in zip(CLASSES, self.table, strict=False):
            counts = self.counts(label)
            rates = (counts.sensitivity, counts.predictivity, counts.f1)
            cells = [*(f"{n:,}" for n in row), *("-" if np.isnan(x) else f"{x:.1f}" for x in rates)]
            lines.append(f"true {label} " + "".join(f"{cell:>8}" for cell in cells))
        return "\n".join([*lines, "no beat" + "".join(f"{n:8,}" for n in self.table[3, :3])])


@dataclass(frozen=True, eq=False)
class Pairing:
    """Which reference beat each peak is. Pair once, then score any number of labellings."""

    truth: Indices  #: each peak's row of the table, or -1 if it is not scored
    missed: Indices  #: how many beats of each row have no peak

    def score(self, labels: ArrayLike) -> Confusion:
        given = np.asarray(labels, str)
        if given.shape != self.truth.shape or not np.isin(given, list(CLASSES)).all():
            raise InputError(f"labels must be 'N', 'S' or 'V' for each of the {len(self.truth)} peaks.")
        cells = (4 * self.truth + np.searchsorted(list(CLASSES), given))[self.truth >= 0]
        table = np.bincount(cells, minlength=16).reshape(4, 4)
        table[:, 3] = self.missed
        return Confusion(table)


def pair(peaks: ArrayLike, reference: Annotations | None, fs: float) -> Pairing:
    """Match peaks with reference beats as ``ecglab.score`` does."""
    if not isinstance(reference, Annotations):
        raise InputError("Classes are scored against record.annotations, and there are none here.")
    detected, classes = as_peaks(peaks), classes_of(reference.beat_symbols)
    rows = np.where(classes == "", -1, np.searchsorted(list(CLASSES), classes))
    scored = np.flatnonzero(~in_flutter(detected, reference))
    ours, theirs = match(detected[scored], reference.beats, TOLERANCE * as_rate(fs))
    truth, unmatched = np.full(len(detected), -1), np.delete(rows, theirs)
    truth[scored] = 3
    truth[scored[ours]] = rows[theirs]
    return Pairing(truth, np.bincount(unmatched[unmatched >= 0], minlength=4))


def confusion(peaks: ArrayLike, labels: ArrayLike, reference: Annotations | None, fs: float) -> Confusion:
    """The confusion matrix of the ``labels`` given to ``peaks``, against a recording's annotations."""
    return pair(peaks, reference, fs).score(labels)
