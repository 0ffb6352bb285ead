"""Which intervals cross a stretch that holds no ECG. Beats may be missing there, so their length means nothing."""

import numpy as np

from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import runs

PINHOLE = 0.02  #: seconds of NaN too few to hide a beat
FLAT = 0.3  #: seconds of one value that mean a dropout or a saturated amplifier,
LONGEST_REST = 6.0  #: or this many, if the value is the baseline of an ECG without noise
JUMP = 0.03  #: a step of this share of the swing nearby is a cut, not a wave that dies away


def crosses_gap(signal: Samples, fs: float, peaks: Indices) -> Mask:
    """For each beat, whether NaN or a flat line lies between it and the beat before. True for the first."""
    missing = runs(~np.isfinite(signal))
    gaps = [missing[missing[:, 1] - missing[:, 0] > max(1, PINHOLE * fs)], flat_lines(signal, fs)]
    first, stop = np.sort(np.vstack(gaps), axis=0).T
    crosses = np.ones(len(peaks), bool)
    crosses[1:] = np.searchsorted(first, peaks[1:], "right") > np.searchsorted(stop, peaks[:-1], "right")
    return crosses


def flat_lines(signal: Samples, fs: float) -> Indices:
    """A row ``(first, stop)`` for each dropout.

    A simulated or coarsely rounded ECG is flat between its waves too. That baseline is told from a dropout
    because the waves settle on it gently, and because it comes back within a second.
    """
    same = signal[1:] == signal[:-1]
    for _ in range(2):  # four equal samples in a row; a day holds millions of equal pairs
        same = same[1:] & same[:-1]
    spans = runs(same) + np.array([0, 3])
    first, stop = spans[spans[:, 1] - spans[:, 0] >= 0.03 * fs].T
    resumes = (signal[first[1:]] == signal[first[:-1]]) & (first[1:] - stop[:-1] < fs)
    is_baseline = (np.append(resumes, False) | np.append(False, resumes))[: len(first)]
    long = stop - first >= FLAT * fs
    first, stop, is_baseline = first[long], stop[long], is_baseline[long]
    for i in np.flatnonzero(is_baseline & (stop - first >= 2 * FLAT * fs)):
        before, after = (
            signal[max(0, first[i] - round(fs)) : first[i] + 1],
            signal[stop[i] - 1 :][: round(fs)],
        )
        is_baseline[i] = stop[i] - first[i] < LONGEST_REST * fs and _settles(before[::-1]) and _settles(after)
    return np.column_stack([first, stop])[~is_baseline]


def _settles(leaving: Samples) -> bool:
    """Whether a signal leaves its first value gently: by a small step, or a smaller one than the next."""
    steps = np.abs(np.diff(leaving[:3]))
    return len(steps) < 2 or steps[0] <= max(steps[1], JUMP * (np.nanmax(leaving) - np.nanmin(leaving)))
