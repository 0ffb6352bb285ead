"""The default detector: what remains when each weakness of the published ones is mended.

1. ``spikes`` and ``damage``: pacing spikes are removed; gaps, flat stretches and wild artefacts are set aside.
2. ``envelope``: hum is removed, and the rate lowered to about 90 Hz.
3. ``envelope``: two bands are each scaled by the beats nearby, and the quieter one counts for more. Their
   envelope is the same for either polarity and in any unit.
4. ``candidates``: its peaks are measured.
5. ``first_guess``: the obvious ones are beats.
6. ``evidence``: every peak is held against those ``neighbours``. ``chain``: the rhythm settles the doubtful
   ones, which gives search back and T-wave rejection.
7. ``beats``: where the peaks show no sign of a heart, they are dropped. ``clipping`` asks more of them.
8. ``placement``: each beat moves to the ECG's own peak.
9. ``racing``: a heart of over 240 beats a minute goes through all this again, in slow motion.

No step looks further than 15 s, and none uses a statistic of the whole recording.
It looks both ways in time, so it is for recordings, not for a live monitor.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecglab.detectors.adaptive import clipping, racing
from ecglab.detectors.adaptive.beats import find_beats
from ecglab.detectors.adaptive.candidates import find_candidates, without_atrial_pulses
from ecglab.detectors.adaptive.damage import flat_stretches, mend
from ecglab.detectors.adaptive.envelope import (
    band_powers,
    blend,
    hum_filter,
    remove_hum,
    slope_of,
)
from ecglab.detectors.adaptive.filters import decimate
from ecglab.detectors.adaptive.grid import Grid
from ecglab.detectors.adaptive.placement import place_on_r
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.adaptive.spikes import extremes, remove_spikes
from ecglab.detectors.trace import Trace
from ecglab.detectors.windows import is_near, middle
from ecglab.recording import Indices, Samples
from ecglab.sampling import bridge_gaps, runs
from ecglab.validate import LOWEST_FS, as_column, as_ecg, as_rate

REACH = 60  #: seconds: one step can pass its news to the next, but that dies out well within this
SAME_BEAT = 0.1  #: seconds within which two peaks are one
PIECE = 3600  #: seconds of a long recording handled at a time


def detect(signal: ArrayLike, fs: float, **settings: Any) -> Indices:
    """The peaks of ``run``, without the time and memory that its full-length stages take."""
    return _in_pieces(signal, fs, Settings(**settings), stages=False).peaks


def run(
    signal: ArrayLike,
    fs: float,
    *,
    fraction: float = Settings.fraction,
    noise_margin: float = Settings.noise_margin,
    rhythm: float = Settings.rhythm,
    t_window: float = Settings.t_window,
    refractory: float = Settings.refractory,
) -> Trace:
    """Find the beats of any single lead, in any unit and of either polarity. NaN marks a gap.

    fraction
        The threshold in a quiet signal, as a share of the beats nearby.
    noise_margin
        In noise the threshold rises to this many times the envelope's median.
    rhythm
        How far the rhythm may overrule the threshold. 0 turns search back off.
    t_window
        Seconds after a beat, at 60 bpm, in which a blunt peak is taken for a T wave. 0 turns that off.
    refractory
        The fewest seconds between two beats. In slow motion, which follows a heart of over 240 beats a
        minute, it is a quarter of this. A value above the default turns slow motion off.

    The trace's threshold is not the last word: the rhythm, the shape and the T-wave test can overrule it.
    """
    settings = Settings(fraction, noise_margin, rhythm, t_window, refractory)
    return _in_pieces(signal, fs, settings, stages=True)


def _in_pieces(signal: ArrayLike, fs: float, settings: Settings, stages: bool) -> Trace:
    """Detect piece by piece, so that a day-long recording needs no more memory than an hour.

    Each piece sees ``REACH`` seconds beyond its ends, so the cuts leave no mark.
    """
    x, grid = as_column(signal, "signal"), Grid.of(as_rate(fs))
    size, overlap = PIECE * max(1, grid.second), REACH * grid.second
    pieces = []
    for first in range(0, max(1, len(x)), size):
        start = max(0, first - overlap)
        piece, _ = as_ecg(x[start : first + size + overlap], fs)
        trace = _detect_piece(piece, grid, settings, stages)
        peaks, own = trace.peaks + start, slice(first - start, first + size - start)
        pieces.append(
            Trace(
                peaks[(peaks >= first) & (peaks < first + size)],
                {name: stage[own] for name, stage in trace.stages.items()},
                {name: np.asarray(level)[own] for name, level in trace.thresholds.items()},
            )
        )
    return Trace(
        np.concatenate([piece.peaks for piece in pieces]).astype(np.int64),
        {name: np.concatenate([piece.stages[name] for piece in pieces]) for name in pieces[0].stages},
        {name: np.concatenate([piece.thresholds[name] for piece in pieces]) for name in pieces[0].thresholds},
    )


def _detect_piece(
    signal: Samples, grid: Grid, settings: Settings, stages: bool, slowed: bool = False
) -> Trace:
    tips = extremes(signal, grid.blocks(len(signal)), grid.block)
    unspiked, spikes, new_tips = remove_spikes(signal, grid, tips)
    limits = unspiked.take(new_tips)
    mended, damaged, swing = mend(unspiked, grid, *limits)
    coarse = remove_hum(mended, grid, damaged, swing)
    # Powers must fit 32 bits in any unit. Dividing by a power of two alters no digit, so it sways no beat.
    unit = 2.0 ** int(np.frexp(middle(swing[swing > 0]) if swing.any() else 1)[1])
    slope = slope_of(coarse, unit)
    low, high = band_powers(slope, coarse.rate)
    envelope = blend(low, high, coarse, unit)
    found = find_candidates(envelope, slope, low, high, coarse)
    if len(spikes):
        found = without_atrial_pulses(found, spikes // grid.step)
    beats, threshold = find_beats(found, settings)
    clipped = clipping.clipped_seconds(unspiked, grid, *limits)
    if len(clipped):
        beats = beats[~clipping.is_hum(found, beats, clipped, low, swing / unit)]
    peaks = np.sort(place_on_r(mended, grid.fs, coarse, beats)) if len(beats) else beats
    peaks = peaks[~damaged[peaks] & (np.diff(peaks, prepend=-np.inf) > SAME_BEAT * grid.fs)]

    def stretched(values: NDArray, spacing: int = 1) -> Samples:
        known = coarse.step * (np.arange(len(values)) * spacing + spacing // 2)
        return np.interp(np.arange(len(signal)), known, values)

    trace = Trace(peaks, {})
    if stages:
        trace.stages["Hum removed"] = stretched(coarse.signal)
        trace.stages["Low band"] = unit * stretched(np.sqrt(low))
        trace.stages["High band"] = unit * stretched(np.sqrt(high))
        trace.stages["Envelope"] = stretched(envelope)
        trace.thresholds["Envelope"] = stretched(threshold, round(coarse.rate))
    if slowed or settings.refractory > Settings.refractory or grid.fs < 2 * LOWEST_FS:
        return trace
    with np.errstate(invalid="ignore"):  # infinity less infinity, in a gap
        top, bottom = signal[tips] if len(spikes) else limits
        busy = racing.busy_seconds(top - bottom, swing)
        if len(clipped):
            busy = np.setdiff1d(busy, clipped)
        if len(busy) == 0:
            return trace
        smooth = coarse.signal
        if is_near(
            busy * grid.second, spikes, 2 * grid.second
        ).any():  # a mouse's QRS is as narrow as a spike
            smooth = decimate(mended + np.nan_to_num(signal - unspiked), hum_filter(grid.fs), grid.step)
        seconds = racing.suspect_seconds(signal, smooth, grid, busy)
    return _slow_motion(signal, grid, settings, seconds, trace) if len(seconds) else trace


def _slow_motion(signal: Samples, grid: Grid, settings: Settings, seconds: Indices, trace: Trace) -> Trace:
    """Detect again around these ``seconds``. Where a racing heart shows, its beats replace those of ``trace``."""
    slow = Grid.of(max(grid.fs / racing.SLOW_MOTION, LOWEST_FS))
    suspects, peaks = seconds * grid.second + grid.second // 2, trace.peaks
    starts = np.arange(0, len(signal), slow.second)
    is_needed = is_near(suspects, starts, racing.VOTERS * grid.second)
    for start, stop in (runs(is_needed) * slow.second).tolist():
        known = signal[start:stop]
        with_hum = bridge_gaps(known)
        x = racing.subtract_hum(with_hum, grid.fs)
        is_gap = ~np.isfinite(known) | flat_stretches(known, grid.fs)
        again = _detect_piece(np.where(is_gap, np.nan, x), slow, settings, bool(trace.stages), slowed=True)
        quick = start + again.peaks[racing.is_racing(x, with_hum, grid.fs, again.peaks)]
        margin = racing.LONGEST_RR / 2 * grid.fs
        peaks = np.union1d(peaks[~is_near(quick, peaks, margin)], quick)
        if trace.stages:
            is_replaced = is_near(quick, start + np.arange(len(x)), margin)
            for ours, theirs in ((trace.stages, again.stages), (trace.thresholds, again.thresholds)):
                for name, values in ours.items():
                    np.copyto(np.asarray(values)[start:stop], theirs[name], where=is_replaced)
    return replace(trace, peaks=peaks)
