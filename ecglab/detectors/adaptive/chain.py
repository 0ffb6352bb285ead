"""Step 6, second half: which peaks of the envelope are beats.

A threshold judges each peak alone. Here a peak's *evidence* is the logarithm of its height over the
threshold, each pair of successive beats has a *cost*, and the beats are the chain of peaks whose evidence
less its costs is greatest. Three classic rules follow from that one:

- search back: a late beat costs, so a peak a little under the threshold is taken where a beat is due;
- no extra beats: an early beat costs, so a peak a little over it is left where none is due;
- T-wave rejection: a blunt peak soon after a sharp one costs.

The cost of lateness has a ceiling, so a long pause is never worth filling.
"""

from dataclasses import dataclass

import numpy as np

from ecglab.detectors.windows import widen
from ecglab.recording import Indices, Mask, Samples

CERTAIN = 1.35  #: evidence that no rhythm overturns
RIVAL = 0.5  #: evidence with which a peak may contest a certain one close by
EARLY = 1.4  #: the most that an early beat in a regular rhythm costs
LATE = 0.53  #: and a late one
T_WAVE = 1.0  #: the cost of a blunt peak soon after a sharp one, per e-fold of bluntness
BLUNT = 0.66  #: sharpness, relative to the earlier peak's, under which that cost begins
QT_RANGE = (
    0.6,
    2.0,
)  #: RR intervals in seconds, between which the T window grows with their root, as QT does
CROWDED = 0.5  #: the cost of two beats within ``CLOSE`` seconds
CLOSE = 0.28
RACING = 0.7  #: of the expected interval: no longer one is crowded, however fast the heart
LEEWAY = 0.05  #: seconds beyond the refractory period within which two strong peaks are rivals
BINDING = 100.0  #: the evidence given to a certain beat, so that every chain takes it
LOOK_BACK = 5  #: peaks; an interval that spans more is simply late


@dataclass(frozen=True, eq=False)
class Peaks:
    """Peaks of the envelope, and what is known of each."""

    tops: Indices  #: in samples of the envelope
    rate: float
    sharpness: Samples  #: the amplitude in the high band
    evidence: Samples
    rr: Samples  #: the interval expected there, in seconds
    regularity: Samples  #: how far to trust it, from 0 to 1


def early_cost(peaks: Peaks, earlier: Indices, later: Indices, refractory: float, t_window: float) -> Samples:
    """What speaks against a beat at ``later`` so soon after one at ``earlier``.

    EARLY * regularity * log(interval / RR)^2, and more if it looks like a T wave or is crowded.
    """
    interval, rr = (peaks.tops[later] - peaks.tops[earlier]) / peaks.rate, peaks.rr[later]
    sharper = np.log(peaks.sharpness[later] / peaks.sharpness[earlier])
    cost = EARLY * peaks.regularity[later] * np.log(_clip(interval / rr, 1 / np.e, 1)) ** 2
    t_reach = t_window * np.sqrt(_clip(rr, *QT_RANGE))
    cost += T_WAVE * (interval < t_reach) * np.maximum(np.log(BLUNT) - sharper, 0)
    cost += CROWDED * (interval < np.minimum(CLOSE, RACING * rr))
    return np.where(interval < refractory, np.inf, cost)


def late_cost(peaks: Peaks, earlier: Indices, later: Indices) -> Samples:
    """What speaks against there being no beat between the two.

    LATE * regularity * log2(interval / RR)^2, which stops growing at two RR intervals.
    """
    intervals = (peaks.tops[later] - peaks.tops[earlier]) / peaks.rate / peaks.rr[later]
    return LATE * peaks.regularity[later] * np.log2(_clip(intervals, 1, 2)) ** 2


def best_chain(evidence: Samples, costs: Samples, late_costs: Samples) -> Indices:
    """The chain with the most evidence less costs, by dynamic programming (the Viterbi algorithm).

    ``costs[i]`` are those of peak i after each of the ``LOOK_BACK`` peaks before it, and ``late_costs[i]``
    its cost after any earlier one. The best chain that ends at peak i is worth

        total[i] = evidence[i] + max over j < i of (total[j] - cost of i after j)
    """
    totals = [0.0] * LOOK_BACK  # of the best chain that ends at each peak, after some padding
    links = []  # the peak before it in that chain
    far_total, far_link = 0.0, -1  # the best chain that ends before the look-back
    rows = zip(evidence.tolist(), costs.tolist(), late_costs.tolist(), strict=True)
    for i, (gain, row, late) in enumerate(rows):
        if i > LOOK_BACK and totals[i - 1] > far_total:
            far_total, far_link = totals[i - 1], i - 1 - LOOK_BACK
        best, link, j = far_total - late, far_link, i
        for cost in row:
            if totals[j] - cost > best:
                best, link = totals[j] - cost, j - LOOK_BACK
            j += 1
        totals.append(gain + best)
        links.append(link)
    chain = [int(np.argmax(totals[LOOK_BACK:]))]
    while links[chain[-1]] >= 0:
        chain.append(links[chain[-1]])
    return np.array(chain[::-1], dtype=np.int64)


def beyond_doubt(peaks: Peaks, refractory: float, t_window: float) -> Indices:
    """The peaks with strong evidence that have no rival close by and cannot be T waves."""
    strong = np.flatnonzero(peaks.evidence > RIVAL)
    gaps = np.diff(np.concatenate([[-np.inf], peaks.tops[strong], [np.inf]])) / peaks.rate
    alone = np.minimum(gaps[:-1], gaps[1:]) > refractory + LEEWAY
    sharpness = peaks.sharpness[strong]
    like_t = (gaps[:-1] < QT_RANGE[1] ** 0.5 * t_window) & (sharpness < BLUNT * np.append(0, sharpness[:-1]))
    return strong[(peaks.evidence[strong] > CERTAIN) & alone & ~like_t]


def choose(peaks: Peaks, refractory: float, t_window: float) -> Mask:
    """Which peaks are beats. Most are plainly beats or plainly not, and only the rest need the chain."""
    is_beat = np.zeros(len(peaks.tops), dtype=bool)
    certain = beyond_doubt(peaks, refractory, t_window)
    is_beat[certain] = True
    is_open = ~is_beat & (peaks.evidence > -LATE * peaks.regularity)
    if len(certain):
        # Between two certain beats, a peak that costs more than it could ever bring is out.
        inner = certain[0] + np.flatnonzero(is_open[certain[0] : certain[-1]])
        following = np.searchsorted(certain, inner)
        before, after = certain[following - 1], certain[following]
        cost = sum(
            early_cost(peaks, a, b, refractory, t_window) for a, b in ((before, inner), (inner, after))
        )
        is_open[inner] = peaks.evidence[inner] + late_cost(peaks, before, after) > cost
        # If it is the only one left between them, that settles it.
        left, gaps = inner[is_open[inner]], following[is_open[inner]]
        only = left[np.bincount(gaps)[gaps] == 1]
        is_beat[only], is_open[only] = True, False
    if is_open.any():
        left = np.flatnonzero(is_beat | is_open)
        rivals = left[widen(is_open[left], 1)]  # the open peaks, and the certain ones beside them
        back = np.arange(len(rivals))[:, None] - np.arange(LOOK_BACK, 0, -1)
        earlier, later = rivals[np.maximum(back, 0)], rivals[:, None]
        costs = early_cost(peaks, earlier, later, refractory, t_window) + late_cost(peaks, earlier, later)
        evidence = np.where(is_beat, BINDING, peaks.evidence)[rivals]  # every chain takes a certain beat
        chain = rivals[
            best_chain(evidence, np.where(back < 0, np.inf, costs), LATE * peaks.regularity[rivals])
        ]
        is_beat[chain] = True
    return is_beat


def _clip(values: Samples, low: float, high: float) -> Samples:
    return np.minimum(np.maximum(values, low), high)  # a third of the time of np.clip, on few values
