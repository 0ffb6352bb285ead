"""Step 1, first half: take out pacing spikes, which are told from a QRS by their width and not their height."""

import numpy as np

from ecglab.detectors.adaptive.grid import Grid
from ecglab.detectors.windows import around
from ecglab.recording import Indices, Mask, Samples

WIDEST = (
    0.0085  #: seconds, at a quarter of its height: a pulse of up to 2 ms, as a recorder's filter smears it
)
SHOULDER = 0.01  #: seconds from its tip at which a spike is over, and no human R is
FLANK = 0.012  #: seconds beyond each shoulder that show what the signal does without it
ALONE = 4.0  #: a spike is this many times taller than its flanks swing; a sample of noise is not
PROMINENT = 0.4  #: of its block's swing: the least by which a spike stands over its shoulders
IN_A_BLOCK = 3  #: spikes: a pacemaker may have a lead in an atrium and in both ventricles


def remove_spikes(signal: Samples, grid: Grid, tips: Indices) -> tuple[Samples, Indices, Indices]:
    """Draw a straight line under each spike, looking among the ``tips``, the ``extremes`` of the blocks.

    Returns the result, the spikes, and the new tips. Under about 120 Hz a QRS may be a single sample too, so
    nothing is removed.
    """
    starts, reach = grid.blocks(len(signal)), max(1, round(SHOULDER * grid.fs))
    x, found, suspects = signal, tips[0, :0], tips
    for _ in range(IN_A_BLOCK if WIDEST * grid.fs >= 1 else 0):
        spikes = suspects[are_spikes(x, suspects, grid.fs)]
        if len(spikes) == 0:
            break
        if x is signal:
            x, tips = x.copy(), tips.copy()
        at = np.clip(spikes[:, None] + np.arange(-reach, reach + 1), 0, len(x) - 1)
        x[at] = np.linspace(x[at[:, 0]], x[at[:, -1]], 2 * reach + 1, axis=1)
        found, changed = np.append(found, spikes), np.unique(starts.searchsorted(at[:, [0, -1]], "right") - 1)
        tips[:, changed] = suspects = extremes(x, starts[changed], grid.block)  # one may have hidden another
    return x, found, tips


def extremes(signal: Samples, starts: Indices, length: int) -> Indices:
    """Two rows: where the ``length`` samples from each of ``starts`` are highest, and where lowest."""
    whole = len(starts) - 1
    if starts[-1] == whole * length and starts[0] == 0:  # end to end, so they need not be copied
        parts = [signal[: starts[-1]].reshape(whole, length), signal[None, starts[-1] : starts[-1] + length]]
    else:
        parts = [around(signal, starts, 0, length - 1)]
    return starts + np.concatenate([[rows.argmax(axis=1), rows.argmin(axis=1)] for rows in parts], axis=1)


def are_spikes(signal: Samples, tips: Indices, fs: float) -> Mask:
    """Which of the ``extremes`` are narrow, and far larger than anything beside them."""
    reach, flank = max(1, round(SHOULDER * fs)), max(2, round(FLANK * fs))
    with np.errstate(invalid="ignore"):  # beside a gap nothing is a spike
        tip, left, right = (signal.take(tips + shift, mode="clip") for shift in (0, -reach, reach))
        heights = np.minimum(np.abs(tip - left), np.abs(tip - right))
        is_spike = heights > np.maximum(PROMINENT * (tip[0] - tip[1]), ALONE / 2 * np.abs(left - right))
        # One row for each distance from the tip, since NumPy is quicker along long rows.
        near = around(signal, tips[is_spike], -reach - flank, reach + flank).T.copy()
        before, inner, after = near[: flank + 1], near[flank:-flank], near[-flank - 1 :]
        size = np.abs(inner - (before[-1] + after[0]) / 2)
        is_narrow = (size > size[reach] / 4).sum(axis=0) <= WIDEST * fs
        is_alone = size[reach] > ALONE * np.maximum(np.ptp(before, axis=0), np.ptp(after, axis=0))
    is_spike[is_spike] = is_narrow & is_alone
    return is_spike
