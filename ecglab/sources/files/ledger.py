"""The account of a file's lines. Each is used, is known to be harmless, or is named in the notes.

A note gives the numbers of the lines and never their text, which may be about a person.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ecglab.sources.files.privacy import PERSONAL_KEY
from ecglab.sources.files.units import words

_MOST_SPANS = 8  #: of lines that a note lists; the rest are counted
_FILLER = re.compile(r"[\W_]*|\W*sep=.?\W*|```\w*\W*")
_KEY = re.compile(r"\W*([^:=,;|\t]{1,40})[:=,;|\t]")
#: A line that holds one of these may say how to read the numbers, whatever else it is about.
_ABOUT_THE_SIGNAL = re.compile(r"hz\b|\b[muμ]v\b|\bms\b|volt|gain|scale|unit|rate|sampl|invert|resolution")


def is_filler(line: str) -> bool:
    """Whether a line is empty or a rule."""
    return bool(_FILLER.fullmatch(line))


def is_harmless(line: str) -> bool:
    """Whether a line is filler, or a detail such as ``Name: Ada`` that cannot bear on the signal."""
    key = _KEY.match(line)
    is_detail = key and PERSONAL_KEY.search(words(key[1])) and not _ABOUT_THE_SIGNAL.search(words(line[:400]))
    return bool(is_detail) or is_filler(line)


class Ledger:
    """Readers count lines from 0, and notes count them from 1, as an editor does."""

    def __init__(self, noun: str = "line") -> None:
        self._noun = noun
        self._spans: dict[str, list[list[int]]] = defaultdict(list)
        self._counts: Counter[str] = Counter()
        #: Where each line is in the file, if the reader has rearranged them. Later ones are with the last.
        self.places: Sequence[int] | None = None

    def settle(self, lines: Sequence[str], used: Collection[int], what: str, first: int = 0) -> None:
        """Name each of ``lines`` that was not ``used`` and is not harmless. They start at line ``first``."""
        self.name(
            what, [first + i for i, line in enumerate(lines) if i not in used and not is_harmless(line)]
        )

    def name(self, what: str, lines: ArrayLike) -> None:
        """Enter ``lines``, in rising order, under a note that begins with ``what``."""
        numbers = np.asarray(lines, dtype=np.intp)
        if not len(numbers):
            return
        if self.places is not None:
            numbers = np.unique(np.take(self.places, numbers, mode="clip"))
        self._counts[what] += len(numbers)
        spans = self._spans[what]
        ends = np.flatnonzero(np.diff(numbers, append=-1) != 1)[: _MOST_SPANS + 1]
        for low, high in zip(numbers[np.r_[0, ends[:-1] + 1]].tolist(), numbers[ends].tolist(), strict=True):
            if spans and spans[-1][1] == low:
                spans[-1][1] = high + 1
            elif len(spans) < _MOST_SPANS:
                spans.append([low + 1, high + 1])

    def notes(self) -> list[str]:
        """Such as ``Text among the numbers was skipped: lines 7, 20–22 and 31 more.``"""
        notes = []
        for what, spans in self._spans.items():
            listed = ", ".join(f"{low}–{high}" if high > low else str(low) for low, high in spans)
            rest = self._counts[what] - sum(high - low + 1 for low, high in spans)
            noun = self._noun + "s" * (self._counts[what] > 1)
            notes.append(f"{what}: {noun} {listed}{f' and {rest:,} more' if rest else ''}.")
        return notes
