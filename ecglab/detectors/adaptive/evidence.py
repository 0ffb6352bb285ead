"""Step 4: how much each peak of the envelope looks like a beat, learnt from the beats around it."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from ecglab.detectors.adaptive.chain import BLUNT, T_WAVE, Peaks, choose
from ecglab.detectors.adaptive.envelope import Coarse
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.windows import around, blocks, middle, running_median
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import runs

OBVIOUS = 0.3  #: of a usual beat: the threshold of the first round, from which the others learn
HIGHEST_THRESHOLD = 0.6  #: of the beats nearby, however loud the noise
MOST_EVIDENCE = 1.2  #: a huge peak is no likelier a beat than a tall one
SHAPE = 0.5  #: the evidence between the least and the most usual shape
SIDE_MARGIN = 1.6  #: a beat is this many times taller than the usual P wave, or T wave where one is due
PCAP = 0.35
TCAP = 0.6
S0 = 0.6
SEP = 0.11


def envelope_peaks(envelope: NDArray, rate: float) -> Indices:
    """The samples that are the highest within 0.11 s, and not negligible."""
    padded = np.pad(envelope, 1)
    tops = np.flatnonzero((envelope > padded[:-2]) & (envelope >= padded[2:]) & (envelope > 0.05))
    return tops[envelope[tops] >= _highest(envelope, tops, -SEP, SEP, rate)]


def obvious_beats(
    times: Samples, heights: Samples, sharpness: Samples, is_tall: Mask, t_window: float
) -> Indices:
    """The tall peaks, less those that have a sharper one close by and so may be P or T waves."""
    tall = np.flatnonzero(is_tall)
    gaps, sharper = np.diff(times[tall]), sharpness[tall[1:]] / sharpness[tall[:-1]]
    smaller = heights[tall[1:]] < TCAP * heights[tall[:-1]]
    keep = np.ones(len(tall), dtype=bool)
    keep[1:] &= ~(
        (gaps < 0.22) & (sharper < 1) | (gaps < np.where(smaller, 2, 1.2) * t_window) & (sharper < 0.5)
    )
    keep[:-1] &= ~((gaps < 0.22) & (sharper >= 1) | (gaps < 0.3) & (sharper > 2))
    return tall[keep]


def expected_rhythm(beat_times: Samples, times: Samples) -> tuple[Samples, Samples]:
    """The median RR interval around each of ``times``, and its regularity: 1 for a metronome."""
    intervals = np.diff(beat_times)
    if len(intervals) == 0:
        return np.full(len(times), 2.0), np.zeros(len(times))
    usual = running_median(intervals, 15)
    scatter = running_median(np.abs(np.log(intervals / usual)), 31) + 0.2 / len(intervals)
    return np.interp(times, beat_times[1:], usual), np.interp(times, beat_times[1:], 1 / (1 + 10 * scatter))


def likeness(shapes: NDArray, beats: Indices) -> Samples:
    """How much of each row, from 0 to 1, the two principal shapes of the rows at ``beats`` explain."""
    _, principal = np.linalg.eigh(shapes[beats].T @ shapes[beats])
    return np.sum((shapes @ principal[:, -2:]) ** 2, axis=1)


def side_waves(envelope: NDArray, rate: float, beats: Indices) -> tuple[NDArray, NDArray]:
    """How high the envelope usually rises before a beat (the P wave) and after it (the T wave)."""
    before, after = _highest(envelope, beats, -0.25, -0.12, rate), _highest(envelope, beats, 0.2, 0.5, rate)
    after = np.where(np.diff(beats, append=beats[-1] + rate) > 0.58 * rate, after, 0)  # or it is a beat
    return running_median(before, 11), running_median(after, 11)


def find_beats(
    envelope: NDArray, wave: NDArray, high: NDArray, coarse: Coarse, settings: Settings
) -> tuple[Indices, Samples]:
    """The beats among the envelope's peaks, and the threshold in each half second."""
    rate, half = coarse.rate, round(coarse.rate / 2)
    noise = uniform_filter1d(middle(blocks(envelope, half)), 5, mode="mirror")
    grid = (np.arange(len(noise)) + 0.5) * half

    def threshold_for(level: Samples | float, fraction: float) -> Samples:
        return np.hypot(
            fraction * level, np.minimum(settings.noise_margin * noise, HIGHEST_THRESHOLD * level)
        )

    tops = envelope_peaks(envelope, rate)
    tops = tops[~coarse.damaged[tops]]
    times, heights = tops / rate, envelope[tops]
    sharpness = np.sqrt(_highest(high, tops, -0.02, 0.02, rate)) + 1e-9
    shapes = around(wave, tops, -round(0.11 * rate), round(0.11 * rate))
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-20
    # A blunt peak just after the start or a gap may be the T wave of a beat that was not recorded.
    openings = np.append(0, runs(coarse.damaged)[:, 1])
    is_orphan = _since(openings, tops) < 1.2 * settings.t_window * rate

    threshold = threshold_for(1.0, max(settings.fraction, OBVIOUS))
    beats = obvious_beats(
        times, heights, sharpness, heights > np.interp(tops, grid, threshold), settings.t_window
    )
    for _ in range(2):
        if len(beats) == 0:
            return tops[beats], threshold
        level, p_wave, t_wave = (
            np.interp(grid, tops[beats], usual)
            for usual in (running_median(heights[beats], 11), *side_waves(envelope, rate, tops[beats]))
        )
        threshold = np.maximum(
            threshold_for(level, settings.fraction), np.minimum(SIDE_MARGIN * p_wave, PCAP * level)
        )
        t_threshold = np.maximum(threshold, np.minimum(SIDE_MARGIN * t_wave, TCAP * level))
        t_due = is_orphan | (_since(tops[beats], tops - 1) < 1.7 * settings.t_window * rate)
        bar = np.where(t_due, t_threshold[tops // half], threshold[tops // half])
        evidence = np.minimum(np.log(heights / bar), MOST_EVIDENCE) + SHAPE * (likeness(shapes, beats) - S0)
        evidence -= (
            T_WAVE * is_orphan * np.maximum(np.log(0.7 * BLUNT * middle(sharpness[beats]) / sharpness), 0)
        )
        rr, regularity = expected_rhythm(times[beats], times)
        peaks = Peaks(times, sharpness, evidence, rr, settings.rhythm * regularity)
        earlier, beats = beats, choose(peaks, settings.refractory, settings.t_window)
        if len(np.setxor1d(earlier, beats, assume_unique=True)) < 0.02 * len(beats):
            break

    stands_out = np.mean(level > 2.5 * noise) > 0.1
    keeps_time = len(beats) > 3 and middle(regularity) > 0.6
    return tops[beats if stands_out or keeps_time else beats[:0]], threshold  # otherwise it is noise alone


def _highest(values: NDArray, positions: Indices, first: float, last: float, rate: float) -> NDArray:
    rows = around(values, positions, round(first * rate), round(last * rate))
    return rows[np.arange(len(rows)), rows.argmax(axis=1)]


def _since(events: Indices, positions: Indices) -> Samples:
    """The samples from the last event at or before each position."""
    return positions - np.append(-np.inf, events)[np.searchsorted(events, positions, side="right")]
