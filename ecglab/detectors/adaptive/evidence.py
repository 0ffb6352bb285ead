"""Step 4: how much each peak of the envelope looks like a beat, learnt from the beats around it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from ecglab.detectors.adaptive.chain import T_WAVE, Peaks, choose
from ecglab.detectors.adaptive.envelope import Coarse
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.windows import around, blocks, largest, middle, running_median
from ecglab.recording import Indices, Samples
from ecglab.sampling import runs

OBVIOUS = 0.3  #: of a usual beat: the threshold for the first beats, from which the rest is learnt
HIGHEST = 0.6  #: of the beats nearby: neither noise nor T waves lift the threshold much further
HIGHEST_FOR_P = 0.45  #: and P waves no further than this
SIDE_MARGIN = 1.8  #: a beat is this many times taller than the usual P wave, or T wave where one is due
MOST_EVIDENCE = 1.2  #: a huge peak is no likelier a beat than a tall one
ODD_SHAPE, USUAL_SHAPE = -0.3, 0.2  #: the evidence that the shape adds, at its two extremes


@dataclass(frozen=True, eq=False)
class Candidates:
    """The peaks of the envelope, and what can be measured before any beat is known."""

    envelope: NDArray
    rate: float
    tops: Indices
    heights: NDArray
    sharpness: NDArray  #: the amplitude in the high band
    shapes: NDArray  #: one row of the low band for each peak, of unit length
    since_gap: Samples  #: seconds since the start, or since damage
    grid: Samples  #: the middle of each half second, in samples
    noise: NDArray  #: the envelope's median there
    slots: Indices  #: the half second that each peak falls in


def find_candidates(envelope: NDArray, wave: NDArray, high: NDArray, coarse: Coarse) -> Candidates:
    """The samples of the envelope that are the highest within 0.11 s and not negligible."""
    rate, half, padded = coarse.rate, round(coarse.rate / 2), np.pad(envelope, 1)
    tops = np.flatnonzero((envelope > padded[:-2]) & (envelope >= padded[2:]) & (envelope > 0.07))
    tops = tops[(envelope[tops] >= _highest(envelope, tops, -0.11, 0.11, rate)) & ~coarse.damaged[tops]]
    shapes = around(wave, tops, -round(0.11 * rate), round(0.11 * rate))
    noise = uniform_filter1d(middle(blocks(envelope, half)[:, ::2]), 5, mode="mirror")
    return Candidates(
        envelope,
        rate,
        tops,
        heights=envelope[tops],
        sharpness=np.sqrt(_highest(high, tops, -0.02, 0.02, rate)) + 1e-9,
        shapes=shapes / (np.sqrt(np.einsum("ij,ij->i", shapes, shapes))[:, None] + 1e-20),
        since_gap=_since(np.append(0, runs(coarse.damaged)[:, 1]), tops) / rate,
        grid=(np.arange(len(noise)) + 0.5) * half,
        noise=noise,
        slots=np.minimum(tops // half, len(noise) - 1),
    )


def local_threshold(level: Samples | float, noise: NDArray, fraction: float, noise_margin: float) -> Samples:
    """``fraction`` of the beats' level in a quiet signal, rising to ``noise_margin`` times the noise."""
    return np.hypot(fraction * level, np.minimum(noise_margin * noise, HIGHEST * level))


def obvious_beats(found: Candidates, threshold: Samples, t_window: float) -> Indices:
    """The peaks over the threshold, less those beside a sharper one, which may be P or T waves."""
    tall = np.flatnonzero(found.heights > threshold[found.slots])
    earlier, later = tall[:-1], tall[1:]
    gaps = (found.tops[later] - found.tops[earlier]) / found.rate
    sharper = found.sharpness[later] / found.sharpness[earlier]
    is_small = found.heights[later] < HIGHEST * found.heights[earlier]
    too_close = gaps < 0.22
    is_t = (gaps < 1.2 * t_window) & (sharper < 0.5)
    is_t |= (gaps < 2 * t_window) & (sharper < 0.2) & is_small  # a long QT; a ventricular beat is sharper
    is_p = (gaps < 0.3) & (sharper > 2)
    keep = np.ones(len(tall), dtype=bool)
    keep[1:] &= ~(is_t | (too_close & (sharper < 1)))
    keep[:-1] &= ~(is_p | (too_close & (sharper >= 1)))
    return tall[keep]


def usual_heights(found: Candidates, beats: Indices) -> list[Samples]:
    """In each half second, how high the envelope usually is at a beat, at its P wave and at its T wave."""
    at, rate = found.tops[beats], found.rate
    p_waves = _highest(found.envelope, at, -0.25, -0.12, rate)
    delays = np.arange(round(0.15 * rate), round(0.5 * rate))
    before_next = delays < np.diff(at, append=len(found.envelope))[:, None] - round(0.12 * rate)
    t_waves = largest(around(found.envelope, at, delays[0], delays[-1]) * before_next)
    return [
        np.interp(found.grid, at, running_median(h, 11)) for h in (found.heights[beats], p_waves, t_waves)
    ]


def likeness(shapes: NDArray, beats: Indices) -> Samples:
    """How much of each row, from 0 to 1, the two principal shapes of the rows at ``beats`` explain."""
    known = shapes[beats]
    _, principal = np.linalg.eigh(known.T @ known)
    return (shapes @ principal[:, -1]) ** 2 + (shapes @ principal[:, -2]) ** 2


def expected_rhythm(beat_times: Samples, times: Samples) -> tuple[Samples, Samples]:
    """The median RR interval around each of ``times``, and its regularity: 1 for a metronome."""
    intervals = np.diff(beat_times)
    if len(intervals) == 0:
        return np.full(len(times), 2.0), np.zeros(len(times))
    usual = running_median(intervals, 15)
    scatter = running_median(np.abs(np.log(intervals / usual)), 31) + 0.2 / len(intervals)  # few say little
    return np.interp(times, beat_times[1:], usual), np.interp(times, beat_times[1:], 1 / (1 + 10 * scatter))


def weigh(found: Candidates, beats: Indices, settings: Settings) -> tuple[Peaks, Samples]:
    """The evidence for every peak, given some ``beats`` to learn from, and the threshold behind it."""
    level, p_wave, t_wave = usual_heights(found, beats)
    threshold = local_threshold(level, found.noise, settings.fraction, settings.noise_margin)
    threshold = np.maximum(threshold, np.minimum(SIDE_MARGIN * p_wave, HIGHEST_FOR_P * level))
    t_threshold = np.maximum(threshold, np.minimum(SIDE_MARGIN * t_wave, HIGHEST * level))
    # Just after the start or a gap, a peak may be the T wave of a beat that was not recorded.
    is_orphan = found.since_gap < 1.2 * settings.t_window
    t_is_due = is_orphan | (_since(found.tops[beats], found.tops - 1) < 1.7 * settings.t_window * found.rate)
    bar = np.where(t_is_due, t_threshold[found.slots], threshold[found.slots])

    evidence = np.minimum(np.log(found.heights / bar), MOST_EVIDENCE)
    evidence += ODD_SHAPE + (USUAL_SHAPE - ODD_SHAPE) * likeness(found.shapes, beats)
    orphans = np.flatnonzero(is_orphan & (found.heights < 2 * SIDE_MARGIN * t_wave[found.slots]))
    usual_sharpness = middle(around(found.sharpness[beats], np.searchsorted(beats, orphans), -2, 4))
    evidence[orphans] -= 2 * T_WAVE * np.maximum(np.log(usual_sharpness / found.sharpness[orphans] / 2), 0)
    times = found.tops / found.rate
    rr, regularity = expected_rhythm(times[beats], times)
    return Peaks(times, found.sharpness, evidence, rr, settings.rhythm * regularity), threshold


def is_noise_alone(found: Candidates, beats: Indices) -> bool:
    """Noise has peaks too, but they neither stand out from it nor keep time."""
    heights, times = found.heights[beats], found.tops[beats] / found.rate
    if np.mean(heights > np.maximum(3 * found.noise[found.slots[beats]], 0.4)) > 0.15:
        return False
    return len(beats) < 4 or bool(middle(expected_rhythm(times, times)[1]) < 0.6)


def find_beats(found: Candidates, settings: Settings) -> tuple[Indices, Samples]:
    """The beats, as samples of the envelope, and the threshold in each half second."""
    threshold = local_threshold(1.0, found.noise, OBVIOUS, settings.noise_margin)
    beats = obvious_beats(found, threshold, settings.t_window)
    for _ in range(2):
        if len(beats) == 0:
            break
        peaks, threshold = weigh(found, beats, settings)
        taught, beats = beats, choose(peaks, settings.refractory, settings.t_window)
        if len(np.setxor1d(taught, beats, assume_unique=True)) < 0.05 * len(beats):
            break  # there is nothing new to learn
    if len(beats) and is_noise_alone(found, beats):
        beats = beats[:0]
    return found.tops[beats], threshold


def _highest(values: NDArray, positions: Indices, first: float, last: float, rate: float) -> NDArray:
    return largest(around(values, positions, round(first * rate), round(last * rate)))


def _since(events: Indices, positions: Indices) -> Samples:
    """The samples from the last event at or before each position."""
    return positions - np.append(-np.inf, events)[np.searchsorted(events, positions, side="right")]
