"""Find the intervals that ectopic beats and artefacts spoil, and remove or replace them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ecglab.errors import InputError, UndefinedError
from ecglab.hrv.inputs import GAP, LONGEST, SHORTEST, Intervals, as_series
from ecglab.hrv.series import between_sinus_beats, normal_to_normal, within_limits
from ecglab.recording import Mask, RRSeries, Samples
from ecglab.validate import as_choice, as_count, as_number

CLEANING_METHODS = ("remove", "interpolate")


@dataclass(frozen=True, eq=False, repr=False)
class Cleaned:
    """A cleaned series, and what was done to it."""

    series: RRSeries
    original: RRSeries
    flagged: Mask  #: for each interval of ``original``
    removed: int
    interpolated: int

    def __repr__(self) -> str:
        return (
            f"{self.flagged.sum():,} of {len(self.original):,} intervals flagged "
            f"({self.flagged.mean():.1%}): {self.removed:,} removed, {self.interpolated:,} interpolated"
        )


def local_median(values: Samples, window: int) -> Samples:
    """The median of the ``window`` values around each one. The ends are mirrored."""
    return np.median(sliding_window_view(np.pad(values, window // 2, mode="reflect"), window), axis=1)


def flag_artefacts(
    intervals: Intervals,
    threshold: float = 0.2,
    *,
    window: int = 11,
    shortest: float = SHORTEST,
    longest: float = LONGEST,
    use_labels: bool = True,
) -> Mask:
    """Which intervals do not belong to the sinus rhythm. An interval is flagged if

    - it differs from the median of the ``window`` around it by more than ``threshold`` (0.2 is 20%);
    - it follows one that is that much too short, since an early beat spoils the interval after it too;
    - it lies outside ``shortest`` to ``longest`` seconds; or
    - with ``use_labels``, a beat at either end is labelled as something other than sinus.

    In atrial fibrillation the irregularity is the rhythm, and this rule flags much of it.
    """
    series = as_series(intervals, 3, "finding artefacts")
    threshold = as_number(threshold, "threshold (a fraction: 0.2 is 20%)", 0, 2)
    if as_count(window, "window", 3, 201) % 2 == 0:
        raise InputError(f"window must be odd, so that it has a middle, not {window}.")
    departure = series.intervals / local_median(series.intervals, int(window)) - 1
    flagged = (np.abs(departure) > threshold) | ~within_limits(series, shortest, longest)
    flagged[1:] |= (departure[:-1] < -threshold) & series.adjacent
    return flagged | ~between_sinus_beats(series) if use_labels else flagged


def clean(
    intervals: Intervals,
    method: str = "remove",
    *,
    threshold: float = 0.2,
    use_labels: bool = True,
    flagged: ArrayLike | None = None,
) -> Cleaned:
    """Deal with the intervals that ``flag_artefacts`` finds, or with your own ``flagged`` ones.

    ``"remove"`` leaves a hole, which later measures respect. ``"interpolate"`` puts a value from the
    straight line between the nearest good intervals in the place of each, which makes the series a little
    smoother than the heart was. A flagged stretch of more than 6 s is removed either way: too much is
    unknown there. All times stay as they were.

    >>> clean([0.8, 0.81, 0.79, 0.5, 1.1, 0.8, 0.82, 0.8])
    2 of 8 intervals flagged (25.0%): 2 removed, 0 interpolated
    """
    original = as_series(intervals, 3, "cleaning")
    as_choice(method, "cleaning method", CLEANING_METHODS)
    if flagged is None:
        flagged = flag_artefacts(original, threshold, use_labels=use_labels)
    bad = np.asarray(flagged)
    if bad.dtype != bool or bad.shape != (len(original),):
        raise InputError(f"flagged must hold True or False for each of the {len(original)} intervals.")
    if bad.all():
        raise UndefinedError(
            "Every interval is flagged, so nothing would be left. Raise the threshold; "
            "if no beat is labelled as sinus, as in a paced heart, pass use_labels=False."
        )
    series, dropped = original, bad
    if method == "interpolate":
        line = np.interp(original.times, original.times[~bad], original.intervals[~bad])
        series = original.with_intervals(np.where(bad, line, original.intervals))
        dropped = _beyond_repair(original, bad)
    result = Cleaned(series.select(~dropped), original, bad, int(dropped.sum()), int((bad & ~dropped).sum()))
    return replace(result, series=replace(result.series, notes=(*original.notes, f"{result}.")))


def study_intervals(intervals: Intervals) -> RRSeries:
    """The intervals by which groups of hearts are compared: the sinus ones that ``clean`` keeps.

    If any part of the series is annotated as atrial fibrillation, they are instead those of that part which
    last from 0.3 to 2 s. There the irregularity is the rhythm, so nothing is judged by its neighbours.
    """
    series = as_series(intervals, 3, "cleaning")
    if series.rhythms is not None and (fibrillating := series.rhythms == "AFIB").any():
        return normal_to_normal(series.select(fibrillating), shortest=0.3, longest=2)
    return clean(series).series


def _beyond_repair(series: RRSeries, bad: Mask) -> Mask:
    """Flagged intervals that are gaps themselves, or part of a long flagged stretch."""
    stretch = np.cumsum(~bad)  # the same number all along a run of flagged intervals
    seconds = np.bincount(stretch, weights=series.intervals * bad)[stretch]
    return bad & ((series.intervals > LONGEST) | (seconds > GAP))
