"""The default detector: what remains when each weakness of the published ones is mended.

1. ``damage``: gaps, flat stretches and wild artefacts are set aside.
2. ``envelope``: hum is removed, and the rate lowered to about 90 Hz.
3. ``envelope``: two bands are each scaled by the beats nearby, and the quieter one counts for more. Their
   envelope is the same for either polarity and in any unit.
4. ``evidence``: each of its peaks is held against a local threshold and the usual shape of a beat.
5. ``chain``: the rhythm settles the doubtful peaks, which gives search back and T-wave rejection. The beats
   found teach steps 4 and 5 for one more round.
6. ``placement``: each beat moves to the ECG's own peak.

It looks both ways in time, so it is for recordings, not for a live monitor.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecglab.detectors.adaptive.damage import mend
from ecglab.detectors.adaptive.envelope import HIGH_BAND, LOW_BAND, band, blend, remove_hum, slope_of
from ecglab.detectors.adaptive.evidence import find_beats, find_candidates
from ecglab.detectors.adaptive.placement import place_on_r
from ecglab.detectors.adaptive.settings import Settings
from ecglab.detectors.trace import Trace
from ecglab.recording import Indices, Samples
from ecglab.validate import as_ecg, as_numbers, as_rate

PIECE, OVERLAP = 2000.0, 30.0  #: seconds of a long recording handled at a time, and of context either side
SAME_BEAT = 0.1  #: seconds within which two peaks are one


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
        The fewest seconds between two beats.

    The trace's threshold is not the last word: the rhythm, the shape and the T-wave test can overrule it.
    """
    settings = Settings(fraction, noise_margin, rhythm, t_window, refractory)
    return _in_pieces(signal, fs, settings, stages=True)


def _in_pieces(signal: ArrayLike, fs: float, settings: Settings, stages: bool) -> Trace:
    """Detect piece by piece, so that a day-long recording needs no more memory than half an hour."""
    x = signal if isinstance(signal, np.ndarray) and signal.ndim == 1 else as_numbers(signal, "signal")
    fs = as_rate(fs)
    count, overlap = 1 + int(len(x) / max(fs, 1) // PIECE), round(OVERLAP * fs)
    pieces = []
    for first, stop in pairwise(len(x) * i // count for i in range(count + 1)):
        start = max(0, first - overlap)
        trace = _detect_piece(*as_ecg(x[start : stop + overlap], fs), settings, stages)
        peaks, own = trace.peaks + start, slice(first - start, stop - start)
        slack = SAME_BEAT * fs  # two pieces may place one beat on either side of their cut
        pieces.append(
            Trace(
                peaks[(peaks >= first - slack) & (peaks < stop + slack)],
                {name: stage[own] for name, stage in trace.stages.items()},
                {name: np.asarray(level)[own] for name, level in trace.thresholds.items()},
            )
        )
    peaks = np.sort(np.concatenate([piece.peaks for piece in pieces]))
    return Trace(
        peaks[np.diff(peaks, prepend=-np.inf) > SAME_BEAT * fs],
        {name: np.concatenate([piece.stages[name] for piece in pieces]) for name in pieces[0].stages},
        {name: np.concatenate([piece.thresholds[name] for piece in pieces]) for name in pieces[0].thresholds},
    )


def _detect_piece(signal: Samples, fs: float, settings: Settings, stages: bool) -> Trace:
    mended, damaged, swing = mend(signal, fs)
    coarse = remove_hum(mended, fs, damaged, swing)
    slope = slope_of(coarse, swing or 1.0)
    wave, low = band(slope, coarse.rate, *LOW_BAND)
    _, high = band(slope, coarse.rate, *HIGH_BAND)
    envelope = blend(low, high, coarse.rate, coarse.damaged)
    beats, threshold = find_beats(find_candidates(envelope, wave, high, coarse), settings)
    peaks = place_on_r(mended, fs, coarse, beats) if len(beats) else beats
    peaks = peaks[~damaged[peaks]]
    if not stages:
        return Trace(peaks, {})

    def stretched(values: NDArray, spacing: int = 1) -> Samples:
        known = coarse.step * (np.arange(len(values)) * spacing + spacing // 2)
        return np.interp(np.arange(len(signal)), known, values)

    return Trace(
        peaks,
        stages={
            "Hum removed": stretched(coarse.signal),
            "Low band": swing * stretched(np.sqrt(low)),
            "High band": swing * stretched(np.sqrt(high)),
            "Envelope": stretched(envelope),
        },
        thresholds={"Envelope": stretched(threshold, round(coarse.rate / 2))},
    )
