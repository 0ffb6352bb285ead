"""Times that a logger made up for the rows of each packet, from the moment at which the packet arrived.

Within a packet they rise evenly. Between packets they step forwards or back, by however late the radio was.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecglab.recording import Indices, Samples

_PATIENCE = 10.0  #: seconds within which late packets catch up
_MEMORY = 3.0  #: seconds within which some packet is on time


@dataclass(frozen=True)
class Packets:
    rows: int  #: in each; 0 if that varies
    usual: float  #: jitter between two packets, in the unit of the times
    largest: float  #: likewise


def find_packets(steps: Any, second: float) -> Packets | None:
    """Jitter makes a step too short about as often as too long, or makes all of them a little off. A loss only
    makes one longer."""
    period = float(np.median(steps))
    excess = steps.astype(np.float64) - period
    odd = np.flatnonzero((np.abs(excess) > 0.4 * period + 0.001 * second) & (excess > -second))
    if not period > 0 or len(odd) > 0.26 * len(steps):
        return None
    odd = odd[
        (np.diff(odd, prepend=-2) > 1) & (np.diff(odd, append=len(steps) + 2) > 1)
    ]  # not a garbled time
    if len(odd) < max(3, len(steps) * period / (20 * second)):
        return None
    rows = int(np.gcd.reduce(np.diff(odd)))
    rows = rows if rows >= 4 and len(odd) >= 5 else 0
    early, late = -excess[odd][excess[odd] < 0], excess[odd][excess[odd] > 0]
    usual = float(np.median(np.abs(excess[odd])))
    if len(early) >= max(2, 0.2 * len(late)):
        return Packets(rows, min(usual, early.max()), max(usual, early.max()))
    is_drift = rows and len(odd) > 0.7 * len(steps) / rows and usual < 0.1 * rows * period
    return Packets(rows, usual, 2 * usual) if is_drift else None


def lost_packets(steps: Any, period: float, packets: Packets, second: float) -> tuple[Indices, Samples]:
    """The steps in which time was lost, and how much: where even the most punctual packets are later for good."""
    starts = np.flatnonzero(np.abs(steps - period) > 0.4 * period + 0.001 * second)
    starts = np.union1d(starts, np.arange(0, len(steps), max(1, round(second / period / 4))))
    counts = np.diff(starts, append=len(steps))
    lateness = np.cumsum(np.add.reduceat(steps, starts, dtype=np.float64) - counts * period)
    ahead, back = (round(seconds * second / (period * counts.mean())) + 1 for seconds in (_PATIENCE, _MEMORY))
    if len(starts) > 2 * back:  # the period may be off by the drift of the sensor's clock
        ends, lag = starts + counts, back // 3 + 1
        slopes = (lateness[lag:] - lateness[:-lag]) / (ends[lag:] - ends[:-lag])
        low, middle, high = np.percentile(slopes, [25, 50, 75])
        lateness -= ends * middle * (low * high > 0)
    floor = sliding_window_view(np.pad(lateness, (0, ahead - 1), mode="edge"), ahead).min(axis=1)
    length = packets.rows * period
    least = np.full(len(starts), max(length / 2, 3 * packets.usual) if length else 1.5 * packets.largest)
    is_outer = np.minimum(starts, len(steps) - starts) * period < max(
        3 * length, second
    )  # too few for a floor
    least[is_outer] = np.maximum(least[is_outer], 1.5 * packets.largest)
    places, lost = [0], []
    for i in (np.flatnonzero(np.diff(floor) > least[1:] / 3) + 1).tolist():
        rise = floor[i] - lateness[max(places[-1], i - back) : i].min()
        if rise > least[i]:
            whole = round(rise / length) * length if length else rise  # packets are lost whole
            places.append(i)
            lost.append(whole if abs(rise - whole) < packets.largest else rise)
    return starts[places[1:]], np.array(lost)
