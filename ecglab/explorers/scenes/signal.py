"""The ECG on its paper, with noise to add."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab.explorers.controls import Choice, Settings, Slider, Toggle
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.window import Window
from ecglab.plots.signals import amplitude_label, line, paper, symbols
from ecglab.plots.style import BLUE, RED, legend, time_axis
from ecglab.sources.noise import add_noise
from ecglab.wavelets import snr, spectrum


class SignalScene(Scene):
    """The trace on ECG paper with its annotations, and sliders that add each kind of noise."""

    controls = (
        Slider("wander", "Baseline wander (mV)", 0.0, 0.0, 2.0, 0.05),
        Slider("hum", "Mains hum (mV)", 0.0, 0.0, 0.5, 0.01),
        Choice("mains", "Mains frequency", 50, {50: "50 Hz", 60: "60 Hz"}),
        Slider("muscle", "Muscle noise (mV)", 0.0, 0.0, 0.3, 0.01),
        Toggle("paper", "ECG paper", True),
        Toggle("annotations", "Annotations", True),
    )
    seconds = 4

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        power = panel(figure, 68, 306, 724, 396)
        power.set(xlabel="Frequency (Hz)", ylabel="Power (dB)", title="Spectrum")
        return {"trace": panel(figure, 68, 40, 724, 244), "power": power}

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        part, trace, power = window.part, axes["trace"], axes["power"]
        noisy = add_noise(window.signal, part.fs, wander=s.wander, hum=s.hum, mains=s.mains, muscle=s.muscle)
        line(trace, window.t, np.where(np.isnan(part.signal), np.nan, noisy))
        time_axis(trace, window.start, window.stop)
        trace.set(ylim=window.source.limits, ylabel=amplitude_label(part))
        if s.paper:
            paper(trace, part.unit)
        if s.annotations and part.annotations is not None:
            symbols(trace, part.annotations, part.fs, window.t[0])

        for values, color, label, width in (
            (noisy, RED, "with noise", 0.9),
            (window.signal, BLUE, "as recorded", 1.7),
        ):
            f, density = spectrum(values, part.fs)
            power.plot(f, 10 * np.log10(density + 1e-30), color=color, linewidth=width, label=label)
        top = 10 * np.ceil(2 * np.log10(window.source.height))
        power.set(xlim=(-1, min(part.fs / 2, 150)), ylim=(top - 90, top))
        legend(power)

        facts = f"{len(part.signal):,} samples at {part.fs:g} Hz."
        if part.annotations is None:
            facts += " This record has no annotations."
        else:
            kinds = part.annotations.beat_symbols
            facts += f" {len(kinds)} annotated beats, {np.sum(kinds != 'N')} of them not N."
        if not (s.wander or s.hum or s.muscle):
            return f"{facts} No noise added."
        if np.ptp(window.signal) == 0:
            return f"{facts} The record is flat here, so all that shows is noise."
        return f"{facts} Signal-to-noise ratio {snr(noisy, window.signal):.1f} dB."

    def code(self, window: Window, s: Settings) -> str:
        return f"""{window.code}
signal = ecglab.sampling.bridge_gaps(part.signal)
noisy = ecglab.sources.add_noise(signal, part.fs, wander={s.wander}, hum={s.hum}, mains={s.mains}, muscle={s.muscle})
ecglab.plots.ecg(ecglab.load(noisy, fs=part.fs), on_paper={s.paper})
frequencies, density = ecglab.wavelets.spectrum(noisy, part.fs)"""


SCENE = SignalScene
