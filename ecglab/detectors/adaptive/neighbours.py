"""What the beats nearby say about a peak: their usual size, their shape and their rhythm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.adaptive.candidates import HUMP, P_WAVE, Candidates
from ecglab.detectors.adaptive.envelope import TINY
from ecglab.detectors.windows import Nearby, around, largest
from ecglab.recording import Indices, Samples

NEARBY = 10  #: seconds either side within which a beat is a neighbour
SIZES, SHAPES, INTERVALS = 11, 9, 16  #: the most neighbours that are asked about each
T_WAVE = (0.15, 0.5)  #: seconds from a QRS in which its T wave lies
LONGEST_RR, UNKNOWN_RR = (
    5.0,
    2.0,
)  #: seconds: a longer interval is a hole, and this is expected where none is known
SCATTER = 7.4  #: the regularity is a half where intervals differ from their median by one part in this many
FEW = 0.093  #: added to the scatter of a single interval, and half of it to that of two: few say little


class UsualBeat(NamedTuple):
    """One value for each moment. All but the sharpness are heights of the envelope."""

    height: NDArray
    sharpness: NDArray
    p_wave: NDArray
    t_wave: NDArray


def usual_beat(found: Candidates, beats: Indices, moments: Indices) -> UsualBeat:
    """The medians of the ``beats`` around each of ``moments``. Without any, a beat is 1 high and has no P or T."""
    at, rate, envelope = found.tops[beats], found.signals.rate, found.signals.envelope
    delays = np.arange(round(T_WAVE[0] * rate), round(T_WAVE[1] * rate))
    room = np.append(at[1:], len(envelope)) - at + round(P_WAVE[1] * rate)  # before the next QRS begins
    after, (crowded,) = around(envelope, at, delays[0], delays[-1]), (room <= delays[-1]).nonzero()
    after[crowded] *= delays < room[crowded, None]
    t_waves = largest(after)
    near = Nearby(at, moments, SIZES, round(NEARBY * rate))
    each = (found.heights[beats], 1), (found.sharpness[beats], np.nan), (found.before[beats], 0), (t_waves, 0)
    return UsualBeat(*(np.where(near.counts, near.median(values), unknown) for values, unknown in each))


def likeness(found: Candidates, beats: Indices, which: Indices) -> Samples:
    """How like the ``beats`` nearby each of the peaks ``which`` is: 1 if it has twins, and about 0 if none.

    Two stretches of slope, a and b, are alike by 2 a.b / (a.a + b.b), which is 1 only if they agree in shape
    and in size. The second best of the neighbours counts, since noise finds one twin by chance.
    """
    slope, rate = found.signals.slope, found.signals.rate
    near, reach = (
        Nearby(found.tops[beats], found.tops[which], SHAPES, round(NEARBY * rate)),
        round(HUMP * rate),
    )
    others = around(beats, near.first, 0, near.width - 1)
    theirs = around(slope, found.tops[others.ravel()], -reach, reach).reshape(*others.shape, 2 * reach + 1)
    wide = around(slope, found.tops[which], -reach - 1, reach + 1)
    own = wide[:, 1:-1]
    early, level, late = np.moveaxis(theirs @ np.stack([wide[:, :-2], own, wide[:, 2:]], axis=2), 2, 0)
    energies = np.einsum("ijk,ijk->ij", theirs, theirs) + np.einsum("ik,ik->i", own, own)[:, None]
    alike = 2 * np.maximum(np.maximum(early, level), late) / (energies + TINY)  # tops may be a sample off
    alike[(others == which[:, None]) | (np.arange(near.width) >= near.counts[:, None])] = 0
    return np.sort(alike)[:, -2] if near.width > 1 else np.zeros(len(which))


def likeness_to_next(found: Candidates, which: Indices) -> Samples:
    """The same measure, between each of the peaks ``which`` and the peak after it."""
    slope, reach = found.signals.slope, round(HUMP * found.signals.rate)
    own = around(slope, found.tops[which], -reach, reach)
    wide = around(slope, found.tops[which + 1], -reach - 1, reach + 1)
    products = [np.einsum("ij,ij->i", own, wide[:, shift : shift + own.shape[1]]) for shift in range(3)]
    energies = np.einsum("ij,ij->i", own, own) + np.einsum("ij,ij->i", wide, wide)
    return 2 * np.max(products, axis=0) / (energies + TINY)


def expected_rhythm(beats: Indices, moments: Indices, rate: float) -> tuple[Samples, Samples]:
    """The median RR interval around each of ``moments``, and its regularity: 1 for a metronome.

    regularity = 1 / (1 + SCATTER * the median of |log(interval / median interval)|)
    """
    intervals = beats[1:] - beats[:-1]
    known = intervals < LONGEST_RR * rate
    near = Nearby(beats[1:][known], moments, INTERVALS, round(NEARBY * rate))
    logs = np.log(intervals[known] / rate).astype(np.float32)
    rows, usual = near.rows(logs), near.median(logs)
    scatter = near.median(np.abs(rows - usual[:, None])) + FEW / np.maximum(near.counts, 1)
    return np.where(near.counts, np.exp(usual), UNKNOWN_RR), np.where(
        near.counts, 1 / (1 + SCATTER * scatter), 0
    )
