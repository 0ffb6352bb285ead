"""Step 4: name the cause of each stretch that was set aside."""

from itertools import pairwise

import numpy as np

from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import bridge_gaps
from ecglab.signal_quality.faults import Faults
from ecglab.signal_quality.result import Stretch

PART = 10.0  #: seconds named at a time, since a long stretch may have several causes
RIM = 1.5  #: seconds beside a fault that are lost to the fault itself
AT_LIMIT = 0.1  #: a part with this share of its samples at its top or bottom is clipped
MAINS, MAINS_WIDTH = (50, 60), 1.5  #: Hz
SLOW, FAST = (2.0, 10.0), 20.0  #: Hz: where movement has its power, and above which muscle has
MUSCLE = 0.6  #: the fast power over the slow, above which it is muscle
STILL = 0.25  #: a part that swings less than this share of a beat would have shown one; a T wave at its edge aside


def explain(
    signal: Samples, fs: float, spans: Indices, faults: Faults, peaks: Indices, readable: Mask
) -> list[Stretch]:
    """The ``spans`` that were set aside and the ``faults``, cut wherever the cause changes."""
    edges = np.unique(np.vstack([spans, faults.spans])).tolist()
    spans = np.asfortranarray(spans)  # so that searching a column copies nothing
    faults = faults._replace(spans=np.asfortranarray(faults.spans))
    good, parts = np.flatnonzero(readable), []
    ends = peaks[good]
    for first, stop in pairwise(edges):
        fault = _inside(faults.spans, first)
        if fault is None and _inside(spans, first) is None:
            continue
        if fault is None and stop - first < RIM * fs:
            fault = _inside(faults.spans, stop)
            fault = _inside(faults.spans, first - 1) if fault is None else fault
        if fault is not None:
            parts.append((first, stop, str(faults.reasons[fault])))
            continue
        height = np.nan
        if len(good):
            i = good[max(0, np.searchsorted(ends, first) - 1)]
            height = np.ptp(bridge_gaps(signal[peaks[i - 1] : peaks[i] + 1]))
        cuts = np.linspace(first, stop, 1 + max(1, round((stop - first) / fs / PART))).astype(int).tolist()
        for start, end in pairwise(cuts):
            has_peaks = np.searchsorted(peaks, end) > np.searchsorted(peaks, start)
            parts.append((start, end, cause(bridge_gaps(signal[start:end]), fs, height, bool(has_peaks))))
    return _joined(parts, fs)


def cause(part: Samples, fs: float, height: float, has_peaks: bool) -> str:
    """Why a part cannot be read. ``height`` is that of a readable beat nearby, or NaN if there is none."""
    swing = np.ptp(part)
    if swing == 0:
        return "flat"
    hertz = np.fft.rfftfreq(len(part), 1 / fs)
    power = np.abs(np.fft.rfft((part - part.mean()) / swing * np.hamming(len(part)))) ** 2
    aliases = [abs(mains - fs * round(mains / fs)) for mains in MAINS]
    is_hum = np.any(
        [np.abs(hertz - alias) <= max(MAINS_WIDTH, 2 * fs / len(part)) for alias in aliases], axis=0
    )
    if power[is_hum].sum() > power[(hertz >= SLOW[0]) & ~is_hum].sum():
        return "hum alone"
    if np.ptp(np.quantile(part, [0.03, 0.97])) < STILL * height or (np.isnan(height) and not has_peaks):
        return "no heartbeat"
    if np.sum((part == part.max()) | (part == part.min())) > max(4, AT_LIMIT * len(part)):
        return "clipped"
    if np.isnan(height) and len(part) < 2 * RIM * fs:  # too short to show a second beat
        return "no heartbeat"
    slow, fast = power[(hertz >= SLOW[0]) & (hertz <= SLOW[1])].sum(), power[(hertz > FAST) & ~is_hum].sum()
    return "muscle" if fast > MUSCLE * slow else "movement"


def _inside(spans: Indices, sample: int) -> int | None:
    """The row of ``spans`` that holds this sample."""
    row = int(np.searchsorted(spans[:, 0], sample, side="right")) - 1
    return row if row >= 0 and sample < spans[row, 1] else None


def _joined(parts: list[tuple[int, int, str]], fs: float) -> list[Stretch]:
    stretches: list[Stretch] = []
    for first, stop, reason in parts:
        continues = bool(stretches) and stretches[-1][1:] == (first / fs, reason)
        stretches.append(Stretch(stretches.pop().start if continues else first / fs, stop / fs, reason))
    return stretches
