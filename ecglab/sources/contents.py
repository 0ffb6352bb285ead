"""What every reader hands back: the channels of a file, of which ``load`` then reads one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecglab.recording import Annotations, Samples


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
    def of(cls, values: Any, name: str, unit: str, fs: float | None, auxiliary: bool = False) -> Channel:
        """A channel that hands over ``values``, an array that nobody else holds."""

        def read(first: int, stop: int) -> Samples:
            whole = stop - first == len(values) and values.flags.owndata
            return values[first:stop].astype(np.float64, copy=not whole)

        return cls(name, unit, fs, len(values), read, auxiliary)


@dataclass(frozen=True, eq=False)
class Contents:
    """The channels of one file, and what was inferred on the way to them."""

    format: str
    channels: Sequence[Channel]
    notes: tuple[str, ...] = ()
    annotations: Callable[[Channel], Annotations | None] = lambda channel: None
    rate_tolerance: float = 1e-3  #: how far, as a fraction, the true rate may lie from the channels' ``fs``
