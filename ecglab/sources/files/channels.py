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
    group: int = 0  #: in a table of several measures, the columns of one measure share this
    notes: tuple[str, ...] = ()  #: what was inferred about this channel alone

    @classmethod
    def of(cls, values: Any, name: str, unit: str, fs: float | None) -> Channel:
        """A channel that reads copies of an array."""

        def read(first: int, stop: int) -> Samples:
            return np.array(values[first:stop], dtype=np.float64)

        return cls(name, unit, fs, len(values), read)

    def with_gaps(self, before: Indices, lengths: Indices) -> Channel:
        """The same channel with a run of NaN of each length put in ``before`` each of these samples.

        A negative length takes out as many of the samples before it.
        """
        before, lengths = before[before < self.length], lengths[before < self.length]
        shifts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)  # of each piece between gaps
        starts = np.concatenate([[0], before]) + shifts
        ends = np.concatenate([before + np.minimum(lengths, 0), [self.length]]) + shifts

        def read(first: int, stop: int) -> Samples:
            result = np.full(stop - first, np.nan)
            for origin in range(first, stop, _BLOCK):
                places = np.arange(origin, min(stop, origin + _BLOCK))
                pieces = np.searchsorted(starts, places, side="right") - 1
                is_sample = places < ends[pieces]
                sources = (places - shifts[pieces])[is_sample]
                if len(sources):
                    values = self.read(sources[0], sources[-1] + 1)
                    result[places[is_sample] - first] = values[sources - sources[0]]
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
    #: The marks of the whole file and the rate at which they count, for a format that can mark beats.
    marks: Callable[[], tuple[Annotations, float] | None] = lambda: None
