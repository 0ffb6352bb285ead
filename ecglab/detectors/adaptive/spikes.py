"""Step 1, first half: take out pacing spikes, which are told from a QRS by their width and not their height."""

import numpy as np

from ecglab.detectors.adaptive.grid import Grid
from ecglab.detectors.windows import around, middle
from ecglab.recording import Indices, Mask, Samples

WIDEST = (
    0.0085  #: seconds, at a quarter of its height: a pulse of up to 2 ms, as a recorder's filter smears it
)
SHOULDER = 0.01  #: seconds from its tip at which a spike is over, and no human R is
TAIL = 0.04  #: seconds beyond the shoulder for which the charge of a large spike may drain away
FLANK = 0.012  #: seconds beyond each shoulder that show what the signal does without it
ALONE = 4.0  #: a spike is this many times taller than its flanks swing; a sample of noise is not
PROMINENT = 0.4  #: of its block's swing: the least by which a spike stands over its shoulders
CACHEFUL = 40_000  #: samples that are still in the cache when they are read for the second time
IN_A_BLOCK = 3  #: spikes: a pacemaker may have a lead in an atrium and in both ventricles


def remove_spikes(signal: Samples, grid: Grid, tips: Indices) -> tuple[Samples, Indices, Indices]:
    """Draw a straight line under each spike, looking among the ``tips``, the ``extremes`` of the blocks.

    Returns the result, the spikes, and the new tips. Under about 120 Hz a QRS may be a single sample too, so
    nothing is removed.
    """
    starts = grid.blocks(len(signal))
    x, found, suspects = signal, tips[0, :0], tips
    for _ in range(IN_A_BLOCK if WIDEST * grid.fs >= 1 else 0):
        spikes = suspects[are_spikes(x, suspects, grid.fs)]
        if len(spikes) == 0:
            break
        if x is signal:
            x, tips = x.copy(), tips.copy()
        ends = bridge(x, spikes, grid.fs)
        found, changed = np.append(found, spikes), np.unique(starts.searchsorted(ends, "right") - 1)
        tips[:, changed] = suspects = extremes(x, starts[changed], grid.block)  # one may have hidden another
    return x, found, tips


def bridge(signal: Samples, spikes: Indices, fs: float) -> Indices:
    """Overwrite each spike, and its tail for as long as that dies away. Returns both ends of each line."""
    reach = max(1, round(SHOULDER * fs))
    offsets = np.arange(2 * reach + round(TAIL * fs) + 1)
    at = np.clip(spikes[:, None] - reach + offsets, 0, len(signal) - 1)
    rows, each = signal[at], np.arange(len(spikes))
    with np.errstate(invalid="ignore"):
        left = np.abs(rows[:, 2 * reach :] - rows[:, :1])
        last = 2 * reach + np.logical_and.accumulate(left[:, 1:] < left[:, :-1], axis=1).sum(axis=1)
    # A line between two single samples of noise would itself be a wave, so it joins two short medians.
    start, end = (
        middle(around(signal, at[:, 0], -reach // 2, 0)),
        middle(around(signal, at[each, last], 0, reach // 2)),
    )
    with np.errstate(invalid="ignore"):
        lines = start[:, None] + (end - start)[:, None] * offsets / last[:, None]
    inside = offsets <= last[:, None]
    signal[at[inside]] = lines[inside]
    return np.append(at[:, 0], at[each, last])


def extremes(signal: Samples, starts: Indices, length: int) -> Indices:
    """Two rows: where the ``length`` samples from each of ``starts`` are highest, and where lowest."""
    tips, count = np.empty((2, len(starts)), np.intp), max(1, CACHEFUL // length)
    is_end_to_end = (starts[1:] - starts[:-1] == length).all()
    for first in range(0, len(starts), count):
        some = starts[first : first + count]
        if is_end_to_end and some[-1] + length <= len(signal):
            rows = signal[some[0] : some[-1] + length].reshape(-1, length)
        else:
            rows = around(signal, some, 0, length - 1)
        rows.argmax(axis=1, out=tips[0, first : first + count])
        rows.argmin(axis=1, out=tips[1, first : first + count])
    return starts + tips


def are_spikes(signal: Samples, tips: Indices, fs: float) -> Mask:
    """Which of the ``extremes`` are narrow, and far larger than anything beside them."""
    reach, flank = max(1, round(SHOULDER * fs)), max(2, round(FLANK * fs))
    with np.errstate(invalid="ignore"):  # beside a gap nothing is a spike
        tip, left, right = (signal.take(tips + shift, mode="clip") for shift in (0, -reach, reach))
        heights = np.minimum(np.abs(tip - left), np.abs(tip - right))
        is_spike = heights > np.maximum(PROMINENT * (tip[0] - tip[1]), ALONE / 2 * np.abs(left - right))
        # The far ends of the flanks rule out most of the rest, before the whole of them is read.
        (at,), is_spike = is_spike.ravel().nonzero(), np.zeros(tips.shape, bool)
        tip, left, right, places = (values.take(at) for values in (tip, left, right, tips))
        first, last = (signal.take(places + shift, mode="clip") for shift in (-reach - flank, reach + flank))
        swings = np.maximum(np.abs(first - left), np.abs(last - right))
        at = at[np.abs(tip - (left + right) / 2) > ALONE * swings]
        # One row for each distance from the tip, since NumPy is quicker along long rows.
        near = around(signal, tips.take(at), -reach - flank, reach + flank).T.copy()
        before, inner, after = near[: flank + 1], near[flank:-flank], near[-flank - 1 :]
        size = np.abs(inner - (before[-1] + after[0]) / 2)
        is_narrow = (size > size[reach] / 4).sum(axis=0) <= WIDEST * fs
        is_alone = size[reach] > ALONE * np.maximum(np.ptp(before, axis=0), np.ptp(after, axis=0))
    is_spike.put(at, is_narrow & is_alone)
    return is_spike
