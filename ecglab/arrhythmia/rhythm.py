"""Each interval against the patient's own rhythm. An interval that is NaN takes no part."""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.beats.nearby import CONTEXT, nearby, shifted, sorted_rows, spread
from ecglab.recording import Mask, Samples
from ecglab.sampling import runs
from ecglab.validate import as_numbers

RUN = 0.8  #: a run is a stretch of intervals under this share of the resting one
STEADY = 0.01  #: the irregularity of a metronome, as far as a detector can tell


def rhythm_measures(rr: Samples, ordinary: Mask, has_p: Samples) -> dict[str, Samples]:
    """The measures of timing. Only intervals between two ``ordinary`` beats say what is usual.

    ``has_p`` is 1 or 0 for each beat, or NaN where noise hides the answer.
    """
    between = ordinary & np.roll(ordinary, 1)
    plain = between & np.isfinite(rr)
    plain_rr = np.where(plain, rr, np.nan)
    # An early beat and the wait after it make up for one another, so pairs keep the pace in bigeminy.
    pairs = np.where(np.isnan(shifted(rr, -1)), rr, (rr + shifted(rr, -1)) / 2)
    pace = np.where(np.isnan(rr), np.nan, nearby(pairs, 4))
    usual, rest = (np.where(np.isnan(x), pace, x) for x in (nearby(plain_rr, 8, 0.6), resting(plain_rr)))
    enough = nearby(plain.astype(float), 15, 0.8) > 0
    uneven, jerky = (np.where(enough, spread(f(rr[plain]), plain), np.nan) for f in (irregularity, jerk))
    seen = ordinary & np.isfinite(has_p)
    # The last quick beat before a slowdown is not early: it is no quicker than the three before it.
    expected = np.fmin(usual, np.fmax.reduce([shifted(rr, -lag) for lag in (1, 2, 3)]))
    return {
        "rate": 60 / pace,
        "usual_RR": usual,
        "RR_ratio": rr / usual,
        "surprise": (1 - rr / expected) / (np.nan_to_num(uneven) + STEADY),
        "rebound": shifted(rr, 1) / rr,
        "rest_ratio": rr / rest,
        **run_measures(rr, rest, between),
        "irregularity": uneven,
        "jerk": jerky,
        "P_share": spread(np.nanmean(sorted_rows(has_p[seen], 6), axis=1), seen),
    }


def resting(rr: Samples) -> Samples:
    """The interval that the heart reaches or exceeds for a quarter of the time, over some minutes.

    Counting time and not beats finds the heart's own pace even where early beats outnumber the others.
    """
    rows = sorted_rows(rr, CONTEXT, every=10)
    elapsed = np.nancumsum(rows, axis=1)
    chosen = rows[np.arange(len(rows)), np.argmax(elapsed >= 0.75 * elapsed[:, -1:], axis=1)]
    return np.repeat(chosen, 10)[: len(rr)]


def run_measures(intervals: Samples, rest: Samples, among: Mask) -> dict[str, Samples]:
    """How long each run of quick beats lasts, and how suddenly it starts and stops.

    Exercise speeds a heart up gradually, and an early beat on the way must not pass for the edge of a run. So
    only the intervals ``among`` ordinary beats count, and each edge is judged by two intervals of the run.
    """
    rr = intervals[among]
    quick = rr < RUN * rest[among]
    first, stop = runs(quick).T
    opening = np.maximum(rr[first], rr[np.minimum(first + 1, stop - 1)])
    closing = np.maximum(rr[stop - 1], rr[np.maximum(stop - 2, first)])
    before = np.fmax(shifted(rr, -1), shifted(rr, -2))  # the first beat may be only a little early
    sudden = np.fmin(before[first] / opening, shifted(rr, 1)[stop - 1] / closing)
    elapsed = np.append(0, np.nancumsum(rr))
    measures = np.full((2, len(intervals)), np.nan)
    measures[:, np.flatnonzero(among)[quick]] = np.repeat(
        [elapsed[stop] - elapsed[first], sudden], stop - first, axis=1
    )
    return {"run": measures[0], "suddenness": measures[1]}


def irregularity(intervals: ArrayLike, reach: int = 15) -> Samples:
    """For each interval, the typical relative change between intervals within ``reach`` of it.

    Each interval is compared with the one before, with two before and with three before, and the steadiest
    of the three counts. So a pattern such as short, long, short, long is regular, and fibrillation is not.
    """
    rr = as_numbers(intervals, "intervals")
    rr = np.where(rr > 0, rr, np.nan)
    changes = [np.abs(rr - shifted(rr, -lag)) / rr for lag in (1, 2, 3)]
    return np.minimum.reduce([nearby(change, reach, 0.4) for change in changes])


def jerk(rr: Samples, reach: int = 15) -> Samples:
    """The median size of the rate's second difference, HR(t-1) - 2 HR(t) + HR(t+1), within ``reach`` beats.

    Breathing may swing a young heart's rate widely, but over several beats. Fibrillation turns it at every beat.
    """
    rate = 60 / np.where(rr > 0, rr, np.nan)
    return nearby(np.abs(shifted(rate, -1) - 2 * rate + shifted(rate, 1)), reach)
