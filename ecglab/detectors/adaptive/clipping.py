"""Step 7, for hum that drives the amplifier into both of its limits.

Clipping gives hum harmonics that no notch removes, and sampling folds them into the QRS band. What they leave
keeps time and looks alike, as a heart does. So there a beat has to prove itself by its size alone.
"""

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.adaptive.candidates import Candidates
from ecglab.detectors.adaptive.grid import BLOCKS, Grid
from ecglab.detectors.windows import around, blocks
from ecglab.recording import Indices, Mask, Samples

AT_A_LIMIT = 0.1  #: the least share of a second's samples that lie on each limit
STANDS_OUT = 4.0  #: times the envelope's median: the ripple of folded harmonics is less
VISIBLE = 0.04  #: of the span between the limits, in the low band: an edge that slips by a sample gives less
SETTLING = 0.12  #: seconds after the start or a gap in which the onset of the hum rings in the filters


def clipped_seconds(signal: Samples, grid: Grid, top: Samples, bottom: Samples) -> Indices:
    """The seconds whose blocks all have the same ``top`` and ``bottom``, and which dwell on both."""
    is_same = (top[1:] == top[:-1]) & (bottom[1:] == bottom[:-1]) & (top[1:] > bottom[1:])
    if not (is_same[2:] & is_same[1:-1] & is_same[:-2]).any():
        return np.zeros(0, np.intp)
    seconds = np.flatnonzero(blocks(np.append(is_same[0], is_same), BLOCKS)[:, 1:].all(axis=1))
    rows = around(signal, seconds * grid.second, 0, grid.second - 1)
    shares = [(rows == limit[seconds * BLOCKS, None]).mean(axis=1) for limit in (top, bottom)]
    return seconds[np.minimum(*shares) >= AT_A_LIMIT]


def is_hum(found: Candidates, beats: Indices, clipped: Indices, low: NDArray, span: Samples) -> Mask:
    """Which ``beats`` lie in ``clipped`` seconds and are too small. ``low`` is the low band's power."""
    which = found.tops.searchsorted(beats)
    slots = found.slots[which]
    is_weak = found.signals.envelope[beats] < STANDS_OUT * found.signals.noise[slots]
    is_weak |= found.since_gap[which] < SETTLING
    return np.isin(slots, clipped) & (is_weak | (low[beats] < (VISIBLE * span[slots]) ** 2))
