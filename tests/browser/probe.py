"""An explorer with one of everything, on a sine wave, so that every reading has a closed form.

Its status line is its settings, and where matplotlib put its panels.
"""

import json
import time

import numpy as np

import ecglab
from ecglab.explorers import touch
from ecglab.explorers.controls import Pick, Several, Slider
from ecglab.explorers.frame import Explorer
from ecglab.explorers.scene import Offer, Scene, panel
from ecglab.plots.signals import line, rules
from ecglab.plots.style import time_axis


class Probe(Scene):
    controls = (
        Slider("level", "Level", 1.5, -2.0, 2.0, 0.1),
        Slider("across", "Across", 0.5, 0.0, 1.0, 0.05),
        Slider("hertz", "Hertz", 10, 1, 100, 1),
        Slider("delay", "Delay", 0.0, 0.0, 2.0, 0.1),
        Pick("peak", "Peak", None),
        Several("rows", "Rows", ("A", "B"), ("A", "B")),
    )
    seconds = 4

    def arrange(self, figure, settings):
        return {
            "trace": panel(figure, 60, 50, 500, 240, narrow=(60, 50, 330, 200)),
            "rows": panel(figure, 60, 260, 500, 396, narrow=(60, 210, 330, 300)),
            "map": panel(figure, 560, 50, 720, 210, narrow=(60, 350, 220, 510), square=True),
        }

    def draw(self, axes, window, s):
        time.sleep(s.delay)
        trace, rows, plane = axes["trace"], axes["rows"], axes["map"]
        line(trace, window.t, window.signal)
        time_axis(trace, window.start, window.stop, None)
        trace.set(ylim=(-2, 2), ylabel="ECG (mV)")
        rules(trace, y=[s.level])
        touch.drag(trace, "the level", y=s.level, upright=("level", lambda x, y: y))
        peaks = np.arange(np.ceil(window.start - 0.25), window.stop - 0.25) + 0.25
        touch.click(
            trace, "a peak", lambda i: {"peak": peaks[i]}, x=peaks, y=1, names=[f"peak {t}" for t in peaks]
        )

        for row, (name, gain) in enumerate((("A", 10), ("B", 100))):
            line(rows, window.t, 0.4 * window.signal - row)
            touch.values(rows, name, window.t, gain * window.signal, "µV", y=0.4 * window.signal - row)
        time_axis(rows, window.start, window.stop)
        rows.set_ylim(-1.5, 0.5)
        touch.click(rows, "a row", lambda i: {"rows": {*s.rows} ^ {"AB"[i]}}, y=[0, -1], height=1)

        plane.imshow([[[255, 255, 0]]], extent=(0, 1, 0, 2), aspect="auto")
        plane.set(xlim=(0, 1), ylim=(0, 2))
        touch.units(plane, x="Across (m)", y="Frequency (Hz)", log_y=True)
        moves = {"sideways": ("across", lambda x, y: x), "upright": ("hertz", lambda x, y: 10**y)}
        touch.drag(plane, "the cross", x=s.across, y=np.log10(s.hertz), anywhere=True, **moves)

        places = {
            name: [*ax.get_position().bounds, *ax.get_xlim(), *ax.get_ylim()] for name, ax in axes.items()
        }
        rounded = {name: np.round(place, 3).tolist() for name, place in places.items()}
        return json.dumps({**vars(s), "samples": len(window.record.signal), "places": rounded})

    def offer(self, window, settings):
        return Offer("Mend", {"level": 1.5}) if settings.level < 0 else None

    def code(self, window, settings):
        return window.code


def explorer(**settings):
    sine = ecglab.Recording(np.sin(2 * np.pi * np.arange(100 * 500) / 500), 500.0)
    return Explorer("probe", Probe(), sine, **{"start": 10, **settings})
