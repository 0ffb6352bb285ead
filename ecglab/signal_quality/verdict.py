"""Step 3: from the witnesses to the intervals that can be read, and to the samples that cannot."""

from typing import NamedTuple

import numpy as np

from ecglab.beats.nearby import nearby, shifted
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import runs
from ecglab.signal_quality.witnesses import AKIN, REACH, TWIN, Witnesses, on_both_sides


class Limits(NamedTuple):
    """The most that an interval may have of each of these witnesses."""

    unrest: float
    drift: float
    spike: float


# Shapes, on the scale of ``difference``.
IDENTICAL = 0.03  #: a twin this near needs no other witness,
EXACT = 0.012  #: and one this near vouches for an early beat even beside a disturbance
COUSIN = 0.25  #: between calm intervals, a twin at this share of the distance to the neighbours will do
UNLIKE = 0.4  #: a peak whose twin is this far, with unrest beside it, is noise even if it comes on time
SHARP = 0.018  #: seconds of bluntness: a limb can move in rhythm too, but not as sharply as a QRS
WIDER = 1.2  #: a ventricular beat is at least this many times as blunt as its neighbours

# The signal between beats, as a share of a QRS's slope (unrest) and of its height (drift).
CALM = Limits(unrest=0.45, drift=0.5, spike=0.6)
READABLE = Limits(unrest=0.8, drift=1.5, spike=1.3)  #: with more, a beat may be hiding in the interval
RECURRING = (
    1.5  #: a tall T or a pacing spike is in every interval, so this many times the usual slope is allowed
)
QUIET = 0.26  #: the median unrest of a quiet background
MURKY = 0.075  #: √kin × unrest; over this, the shapes are too blurred and the background too busy
ROUGHER = 3.0  #: a pause this many times as rough as the interval before is a loose electrode

# Timing, in usual intervals.
ON_TIME = 0.15  #: the most that an interval on time departs from 1
EARLY, MADE_UP = 0.92, 1.7  #: an ectopic beat is this early, and its two intervals add up to this
STEADY = 0.06  #: the median departure, in a rhythm that noise could not keep
PAUSE = 1.7

LONGEST_PAUSE = 6.0  #: seconds
RECOVERY = 0.38  #: seconds after a ventricular beat in which the ventricles cannot follow the next P
FEWEST = 4  #: believed beats in a row; noise gives fewer by chance
AROUND, SPOILT = 20, 0.15  #: a rare shape is in doubt if, within this many beats, this share cannot be read
BEFORE, AFTER = 0.1, 0.2  #: seconds beside a believed beat that stay usable


def restless(w: Witnesses, limits: Limits) -> Mask:
    """Which intervals pass any of the limits."""
    steep = w.unrest > np.fmax(limits.unrest, RECURRING * nearby(w.unrest, REACH))
    spiked = w.spike > np.fmax(limits.spike, RECURRING * nearby(w.spike, REACH))
    return steep | spiked | (w.drift > limits.drift)


def is_calm(w: Witnesses) -> Mask:
    """Whether the intervals on both sides of each beat are calm."""
    unquiet = restless(w, CALM)
    return ~unquiet & ~np.roll(unquiet, -1)


def is_on_time(w: Witnesses) -> Mask:
    return np.fmax(np.abs(w.ratio - 1), np.abs(shifted(w.ratio, 1) - 1)) < ON_TIME


def is_vouched_for(w: Witnesses, calm: Mask) -> Mask:
    """Which shapes, however rare, are the heart's: they recur, or come early in a calm place, with a wait after."""
    following = shifted(w.ratio, 1)
    ectopic = (w.ratio < EARLY) & (following > 1) & (w.ratio + following > MADE_UP)
    framed = calm & on_both_sides((w.kin < AKIN) | (w.twin < TWIN))
    return (w.twin < IDENTICAL) | (calm & (w.twin < TWIN)) | (framed & (ectopic | (w.twin < COUSIN * w.kin)))


def is_intruder(w: Witnesses) -> Mask:
    """Which peaks leave the rhythm just as it would be without them.

    Of the heart's own beats only a ventricular one can do that: it is wide, and leaves time to recover.
    """
    intervals = shifted(w.ratio, -1), w.ratio + shifted(w.ratio, 1), shifted(w.ratio, 2)
    unmoved = np.all(np.abs(np.array(intervals) - 1) < ON_TIME, axis=0)
    is_narrow, too_near = w.blunt < WIDER * nearby(w.blunt, REACH), shifted(w.rr, 1) < RECOVERY
    return unmoved & (is_narrow | too_near) & (w.twin > EXACT / 2)


def is_heart(w: Witnesses) -> Mask:
    """Whether the beats around each beat look like a heart's.

    They do if they are alike, or all have twins, against a quiet background. Against a busy one, such as the waves
    of fibrillation, they must be fairly alike and sharp, and either steady or twins.
    """
    blur, twin, unrest = (nearby(values, REACH) for values in (w.kin, w.twin, w.unrest))
    clear = (np.sqrt(np.maximum(blur, 0)) * unrest < MURKY) | ((twin < EXACT) & (unrest < QUIET))
    steady = nearby(np.abs(w.ratio - 1), REACH) < STEADY
    return clear | ((blur < AKIN) & (nearby(w.blunt, REACH) < SHARP) & (steady | (twin < IDENTICAL)))


def readable_intervals(w: Witnesses, disturbed: Mask) -> Mask:
    """The intervals between two believed beats, in a run of several, with no room for a beat to hide.

    A beat is believed for its shape, or for coming on time.
    """
    calm = is_calm(w)
    shaped = ((w.kin < AKIN) | is_vouched_for(w, calm)) & ~is_intruder(w)
    believed = shaped | (is_on_time(w) & (calm | (w.twin < UNLIKE) | (w.blunt == 0)))
    has_room = ~(w.ratio < 1 + ON_TIME)
    may_hide = restless(w, READABLE._replace(unrest=np.inf)) | (has_room & restless(w, READABLE))
    readable = believed & np.roll(believed, 1) & is_heart(w) & ~may_hide & (w.rr < LONGEST_PAUSE) & ~disturbed

    first, stop = runs(readable | (np.isnan(w.rr) & shaped)).T  # a fault does not break a run
    count = np.append(0, np.cumsum(shaped))
    few = count[stop] - count[np.maximum(first - 1, 0)] < min(FEWEST, max(2, len(shaped) - 2))
    for start, end in zip(first[few], stop[few], strict=True):
        readable[start:end] = False
    return readable


def sure_beats(w: Witnesses, readable: Mask) -> Mask:
    """The readable beats whose shape and earliness are the heart's doing.

    A beat that comes on time may still have been bent by noise. And an odd or early one at the edge of a
    disturbance is more likely its first sign than an ectopic beat.
    """
    calm, place = is_calm(w), np.arange(len(readable))
    unspoilt = readable | (place == 0)
    inside = unspoilt & np.roll(unspoilt, -1)
    cut_short = (w.blunt == 0) & is_on_time(w)  # by an end of the recording: it has no shape to doubt
    framed = inside & on_both_sides(inside & (w.kin < AKIN)) & (place > 1)
    rare = (w.twin < IDENTICAL) | (framed & is_vouched_for(w, calm))
    rare &= (w.twin < EXACT) | (
        nearby(unspoilt.astype(float), AROUND, SPOILT) > 0
    )  # noise has twins in noise
    shaped = (w.kin < AKIN) | cut_short | rare
    timed = ~(w.ratio < 1 - 2 * STEADY) | (calm & inside) | (w.twin < EXACT)
    return shaped & timed & (readable | np.roll(readable, -1))


def disturbed_pauses(signal: Samples, peaks: Indices, w: Witnesses) -> Mask:
    """In a true pause the background goes on as before. If hum or noise comes in, an electrode came loose."""

    def roughness(i: int) -> float:
        return float(np.nanmedian(np.abs(np.diff(signal[peaks[i - 1] : peaks[i] + 3], 2))))

    disturbed, known = np.zeros(len(peaks), bool), np.flatnonzero(w.rr > 0)
    for i in np.flatnonzero((w.ratio > PAUSE) & (w.rr < LONGEST_PAUSE) & (w.rr > 0)).tolist():
        other = known[abs(np.searchsorted(known, i) - 1) % len(known)]
        step = np.nanmax(np.abs(np.diff(signal[peaks[other - 1] : peaks[other] + 3])))
        disturbed[i] = roughness(i) > max(ROUGHER * roughness(other), step / 100)  # rounding is no noise
    return disturbed


def set_aside(signal: Samples, fs: float, peaks: Indices, readable: Mask) -> Indices:
    """A row ``(first, stop)`` of samples for everything outside the runs of readable intervals."""
    first, stop = runs(readable).T
    if len(first) == 0:
        return np.array([[0, len(signal)]])
    starts, ends = peaks[first - 1], peaks[stop - 1]
    room = np.append(starts, len(signal)) - np.append(0, ends)
    opens = np.append(0, ends + np.minimum(round(AFTER * fs), room[1:] // 3) + 1)
    closes = np.append(starts - np.minimum(round(BEFORE * fs), room[:-1] // 3), len(signal))
    keep = closes > opens
    keep[0] &= not _goes_on(
        signal[: starts[0]], signal[starts[0] : peaks[min(first[0] + 1, stop[0] - 1)] + 1]
    )
    keep[-1] &= not _goes_on(
        signal[ends[-1] :], signal[peaks[max(stop[-1] - 3, first[-1] - 1)] : ends[-1] + 1]
    )
    return np.column_stack([opens, closes])[keep]


def _goes_on(end: Samples, cycles: Samples) -> bool:
    """Whether an end of the recording is just part of another cycle: no longer than these, and not much larger."""
    if len(end) == 0:
        return True
    return len(end) <= len(cycles) and bool(np.ptp(end) <= 1.5 * (np.nanmax(cycles) - np.nanmin(cycles)))
