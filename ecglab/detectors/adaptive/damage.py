"""Step 1, second half: find the stretches that hold no ECG."""

import numpy as np

from ecglab.detectors.adaptive.grid import BLOCKS, Grid
from ecglab.detectors.adaptive.spikes import extremes
from ecglab.detectors.windows import Nearby, around, middle, widen
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import bridge_gaps, runs

BLOCK = 1 / BLOCKS  #: seconds over which a swing, the highest value less the lowest, is measured
WILD_SWING = 6.0  #: a block that swings this many times more than the usual beat is an artefact
WILD_JUMP = 2.5  #: and so is a jump of this many beats' heights from one sample to the next
JUMP_RATE = 200.0  #: Hz under which a QRS is a jump too, so that a wild one must be larger in proportion
WILD_HEIGHT = 1.5  #: beats' heights from the baseline: the samples of a wild block that are set aside
FEET = 0.03  #: seconds either side of a wide artefact in which it has not yet reached that height
CALM = 0.3  #: of a beat's swing: between beats, some block swings less
SWING_REACH = 12  #: seconds either side that set the usual swing; an artefact is shorter
TALLER_FOR = 11  #: seconds, most of which taller beats must fill to be believed
FLAT = 0.5  #: seconds of one value that mean a dropout or a saturated amplifier
LONGEST_RR = 2.2  #: seconds
PINHOLE = 0.015  #: seconds of damage that a straight line mends


def mend(signal: Samples, grid: Grid, top: Samples, bottom: Samples) -> tuple[Samples, Mask, Samples]:
    """Bridge gaps, flat stretches and wild artefacts with straight lines, given the limits of each block.

    Returns the bridged signal, which of its samples are still not to be trusted, and for each second the
    usual swing of a beat, in the signal's own unit. A second far calmer than that keeps a swing of its own.
    """
    fs, starts = grid.fs, grid.blocks(len(signal))
    has_gaps, has_flats = not (np.isfinite(top).all() and np.isfinite(bottom).all()), (top == bottom).any()
    x, damaged = signal, ~np.isfinite(signal) if has_gaps else np.zeros(len(signal), bool)
    if has_flats:
        damaged |= flat_stretches(signal, fs)
    is_sound = np.ones(len(starts), bool)
    if (has_gaps or has_flats) and damaged.any():
        x, is_sound = _bridge(signal, damaged), ~np.logical_and.reduceat(damaged, starts)
        top, bottom = top.copy(), bottom.copy()
        (changed,) = widen(np.logical_or.reduceat(damaged, starts), 1).nonzero()  # blocks may overlap
        top[changed], bottom[changed] = x[extremes(x, starts[changed], grid.block)]

    swings = np.where(is_sound, top - bottom, np.nan)
    by_second = np.append(swings, np.full(-len(swings) % BLOCKS, np.nan)).reshape(-1, BLOCKS).T.copy()
    largest, smallest = np.fmax.reduce(by_second), np.fmin.reduce(by_second)
    swing = usual_swing(largest, smallest)
    usual = swing.repeat(BLOCKS)[: len(starts)]
    (large,) = ((swings > WILD_JUMP * usual) & (usual > 0)).nonzero()
    if len(large):
        baseline = middle(around((top + bottom) / 2, large, -2 * BLOCKS, 2 * BLOCKS))
        wild = wild_stretches(x, fs, starts[large], baseline, usual[large])
        damaged |= wild
        x = _bridge(x, damaged) if wild.any() else x
    if damaged.any():
        for first, stop in runs(damaged).tolist():
            if stop - first <= max(1, PINHOLE * fs):
                shores = x[max(0, first - 1)], x[min(stop, len(x) - 1)]
                damaged[first:stop] = abs(shores[1] - shores[0]) > swing[first // grid.second]
    return x, damaged, np.fmin(swing, WILD_SWING * largest)


def usual_swing(largest: Samples, smallest: Samples) -> Samples:
    """From the largest and smallest swing in each second, or NaN, the swing of a usual beat. 0 deep in a gap."""
    tallest, calmest = widen(largest, 1, np.fmax), widen(smallest, 1, np.fmin)  # three seconds hold a beat
    (sound,) = np.isfinite(tallest).nonzero()
    swing = np.fmax(
        Nearby(sound, np.arange(len(largest)), 2 * SWING_REACH + 1, SWING_REACH).median(tallest[sound]), 0
    )
    # Large swings that keep coming, with calm between them, are taller beats and no artefact.
    (large,) = (largest > WILD_JUMP * swing).nonzero()
    if len(large):
        beating = np.where(calmest < CALM * tallest, tallest, 0)[sound]
        swing[large] = np.maximum(swing[large], Nearby(sound, large, TALLER_FOR, SWING_REACH).median(beating))
    return swing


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
    rows = around(signal, starts, -1, int(BLOCK * fs))
    jumps = np.abs(np.diff(rows)) / usual[:, None]
    heights = np.abs(rows[:, 1:] - baseline[:, None]) / usual[:, None]
    sudden = jumps.max(axis=1) > WILD_JUMP * max(1.0, JUMP_RATE / fs)
    is_wild = sudden | (np.ptp(rows, axis=1) > WILD_SWING * usual)
    # Large blocks in a row share one verdict, as far as a second from a wild one.
    stretch = np.cumsum(np.diff(starts, prepend=0) > jumps.shape[1])
    is_wild = (
        stretch == around(np.where(is_wild, stretch, -1), np.arange(len(starts)), -BLOCKS, BLOCKS).T
    ).any(0)
    row, column = np.nonzero(is_wild[:, None] & (heights > WILD_HEIGHT))
    wild = starts[row] + column
    if len(wild) == 0:
        return np.zeros(len(signal), dtype=bool)
    # Samples less than a block apart belong to one artefact, and a wide artefact has feet.
    breaks = np.flatnonzero(np.diff(wild) > BLOCK * fs)
    first, last = wild[np.append(0, breaks + 1)], wild[np.append(breaks, -1)]
    feet = np.minimum(last - first, round(FEET * fs))
    return _cover(np.column_stack([first - feet, last + feet + 1]), len(signal))


def _bridge(signal: Samples, damaged: Mask) -> Samples:
    """What ``bridge_gaps`` does, but reading only the damage and its shores."""
    (near,) = widen(damaged, 1).nonzero()
    bridged = signal.copy()
    bridged[near] = bridge_gaps(np.where(damaged[near], np.nan, signal[near]))
    return bridged


def _cover(spans: Indices, length: int) -> Mask:
    covered = np.zeros(length, dtype=bool)
    for first, stop in spans.tolist():
        covered[max(0, first) : stop] = True
    return covered
