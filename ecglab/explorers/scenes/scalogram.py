"""A wavelet to slide and stretch, over three views of time and frequency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab.errors import InputError
from ecglab.explorers.controls import Choice, Settings, Slider
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.window import Window
from ecglab.plots.maps import time_frequency
from ecglab.plots.signals import amplitude_label, line
from ecglab.plots.style import RED, SKY, legend, time_axis
from ecglab.wavelets import CONTINUOUS, cwt, spectrogram, wavelet_at, wigner_ville

LOW, HIGH = 1.0, 60.0  #: hertz


class ScalogramScene(Scene):
    """Slide and stretch a wavelet along the ECG; the scalogram beside the spectrogram and Wigner-Ville."""

    controls = (
        Choice(
            "wavelet", "Wavelet", "mexican_hat", {name: mother.title for name, mother in CONTINUOUS.items()}
        ),
        Slider("shift", "Slide (% of window)", 50.0, 0.0, 100.0, 0.25),
        Slider("frequency", "Stretch (Hz)", 6.0, LOW, HIGH, 0.5),
        Slider("hann", "Fourier window (ms)", 0.25, 0.04, 1.0, 0.01, times=1000),
    )
    windows = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10)
    seconds = 2

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        maps = {
            name: panel(figure, 62 + 226 * i, 236, 62 + 226 * i + 208, 396)
            for i, name in enumerate(("cwt", "stft", "wv"))
        }
        for name in ("stft", "wv"):
            maps[name].tick_params(labelleft=False)
            maps[name].yaxis.label.set_visible(False)
        return {"trace": panel(figure, 62, 56, 722, 170), **maps}

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        part, trace, t = window.part, axes["trace"], window.t
        high = min(HIGH, part.fs / 2)
        if s.frequency > high:
            raise InputError(
                f"A record at {part.fs:g} Hz holds nothing above {high:g} Hz. Stretch the wavelet."
            )
        x = window.signal - np.median(window.signal)
        at = round(s.shift / 100 * (len(x) - 1))
        psi = wavelet_at(t, t[at], s.frequency, s.wavelet).real
        height = window.source.height
        line(trace, t, x, label="ECG")
        line(trace, t, 0.6 * height * psi / np.abs(psi).max(), RED, linewidth=1.6, label="wavelet")
        time_axis(trace, window.start, window.stop)
        trace.set(ylim=(-0.7 * height, 1.1 * height), ylabel=amplitude_label(part))
        legend(trace)

        views = {
            "cwt": ("Scalogram", cwt(x, part.fs, np.geomspace(LOW, high, 32), s.wavelet)),
            "stft": ("Spectrogram", spectrogram(x, part.fs, s.hann, columns=210)),
            "wv": ("Wigner-Ville", wigner_ville(x, part.fs, columns=210)),
        }
        for name, (title, view) in views.items():
            time_frequency(view, LOW, high, start=t[0], title=title, ticks=3, ax=axes[name])
        axes["cwt"].plot(t[at], np.log10(s.frequency), "+", color=SKY, markersize=13, markeredgewidth=2)

        row = np.abs(cwt(x, part.fs, [s.frequency], s.wavelet).values[0])
        share = 100 * row[at] / (row.max() or 1.0)
        scale = 1000 * CONTINUOUS[s.wavelet].centre / s.frequency
        return (
            f"At {t[at]:.2f} s and {s.frequency:g} Hz (scale {scale:.0f} ms) the match is {share:.0f}% of the best at "
            f"this scale, which lies at {t[row.argmax()]:.2f} s. The cross marks it; bright is large."
        )

    def code(self, window: Window, s: Settings) -> str:
        high = min(HIGH, window.part.fs / 2)
        return f"""import numpy as np
{window.code}
x = ecglab.sampling.bridge_gaps(part.signal)
x = x - np.median(x)
for view in (
    ecglab.wavelets.cwt(x, part.fs, np.geomspace({LOW:g}, {high:g}, 32), {s.wavelet!r}),
    ecglab.wavelets.spectrogram(x, part.fs, {s.hann}),
    ecglab.wavelets.wigner_ville(x, part.fs),
):
    ecglab.plots.time_frequency(view, {LOW:g}, {high:g}, start={window.start:.10g})"""


SCENE = ScalogramScene
