"""What each simulated beat looks like.

A wave is a smooth curve through a few knots, and exactly zero outside them, so its onset, peak and end
are known exactly.
"""

import numpy as np

from ecglab.recording import Samples, Waves
from ecglab.sources.simulator.rhythm import BREATHING_HZ, Beats

# Seconds from R and millivolts of: QRS onset, Q, R, S, QRS end.
NARROW = np.array([[-0.044, -0.028, 0.0, 0.026, 0.048], [0.0, -0.11, 1.15, -0.27, 0.0]])
WIDE = np.array([[-0.062, -0.061, 0.0, 0.062, 0.098], [0.0, 0.0, 1.45, -0.45, 0.0]])
BLOCK = 1 << 18  #: samples drawn at a time, which bounds the memory of a day-long recording


def draw_beats(
    beats: Beats, length: int, fs: float, t_height: float, rng: np.random.Generator
) -> tuple[Samples, Waves]:
    """The ECG of these beats, and where its waves are."""
    r, wide, early = beats.times[:, None], beats.labels[:, None] == "V", beats.labels[:, None] == "S"
    size = 1 + 0.05 * np.sin(2 * np.pi * BREATHING_HZ * r) + rng.normal(0, 0.012, r.shape)
    pace = np.sqrt(np.minimum(beats.sinus[:, None], 1.5))  # waves crowd together as the rate rises
    squeeze = np.minimum(1.0, pace / 0.85)

    p_times = r - squeeze * (np.where(early, 0.175, 0.2) - np.array([0.0, 0.052, 0.098]))
    p_heights = np.where(early, 0.09, 0.14) * size * np.array([0.0, 1.0, 0.0])
    has_p = ~wide[:, 0] & ~beats.fibrillating

    qrs_times = r + np.where(wide, WIDE[0], NARROW[0])
    qrs_heights = np.where(wide, WIDE[1], NARROW[1]) * size

    t_end = qrs_times[:, :1] + 0.41 * pace + np.where(wide, 0.05, 0.0)
    t_times = t_end - (t_end - qrs_times[:, -1:]) * np.where(wide, [0.95, 0.38, 0.0], [0.76, 0.29, 0.0])
    t_heights = np.where(wide, -0.45, t_height) * size * np.array([0.0, 1.0, 0.0])

    signal = np.zeros(length)
    # A wave may overlap the same wave of the next beat at a very high rate: alternate beats go apart.
    for times, heights in (
        (p_times[has_p], p_heights[has_p]),
        (qrs_times, qrs_heights),
        (t_times, t_heights),
    ):
        for turn in (0, 1):
            _add_curve(signal, times[turn::2].ravel() * fs, heights[turn::2].ravel())
    _add_fibrillatory_waves(signal, beats, fs, rng)

    p_times[~has_p] = np.nan
    qrs_times[wide[:, 0], 1] = np.nan  # a ventricular beat has no Q
    t_times[t_heights[:, 1] == 0] = np.nan
    return signal, Waves(*(np.hstack([p_times, qrs_times, t_times]) * fs).T)


def _add_curve(signal: Samples, knots: Samples, heights: Samples) -> None:
    """Join the knots by half cosines, which are level at every knot."""
    if len(knots) == 0:
        return
    order = np.arange(len(knots))
    for first in range(0, len(signal), BLOCK):
        block = signal[first : first + BLOCK]
        part, whole = np.modf(np.interp(np.arange(first, first + len(block)), knots, order))
        block += np.interp(whole + (1 - np.cos(np.pi * part)) / 2, order, heights)


def _add_fibrillatory_waves(signal: Samples, beats: Beats, fs: float, rng: np.random.Generator) -> None:
    """Quivering atria: a small, uneven ripple near 6 Hz in place of the P waves."""
    during = np.flatnonzero(beats.fibrillating)
    if len(during) == 0:
        return
    first, stop = np.clip(beats.times[[max(0, during[0] - 1), during[-1]]] * fs, 0, len(signal)).astype(int)
    t = np.arange(first, stop) / fs
    grid = np.arange(0, len(signal) / fs + 1, 0.1)
    phase = 2 * np.pi * 6.2 * t + np.interp(t, grid, rng.normal(0, 0.8, len(grid)).cumsum())
    depth = np.interp(t, grid, rng.uniform(0.015, 0.045, len(grid)))
    signal[first:stop] += depth * (np.sin(phase) + 0.3 * np.sin(2 * phase))
