"""Running a detector on a window and judging it, for the explorers that do."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ecglab import detectors
from ecglab.detectors import Trace
from ecglab.explorers.controls import Slider
from ecglab.explorers.window import Window
from ecglab.plots.delineation import wave_marks
from ecglab.plots.detections import beat_marks, stages
from ecglab.plots.signals import amplitude_label, line
from ecglab.plots.style import time_axis
from ecglab.recording import Indices
from ecglab.scoring import Score, score

MARGIN = 3.0  #: seconds that the detector also sees at each end of the window


@dataclass
class Run:
    """A detector's run on a window and its margins."""

    window: Window
    wide: Window
    trace: Trace
    result: Score | Indices  #: inside the window, counted from the start of ``wide``
    summary: str

    def draw_ecg(self, ax: Axes) -> None:
        window = self.window
        line(ax, window.t, window.part.signal)
        time_axis(ax, window.start, window.stop, None)
        ax.set(ylim=window.source.limits, ylabel=amplitude_label(window.part))
        wave_marks(ax, self.wide.part.signal, window.part.fs, self.trace.marks, self.wide.t[0])
        beat_marks(ax, self.wide.part.signal, window.part.fs, self.result, self.wide.t[0])

    def draw_stages(self, ax: Axes) -> None:
        window, offset = self.window, self.wide.t[0]
        stages(self.trace, window.part.fs, window.t[0] - offset, window.stop - offset, offset=offset, ax=ax)
        time_axis(ax, window.start, window.stop)


def run_detector(window: Window, method: str, arguments: dict[str, Any]) -> Run:
    """Score against the annotations or, where there are none, against the default detector."""
    wide = window.widened(MARGIN)
    part = wide.part
    trace = detectors.run(part.signal, part.fs, method, **arguments)
    first = round((window.t[0] - wide.t[0]) * part.fs)

    def inside(at: Indices) -> np.ndarray:
        return (at >= first) & (at < first + len(window.t))

    if part.annotations is None and method == "adaptive":
        peaks = trace.peaks[inside(trace.peaks)]
        return Run(
            window,
            wide,
            trace,
            peaks,
            f"{len(peaks)} beats detected. This record has no annotations to score them against.",
        )
    whole = score(
        trace.peaks,
        detectors.detect(part.signal, part.fs) if part.annotations is None else part.annotations,
        part.fs,
    )
    pairs, missed, false = (
        inside(whole.matched),
        whole.missed[inside(whole.missed)],
        whole.false[inside(whole.false)],
    )
    result = Score(
        int(pairs.sum()), len(missed), len(false), whole.found[pairs], whole.matched[pairs], missed, false
    )
    against = (
        " There are no annotations, so the adaptive detector is the reference."
        if part.annotations is None
        else ""
    )
    return Run(window, wide, trace, result, f"{result}.{against}")


def detector_code(window: Window, method: str, arguments: dict[str, Any]) -> str:
    written = "".join(f", {name}={value!r}" for name, value in arguments.items())
    marked = "\necglab.plots.waves(part, trace.marks)" if method in ("pan_tompkins", "difference") else ""
    return f"""{window.widened(MARGIN).code}  # the window, and {MARGIN:g} s either side
trace = ecglab.detectors.{method}.run(part.signal, part.fs{written})
ecglab.plots.beats(part, trace.peaks){marked}
ecglab.plots.stages(trace, part.fs)"""


#: An argument of a method's ``run``, a label, the lowest and highest value, and the step.
Knob = tuple[str, str, float, float, float]
KNOBS: dict[str, list[Knob]] = {
    "adaptive": [
        ("fraction", "Threshold (of usual)", 0.02, 0.95, 0.01),
        ("noise_margin", "Margin over the noise", 0.0, 8.0, 0.1),
        ("rhythm", "Trust in the rhythm", 0.0, 3.0, 0.1),
        ("t_window", "T-wave window (ms)", 0.0, 0.6, 0.01),
        ("refractory", "Refractory period (ms)", 0.1, 1.0, 0.01),
    ],
    "baseline": [
        ("level", "Level of the baseline", 3, 9, 1),
        ("fraction", "Threshold (of max)", 0.0, 1.0, 0.01),
        ("window", "Search window (ms)", 0.05, 1.5, 0.005),
    ],
    "bands": [
        ("agree", "Bands that must agree", 1, 3, 1),
        ("merge", "Merge within (ms)", 0.0, 0.5, 0.01),
    ],
    "pan_tompkins": [
        ("low", "Band from (Hz)", 1.0, 20.0, 0.5),
        ("high", "Band to (Hz)", 10.0, 60.0, 0.5),
        ("taps", "Taps", 10, 400, 2),
        ("window", "Integration window (ms)", 0.01, 0.6, 0.01),
        ("fraction", "Threshold fraction", 0.02, 0.95, 0.01),
        ("weight", "Weight of a new peak", 0.0, 1.0, 0.025),
        ("search_after", "Search back at (× RR)", 1.1, 4.0, 0.02),
        ("search_fraction", "Search-back threshold", 0.1, 1.0, 0.05),
        ("refractory", "Refractory period (ms)", 0.05, 0.6, 0.01),
        ("t_window", "T-wave window (ms)", 0.2, 0.6, 0.01),
        ("t_slope", "T-wave slope ratio", 0.0, 1.0, 0.05),
    ],
    "modulus_maxima": [
        ("baseline_level", "Level of the baseline", 5, 10, 1),
        ("mains_level", "Level kept, for mains", 1, 5, 1),
        ("level", "Scale (power of 2)", 0.0, 5.0, 0.25),
        ("fraction", "Threshold (of max)", 0.02, 1.0, 0.01),
        ("pair_window", "Widest pair (ms)", 0.02, 0.3, 0.01),
        ("refractory", "Refractory period (ms)", 0.05, 0.6, 0.01),
    ],
    "difference": [
        ("fraction", "Threshold (of max)", 0.02, 1.0, 0.01),
        ("distance", "Least distance (ms)", 0.05, 1.0, 0.01),
        ("reach", "Reach to the peak (ms)", 0.01, 0.15, 0.005),
        ("smoothing", "Smoothing (ms)", 0.01, 0.15, 0.005),
        ("p_window", "P window (ms)", 0.05, 0.4, 0.005),
    ],
}


def published(method: str, argument: str) -> Any:
    return inspect.signature(getattr(detectors, method).run).parameters[argument].default


def knobs(method: str, prefix: str = "", when: dict[str, tuple[str]] | None = None) -> list[Slider]:
    """A slider for each threshold and window of a method, starting at the method's own default."""
    return sliders(getattr(detectors, method).run, KNOBS[method], prefix, when)


def sliders(
    run: Callable[..., Any], rows: list[Knob], prefix: str = "", when: dict[str, tuple[str]] | None = None
) -> list[Slider]:
    """A slider for each of ``rows``, starting at the default of that argument of ``run``."""
    defaults = inspect.signature(run).parameters
    return [
        Slider(
            prefix + name,
            label,
            defaults[name].default,
            low,
            high,
            step,
            times=1000 if "(ms)" in label else 1,
            when=when,
        )
        for name, label, low, high, step in rows
    ]
