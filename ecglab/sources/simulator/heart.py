"""A simulated heart, whose every beat and wave is known exactly."""

from typing import Any

import numpy as np

from ecglab.errors import InputError
from ecglab.recording import Annotations, Recording, RRSeries, Truth
from ecglab.sources.simulator.morphology import draw_beats
from ecglab.sources.simulator.noise import add_noise, stream
from ecglab.sources.simulator.rhythm import Beats, HeartRate, beat_times
from ecglab.validate import as_number, as_rate

LONGEST = 7 * 86_400  #: seconds
MOST_SAMPLES = 200_000_000


def simulate(
    seconds: float = 60,
    fs: float = 360,
    seed: int = 0,
    *,
    heart_rate: HeartRate = 70,
    variability: float = 1.0,
    atrial: float = 0.0,
    ventricular: float = 0.0,
    pauses: float = 0.0,
    pause_length: float = 2.0,
    fibrillation: bool | tuple[float, float] = False,
    t_height: float = 0.3,
    wander: float = 0.0,
    hum: float = 0.0,
    mains: float = 50,
    muscle: float = 0.0,
) -> Recording:
    """An ECG like lead II, with ``annotations`` as PhysioNet would give them and the exact ``truth``.

    The same seed gives the same heart at any ``fs`` and under any noise.

    heart_rate
        Beats per minute, or a function from seconds to beats per minute.
    variability
        1 is a healthy heart at rest (breathing, slow waves and 1/f drift); 0 is a metronome.
    atrial, ventricular, pauses
        The chance that a normal beat is followed by a premature atrial beat, by a premature ventricular
        beat, or by a sinus pause of ``pause_length`` intervals.
    fibrillation
        True for atrial fibrillation throughout, or its ``(start, stop)`` in seconds.
    t_height
        Of the T wave, in mV. R is about 1.15 mV.
    wander, hum, muscle
        Noise in mV: the largest baseline wander, the amplitude of the hum at ``mains`` Hz, and the
        standard deviation of muscle noise.
    """
    fs = as_rate(fs)
    beats = _beats(
        seconds, seed, heart_rate, variability, atrial, ventricular, pauses, pause_length, fibrillation
    )
    length = round(seconds * fs)
    if not 2 <= length <= MOST_SAMPLES:
        raise InputError(f"seconds × fs is {length:,} samples; it must be from 2 to {MOST_SAMPLES:,}.")
    clean, waves = draw_beats(beats, length, fs, as_number(t_height, "t_height"), stream(seed, 1))

    signal = add_noise(clean, fs, seed, wander=wander, hum=hum, mains=mains, muscle=muscle)

    peaks = np.rint(waves.r).astype(np.int64)
    inside = (peaks >= 0) & (peaks < length)
    truth = Truth(
        clean, peaks[inside], beats.labels[inside], beats.after_pause[inside], waves.between(0, length)
    )
    annotations = _annotate(truth, beats.fibrillating[inside])
    return Recording(signal, fs, "mV", "II", "simulated", annotations, truth, format="simulated")


def simulate_rr(
    seconds: float = 300,
    seed: int = 0,
    *,
    heart_rate: HeartRate = 70,
    variability: float = 1.0,
    atrial: float = 0.0,
    ventricular: float = 0.0,
    pauses: float = 0.0,
    pause_length: float = 2.0,
    fibrillation: bool | tuple[float, float] = False,
) -> RRSeries:
    """The exact RR series of the heart that ``simulate`` draws from the same arguments."""
    beats = _beats(
        seconds, seed, heart_rate, variability, atrial, ventricular, pauses, pause_length, fibrillation
    )
    inside = (beats.times >= 0) & (beats.times < seconds)
    times, symbols = beats.times[inside], np.where(beats.labels == "S", "A", beats.labels)[inside]
    rhythms = np.where(beats.fibrillating[inside], "AFIB", "N")
    return RRSeries(times[1:], np.diff(times), "simulated", symbols[1:], symbols[:-1], rhythms[1:])


def _beats(
    seconds: float,
    seed: int,
    heart_rate: HeartRate,
    variability: float,
    atrial: float,
    ventricular: float,
    pauses: float,
    pause_length: float,
    fibrillation: Any,
) -> Beats:
    chances = (
        as_number(atrial, "atrial", 0, 1),
        as_number(ventricular, "ventricular", 0, 1),
        as_number(pauses, "pauses", 0, 1),
    )
    if sum(chances) > 1:
        raise InputError("atrial, ventricular and pauses are chances, and must add up to 1 at most.")
    if isinstance(fibrillation, bool | np.bool_):
        span = (-np.inf, np.inf if fibrillation else -np.inf)
    elif isinstance(fibrillation, tuple | list) and len(fibrillation) == 2:
        start = as_number(fibrillation[0], "the start of fibrillation")
        span = start, as_number(fibrillation[1], "the end of fibrillation", start)
    else:
        raise InputError(
            f"fibrillation must be True, False or (start, stop) in seconds, not {fibrillation!r}."
        )
    return beat_times(
        as_number(seconds, "seconds", 0.1, LONGEST),
        stream(seed, 0),
        rate=lambda t: as_number(
            heart_rate(t) if callable(heart_rate) else heart_rate, "heart_rate", 15, 300
        ),
        variability=as_number(variability, "variability", 0, 5),
        chances=chances,
        pause_length=as_number(pause_length, "pause_length", 1, 20),
        fibrillation=span,
    )


def _annotate(truth: Truth, fibrillating: np.ndarray) -> Annotations:
    """Beat symbols, with a ``+`` mark at the start and wherever the rhythm changes."""
    changes = np.flatnonzero(np.diff(fibrillating.astype(int), prepend=-1))
    where = np.where(changes == 0, 0, (truth.peaks[changes] + truth.peaks[changes - 1]) // 2)
    return Annotations(
        np.insert(truth.peaks, changes, where),
        np.insert(np.where(truth.labels == "S", "A", truth.labels), changes, "+"),
        np.insert(
            np.full(len(truth.peaks), "", "U5"), changes, np.where(fibrillating[changes], "(AFIB", "(N")
        ),
    )
