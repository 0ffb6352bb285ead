"""What a column of times says about the sampling: the period, and where samples were lost.

The period comes from the whole span, never from single steps, which rounding and buffering distort.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecglab.recording import Indices, Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.tables.packets import find_packets, lost_packets

USUAL_RATES = (100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1000, 1024, 2000, 2048)
_WRAPS = (3600.0, 43_200.0, 86_400.0)  #: a clock of minutes, of twelve hours or of a day starts again
_BLOCK = 1 << 20


@dataclass(frozen=True, eq=False)
class Timing:
    period: float  #: in the unit of the column
    error: float  #: of the period, as a fraction of it
    steady: bool  #: each row has a time of its own, rather than that of the batch in which it arrived
    gap_rows: Indices  #: the rows before which time was lost
    gap_lengths: Indices  #: in samples; negative where too many rows mark a gap
    restarts: int  #: how often the clock was set back
    jitter: float  #: by how much packets of rows come early or late; 0 if they do not


def steps_of(column: Channel, rows: int | None = None, wraps: bool = False) -> tuple[Any, int]:
    """The steps between rows, and the row that the first starts from. Missing times are interpolated."""
    length = min(column.length, rows or column.length)
    steps = np.zeros(length, np.float32)  # a step needs few digits, unlike a time
    first, last, previous = 0, -1, np.nan
    for origin in range(0, length, _BLOCK):
        times = column.read(origin, min(length, origin + _BLOCK))
        known = np.flatnonzero(np.abs(times) < 1e30)
        if len(known) and last < 0:
            first = last = origin + int(known[0])
            previous, known = times[known[0]], known[1:]
        if len(known):
            differences = np.diff(times[known], prepend=previous)
            for wrap in _WRAPS if wraps else ():
                differences[(differences < -0.9 * wrap) & (differences >= -wrap)] += wrap
            counts = np.diff(origin + known, prepend=last)
            steps[last + 1 : origin + known[-1] + 1] = np.repeat(differences / counts, counts)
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


def measure(steps: Any, first_row: int, second: float, blanks: Indices) -> Timing | None:
    """Time a column from its steps, which are changed in place. ``second`` is one second in their unit.

    ``blanks`` are the runs of rows without a sample, which a device may print at a pace of their own.
    """
    spans = blanks - first_row - [1, 0]  # as steps
    spans = spans[(spans[:, 0] >= 0) & (spans[:, 1] <= len(steps)) & (spans[:, 1] - spans[:, 0] > 3)]
    is_sampled = np.ones(len(steps), bool)
    for low, high in spans:
        is_sampled[low:high] = False
    period, steady = rough_period(steps[:1_000_000][is_sampled[:1_000_000]])
    if not period > 0:
        return None
    packets = find_packets(steps[:1_000_000][is_sampled[:1_000_000]], second)
    shake = packets.largest if packets else 0.0
    steady = steady and not shake
    pieces = np.array_split(steps, min(16, len(steps)))
    batch = period if steady else max(period, shake, float(np.median([piece.max() for piece in pieces])))
    # A steady clock shows one lost sample, unless that could be rounding to a millisecond.
    least = 0.4 * period + 0.001 * second if steady else 1.5 * batch + 0.1 * second
    surplus = {}
    for low, high in spans:
        excess = steps[low:high].sum(dtype=np.float64) - (high - low) * period
        if abs(excess) > least + (0 if steady else 0.05 * (high - low) * period):
            surplus[high - 1] = max(excess, (low + 2 - high) * period)
            steps[low:high] = period
    restarts = _mend(steps, period, 20 * batch)

    # Where times repeat, measure from one tick of the clock to another.
    ticks = np.empty(0, int) if steady or shake else np.flatnonzero(steps > batch / 4)
    low, high = (ticks[0] + 1, ticks[-1] + 1) if len(ticks) > 2 else (0, len(steps))
    for _ in range(2):  # the gaps sharpen the period, and the period the gaps
        if packets:
            rows, lost = lost_packets(steps, period, packets, second)
        else:
            rows, lost = _losses(steps, period, least, steady, patience=2 * second)
        span = steps[low:high].sum(dtype=np.float64) - lost[(rows >= low) & (rows < high)].sum()
        if not span > 0:
            return None
        period = span / (high - low)
    steps[rows] -= lost
    if steady:
        jitter = float(np.ptp(steps[:200_000])) * (1 + len(rows) + len(surplus) + restarts)
    elif shake:
        jitter = shake * (1 + len(rows) + len(surplus) + restarts)
    else:
        early = ticks[ticks < 200_000]
        offsets = np.cumsum(steps[:200_000], dtype=np.float64)[early] - early * period
        jitter = period + (4 * float(np.std(offsets)) if len(early) > 2 else batch)
    gaps = np.array(sorted((dict(zip(rows, lost, strict=True)) | surplus).items())).reshape(-1, 2)
    samples = np.rint(np.minimum(gaps[:, 1] / period, 1e12)).astype(np.int64)
    error = max(jitter / span, 2e-7)
    return Timing(
        period, error, steady, gaps[:, 0].astype(np.int64) + first_row + 1, samples, restarts, shake
    )


def _losses(
    steps: Any, period: float, least: float, steady: bool, patience: float
) -> tuple[Indices, Samples]:
    """The steps in which time was lost, and how much. A row that is only late has others catch up after it."""
    suspects = np.flatnonzero(steps > period + least)
    # After a stall the rows need as long again to catch up.
    waits = (patience + (0 if steady else 2 * steps[suspects].astype(np.float64))) / period
    windows = np.broadcast_to(np.minimum(waits, min(20_000, 5e7 / max(1, len(suspects)))), suspects.shape)
    delays = np.array(
        [
            np.cumsum(steps[i : i + int(window) + 1] - period, dtype=np.float64).min()
            for i, window in zip(suspects, windows, strict=True)
        ]
    )
    if steady:
        excess = steps[suspects].astype(np.float64) - period
        delays = np.where(delays > excess / 2, excess, 0)
    return suspects[delays > least], delays[delays > least]


def _mend(steps: Any, period: float, far: float) -> int:
    """Smooth over single garbled times, and count the places where the clock is set back for good."""
    for end in (0, -1):
        if abs(steps[end]) > far and len(steps) > 10:
            steps[end] = period
    restarts = 0
    for i in np.flatnonzero(steps < -far).tolist():
        slack = 3 * period - steps[i] / 100
        undone = [j for j in (i - 1, i + 1) if 0 <= j < len(steps) and abs(steps[i] + steps[j]) < slack]
        steps[[i, *undone[:1]]] = period
        restarts += not undone
    return restarts


def round_rate(rate: float, error: float) -> float:
    """The roundest rate that the times cannot tell from the measured one."""
    usual = min(USUAL_RATES, key=lambda candidate: abs(candidate - rate))
    rounder = (usual, round(rate), round(rate, 1), round(rate, 2))
    return float(next((x for x in rounder if abs(x - rate) <= min(error, 0.01) * rate), round(rate, 6)))
