"""Mean, spread and beat-to-beat change of the intervals."""

from dataclasses import dataclass

import numpy as np

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import Intervals, as_series, successive


@dataclass(frozen=True, repr=False)
class TimeMeasures:
    """The standard time-domain measures. Times are held in seconds, and shown in milliseconds."""

    mean_rr: float
    heart_rate: float  #: beats per minute: 60 / mean_rr
    sdnn: float  #: the standard deviation of the intervals, with ddof = 1
    rmssd: float  #: the root mean square of the differences between neighbours
    pnn50: float  #: the percentage of intervals that differ from the one before by more than 50 ms
    count: int  #: of intervals
    pairs: int  #: of true neighbours

    def __repr__(self) -> str:
        return (
            f"{self.count:,} intervals: mean RR {1000 * self.mean_rr:.1f} ms ({self.heart_rate:.1f} bpm), "
            f"SDNN {1000 * self.sdnn:.1f} ms, RMSSD {1000 * self.rmssd:.1f} ms, pNN50 {self.pnn50:.1f}%"
        )


def time_measures(intervals: Intervals) -> TimeMeasures:
    """Mean RR, heart rate, SDNN, RMSSD and pNN50 of the intervals as they are: clean them first.

    RMSSD and pNN50 use true neighbours only, never two intervals on either side of a hole.

    >>> time_measures([0.80, 0.86, 0.82, 0.80])
    4 intervals: mean RR 820.0 ms (73.2 bpm), SDNN 28.3 ms, RMSSD 43.2 ms, pNN50 25.0%
    """
    series = as_series(intervals, 2, "measuring variability")
    earlier, later = successive(series)
    if len(earlier) == 0:
        raise UndefinedError(
            "No two intervals of this series are neighbours, so RMSSD and pNN50 are undefined."
        )
    changes = later - earlier
    over_50 = int(np.sum(np.abs(changes) > 0.050 + 1e-9))  # exactly 50 ms must not count by a rounding error
    mean = float(np.mean(series.intervals))
    return TimeMeasures(
        mean_rr=mean,
        heart_rate=60 / mean,
        sdnn=float(np.std(series.intervals, ddof=1)),
        rmssd=float(np.sqrt(np.mean(changes**2))),
        pnn50=100 * over_50 / (len(changes) + 1),
        count=len(series),
        pairs=len(changes),
    )
