"""Step 4: the peaks of the envelope, and what can be measured of each before any beat is known."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from ecglab.detectors.adaptive.envelope import TINY, Coarse
from ecglab.detectors.windows import around, blocks, largest, middle
from ecglab.recording import Indices, Samples
from ecglab.sampling import runs

NEGLIGIBLE = 0.06  #: of a usual beat
HUMP = 0.11  #: seconds either side of its top that the hump of one QRS covers
SHADOW, DWARFED = 0.3, 5.0  #: this many seconds from a peak this many times taller, a peak is its P or T
TIP = 0.02  #: seconds from that top within which the high band peaks
P_WAVE = (-0.25, -0.12)  #: seconds from a QRS in which its P wave lies
SPILL = 2.0  #: times its own noise, at most, that the noise of the seconds beside it can give a second
AV_DELAY = (0.1, 0.25)  #: seconds between a pacemaker's pulse to the atria and that to the ventricles
CAPTURE = 0.15  #: seconds from that pulse within which the paced beat peaks
PULSE = 0.4  #: the least narrowness of a smeared pulse
SURROUNDINGS = 0.4  #: seconds either side that show how restless the signal is just now


@dataclass(frozen=True, eq=False)
class Signals:
    """What the peaks were found in, at ``rate`` Hz."""

    slope: NDArray
    envelope: NDArray
    noise: NDArray  #: the envelope's median, averaged over three seconds, for each second
    rate: float


@dataclass(frozen=True, eq=False)
class Candidates:
    """One value for each peak. Heights are in units of a usual beat."""

    signals: Signals
    tops: Indices  #: in samples of the envelope
    slots: Indices  #: the second that it falls in
    heights: NDArray
    sharpness: NDArray  #: the amplitude in the high band
    narrowness: NDArray  #: that over the amplitude in the low band
    before: NDArray  #: the envelope's height where its P wave would be
    since_gap: Samples  #: seconds since the start, or since damage

    def only(self, which: Indices) -> "Candidates":
        return replace(self, **{field.name: getattr(self, field.name)[which] for field in fields(self)[1:]})


def find_candidates(
    envelope: NDArray, slope: NDArray, low: NDArray, high: NDArray, coarse: Coarse
) -> Candidates:
    """The samples of the envelope that are the highest of their hump, and not negligible."""
    rate, second = coarse.rate, round(coarse.rate)
    rises = np.ones(len(envelope) + 1, bool)
    np.greater(envelope[1:], envelope[:-1], out=rises[1:-1])
    rises[-1] = False
    (tops,) = ((rises[:-1] > rises[1:]) & (envelope > NEGLIGIBLE)).nonzero()
    heights, is_close = envelope[tops], tops[1:] - tops[:-1] < SHADOW * rate
    is_dwarfed = np.append(is_close & (heights[1:] > DWARFED * heights[:-1]), False)
    is_dwarfed[1:] |= is_close & (heights[:-1] > DWARFED * heights[1:])
    tops = tops[~is_dwarfed[: len(tops)]]
    tops = tops[(envelope[tops] >= highest(envelope, tops, -HUMP, HUMP, rate)) & ~coarse.damaged[tops]]
    medians = middle(blocks(envelope, second)[:, ::3])
    noise = np.minimum(
        np.convolve(np.r_[medians[0], medians, medians[-1]], np.ones(3) / 3, "valid"), SPILL * medians
    )
    sharpness = np.sqrt(highest(high, tops, -TIP, TIP, rate) + TINY)
    gap_ends = runs(coarse.damaged)[:, 1] if coarse.damaged.any() else tops[:0]
    return Candidates(
        Signals(slope, envelope, noise + TINY, rate),
        tops,
        slots=np.minimum(tops // second, len(noise) - 1),
        heights=envelope[tops],
        sharpness=sharpness,
        narrowness=sharpness / np.sqrt(low[tops] + TINY),
        before=highest(envelope, tops, *P_WAVE, rate) + TINY,
        since_gap=since(np.concatenate([[0], gap_ends]), tops) / rate,
    )


def without_atrial_pulses(found: Candidates, spikes: Indices) -> Candidates:
    """Drop what a recorder has left of the first of a pacemaker's two pulses, too smeared to pass for a spike.

    The second of the ``spikes`` is fired only if no beat has come. So when a beat answers it, the peak that
    came an AV delay before it was none.
    """
    rate, later = found.signals.rate, found.tops.searchsorted(spikes)
    spikes, later = (x[(later > 0) & (later < len(found.tops))] for x in (spikes, later))
    delay, answer = (spikes - found.tops[later - 1]) / rate, (found.tops[later] - spikes) / rate
    is_pulse = (AV_DELAY[0] < delay) & (delay < AV_DELAY[1]) & (answer < CAPTURE)
    is_pulse &= (found.heights[later] > found.heights[later - 1] / 2) & (found.narrowness[later - 1] > PULSE)
    return found.only(np.delete(np.arange(len(found.tops)), later[is_pulse] - 1))


def surroundings(found: Candidates, which: Indices) -> NDArray:
    """The envelope's median close around the peaks ``which``."""
    reach = round(SURROUNDINGS * found.signals.rate)
    return middle(around(found.signals.envelope, found.tops[which], -reach, reach)[:, ::4]) + TINY


def highest(values: NDArray, positions: Indices, first: float, last: float, rate: float) -> NDArray:
    """The largest value from ``first`` to ``last`` seconds after each position."""
    return largest(around(values, positions, round(first * rate), round(last * rate)))


def since(events: Indices, positions: Indices) -> Samples:
    """The samples from the last event at or before each position."""
    return positions - np.concatenate([[-np.inf], events])[events.searchsorted(positions, side="right")]
