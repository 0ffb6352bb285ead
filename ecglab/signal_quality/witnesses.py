"""Step 2: three witnesses for each beat: its shape recurs, the signal around it is calm, and its timing fits."""

from typing import NamedTuple

import numpy as np

from ecglab.beats.cuttings import COMPLEX, SHAPE, STEP, TINY, Cuttings, bluntness, difference
from ecglab.beats.nearby import blocks, nearby, shifted
from ecglab.recording import Mask, Samples

NEIGHBOURS = 10  #: beats on each side among which a beat looks for its kin
KIN = 0.2  #: a common shape is like this share of the neighbours, which leaves room for several shapes
AKIN = 0.15  #: two shapes are alike, in some noise, up to this ``difference``
TWIN = 0.05  #: and twins up to this one
REACH = 8  #: beats on each side that say what is usual


class Witnesses(NamedTuple):
    """One value for each beat. An interval belongs to the beat that ends it, and is NaN across a fault."""

    kin: Samples  #: how far the shape is from those of its likest neighbours
    twin: Samples  #: how far it is from the likest beat of these minutes
    blunt: Samples  #: seconds: the size of the complex over that of its slopes
    rr: Samples  #: seconds
    ratio: Samples  #: the interval over the usual one
    unrest: Samples  #: the steepest slope in the middle of the interval, over that of a QRS
    drift: Samples  #: how far the baseline moves in it, in QRS heights
    spike: Samples  #: the steepest slope anywhere in it, over that of its own beats


def hear(cuttings: Cuttings, times: Samples, broken: Mask) -> Witnesses:
    """The witnesses of the beats at ``times``. ``broken`` marks the intervals that cross a fault."""
    shapes = cuttings.part(*SHAPE)
    kin, twin = kinship(shapes), nearest_twin(shapes)
    rr = np.where(broken, np.nan, np.diff(times, prepend=np.nan))
    recurs = (kin < AKIN) | (twin < TWIN)
    usual = nearby(np.where(recurs & np.roll(recurs, 1), rr, np.nan), REACH)
    between = np.where(broken, np.nan, [cuttings.unrest, cuttings.drift, cuttings.spike])
    return Witnesses(kin, twin, STEP * bluntness(cuttings.part(*COMPLEX)), rr, rr / (usual + TINY), *between)


def kinship(shapes: Samples) -> Samples:
    """For each row, the difference within which a fifth of its neighbours lie. Small for a common shape."""
    energy, apart = np.sum(shapes**2, axis=1), np.full((len(shapes), 2 * NEIGHBOURS), np.nan)
    for lag in range(1, min(NEIGHBOURS + 1, len(shapes))):
        shared = np.einsum("ij,ij->i", shapes[lag:], shapes[:-lag])
        apart[lag:, lag - 1] = apart[:-lag, -lag] = 1 - 2 * shared / (energy[lag:] + energy[:-lag] + TINY)
    rank = (KIN * np.isfinite(apart).sum(axis=1)).astype(np.intp)
    return np.nan_to_num(np.sort(apart)[np.arange(len(shapes)), rank], nan=1.0)


def nearest_twin(shapes: Samples) -> Samples:
    """For each row, its difference from the likest other row among the 300 around it. 1 for an empty row."""
    twin = np.ones(len(shapes))
    for own, seen in blocks(len(shapes)):
        apart = difference(shapes[own], shapes[seen])
        np.fill_diagonal(apart[:, own.start - seen.start :], 1.0)  # a beat is not its own twin
        twin[own] = apart.min(axis=1)
    return np.where(shapes.any(axis=1), twin, 1.0)


def on_both_sides(mask: Mask) -> Mask:
    """Whether ``mask`` holds for the beat before and the beat after. Beyond the ends it counts as holding."""
    return (shifted(mask.astype(float), -1) != 0) & (shifted(mask.astype(float), 1) != 0)
