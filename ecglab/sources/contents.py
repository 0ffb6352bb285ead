"""What every reader hands back: the channels of a file, of which ``load`` then reads one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecglab.recording import Annotations, Indices, Samples

_BLOCK = 1 << 20


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal of a file. ``read(first, stop)`` gives its samples in ``unit``, and reads no others."""

    name: str
    unit: str
    fs: float | None  #: None if the file does not tell
    length: int
    read: Callable[[int, int], Samples]
    auxiliary: bool = False  #: a counter, a clock or a digital line, which is read only if asked for by name

    @classmethod
    def of(cls, values: Any, name: str, unit: str, fs: float | None) -> Channel:
        """A channel that reads copies of an array."""

        def read(first: int, stop: int) -> Samples:
            return np.array(values[first:stop], dtype=np.float64)

        return cls(name, unit, fs, len(values), read)

    def with_gaps(self, before: Indices, lengths: Indices) -> Channel:
        """The same channel with a run of NaN of each length put in ``before`` each of these samples."""
        before, lengths = before[before < self.length], lengths[before < self.length]
        sources = np.concatenate([[0], before, [self.length]]).astype(np.int64)  # where each piece starts
        shifts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
        starts, ends = sources[:-1] + shifts, sources[1:] + shifts

        def read(first: int, stop: int) -> Samples:
            result = np.full(stop - first, np.nan)
            for origin in range(first, stop, _BLOCK):
                end = min(stop, origin + _BLOCK)
                pieces = slice(np.searchsorted(ends, origin, side="right"), np.searchsorted(starts, end))
                lows, highs = np.maximum(starts[pieces], origin), np.minimum(ends[pieces], end)
                if len(lows):
                    values = self.read(lows[0] - shifts[pieces][0], highs[-1] - shifts[pieces][-1])
                    moves = np.repeat(shifts[pieces] - shifts[pieces][0], highs - lows)
                    result[lows[0] - first + np.arange(len(values)) + moves] = values
            return result

        return replace(self, length=int(ends[-1]), read=read)


@dataclass(frozen=True, eq=False)
class Contents:
    """The channels of one file, and what was inferred on the way to them."""

    format: str
    channels: Sequence[Channel]
    notes: tuple[str, ...] = ()
    annotations: Callable[[Channel], Annotations | None] = lambda channel: None
    rate_tolerance: float = 1e-3  #: how far, as a fraction, the true rate may lie from the channels' ``fs``
