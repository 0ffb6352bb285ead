"""Ways to look at an RR series: a listing, a histogram, and a comparison with the reference."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import UndefinedError
from ecglab.hrv.inputs import LONGEST, Intervals, as_series
from ecglab.recording import Annotations, Indices, Samples
from ecglab.scoring import TOLERANCE, score
from ecglab.validate import as_number, as_peaks

BIN_WIDTH = 1 / 128  #: seconds; the customary bin of an RR histogram


class Row(NamedTuple):
    """One interval in PhysioBank's five columns. Times are seconds."""

    start: float
    start_symbol: str
    interval: float
    end_symbol: str
    end: float


@dataclass(frozen=True, repr=False)
class Listing:
    """Intervals as rows. It shows the first and last few; ``text`` has them all."""

    rows: list[Row]

    @property
    def text(self) -> str:
        return _table(self.rows)

    def __repr__(self) -> str:
        if len(self.rows) <= 20:
            return self.text
        tail = _table(self.rows[-5:]).partition("\n")[2]
        return f"{_table(self.rows[:10])}\n{f'... {len(self.rows) - 15:,} more ...':^47}\n{tail}"


def listing(intervals: Intervals) -> Listing:
    """PhysioBank's listing: time, beat symbol, interval, beat symbol, time. An unlabelled beat is ``-``."""
    series = as_series(intervals, 1, "a listing")
    first, second = (
        np.full(len(series), "-") if s is None else s for s in (series.start_symbols, series.symbols)
    )
    columns = (series.starts, first, series.intervals, second, series.times)
    return Listing([Row(*row) for row in zip(*(column.tolist() for column in columns), strict=True)])


def _table(rows: list[Row]) -> str:
    lines = [f"{t0:10.3f}  {a:^4}  {rr:12.3f}  {b:^4}  {t1:9.3f}" for t0, a, rr, b, t1 in rows]
    return "\n".join(["  time (s)  beat  interval (s)  beat   time (s)", *lines])


@dataclass(frozen=True, eq=False, repr=False)
class Histogram:
    """How many intervals lie in each bin."""

    counts: Indices
    edges: Samples  #: seconds; one more than there are counts
    beyond: int  #: intervals too long to be shown

    @property
    def centres(self) -> Samples:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def __repr__(self) -> str:
        return (
            f"{self.counts.sum():,} intervals in {len(self.counts)} bins of "
            f"{1000 * (self.edges[1] - self.edges[0]):.1f} ms, most of all near "
            f"{1000 * self.centres[self.counts.argmax()]:.0f} ms"
        ) + (f"; {self.beyond:,} longer ones left out" if self.beyond else "")


def histogram(intervals: Intervals, width: float | None = None, *, longest: float = LONGEST) -> Histogram:
    """Count the intervals up to ``longest`` seconds in bins of ``width`` seconds.

    Measured intervals are whole numbers of samples. If some bins held more of those possible values than
    others, the histogram would look like a comb, so the default is the whole number nearest to 1/128 s.
    """
    values = as_series(intervals, 1, "a histogram").intervals
    shown = values[values <= as_number(longest, "longest (in seconds)", 0)]
    if len(shown) == 0:
        raise UndefinedError(f"Every interval is longer than {longest:g} s. Raise longest to see them.")
    step = _resolution(shown)
    if width is None:
        width = step * max(1, round(BIN_WIDTH / step))
    width = as_number(width, "width (in seconds)", 1e-4, 1)
    first = shown.min() - min(step, width) / 2
    counts = np.bincount(((shown - first) / width).astype(np.int64))
    return Histogram(counts, first + width * np.arange(len(counts) + 1), len(values) - len(shown))


def _resolution(values: Samples) -> float:
    """The sampling period that the values were measured with, as far as they show it."""
    steps = np.diff(np.sort(values))
    steps = steps[steps > 1e-9]
    return float(steps.min()) if len(steps) and steps.min() < 0.026 else BIN_WIDTH


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Detected intervals beside the reference intervals between the same two beats, in seconds."""

    times: Samples
    detected: Samples
    reference: Samples
    unmatched: int  #: reference intervals spoilt by a missed or a false beat

    @property
    def errors(self) -> Samples:
        return self.detected - self.reference

    @property
    def rms_error(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def largest_error(self) -> float:
        return float(np.abs(self.errors).max())

    def __repr__(self) -> str:
        return (
            f"{len(self.times):,} of {len(self.times) + self.unmatched:,} reference intervals found: "
            f"RMS error {1000 * self.rms_error:.1f} ms, largest {1000 * self.largest_error:.1f} ms"
        )


def compare_intervals(
    peaks: ArrayLike, reference: Annotations | ArrayLike, fs: float, *, tolerance: float = TOLERANCE
) -> Comparison:
    """Set the intervals between detected ``peaks`` beside those between the ``reference`` beats.

    Beats are paired as in ``ecglab.score``, so one missed beat does not shift all later intervals.
    """
    result = score(peaks, reference, fs, tolerance=tolerance)
    beats = reference.beats if isinstance(reference, Annotations) else as_peaks(reference)
    ours, theirs = np.searchsorted(as_peaks(peaks), result.found), np.searchsorted(beats, result.matched)
    whole = (np.diff(ours) == 1) & (np.diff(theirs) == 1)
    if not whole.any():
        raise UndefinedError("No two successive beats were both found, so there is no interval to compare.")
    return Comparison(
        result.matched[1:][whole] / fs,
        np.diff(result.found)[whole] / fs,
        np.diff(result.matched)[whole] / fs,
        len(beats) - 1 - int(whole.sum()),
    )
