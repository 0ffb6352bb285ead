"""Any of the detectors, with its stages and its score."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab.detectors.bands import BANDS
from ecglab.explorers.controls import Choice, Settings, Slider
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._detecting import KNOBS, detector_code, knobs, published, run_detector
from ecglab.explorers.window import Window
from ecglab.plots.multiresolution import band_color, share_bars
from ecglab.plots.style import GREEN
from ecglab.scoring import Score
from ecglab.wavelets import decompose_as_published

TITLES = {
    "baseline": "Baseline and threshold",
    "bands": "Three bands",
    "pan_tompkins": "Pan-Tompkins",
    "modulus_maxima": "Modulus maxima",
    "difference": "First difference",
    "adaptive": "Adaptive (the default)",
}
STEPS = {"denoise": "Denoise", "detect": "Detect"}  #: the three-band method has one of each per band


class DetectionScene(Scene):
    """Choose a method and move its thresholds; see its stages, and its found, missed and false beats.

    A method's settings carry its name, as in ``detection(method="baseline", baseline_fraction=0.5)``.
    """

    controls = (
        Choice("method", "Method", "baseline", TITLES, mode=True),
        *(
            Slider(
                f"bands_{step}_{band.lower()}",
                f"{label} {band} (of max)",
                default,
                0.0,
                1.0,
                0.01,
                when={"method": ("bands",)},
            )
            for step, label in STEPS.items()
            for band, default in zip(BANDS, published("bands", step), strict=True)
        ),
        *(slider for method in TITLES for slider in knobs(method, f"{method}_", {"method": (method,)})),
    )
    windows = (2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 45, 60)
    seconds = 10

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {
            "ecg": panel(figure, 98, 56, 596, 184),
            "stages": panel(figure, 98, 212, 596, 396),
            "score": panel(figure, 640, 56, 724, 156),
            "energy": panel(figure, 640, 212, 724, 396),
        }
        axes["stages"].set_title("Stages (each fills its row; dashed: threshold)")
        axes["score"].set_title("Score (%)")
        axes["energy"].set(title="Bands", xlabel="Energy (%)")
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        run = run_detector(window, s.method, _arguments(s))
        run.draw_ecg(axes["ecg"])
        run.draw_stages(axes["stages"])
        rates = (
            [run.result.sensitivity, run.result.predictivity]
            if isinstance(run.result, Score)
            else [np.nan] * 2
        )
        share_bars(axes["score"], ["Se", "P+"], rates, [GREEN])
        wavelet = published("baseline" if s.method == "baseline" else "bands", "wavelet")
        level = s.baseline_level if s.method == "baseline" else 5
        shares = decompose_as_published(
            window.signal - window.signal.mean(), window.part.fs, wavelet, level
        ).energy_share
        share_bars(axes["energy"], list(shares), list(shares.values()), [band_color(name) for name in shares])
        return run.summary

    def code(self, window: Window, s: Settings) -> str:
        return detector_code(window, s.method, _arguments(s))


def _arguments(s: Settings) -> dict[str, Any]:
    arguments = {name: getattr(s, f"{s.method}_{name}") for name, *_ in KNOBS[s.method]}
    if s.method == "bands":
        arguments |= {
            step: tuple(getattr(s, f"bands_{step}_{band.lower()}") for band in BANDS) for step in STEPS
        }
    return arguments


SCENE = DetectionScene
