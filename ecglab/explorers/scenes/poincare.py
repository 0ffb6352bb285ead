"""The Poincaré plot of a window that slides along the record."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab import hrv, plots
from ecglab.explorers.controls import Settings, Slider, Toggle
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._intervals import (
    WINDOWS,
    Attempts,
    beats_of,
    cleaning_code,
    cleaning_controls,
    rr_range,
)
from ecglab.explorers.window import Window
from ecglab.hrv.inputs import successive
from ecglab.plots.rr import flag_marks
from ecglab.plots.signals import rules
from ecglab.plots.style import GREEN, GREY, RED
from ecglab.plots.variability import poincare_axes, poincare_cloud
from ecglab.recording import RRSeries

LAGS = np.arange(1, 13)
COMMON = (0.2, 1.6)  #: seconds; limits that let one heart be compared with another


class PoincareScene(Scene):
    """A sliding window, the lag, and cleaning on or off; the cloud with its ellipse, SD1 and SD2."""

    controls = (
        Slider("lag", "Lag (beats)", 1, 1, len(LAGS), 1),
        Toggle("clean", "Clean", False),
        *cleaning_controls({"clean": (True,)}),
        Toggle("same_axes", "Same axes for all hearts", False),
    )
    rr = True
    record = "healthy"
    windows = WINDOWS
    seconds = 300

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {
            "cloud": panel(figure, 62, 58, 400, 396),
            "tachogram": panel(figure, 474, 58, 722, 188),
            "lags": panel(figure, 474, 256, 722, 396),
        }
        axes["cloud"].set_title("Poincaré plot")
        axes["lags"].set(xlim=(0.5, len(LAGS) + 0.5), xticks=[1, *LAGS[1::2]], xlabel="Lag (beats)")
        axes["lags"].set(ylabel="SD (ms)", title="At each lag")
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        raw, attempt = beats_of(window), Attempts()
        cleaned = attempt(hrv.clean, raw, threshold=s.threshold, use_labels=s.use_labels) if s.clean else None
        series = cleaned.series if cleaned else raw
        limits = COMMON if s.same_axes else rr_range(window)
        span = (window.start, window.stop)
        plots.tachogram(cleaned or raw, limits=limits, span=span, title="Tachogram", ax=axes["tachogram"])

        poincare_axes(axes["cloud"], limits, "lag")
        if cleaned:
            x, y = successive(raw, s.lag)
            first, second = successive(raw.with_intervals(cleaned.flagged.astype(float)), s.lag)
            flag_marks(axes["cloud"], x[first + second > 0], y[first + second > 0], alpha=0.5, markersize=5)
        if result := attempt(hrv.poincare, series, s.lag):
            poincare_cloud(axes["cloud"], result)
        _draw_lags(axes["lags"], series, s.lag, limits[1] - limits[0])

        counted = f"{cleaned.removed:,} of {len(raw):,} intervals removed." if cleaned else "Not cleaned."
        if not result or attempt.reason:
            return f"{counted} {attempt.reason}"
        points = np.column_stack([result.x, result.y])
        beyond = int(((points < limits[0]) | (points > limits[1])).any(axis=1).sum())
        return f"{counted} {result}." + (f" Beyond the axes: {beyond:,}." if beyond else "")

    def code(self, window: Window, s: Settings) -> str:
        cleaning, rr = (f"{cleaning_code(s)}\n", "cleaned.series") if s.clean else ("", "part")
        return f"""{window.code}
{cleaning}result = ecglab.hrv.poincare({rr}, lag={s.lag})
ecglab.plots.poincare(result)
ecglab.plots.tachogram({"cleaned" if s.clean else "part"})
print(result)"""


def _draw_lags(ax: Axes, series: RRSeries, chosen: int, height: float) -> None:
    results = [Attempts()(hrv.poincare, series, int(lag)) for lag in LAGS]
    top = float(f"{250 * height:.2g}")
    for name, color, marker in (("sd1", RED, "o"), ("sd2", GREEN, "s")):
        spreads = [1000 * getattr(result, name) if result else np.nan for result in results]
        ax.plot(LAGS, spreads, color=color, marker=marker, markersize=3.5, label=name.upper())
    ax.set_ylim(0, top)
    rules(ax, [chosen], color=GREY, linestyle=":")
    plots.legend(ax)


SCENE = PoincareScene
