"""Which stretches of an ECG can be read, and why not the others. Nothing here is trained.

Noise has peaks too, and a detector finds them. What it lacks is what a heart does: it repeats itself, it is
still between beats, and it keeps time.

1. ``faults``: gaps, flat lines and clipping hold no ECG, whatever surrounds them.
2. ``witnesses``: for each beat, whether its shape recurs, the signal around it is calm, and its timing fits.
3. ``verdict``: an interval can be read if both its beats are believed, and so are enough of their neighbours.
4. ``reasons``: everything else is set aside, and its spectrum names the cause.
"""

from numpy.typing import ArrayLike

from ecglab.beats.cuttings import Cuttings, cut_beats
from ecglab.detectors import detect
from ecglab.recording import Indices, Samples
from ecglab.signal_quality.faults import Faults, crossing, find_faults
from ecglab.signal_quality.reasons import explain
from ecglab.signal_quality.result import ADVICE, Quality, Stretch
from ecglab.signal_quality.verdict import disturbed_pauses, readable_intervals, set_aside, sure_beats
from ecglab.signal_quality.witnesses import hear
from ecglab.validate import as_ecg, as_peaks

__all__ = ["ADVICE", "Quality", "Stretch", "quality"]


def quality(signal: ArrayLike, fs: float, peaks: ArrayLike | None = None) -> Quality:
    """Which parts of one lead can be read, in any unit and of either polarity. NaN marks a gap.

    The result has ``usable``, a bool for each sample; ``share``, from 0 to 1; and ``stretches``, the parts that
    were set aside, each with ``start`` and ``stop`` in seconds and a ``reason``. Give ``peaks`` if you have them.

    An odd beat that recurs, or that keeps a heart's timing, is not noise, and neither is atrial fibrillation.
    """
    x, fs = as_ecg(signal, fs)
    beats = detect(x, fs) if peaks is None else as_peaks(peaks, len(x))
    return quality_of_beats(x, fs, beats, find_faults(x, fs), cut_beats(x, fs, beats))


def quality_of_beats(
    signal: Samples, fs: float, peaks: Indices, faults: Faults, cuttings: Cuttings
) -> Quality:
    """Steps 2 to 4, for a caller who has found the faults and cut out the beats already."""
    witnesses = hear(cuttings, peaks / fs, broken=crossing(faults.spans, peaks))
    readable = readable_intervals(witnesses, disturbed_pauses(signal, peaks, witnesses))
    stretches = explain(signal, fs, set_aside(signal, fs, peaks, readable), faults, peaks, readable)
    return Quality(stretches, fs, len(signal), peaks, readable, sure_beats(witnesses, readable))
