"""Step 1: find the stretches that hold no ECG."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ecglab.detectors.windows import around, middle, running_median
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import bridge_gaps, runs

BLOCK = 0.25  #: seconds over which a swing is measured
WILD_SWING = 6.0  #: a block that swings this many times more than the usual beat is an artefact
WILD_JUMP = 2.5  #: and so is a jump of this many beats' heights from one sample to the next
FLAT = 0.5  #: seconds of one value that mean a dropout or a saturated amplifier
LONGEST_RR = 2.2  #: seconds
PINHOLE = 0.015  #: seconds of damage that a straight line mends


def mend(signal: Samples, fs: float) -> tuple[Samples, Mask, float]:
    """Bridge gaps, flat stretches and wild artefacts with straight lines.

    Returns the bridged signal, which of its samples are still not to be trusted, and the usual swing of
    a beat, in the signal's own unit.
    """
    length = round(BLOCK * fs)
    starts = np.arange(0, len(signal), length)
    top, bottom = np.maximum.reduceat(signal, starts), np.minimum.reduceat(signal, starts)
    damaged = np.zeros(len(signal), bool) if np.isfinite([top, bottom]).all() else ~np.isfinite(signal)
    if (top == bottom).any():
        damaged |= flat_stretches(signal, fs)
    x = _bridge(signal, damaged)
    if damaged.all():
        return x, damaged, 0.0
    sound = np.arange(len(starts))
    if damaged.any():
        top, bottom = np.maximum.reduceat(x, starts), np.minimum.reduceat(x, starts)
        sound = sound[~np.logical_and.reduceat(damaged, starts)]

    usual = np.interp(np.arange(len(starts)), sound[::4], usual_swing((top - bottom)[sound]))
    large = np.flatnonzero((top - bottom > WILD_JUMP * usual) & (usual > 0))
    if len(large):
        baseline = running_median((top + bottom) / 2, 17)
        damaged |= wild_stretches(x, fs, starts[large], baseline[large], usual[large])
        x = _bridge(x, damaged)
    if damaged.any():
        for first, stop in runs(damaged).tolist():
            if stop - first <= max(1, PINHOLE * fs):
                shores = x[max(0, first - 1)], x[min(stop, len(x) - 1)]
                damaged[first:stop] = abs(shores[1] - shores[0]) > usual[first // length]
    return x, damaged, float(middle(usual[sound[::4]]))


def usual_swing(swings: Samples) -> Samples:
    """From the swing of each block, the swing of a usual beat: one value for every fourth block."""
    largest, smallest = maximum_filter1d(swings, 9)[::4], minimum_filter1d(swings, 9)[::4]  # 9 hold a beat
    lasting = np.maximum(running_median(largest, 41), middle(largest) / 2)
    # Large swings that keep coming, with calm between them, are taller beats and no artefact.
    return np.maximum(lasting, running_median(np.where(smallest < 0.3 * largest, largest, 0), 11))


def flat_stretches(signal: Samples, fs: float) -> Mask:
    """Where the signal holds one value for long, unless that is the baseline of a noiseless ECG."""
    spans = runs(signal[1:] == signal[:-1]) + np.array([0, 1])
    spans = spans[spans[:, 1] - spans[:, 0] >= FLAT / 4 * fs]
    first, stop = spans.T
    resumes = (signal[first[1:]] == signal[first[:-1]]) & (first[1:] - stop[:-1] < fs)
    is_baseline = np.append(resumes, False) | np.append(False, resumes)
    return _cover(spans[stop - first >= np.where(is_baseline, LONGEST_RR, FLAT) * fs], len(signal))


def wild_stretches(signal: Samples, fs: float, starts: Indices, baseline: Samples, usual: Samples) -> Mask:
    """Which samples of the blocks at ``starts`` are far too large or too sudden for a heartbeat."""
    rows = around(signal, starts, -1, round(BLOCK * fs) - 1)
    jumps = np.abs(np.diff(rows)) / usual[:, None]
    heights = np.abs(rows[:, 1:] - baseline[:, None]) / usual[:, None]
    sudden = jumps.max(axis=1) > WILD_JUMP * max(1.0, 200 / fs)  # at a low rate, a QRS is a jump too
    is_wild = sudden | (np.ptp(rows, axis=1) > WILD_SWING * usual)
    stretch = np.cumsum(
        np.diff(starts, prepend=0) > jumps.shape[1]
    )  # large blocks in a row share one verdict
    is_wild = np.isin(stretch, stretch[is_wild])
    row, column = np.nonzero(is_wild[:, None] & (heights > 1.5))
    wild = starts[row] + column
    if len(wild) == 0:
        return np.zeros(len(signal), dtype=bool)
    # Samples less than a block apart belong to one artefact, and a wide artefact has feet.
    breaks = np.flatnonzero(np.diff(wild) > BLOCK * fs)
    first, last = wild[np.append(0, breaks + 1)], wild[np.append(breaks, -1)]
    feet = np.minimum(last - first, round(0.03 * fs))
    return _cover(np.column_stack([first - feet, last + feet + 1]), len(signal))


def _bridge(signal: Samples, damaged: Mask) -> Samples:
    return bridge_gaps(np.where(damaged, np.nan, signal)) if damaged.any() else signal


def _cover(spans: Indices, length: int) -> Mask:
    covered = np.zeros(length, dtype=bool)
    for first, stop in spans.tolist():
        covered[max(0, first) : stop] = True
    return covered
