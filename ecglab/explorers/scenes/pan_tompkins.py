"""Pan-Tompkins with the lid off."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab import plots
from ecglab.detectors import pan_tompkins
from ecglab.explorers.controls import Settings
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._detecting import detector_code, knobs, run_detector
from ecglab.explorers.window import Window
from ecglab.plots.signals import line
from ecglab.plots.style import BLUE, time_axis

FILTER = ("low", "high", "taps")
DECISIONS = ("fraction", "weight", "search_after", "search_fraction", "refractory", "t_window", "t_slope")


class PanTompkinsScene(Scene):
    """Band, taps, window length and every rule; each stage, the frequency response and the moving thresholds."""

    controls = tuple(knobs("pan_tompkins"))
    windows = (2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60)
    seconds = 6

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {
            "ecg": panel(figure, 84, 56, 548, 156),
            "stages": panel(figure, 84, 164, 548, 272),
            "levels": panel(figure, 84, 296, 548, 396),
            "response": panel(figure, 606, 56, 728, 196),
            "taps": panel(figure, 606, 272, 728, 396),
        }
        axes["response"].set(title="Band-pass", xticks=[0, 20, 40, 60], yticks=[0, 0.5, 1])
        axes["taps"].set(title="Its taps", xlim=(0, 1130), ylim=(-1.1, 1.1), yticks=[0], xlabel="Delay (ms)")
        time_axis(axes["stages"], 0, 1, None)  # the panel under it has the numbers
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        run = run_detector(window, "pan_tompkins", _pick(s, *FILTER, "window", *DECISIONS))
        fs, offset, stages = window.part.fs, run.wide.t[0], dict(run.trace.stages)
        integrated = stages.pop("Integrated")
        run.draw_ecg(axes["ecg"])
        span = window.t[0] - offset, window.stop - offset
        plots.stages(replace(run.trace, stages=stages), fs, *span, offset=offset, ax=axes["stages"])
        axes["stages"].set_xlabel("")
        decisions = pan_tompkins.follow_peaks(integrated, stages["Derivative"], fs, **_pick(s, *DECISIONS))
        plots.moving_levels(integrated, decisions, fs, *span, offset=offset, ax=axes["levels"])

        hertz, gain = pan_tompkins.frequency_response(fs, **_pick(s, *FILTER))
        plots.frequency_response(hertz, gain, (s.low, s.high), ax=axes["response"])
        taps = pan_tompkins.filter_taps(fs, **_pick(s, *FILTER))
        line(axes["taps"], 1000 * np.arange(len(taps)) / fs, taps / np.abs(taps).max(), BLUE)

        late = np.sum((decisions.searched_back >= span[0] * fs) & (decisions.searched_back < span[1] * fs))
        return f"{run.summary} Searched back: {late}. Filter delay: {500 * (len(taps) - 1) / fs:.0f} ms."

    def code(self, window: Window, s: Settings) -> str:
        rules = "".join(f", {name}={value!r}" for name, value in _pick(s, *DECISIONS).items())
        return f"""{detector_code(window, "pan_tompkins", _pick(s, *FILTER, "window", *DECISIONS))}
method, integrated = ecglab.detectors.pan_tompkins, trace.stages["Integrated"]
decisions = method.follow_peaks(integrated, trace.stages["Derivative"], part.fs{rules})
ecglab.plots.moving_levels(integrated, decisions, part.fs)
ecglab.plots.frequency_response(*method.frequency_response(part.fs, {s.low}, {s.high}, {s.taps}))"""


def _pick(s: Settings, *names: str) -> dict[str, Any]:
    return {name: getattr(s, name) for name in names}


SCENE = PanTompkinsScene
