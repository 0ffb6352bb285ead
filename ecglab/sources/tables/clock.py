"""What a column of times says about the sampling: the period, and where samples were lost.

The period comes from the whole span, never from single steps, which rounding and buffering distort.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecglab.recording import Indices, Samples
from ecglab.sources.contents import Channel

USUAL_RATES = (100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1000, 1024, 2000, 2048)
_WRAPS = (3600.0, 43_200.0, 86_400.0)  #: a clock of minutes, of twelve hours or of a day starts again
_BLOCK = 1 << 20


@dataclass(frozen=True, eq=False)
class Timing:
    period: float  #: in the unit of the column
    error: float  #: of the period, as a fraction of it
    steady: bool  #: each row has a time of its own, rather than that of the batch in which it arrived
    gap_rows: Indices  #: the rows before which time was lost
    gap_lengths: Samples  #: in the unit of the column
    restarts: int  #: how often the clock was set back


def steps_of(column: Channel, rows: int | None = None, wraps: bool = False) -> tuple[Any, int]:
    """The steps between rows, and the row that the first starts from. A missing time repeats the last."""
    length = min(column.length, rows or column.length)
    steps = np.zeros(length, np.float32)  # a step needs few digits, unlike a time
    first, last, previous = 0, -1, np.nan
    for origin in range(0, length, _BLOCK):
        times = column.read(origin, min(length, origin + _BLOCK))
        known = np.flatnonzero(np.abs(times) < 1e30)
        if len(known):
            if last < 0:
                first, previous = origin + int(known[0]), times[known[0]]
            differences = np.diff(times[known], prepend=previous)
            for wrap in _WRAPS if wraps else ():
                differences[(differences < -0.9 * wrap) & (differences >= -wrap)] += wrap
            steps[origin + known] = differences
            last, previous = origin + int(known[-1]), times[known[-1]]
    return steps[first + 1 : last + 1], first


def rough_period(steps: Any) -> tuple[float, bool]:
    """The period to a few per cent whatever the gaps, and whether the steps are steady."""
    sample = steps[:200_000]
    if len(sample) == 0:
        return 0.0, False
    middle = np.median(sample)
    near = np.abs(sample - middle) < 0.55 * middle
    if near.sum() >= max(1, 0.97 * len(sample) - 2):
        return float(sample[near].mean(dtype=np.float64)), True
    for pieces in (16, 4, 1):  # fewer and longer, until most hold a tick of the clock
        means = [part.mean(dtype=np.float64) for part in np.array_split(sample, min(pieces, len(sample)))]
        if np.percentile(means, 20) > 0:
            break
    return float(np.median(means)), False


def measure(steps: Any, first_row: int, second: float) -> Timing | None:
    """Time a column from its steps, which are changed in place. ``second`` is one second in their unit."""
    period, steady = rough_period(steps)
    if not period > 0:
        return None
    pieces = np.array_split(steps, min(16, len(steps)))
    batch = period if steady else max(period, float(np.median([piece.max() for piece in pieces])))
    restarts = _mend(steps, period, 20 * batch)
    # A steady clock shows one lost sample, unless that could be rounding to a millisecond.
    least = 0.4 * period + 0.001 * second if steady else 1.5 * batch + 0.1 * second
    suspects = np.flatnonzero(steps > period + least)
    ticks = np.flatnonzero(steps > batch / 4) if not steady else np.empty(0, int)
    low, high = (ticks[0] + 1, ticks[-1] + 1) if len(ticks) > 2 else (0, len(steps))
    window = int(min(2 * second / period, 4096, 5e7 / max(1, len(suspects)))) + 1
    for _ in range(2):  # the gaps sharpen the period, and the period the gaps
        # A late row is followed by others that catch up. Only a delay that lasts is a loss.
        delays = np.array(
            [np.cumsum(steps[i : i + window] - period, dtype=np.float64).min() for i in suspects]
        )
        if steady:
            delays = np.where(delays > (steps[suspects] - period) / 2, steps[suspects] - period, 0)
        rows, lost = suspects[delays > least], delays[delays > least].astype(np.float64)
        inside = (rows >= low) & (rows < high)
        span = steps[low:high].sum(dtype=np.float64) - lost[inside].sum()
        if not span > 0:
            return None
        period = span / (high - low)
    steps[rows] -= lost
    if steady:
        jitter = float(np.ptp(steps[:200_000])) * (1 + len(rows) + restarts)
    else:
        times = np.cumsum(steps[:200_000], dtype=np.float64)
        early = ticks[ticks < len(times)]
        jitter = period + (4 * float(np.std(times[early] - early * period)) if len(early) > 2 else batch)
    return Timing(period, max(jitter / span, 2e-7), steady, rows + first_row + 1, lost, restarts)


def _mend(steps: Any, period: float, far: float) -> int:
    """Smooth over single garbled times, and count the places where the clock is set back for good."""
    for end in (0, -1):
        if abs(steps[end]) > far and len(steps) > 10:
            steps[end] = period
    restarts = 0
    for i in np.flatnonzero(steps < -far).tolist():
        pairs = [
            j
            for j in (i - 1, i + 1)
            if 0 <= j < len(steps) and abs(steps[i] + steps[j]) < -steps[i] / 100 + 3 * period
        ]
        steps[[i, *pairs[:1]]] = period
        restarts += not pairs
    return restarts


def round_rate(rate: float, error: float) -> float:
    """The roundest rate that the times cannot tell from the measured one."""
    usual = min(USUAL_RATES, key=lambda candidate: abs(candidate - rate))
    rounder = (usual, round(rate), round(rate, 1), round(rate, 2))
    return float(next((x for x in rounder if abs(x - rate) <= min(error, 0.01) * rate), round(rate, 6)))
