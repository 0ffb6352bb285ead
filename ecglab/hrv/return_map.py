"""The Poincaré plot: each interval against a later one."""

from dataclasses import dataclass

import numpy as np

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import Intervals, as_series, is_flat, successive
from ecglab.recording import Samples
from ecglab.validate import as_count, as_number


@dataclass(frozen=True, eq=False, repr=False)
class Poincare:
    """The points of a Poincaré plot and their spread, in seconds."""

    x: Samples  #: RR(i)
    y: Samples  #: RR(i + lag)
    sd1: float  #: across the identity line: change from beat to beat
    sd2: float  #: along it: slower change
    lag: int

    @property
    def centre(self) -> tuple[float, float]:
        return float(self.x.mean()), float(self.y.mean())

    @property
    def ratio(self) -> float:
        """SD1 / SD2: near 1 for a round cloud, small for a cigar."""
        if is_flat(self.sd2, self.centre[0]):
            raise UndefinedError("SD1/SD2 is undefined: the points do not spread along the identity line.")
        return self.sd1 / self.sd2

    @property
    def area(self) -> float:
        """The area of the ellipse, in s²."""
        return np.pi * self.sd1 * self.sd2

    def ellipse(self, size: float = 1.0, points: int = 101) -> tuple[Samples, Samples]:
        """The x and y of a closed outline with half-axes of ``size`` times SD2 and SD1."""
        angle = np.linspace(0, 2 * np.pi, as_count(points, "points", 4))
        scale = as_number(size, "size", 0) / np.sqrt(2)
        along, across = scale * self.sd2 * np.cos(angle), scale * self.sd1 * np.sin(angle)
        return self.centre[0] + along - across, self.centre[1] + along + across

    def __repr__(self) -> str:
        ratio = "undefined" if is_flat(self.sd2, self.centre[0]) else f"{self.ratio:.2f}"
        return (
            f"{len(self.x):,} pairs at lag {self.lag}: SD1 {1000 * self.sd1:.1f} ms, "
            f"SD2 {1000 * self.sd2:.1f} ms, SD1/SD2 {ratio}"
        )


def poincare(intervals: Intervals, lag: int = 1) -> Poincare:
    """Plot RR(i + lag) against RR(i), turn the axes by 45°, and take the standard deviation on each.

    Both use ddof = 1. No pair reaches across a removed beat or a gap.

    >>> poincare([0.80, 0.86, 0.82, 0.80, 0.74])
    4 pairs at lag 1: SD1 37.2 ms, SD2 43.8 ms, SD1/SD2 0.85
    """
    lag = as_count(lag, "lag")
    x, y = successive(as_series(intervals, lag + 2, f"a Poincaré plot at lag {lag}"), lag)
    if len(x) < 2:
        raise UndefinedError(
            f"SD1 and SD2 need 2 pairs of intervals with no hole between them, and at lag {lag} "
            f"this series has {len(x)}."
        )
    across, along = (y - x) / np.sqrt(2), (y + x) / np.sqrt(2)
    return Poincare(x, y, float(np.std(across, ddof=1)), float(np.std(along, ddof=1)), lag)
