"""P, QRS and T of each beat, the wavelet's maxima under them, and the intervals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab import plots, waves
from ecglab.detectors import detect
from ecglab.detectors.modulus_maxima import clean
from ecglab.explorers.controls import Choice, Settings
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._detecting import Knob, sliders
from ecglab.explorers.window import Window
from ecglab.plots.delineation import WAVE_COLORS, spans, wave_marks
from ecglab.plots.signals import amplitude_label, line
from ecglab.plots.style import BLUE, GREY, legend, time_axis
from ecglab.recording import Indices, Samples, Waves
from ecglab.wavelets import dyadic_transform

MARGIN = 6.0  #: seconds that the delineator also sees at each end of the window
TITLES = {"modulus_maxima": "Modulus maxima", "multiscale": "Multiscale (the default)"}
PREFIXES = {"modulus_maxima": "", "multiscale": "multiscale_"}
KNOBS: dict[str, list[Knob]] = {
    "modulus_maxima": [
        ("t_window", "T window (ms)", 0.1, 0.7, 0.01),
        ("p_window", "P window (ms)", 0.05, 0.4, 0.01),
        ("wave_level", "P and T scale (2^)", 1.0, 6.0, 0.25),
        ("wave_fraction", "P and T fraction", 0.0, 0.9, 0.01),
        ("qrs_window", "QRS window (ms)", 0.02, 0.15, 0.005),
        ("qrs_level", "QRS scale (2^)", 0.0, 4.0, 0.25),
        ("qrs_fraction", "QRS fraction", 0.01, 0.9, 0.01),
        ("mains_level", "Level kept, for mains", 1, 5, 1),
    ],
    "multiscale": [
        ("t_window", "T window at 60 bpm (ms)", 0.1, 0.8, 0.01),
        ("p_window", "P window (ms)", 0.05, 0.5, 0.01),
        ("neighbours", "Neighbours averaged", 0, 12, 1),
    ],
}


class DelineationScene(Scene):
    """Scales, windows and fractions; the wavelet's maxima under each beat, and intervals against normal ranges.

    Both methods start from the default detector's beats. The settings of the second carry its name, as in
    ``delineation(method="multiscale", multiscale_neighbours=0)``.
    """

    controls = (
        Choice("method", "Method", "modulus_maxima", TITLES, mode=True),
        *(
            slider
            for method, rows in KNOBS.items()
            for slider in sliders(getattr(waves, method).run, rows, PREFIXES[method], {"method": (method,)})
        ),
    )
    record = "healthy"
    windows = (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30)
    seconds = 3
    _detected: tuple[Any, Indices] | None = None

    def _peaks(self, wide: Window) -> Indices:
        """No slider changes the beats, so they are kept until the window moves."""
        place = wide.source, wide.start, wide.seconds
        if self._detected is None or self._detected[0] != place:
            self._detected = place, detect(wide.part.signal, wide.part.fs)
        return self._detected[1]

    def layout(self, settings: Settings) -> str:
        return str(settings.method)

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {"intervals": panel(figure, 556, 56, 730, 412)}
        if settings.method == "multiscale":
            return axes | {"ecg": panel(figure, 74, 56, 506, 396)}
        axes["ecg"] = panel(figure, 74, 56, 506, 192)
        for name, top, title in (("fine", 218, "Fine scale"), ("coarse", 320, "Coarse scale")):
            axes[name] = panel(figure, 74, top, 506, top + 76)
            axes[name].set(title=title, yticks=[-1, 0, 1])
        time_axis(axes["fine"], 0, 1, None)  # the panel under it has the numbers
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        wide, ecg = window.widened(MARGIN), axes["ecg"]
        signal, fs, offset = wide.part.signal, wide.part.fs, wide.t[0]
        found = waves.delineate(signal, fs, self._peaks(wide), s.method, **_arguments(s))
        line(ecg, window.t, window.part.signal, GREY if s.method == "modulus_maxima" else plots.INK)
        time_axis(ecg, window.start, window.stop, "Time (s)" if s.method == "multiscale" else None)
        low, high = window.source.limits
        ecg.set(ylim=(low - 0.05 * (high - low), high), ylabel=amplitude_label(window.part))
        if s.method == "modulus_maxima":
            signal = _draw_transforms(axes, window, wide, offset + found.r / fs, s)
        wave_marks(ecg, signal, fs, found.as_dict(), offset)
        legend(ecg)

        def measure(points: Waves) -> waves.Intervals:
            """The intervals of the beats in the window, even where a wave reaches outside it."""
            inside = (offset + points.r / fs >= window.start) & (offset + points.r / fs < window.stop)
            whole = waves.intervals(points, fs).as_dict()
            return waves.Intervals(**{name.lower(): values[inside] for name, values in whole.items()})

        result, truth = measure(found), measure(wide.part.truth.waves) if wide.part.truth else None
        plots.intervals(result, truth, ax=axes["intervals"])
        return _summary(result, truth)

    def code(self, window: Window, s: Settings) -> str:
        written = "".join(f", {name}={value!r}" for name, value in _arguments(s).items())
        calls = f"""{window.widened(MARGIN).code}  # the window, and {MARGIN:g} s either side
peaks = ecglab.detect(part.signal, part.fs)
waves = ecglab.delineate(part.signal, part.fs, peaks, {s.method!r}{written})
ecglab.plots.waves(part, waves)
ecglab.plots.intervals(ecglab.waves.intervals(waves, part.fs))"""
        if s.method == "multiscale":
            return calls
        return f"""{calls}
cleaned = ecglab.detectors.modulus_maxima.clean(part.signal, part.fs, mains_level={s.mains_level})
for level in {s.qrs_level}, {s.wave_level}:
    ecglab.plots.maxima(ecglab.wavelets.dyadic_transform(cleaned, part.fs, level), part.fs)"""


def _arguments(s: Settings) -> dict[str, Any]:
    return {name: getattr(s, PREFIXES[s.method] + name) for name, *_ in KNOBS[s.method]}


def _draw_transforms(axes: dict[str, Axes], window: Window, wide: Window, r: Samples, s: Settings) -> Samples:
    """Both scales under their search windows. Returns the cleaned ECG, at the recording's level."""
    fs, offset = wide.part.fs, wide.t[0]
    cleaned = clean(wide.signal, fs, mains_level=s.mains_level)
    span = window.t[0] - offset, window.stop - offset
    for name, level in (("fine", s.qrs_level), ("coarse", s.wave_level)):
        plots.maxima(dyadic_transform(cleaned, fs, level), fs, *span, offset=offset, ax=axes[name])
    axes["fine"].set_xlabel("")
    spans(axes["fine"], r - s.qrs_window, r + s.qrs_window, WAVE_COLORS["QRS"])
    spans(axes["coarse"], r - s.p_window, r, WAVE_COLORS["P"], "P window")
    spans(axes["coarse"], r, r + s.t_window, WAVE_COLORS["T"], "T window")
    legend(axes["fine"])
    for marks in axes["coarse"].lines:
        marks.set_label("")  # the legend above has them
    legend(axes["coarse"])

    inside = slice(round(span[0] * fs), round(span[0] * fs) + len(window.t))
    cleaned = cleaned + np.mean(window.signal - cleaned[inside]) + 0 * wide.part.signal  # gaps stay gaps
    line(axes["ecg"], window.t, cleaned[inside], BLUE, label="cleaned")
    return cleaned


def _summary(result: waves.Intervals, truth: waves.Intervals | None) -> str:
    if len(result) == 0:
        return "There is no beat in this window."
    rows = {row.name: row for row in result.table}
    facts = f"P found in {rows['P'].beats} of {len(result)} beats, and T in {rows['T'].beats}."
    means = []
    for name in ("PR", "QRS", "QT"):
        true = truth.means[name] if truth else np.nan
        known = f" (true: {1000 * true:.0f})" if np.isfinite(true) else ""
        means += [f"{name} {1000 * rows[name].mean:.0f} ms{known}"] if rows[name].beats else []
    return f"{facts} Mean {', '.join(means)}." if means else facts


SCENE = DelineationScene
