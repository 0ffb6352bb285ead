"""Cut the beats out of the signal as the rows of a matrix, the same at any rate and in any unit."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecglab.beats.nearby import nearby
from ecglab.recording import Indices, Samples
from ecglab.sampling import bridge_gaps

STEP = 0.008  #: seconds between columns
TIMES = np.arange(-32, 38) * STEP  #: of the columns, from the centre of the QRS
CORE = 0.096  #: the seconds on each side of its centre that hold the steep part of any QRS
SHAPE = (-0.096, 0.2)  #: seconds from the centre: the QRS and the start of its T wave
COMPLEX = (-0.112, 0.112)  #: the QRS alone
CLEAR = 0.14  #: seconds from a peak to beyond its complex
PIECE = 1 << 18  #: samples worked on at a time, which bounds the memory
LOOK_BACK = 20.0  #: seconds of a long interval that are searched for activity
TINY = 1e-30  #: added to a divisor that a flat signal would make zero


class Cuttings(NamedTuple):
    rows: (
        Samples  #: one for each beat, sampled at ``TIMES``; zeros for a beat that a gap or an end cuts short
    )
    unrest: Samples  #: the steepest slope in the middle of each interval, over that of a usual QRS
    drift: Samples  #: how far the baseline moves during each interval, over the height of a usual QRS
    spike: Samples  #: the steepest slope anywhere between two complexes, over that of the steeper of them

    def part(self, start: float, stop: float) -> Samples:
        """The columns between two times, each row less its own straight line: baseline wander drops out."""
        rows = self.rows[:, (start - STEP / 2 < TIMES) & (stop + STEP / 2 > TIMES)]
        ramp = np.linspace(-1, 1, rows.shape[1])
        return rows - rows.mean(axis=1, keepdims=True) - np.outer(rows @ ramp / (ramp @ ramp), ramp)


def cut_beats(signal: Samples, fs: float, peaks: Indices) -> Cuttings:
    rows, (between, drift, spike) = np.empty((len(peaks), len(TIMES))), np.empty((3, len(peaks)))
    before = np.maximum(np.append(peaks[:1], peaks[:-1]), peaks - round(LOOK_BACK * fs))
    for own in pieces(peaks):
        first = max(0, before[own][0] - round(fs))
        x = smooth(signal[first : peaks[own][-1] + round(fs)], fs)
        rows[own] = _read(x, centres(x, fs, peaks[own] - first), TIMES * fs)
        level_before = np.median(_read(x, before[own] - float(first), TIMES[::4] * fs), axis=1)
        drift[own] = np.abs(np.median(rows[own, ::4], axis=1) - level_before)
        middles = before[own, None] + np.outer(peaks[own] - before[own], [0.3, 0.8]).astype(int) - first
        slopes, clear = np.abs(np.gradient(x)), np.minimum((peaks[own] - before[own]) // 2, round(CLEAR * fs))
        between[own] = np.maximum.reduceat(slopes, middles.astype(np.intp).ravel())[::2] * STEP * fs
        outside = np.column_stack([before[own] + clear, peaks[own] - clear]) - first
        spike[own] = np.maximum.reduceat(slopes, outside.astype(np.intp).ravel())[::2] * STEP * fs

    near = peaks[:, None] + np.rint(np.linspace(-CORE, CORE, 7) * fs).astype(int)
    missing = (near < 0) | (near >= len(signal)) | ~np.isfinite(signal.take(near, mode="clip"))
    rows[missing.sum(axis=1) > 1] = 0
    complexes = rows[:, np.abs(TIMES) <= CORE]
    steepest, height = np.abs(np.diff(complexes)).max(axis=1), np.ptp(complexes, axis=1)
    scale = float(np.median(steepest[steepest > 0])) if steepest.any() else 1.0
    rows /= scale
    spike /= np.maximum(steepest, np.roll(steepest, 1)) + TINY
    return Cuttings(rows, between / (nearby(steepest, 8) + TINY), drift / (nearby(height, 8) + TINY), spike)


def difference(these: Samples, those: Samples) -> Samples:
    """|a - b|² / (|a|² + |b|²) for every pair of rows: 0 if equal, 1 if unrelated, 2 if opposite."""
    energy = np.sum(these**2, axis=1)[:, None] + np.sum(those**2, axis=1)
    return np.maximum(0, 1 - (2 * these @ those.T + TINY) / (energy + TINY))


def bluntness(complexes: Samples) -> Samples:
    """The size of a complex over the size of its slopes: a time, which grows with its width."""
    return np.linalg.norm(complexes, axis=1) / (np.linalg.norm(np.diff(complexes), axis=1) + TINY)


def pieces(peaks: Indices) -> list[slice]:
    """Groups of beats that each span at most ``PIECE`` samples."""
    cuts = np.flatnonzero(np.diff(peaks // PIECE, prepend=-1, append=-1))
    return [slice(first, stop) for first, stop in pairwise(cuts.tolist())]


def smooth(signal: Samples, fs: float) -> Samples:
    """Average over one cycle of each mains frequency, which cancels hum and most muscle noise."""
    x = bridge_gaps(signal)
    x = x - x[0]
    for hertz in (50, 60):
        x = uniform_filter1d(x, max(1, round(fs / hertz)), mode="nearest")
    return x


def centres(signal: Samples, fs: float, peaks: Indices) -> Samples:
    """The centre of each complex's slope energy, which stays put when a detector wavers between R and S."""
    offsets = np.arange(-CORE, CORE + STEP / 2, STEP) * fs
    found, scale = peaks.astype(float), np.ptp(signal) or 1.0
    for _ in range(3):
        energy = (np.diff(_read(signal, found, offsets)) / scale) ** 2
        found += energy @ (offsets[1:] + offsets[:-1]) / 2 / (energy.sum(axis=1) + TINY)
    return found


def _read(signal: Samples, positions: Samples, offsets: Samples) -> Samples:
    """A row for each position: the signal at these offsets from it, between samples too."""
    at = np.clip(positions[:, None] + offsets, 0, len(signal) - 1)
    left = np.minimum(at.astype(np.intp), len(signal) - 2)
    return signal[left] + (at - left) * (signal[left + 1] - signal[left])
