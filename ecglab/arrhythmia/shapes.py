"""Each beat's shape against the patient's own usual beat.

Nothing is compared with a textbook beat, so a bundle branch block, which widens every beat, is not odd.
"""

import numpy as np

from ecglab.beats.cuttings import COMPLEX, SHAPE, TINY, Cuttings, bluntness, difference
from ecglab.beats.nearby import blocks, nearby, shifted
from ecglab.recording import Mask, Samples

P_WAVE = (-0.256, -0.064)
ALIKE = 0.08  #: two beats that differ by less than this have the same shape
QUIET = 0.005  #: the oddness of an ordinary beat in a recording without noise


def shape_measures(
    cuttings: Cuttings, rr: Samples, width: Samples, has_p: Mask, sure: Mask
) -> dict[str, Samples]:
    """``oddness``, ``contrast``, ``breadth``, ``twins`` and ``twins_P``. The usual beat is made of ``sure`` ones."""
    shapes, blunt = cuttings.part(*SHAPE), bluntness(cuttings.part(*COMPLEX))
    whole = blunt > 0
    votes = (whole & sure) * sinus_votes(rr, has_p)
    oddness, breadth, twins, twins_p = np.full((4, len(rr)), np.nan)
    for own, seen in blocks(len(rr)):
        if not votes[seen].any():
            continue
        apart = difference(shapes[seen], shapes[seen])
        usual = usual_beats(apart < ALIKE, votes[seen], blunt[seen])
        oddness[own] = difference(shapes[own], (usual @ shapes[seen])[None])[:, 0]
        # Two views of width: by the delineator's onset and end, and by the slopes, which need no boundary.
        by_slopes = blunt[own] / (usual @ blunt[seen])
        measured = usual * np.isfinite(width[seen])
        by_ends = width[own] * measured.sum() / (measured @ np.nan_to_num(width[seen]) + TINY)
        breadth[own] = np.sqrt(by_slopes * np.where(by_ends > 0, by_ends, by_slopes))
        # A twin is like this beat, and more like it than the usual beat is.
        alike = apart[own.start - seen.start : own.stop - seen.start] < np.clip(
            oddness[own, None] / 2, 0.01, ALIKE
        )
        twins[own], twins_p[own] = (
            alike.sum(axis=1) - 1,
            (alike & has_p[seen]).sum(axis=1) / alike.sum(axis=1),
        )
    found = {"oddness": oddness, "breadth": breadth, "twins": twins, "twins_P": twins_p}
    found = {name: np.where(whole, values, np.nan) for name, values in found.items()}
    return {**found, "contrast": found["oddness"] / (nearby(found["oddness"], 8, 0.3) + QUIET)}


def sinus_votes(rr: Samples, has_p: Mask) -> Samples:
    """How much each beat counts towards the usual one: most if it has a P wave, and was waited for."""
    waited = np.minimum(np.nan_to_num(rr, nan=0.5), 1.5)
    return waited * np.where(rr < 0.87 * shifted(rr, 1), 0.1, 1) * np.where(has_p, 1, 0.2)


def usual_beats(alike: Mask, votes: Samples, blunt: Samples) -> Samples:
    """Weights, adding up to 1, of the beats that make the usual one: the narrow shape with the most votes.

    The commonest shape would not do: in bigeminy and in runs, half or more of the beats are ventricular.
    """
    family = alike.astype(float)
    typical_bluntness = family @ blunt / family.sum(axis=1)
    weights = votes * family[np.argmax(family @ votes / (typical_bluntness**2 + TINY))]
    return weights / weights.sum()


def p_change(cuttings: Cuttings, rr: Samples, ordinary: Mask, resting: Mask) -> Samples:
    """How the P wave after an interval like this beat's differs from the P wave of the ``resting`` beats.

    Both are averages over many beats, since one P wave is often no taller than the noise.
    """
    waves, change, pace = cuttings.part(*P_WAVE), np.full(len(rr), np.nan), np.log(rr)
    for own, seen in blocks(len(rr)):
        if resting[seen].any():
            peers = (np.abs(pace[own, None] - pace[seen]) < 0.08) & ordinary[seen]
            counts = peers.sum(axis=1)
            means = peers.astype(float) @ waves[seen] / np.maximum(counts, 1)[:, None]
            at_rest = waves[seen][resting[seen]].mean(axis=0, keepdims=True)
            change[own] = np.where(counts > 0, difference(means, at_rest)[:, 0], np.nan)
    return change
