"""What ``ecglab.quality`` returns, and what to tell the owner of a poor recording."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ecglab.recording import Indices, Mask, Samples

#: Each reason for setting a stretch aside, and how to avoid it next time.
ADVICE = {
    "movement": "Sit down, rest your arms on a table, and keep your fingers and the cables still.",
    "muscle": "Relax your arms and shoulders, touch the electrodes lightly, and do not talk.",
    "hum alone": "Check that every electrode touches the skin, and unplug chargers nearby.",
    "flat": "Check that every electrode touches the skin and that the cables are plugged in.",
    "clipped": "Lower the gain, and let the trace settle for a few seconds before you record.",
    "no heartbeat": "Check that the electrodes touch the skin on either side of the heart; moisten dry skin.",
    "gap": "Keep the sensor close to the device that records, so that no samples are lost.",
}
MOSTLY = 0.5  #: a recording with a smaller usable share is mostly unreadable


class Stretch(NamedTuple):
    """A part that cannot be read."""

    start: float  #: seconds
    stop: float
    reason: str  #: one of ``ADVICE``


@dataclass(frozen=True, eq=False, repr=False)
class Quality:
    """Which parts of a recording can be read."""

    stretches: list[Stretch]  #: what was set aside, in order of time
    fs: float
    length: int  #: of the signal, in samples
    peaks: Indices  #: the beats that were judged
    readable: Mask  #: for each beat, whether the interval that ends at it can be read
    sure: Mask  #: for each beat, whether its shape is the heart's doing and not the noise's

    @cached_property
    def spans(self) -> Samples:
        """A row ``(start, stop)`` in seconds for each of the ``stretches``."""
        return np.array([stretch[:2] for stretch in self.stretches], float).reshape(-1, 2)

    @cached_property
    def _edges(self) -> Indices:
        return np.rint(self.spans * self.fs).astype(np.int64)

    @cached_property
    def usable(self) -> Mask:
        """For each sample, whether it can be read."""
        usable = np.ones(self.length, bool)
        for first, stop in self._edges.tolist():
            usable[first:stop] = False
        return usable

    @property
    def share(self) -> float:
        """The usable part of the time, from 0 to 1."""
        return 1 - int(np.diff(self._edges).sum()) / self.length

    @property
    def duration(self) -> float:
        return self.length / self.fs

    @property
    def mostly_unreadable(self) -> bool:
        return self.share < MOSTLY

    def covers(self, first: ArrayLike, last: ArrayLike) -> Mask:
        """Whether everything from each sample ``first`` to its ``last`` is usable. False where either is NaN."""
        start, end = np.asarray(first, float), np.asarray(last, float)
        opened = np.searchsorted(self._edges[:, 0], end, side="right")
        over = np.searchsorted(self._edges[:, 1], start, side="right")
        return (opened <= over) & np.isfinite(start + end)

    @property
    def lost(self) -> dict[str, float]:
        """The seconds set aside for each reason, the most first."""
        seconds: dict[str, float] = {}
        for start, stop, reason in self.stretches:
            seconds[reason] = seconds.get(reason, 0.0) + stop - start
        return dict(Counter(seconds).most_common())

    @property
    def advice(self) -> list[str]:
        """How to record a better one: a sentence for each reason that cost a tenth of the lost time or more."""
        total = sum(self.lost.values())
        return [ADVICE[reason] for reason, seconds in self.lost.items() if seconds >= total / 10]

    def summary(self) -> str:
        """The usable share, and what the rest was lost to."""
        if not self.stretches:
            return "All of it can be read."
        causes = ", ".join(f"{reason} {_seconds(seconds)}" for reason, seconds in self.lost.items())
        percent = min(max(round(100 * self.share), 1), 99)  # neither 0% nor 100% unless it is so
        return f"{f'{percent}%' if self.share else 'None'} of it can be read. Set aside: {causes}."

    def __repr__(self) -> str:
        return "\n".join([self.summary(), *(self.advice if self.mostly_unreadable else [])])


def _seconds(seconds: float) -> str:
    return f"{seconds:,.0f} s" if seconds >= 9.95 else f"{max(seconds, 0.1):.1f} s"
