"""The detector's own clock: a lower sampling rate, and blocks that repeat every second."""

from dataclasses import dataclass

import numpy as np

from ecglab.recording import Indices

LOWEST_RATE = 90.0  #: Hz that still show a QRS. Working there, not at ``fs``, is what makes this quick.
BLOCKS = 4  #: in a second: a block is long enough for a whole QRS, and too short for two


@dataclass(frozen=True)
class Grid:
    """Every ``step``-th sample of a signal at ``fs`` Hz is kept, which makes ``rate`` a second."""

    fs: float
    step: int

    @classmethod
    def of(cls, fs: float) -> "Grid":
        """A step that divides ``fs`` is preferred: a shift by whole seconds then changes nothing at all."""
        longest = max(1, int(fs // LOWEST_RATE))
        return cls(fs, next((n for n in range(longest, longest // 2, -1) if fs % n == 0), longest))

    @property
    def rate(self) -> float:
        return self.fs / self.step

    @property
    def second(self) -> int:
        """The samples of the input in one second, to the nearest step."""
        return self.step * round(self.rate)

    @property
    def block(self) -> int:
        """The samples of the input in one block. Where they do not come out even, blocks overlap by one."""
        return -(-self.second // BLOCKS)

    def blocks(self, length: int) -> Indices:
        """Where each block of an input of ``length`` samples starts."""
        if self.second % BLOCKS == 0:
            return np.arange(0, length, self.block)
        return np.arange(0, length * BLOCKS, self.second) // BLOCKS
