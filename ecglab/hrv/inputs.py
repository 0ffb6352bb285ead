"""What the measures accept, and the mistakes of unit that they catch."""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError, UndefinedError
from ecglab.recording import Recording, RRSeries, Samples
from ecglab.validate import as_numbers

#: An RR series, or plain intervals in seconds that follow one another without a break.
Intervals = RRSeries | ArrayLike

SHORTEST = 0.25  #: seconds; anything shorter is a false detection
LONGEST = 3.0  #: seconds; anything longer is lost signal or an arrest, and no part of the rhythm
GAP = 6.0  #: seconds without a good beat, across which nothing is guessed


def as_values(x: Intervals, at_least: int, measure: str) -> Samples:
    """At least so many finite numbers, for a measure to which their unit does not matter."""
    if isinstance(x, Recording):
        raise InputError("This is a Recording, not RR intervals. Detect its beats, then call hrv.from_peaks.")
    if isinstance(getattr(x, "series", None), RRSeries):
        raise InputError("This is the report of a cleaning. Pass its series: hrv.clean(rr).series.")
    values = as_numbers(x.intervals if isinstance(x, RRSeries) else x, "The series")
    if len(values) < at_least:
        raise UndefinedError(
            f"The series is too short: {measure} needs at least {at_least} values, and it has {len(values)}."
        )
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(
            f"The series has NaN or infinite values, the first at index {first}. Leave them out; "
            "RRSeries.select does so without making neighbours of the intervals on either side."
        )
    return values


def as_series(intervals: Intervals, at_least: int = 1, measure: str = "this") -> RRSeries:
    """An RR series in seconds. Plain intervals are laid end to end from time 0.

    Units are judged by the median, so that a few long gaps in a real series pass.
    """
    values = as_values(intervals, at_least, measure)
    if isinstance(intervals, RRSeries):
        series = intervals
        if len(series.times) != len(values) or not (np.diff(series.times) > 0).all():
            raise InputError("An RRSeries needs one time for each interval, in rising order.")
    else:
        _refuse_positions(values)
        series = RRSeries(np.cumsum(values), values)
    lengths = series.times - series.starts if series.start_times is not None else values
    if (lengths <= 0).any():
        first = int(np.argmax(lengths <= 0))
        raise InputError(
            f"RR intervals must be positive, but the one at index {first} is {lengths[first]:g}. "
            "Is this an ECG, a repeated beat, or a series with its mean removed?"
        )
    _refuse_other_units(float(np.median(lengths)))
    return series


def successive(series: RRSeries, lag: int = 1) -> tuple[Samples, Samples]:
    """Each interval and the one ``lag`` beats later, wherever nothing is missing between the two."""
    stretch = np.concatenate([[0], np.cumsum(~series.adjacent)])
    unbroken = stretch[:-lag] == stretch[lag:]
    return series.intervals[:-lag][unbroken], series.intervals[lag:][unbroken]


def is_flat(spread: float, level: float) -> bool:
    """Whether a standard deviation is no more than the rounding error of values around ``level``."""
    return spread <= 1e-10 * abs(level)


def _refuse_positions(values: Samples) -> None:
    steps = np.diff(values)
    if len(values) < 3 or (steps < 0).any() or values[-1] < 2.2:
        return
    step = np.median(steps)
    # Positions advance by a whole beat each time. Intervals that happen to rise do so by far less.
    if 0.2 <= step <= LONGEST and (values[0] < 200 or len(values) > 10):
        raise InputError(
            "These values only rise, so they look like peak times, not intervals. Pass np.diff(times)."
        )
    if step >= 40 and (len(values) > 4 or step > 0.2 * values[0]):
        raise InputError(
            "These values only rise, so they look like peak positions (sample indices, or times in "
            "milliseconds), not intervals in seconds. Use hrv.from_peaks(peaks, fs)."
        )


def _refuse_other_units(typical: float) -> None:
    if typical > 6:
        raise InputError(
            f"Intervals must be in seconds, but the typical one is {typical:g}. If they are milliseconds, "
            "divide by 1000; if they are samples, divide by fs; if they are heart rates, take 60 / rate. "
            "If they are seconds, most beats were missed."
        )
    if typical < 0.05:
        raise InputError(
            f"Intervals must be in seconds, but the typical one is {typical:g}. "
            "Are they minutes, or were they divided by fs or by 1000 twice?"
        )
