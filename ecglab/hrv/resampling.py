"""An RR series has one value per beat. The Fourier transform needs them evenly spaced in time."""

from dataclasses import dataclass

import numpy as np

from ecglab.errors import InputError
from ecglab.hrv.inputs import GAP, LONGEST, Intervals, as_series
from ecglab.recording import Mask, Samples
from ecglab.validate import as_number

_MOST_SAMPLES = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class EvenSeries:
    """The RR interval, in seconds, at evenly spaced times."""

    times: Samples
    intervals: Samples
    rate: float  #: values per second
    in_gap: Mask  #: where the nearest beats are over 6 s apart, so that the value is only a guess

    def __repr__(self) -> str:
        return f"<EvenSeries, {len(self.times):,} values at {self.rate:g} Hz, {self.in_gap.sum():,} in gaps>"


def resample_evenly(intervals: Intervals, rate: float = 4.0) -> EvenSeries:
    """Draw a cubic spline through (time, interval), and read it ``rate`` times a second.

    Across a hole the line is straight instead, because a spline would swing far out there.
    """
    from scipy.interpolate import CubicSpline

    series = as_series(intervals, 4, "resampling")
    rate = as_number(rate, "rate (in Hz)", 0.1, 1000)
    t, values = series.times, series.intervals
    count = int((t[-1] - t[0]) * rate + 1e-6) + 1
    if count > _MOST_SAMPLES:
        raise InputError(
            f"The series spans {t[-1] - t[0]:,.0f} s, too long to resample at {rate:g} Hz. "
            "Crop it or lower the rate, and check that its times are seconds."
        )
    grid = t[0] + np.arange(count) / rate
    piece = np.minimum(np.searchsorted(t, grid, side="right") - 1, len(t) - 2)
    spacing = np.diff(t)
    hole = (~series.adjacent | (spacing > LONGEST))[piece]
    even = np.where(hole, np.interp(grid, t, values), CubicSpline(t, values)(grid))
    return EvenSeries(grid, even, rate, (spacing > GAP)[piece])
