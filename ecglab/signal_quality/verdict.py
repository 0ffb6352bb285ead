"""Step 3: from the witnesses to the intervals that can be read, and to the samples that cannot."""

import numpy as np

from ecglab.beats.nearby import nearby, shifted
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import runs
from ecglab.signal_quality.witnesses import AKIN, REACH, TWIN, Witnesses, on_both_sides

IDENTICAL = 0.03  #: a twin this near needs no other witness
UNLIKE = 0.4  #: a peak whose twin is this far, with unrest beside it, is noise even if it comes on time
COUSIN = 0.25  #: between two calm intervals, a twin at this share of the distance to the neighbours will do
CALM_UNREST, CALM_DRIFT = 0.45, 0.5  #: the most that a calm interval has,
MOST_UNREST, MOST_DRIFT = 0.8, 1.5  #: and a readable one: with more, a beat may be hiding in it
USUAL_UNREST = (
    1.5  #: a tall T wave is in every interval, so this many times the usual unrest is always allowed
)
ON_TIME = 0.15  #: an interval within this share of the usual one
EARLY, MADE_UP = (
    0.82,
    1.7,
)  #: an ectopic beat is this early, and its two intervals add up to this many usual ones
STEADY = 0.06  #: the median departure from the usual interval, in a rhythm that noise could not keep
MURKY = 0.075  #: √kin × unrest; over this, the shapes are too blurred and the background too busy for a heart
ALL_TWINS = 0.02  #: the median distance to a twin, in a heart with several shapes
QUIET = 0.28  #: the median unrest of a quiet background
SHARP = 0.018  #: seconds of bluntness: a limb can move in rhythm too, but not as sharply as a QRS
FEWEST = 4  #: believed beats in a row; noise gives fewer by chance
PAUSE, LONGEST_PAUSE = 1.7, 6.0  #: a pause lasts from this many usual intervals to this many seconds
ROUGHER = 3.0  #: a pause this many times as rough as the interval before is a loose electrode
BEFORE, AFTER = 0.1, 0.2  #: seconds beside a believed beat that stay usable


def believe(w: Witnesses) -> tuple[Mask, Mask]:
    """Which peaks are beats, and which of those also have a shape that can be trusted.

    A common shape needs no more. A rare one needs a twin, or else calm around it and the timing of an ectopic
    beat: early, and then a wait. A rare shape that comes on time is a beat, but noise may have shaped it.
    """
    common, following = w.kin < AKIN, shifted(w.ratio, 1)
    allowed = np.fmax(CALM_UNREST, USUAL_UNREST * nearby(w.unrest, REACH))
    restless = (w.unrest > allowed) | (w.drift > CALM_DRIFT)
    calm = ~restless & ~np.roll(restless, -1)
    on_time = np.fmax(np.abs(w.ratio - 1), np.abs(following - 1)) < ON_TIME
    ectopic = (w.ratio < EARLY) & (following > 1) & (w.ratio + following > MADE_UP)
    framed = calm & on_both_sides(common | (w.twin < TWIN))
    trusted = common | (w.twin < IDENTICAL) | (calm & (w.twin < TWIN))
    trusted |= framed & (ectopic | (w.twin < COUSIN * w.kin))
    trusted |= on_time & (w.blunt == 0)  # an end of the recording cuts it short, so it has no shape to doubt
    return trusted | (on_time & (calm | (w.twin < UNLIKE))), trusted


def is_heart(w: Witnesses) -> Mask:
    """Whether the beats around each beat look like a heart's.

    They do if they are alike, or all have twins, against a quiet background. Against a busy one, such as the waves
    of fibrillation, they must be fairly alike and sharp, and either steady or twins.
    """
    blur, twin, unrest = (nearby(values, REACH) for values in (w.kin, w.twin, w.unrest))
    clear = (np.sqrt(np.maximum(blur, 0)) * unrest < MURKY) | ((twin < ALL_TWINS) & (unrest < QUIET))
    steady = nearby(np.abs(w.ratio - 1), REACH) < STEADY
    return clear | ((blur < AKIN) & (nearby(w.blunt, REACH) < SHARP) & (steady | (twin < IDENTICAL)))


def judge(w: Witnesses, disturbed: Mask) -> tuple[Mask, Mask]:
    """Which intervals can be read, and which beats are sure."""
    believed, trusted = believe(w)
    plain = (w.kin < AKIN) | (w.twin < IDENTICAL) | (w.blunt == 0)
    quiet = w.unrest < np.fmax(MOST_UNREST, USUAL_UNREST * nearby(w.unrest, REACH))
    quiet |= w.ratio < 1 + ON_TIME  # too short to hide a beat
    readable = believed & np.roll(believed, 1) & is_heart(w) & quiet
    readable &= (w.drift < MOST_DRIFT) & (w.rr < LONGEST_PAUSE) & ~disturbed

    unknown = np.isnan(w.rr)  # a fault says nothing against the beats on either side of it
    first, stop = runs(readable | (unknown & trusted)).T
    count = np.append(0, np.cumsum(trusted))
    few = count[stop] - count[np.maximum(first - 1, 0)] < min(FEWEST, max(2, len(trusted) - 2))
    for start, end in zip(first[few], stop[few], strict=True):
        readable[start:end] = False

    # A rare shape at the edge of a disturbance is more likely its first sign than an ectopic beat.
    unspoilt = readable | (np.arange(len(readable)) == 0)
    inside = unspoilt & np.roll(unspoilt, -1)
    framed = inside & on_both_sides(inside & (w.kin < AKIN)) & (np.arange(len(inside)) > 1)
    return readable, trusted & (readable | np.roll(readable, -1)) & (plain | framed)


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
