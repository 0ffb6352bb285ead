"""From beats to an RR series."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ecglab.errors import InputError, UndefinedError
from ecglab.hrv.inputs import LONGEST, SHORTEST
from ecglab.recording import Annotations, Indices, Labels, Mask, Recording, RRSeries
from ecglab.sampling import runs
from ecglab.validate import as_number, as_numbers, as_peaks, as_rate

#: Beats that the sinus node started: normal ones, and those with a bundle branch block.
SINUS_SYMBOLS = tuple("NLRB")


def from_peaks(
    peaks: ArrayLike,
    fs: float,
    *,
    signal: ArrayLike | None = None,
    labels: ArrayLike | None = None,
    name: str = "",
) -> RRSeries:
    """RR(n) = t(n) - t(n-1), from the sample index of each R peak.

    Give the ``signal`` if it may have gaps (NaN): beats may have been lost there, so an interval that
    spans one is left out. ``labels`` holds a symbol such as ``N`` or ``V`` for each peak.

    >>> from_peaks([100, 460, 748], fs=360).intervals
    array([1. , 0.8])
    """
    samples = None if signal is None else as_numbers(signal, "signal")
    beats, fs = as_peaks(peaks, None if samples is None else len(samples)), as_rate(fs)
    if len(beats) < 2:
        raise UndefinedError(f"An RR series needs at least 2 beats, and there are {len(beats)}.")
    steps = np.diff(beats)
    if not steps.all():
        raise InputError(f"peaks holds sample {beats[np.argmin(steps)]} twice. Use np.unique(peaks).")
    series = RRSeries(beats[1:] / fs, steps / fs, name)
    if labels is not None:
        symbols = _as_labels(labels, len(beats))
        series = replace(series, symbols=symbols[1:], start_symbols=symbols[:-1])
    if samples is None:
        return series
    gaps = runs(~np.isfinite(samples))
    # A gap lies in an interval if it opens by the closing beat and is not over by the opening one.
    opened = np.searchsorted(gaps[:, 0], beats[1:], side="right")
    over = np.searchsorted(gaps[:, 1], beats[:-1], side="right")
    return _without(series, opened > over, "across gaps in the signal")


def from_annotations(
    annotations: Annotations, fs: float, *, signal: ArrayLike | None = None, name: str = ""
) -> RRSeries:
    """The intervals between annotated beats, with their symbols and rhythm.

    Marks that are not beats are passed over, and a beat marked twice counts once. An interval across
    ventricular flutter, or across a gap in the ``signal``, is left out.
    """
    if not isinstance(annotations, Annotations):
        raise InputError(
            "There are no annotations to take beats from. Pass record.annotations of an annotated record, "
            "or detect the beats and call hrv.from_peaks."
        )
    beats, first = np.unique(annotations.beats, return_index=True)
    series = from_peaks(beats, fs, signal=signal, labels=annotations.beat_symbols[first], name=name)
    starts, ends = _samples(series.starts, fs), _samples(series.times, fs)
    flutter = annotations.samples[np.isin(annotations.symbols, ["[", "!", "]"])]
    across = np.searchsorted(flutter, ends) > np.searchsorted(flutter, starts, side="right")
    series = replace(series, rhythms=annotations.rhythm_at(ends))
    return _without(series, across, "across ventricular flutter")


def from_recording(record: Recording) -> RRSeries:
    """The RR series of an ECG: from its annotated beats if it has any, else from those of ``ecglab.detect``.

    An interval across a gap is left out, and so is one between detected beats that ``ecglab.quality`` cannot read.
    The ``notes`` say where the beats came from.
    """
    if not isinstance(record, Recording):
        raise InputError(
            f"record must be a Recording, not a {type(record).__name__}. "
            "For an array of samples, use ecglab.load(array, fs=...)."
        )
    if record.annotations is not None and len(record.annotations.beats) >= 2:
        series = from_annotations(record.annotations, record.fs, signal=record.signal, name=record.name)
        note = "The beats are the annotated ones."
    else:
        from ecglab.detectors import detect
        from ecglab.signal_quality import quality

        peaks = detect(record.signal, record.fs)
        series = from_peaks(peaks, record.fs, name=record.name)
        unreadable = ~quality(record.signal, record.fs, peaks).readable[1:]
        series = _without(series, unreadable, "in stretches that cannot be read")
        note = "The beats were found by ecglab.detect."
    return replace(series, notes=(note, *series.notes))


def between_sinus_beats(series: RRSeries) -> Mask:
    """Which intervals start and end on a beat labelled as sinus. Without labels, all of them."""
    keep = np.ones(len(series), dtype=bool)
    for symbols in (series.start_symbols, series.symbols):
        if symbols is not None:
            keep &= np.isin(symbols, SINUS_SYMBOLS)
    return keep


def normal_to_normal(series: RRSeries, *, shortest: float = SHORTEST, longest: float = LONGEST) -> RRSeries:
    """The NN intervals: those between two beats labelled as sinus, from ``shortest`` to ``longest`` seconds.

    The limits matter because a day-long record has stretches where nobody could mark the beats.
    """
    if not isinstance(series, RRSeries) or series.symbols is None:
        raise InputError(
            "This series has no beat labels to select by. Use hrv.clean, which judges beats by their timing."
        )
    keep = between_sinus_beats(series) & within_limits(series, shortest, longest)
    return _without(series, ~keep, "that are not normal to normal")


def within_limits(series: RRSeries, shortest: float, longest: float) -> Mask:
    """Which intervals last from ``shortest`` to ``longest`` seconds."""
    low = as_number(shortest, "shortest (in seconds)", 0, 10)
    high = np.inf if longest == np.inf else as_number(longest, "longest (in seconds)", low, 100)
    return (series.intervals >= low) & (series.intervals <= high)


def _without(series: RRSeries, unwanted: Mask, reason: str) -> RRSeries:
    if not unwanted.any():
        return series
    note = f"Left out {unwanted.sum():,} of {len(series):,} intervals {reason}."
    return replace(series.select(~unwanted), notes=(*series.notes, note))


def _samples(times: ArrayLike, fs: float) -> Indices:
    return np.rint(np.multiply(times, fs)).astype(np.int64)


def _as_labels(labels: ArrayLike, beats: int) -> Labels:
    symbols = np.array(list(labels) if isinstance(labels, str) else labels)
    if symbols.shape != (beats,) or symbols.dtype.kind not in "UOT":
        raise InputError(f"labels must hold one symbol, such as 'N' or 'V', for each of the {beats} peaks.")
    return np.array(symbols.tolist(), dtype=str)
