"""When a simulated heart beats, and what kind each beat is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ecglab.recording import Labels, Mask, Samples
from ecglab.sources.simulator.noise import pink

BREATHING_HZ = 0.25
SLOW_WAVE_HZ = 0.1  #: the blood-pressure reflex
MARGIN = 2.0  #: seconds simulated beyond each end, so that a recording starts and stops mid-rhythm

#: One number, or a function from seconds to beats per minute.
HeartRate = float | Callable[[float], float]


@dataclass(frozen=True)
class Beats:
    times: Samples
    labels: Labels  #: N, S or V
    after_pause: Mask
    fibrillating: Mask
    sinus: Samples  #: the sinus node's own interval at each beat


def modulation(seconds: float, rng: np.random.Generator) -> tuple[Samples, Samples]:
    """How far the sinus interval strays from its mean, as a fraction, four times a second."""
    t = np.arange(-MARGIN, seconds + 2 * MARGIN, 0.25)

    def drifting_wave(hz: float) -> Samples:
        return np.sin(2 * np.pi * hz * t + rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.06, len(t)).cumsum())

    breathing, slow = drifting_wave(BREATHING_HZ), drifting_wave(SLOW_WAVE_HZ)
    return t, 0.028 * breathing + 0.028 * slow + 0.03 * pink(len(t), rng)


def beat_times(
    seconds: float,
    rng: np.random.Generator,
    *,
    rate: Callable[[float], float],
    variability: float,
    chances: tuple[float, float, float],
    pause_length: float,
    fibrillation: tuple[float, float],
) -> Beats:
    """Step from beat to beat. ``chances`` are those of an atrial beat, a ventricular beat and a pause."""
    grid, stray = modulation(seconds, rng)
    edges = np.cumsum(chances)
    rows = []
    now, label, owed, paused = -MARGIN + rng.uniform(0, 0.5), "N", 0.0, False
    while now < seconds + MARGIN:
        mean = 60 / rate(min(max(now, 0.0), seconds))
        depth = variability * min(1.0, mean / 0.8) ** 1.5  # a fast heart varies less
        sinus = mean * float(np.exp(depth * stray[min(len(grid) - 1, int(4 * (now + MARGIN)))]))
        draw, earliness, erratic = rng.random(), rng.uniform(0.58, 0.72), rng.gamma(3.0, 1 / 3.0)
        fibrillating = fibrillation[0] <= now < fibrillation[1]
        settled = label == "N" and not paused  # events never follow one another directly
        event = int(np.searchsorted(edges, draw, side="right")) if settled else 3
        paused = event == 2 and not fibrillating
        if event == 1:  # the sinus node keeps its time, so the next beat comes late by as much
            label, interval = "V", max(0.26, earliness * sinus)
            owed = 0.0 if fibrillating else max(0.0, sinus - interval)
        elif fibrillating:
            label, interval, owed = "N", max(0.24, mean * (0.58 + 0.42 * erratic)), 0.0
        elif event == 0:  # this resets the sinus node, so the wait after it is only a little longer
            label, interval, owed = "S", max(0.24, (earliness + 0.04) * sinus), 0.1 * sinus
        else:
            label, interval, owed = "N", sinus * (pause_length if paused else 1.0) + owed, 0.0
        now += interval
        rows.append((now, label, paused, fibrillating, sinus))
    return Beats(*(np.array(column) for column in zip(*rows, strict=True)))
