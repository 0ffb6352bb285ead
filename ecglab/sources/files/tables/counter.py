"""Counters that wrap, such as BITalino's ``nSeq`` from 0 to 15. A count that is skipped is a lost sample."""

from dataclasses import dataclass

import numpy as np

from ecglab.recording import Indices
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.tables.words import names_index

_BLOCK = 1 << 20
_BITALINO = (
    16  #: with so few counts, one that comes twice is more likely a whole turn lost than a row repeated
)


@dataclass(frozen=True, eq=False)
class Skips:
    column: Channel
    turn: int  #: counts before it starts again
    rows: Indices  #: before which counts are missing
    lengths: Indices  #: how many, at the least: whole turns cannot be seen

    @property
    def notes(self) -> list[str]:
        note = (
            f"Skipped counts in {self.column.name!r} were kept as gaps: {len(self.rows):,}, of "
            f"{self.lengths.sum():,} samples in all. It cannot show a loss of {self.turn} in a row."
        )
        return [note] * bool(len(self.rows))


def find_skips(column: Channel) -> Skips | None:
    """None if the column is no such counter."""
    head = column.read(0, min(column.length, 200_000))
    steps = np.diff(head[np.isfinite(head)])
    is_named = names_index(column.name)
    if len(steps) < 2 or np.mean(steps == 1) < (0.5 if is_named else 0.8) or np.any(steps % 1):
        return None
    low, turn = np.nanmin(head), int(np.nanmax(head) - np.nanmin(head)) + 1
    wraps = np.sum(steps < -turn / 2)
    is_binary = turn >= 8 and turn & (turn - 1) == 0
    if low not in (0, 1) or (not (wraps and is_binary) and not (is_named and wraps >= 5)):
        return None
    rows, lengths = [], []
    last_row, last = np.empty(0, np.intp), np.empty(0)
    for first in range(0, column.length, _BLOCK):
        counts = column.read(first, min(column.length, first + _BLOCK))
        known = np.flatnonzero((counts >= low) & (counts < low + turn))
        places, counts = np.r_[last_row, first + known], np.r_[last, counts[known]]
        lost = (np.diff(counts) - np.diff(places)) % turn
        lost[(np.diff(counts) == 0) & (turn > _BITALINO)] = 0
        rows.append(places[1:][lost > 0])
        lengths.append(lost[lost > 0].astype(np.int64))
        last_row, last = places[-1:], counts[-1:]
    return Skips(column, turn, np.concatenate(rows), np.concatenate(lengths))
