"""Step 1: the stretches that hold no ECG at all. An interval across one may have lost beats."""

from typing import NamedTuple

import numpy as np

from ecglab.recording import Indices, Labels, Mask, Samples
from ecglab.sampling import runs

PINHOLE = 0.02  #: seconds of NaN too few to hide a beat
FLAT = 0.3  #: seconds of one value that mean a dropout or a saturated amplifier,
LONGEST_REST = 6.0  #: or this many, if the value is the baseline of an ECG without noise
CLIPPED = 0.1  #: seconds at the amplifier's limit that lose more than the tip of an R wave
OFF_BASELINE = 0.2  #: a limit lies at least this share of the swing from the baseline
JUMP = 0.03  #: a step of this share of the swing nearby is a cut, not a wave that dies away
SMOOTH = 0.004  #: steps under this share of the swing are rounding, not noise
BATCH = 4096  #: plateaus looked at together, which bounds the memory


class Faults(NamedTuple):
    spans: Indices  #: a row ``(first, stop)`` for each, in order
    reasons: Labels  #: ``gap``, ``flat`` or ``clipped``


def find_faults(signal: Samples, fs: float) -> Faults:
    missing = runs(~np.isfinite(signal))
    missing = missing[missing[:, 1] - missing[:, 0] > max(1, PINHOLE * fs)]
    level = plateaus(signal, fs)
    dropped, clipped = is_dropout(signal, fs, level), is_clipped(signal, fs, level)
    spans = np.vstack([missing, level[dropped | clipped]])
    reasons = np.append(np.full(len(missing), "gap"), np.where(clipped, "clipped", "flat")[dropped | clipped])
    order = np.argsort(spans[:, 0], kind="stable")
    return Faults(spans[order], reasons[order])


def crossing(spans: Indices, peaks: Indices) -> Mask:
    """For each beat, whether one of the ``spans`` lies between it and the beat before. True for the first."""
    first, stop = spans.T
    crosses = np.ones(len(peaks), bool)
    crosses[1:] = np.searchsorted(first, peaks[1:], "right") > np.searchsorted(stop, peaks[:-1], "right")
    return crosses


def plateaus(signal: Samples, fs: float) -> Indices:
    """A row ``(first, stop)`` wherever the signal holds one value for 30 ms or more."""
    same = (signal[1:] == signal[:-1]) & np.isfinite(signal[1:])
    for _ in range(2):  # four equal samples in a row; a day holds millions of equal pairs
        same = same[1:] & same[:-1]
    spans = runs(same) + np.array([0, 3])
    return spans[spans[:, 1] - spans[:, 0] >= 0.03 * fs]


def is_dropout(signal: Samples, fs: float, level: Indices) -> Mask:
    """Which of the plateaus are dropouts.

    A simulated or coarsely rounded ECG is flat between its waves too. That baseline is told from a dropout
    because the waves settle on it gently, and because it comes back within a second. A filtered ECG's
    baseline may come back at another level, but then there is no noise beside it either.
    """
    first, stop = level.T
    resumes = (signal[first[1:]] == signal[first[:-1]]) & (first[1:] - stop[:-1] < fs)
    is_baseline = (np.append(resumes, False) | np.append(False, resumes))[: len(first)]
    for i in np.flatnonzero(is_baseline & (stop - first >= 2 * FLAT * fs)):
        before = signal[max(0, first[i] - round(fs)) : first[i] + 1]
        after = signal[stop[i] - 1 :][: round(fs)]
        is_baseline[i] = stop[i] - first[i] < LONGEST_REST * fs and _settles(before[::-1]) and _settles(after)
    dropped, reach = (stop - first >= FLAT * fs) & ~is_baseline, max(5, round(0.04 * fs))
    for i in np.flatnonzero(dropped & (stop - first < fs)):
        shores = np.abs(np.diff(signal[max(0, first[i] - reach) : stop[i] + reach]))
        dropped[i] = not shores.max() < SMOOTH * np.ptp(
            signal[max(0, first[i] - round(fs)) : stop[i] + round(fs)]
        )
    return dropped


def is_clipped(signal: Samples, fs: float, level: Indices) -> Mask:
    """Which of the plateaus lie at the top or the bottom of the second before and after them, off its baseline."""
    clipped, long = np.zeros(len(level), bool), np.flatnonzero(level[:, 1] - level[:, 0] >= CLIPPED * fs)
    probes = np.rint(np.linspace(0, fs, 50)).astype(np.intp)
    for some in np.split(long, range(BATCH, len(long), BATCH)):
        first, stop = level[some].T
        places = np.hstack([first[:, None] - 1 - probes, stop[:, None] + probes])
        around = signal.take(places, mode="clip") - signal[first, None]
        low, middle, high = np.sort(np.where(np.isfinite(around), around, 0))[:, [0, 50, -1]].T
        clipped[some] = ((low == 0) | (high == 0)) & (np.abs(middle) > OFF_BASELINE * (high - low))
    return clipped


def _settles(leaving: Samples) -> bool:
    """Whether a signal leaves its first value gently: by a small step, or a smaller one than the next."""
    steps = np.abs(np.diff(leaving[:3]))
    return len(steps) < 2 or steps[0] <= max(steps[1], JUMP * (np.nanmax(leaving) - np.nanmin(leaving)))
