"""Noise added to a record, and taken out again in three steps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab import plots, wavelets
from ecglab.explorers.controls import Choice, Settings, Slider
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._shared import wavelet_controls
from ecglab.explorers.window import Window
from ecglab.plots.signals import amplitude_label, line
from ecglab.plots.style import BLUE, INK, legend, time_axis
from ecglab.recording import Samples
from ecglab.sources.noise import add_noise

MARGIN = 8.0  #: seconds that are also cleaned at each end of the window: the baseline's filter is long
NOISY = "#B4BFCA"


def _levels(first: int, last: int) -> dict[int, str]:
    return {0: "off", **{level: f"level {level}" for level in range(first, last + 1)}}


class CleaningScene(Scene):
    """Add noise, then remove the baseline, remove the mains and threshold the details; see the SNR of each.

    ``baseline`` and ``mains`` are levels of db8, and 0 skips the step. The wavelet, ``level`` and ``rule``
    are those of the thresholding, and ``threshold`` is a multiple of the universal one.
    """

    controls = (
        *wavelet_controls("db", "db2"),
        Slider("level", "Level", 4, 1, 8, 1),
        Slider("threshold", "Threshold (× universal)", 1.0, 0.0, 4.0, 0.05),
        Choice("rule", "Rule", "hard", wavelets.RULES),
        Choice("baseline", "Remove the baseline", 8, _levels(5, 10), slider=True),
        Choice("mains", "Remove the mains", 0, _levels(1, 5), slider=True),
        Slider("wander", "Add wander (mV)", 0.4, 0.0, 2.0, 0.05),
        Slider("hum", "Add 50 Hz hum (mV)", 0.0, 0.0, 0.5, 0.01),
        Slider("muscle", "Add muscle noise (mV)", 0.08, 0.0, 0.3, 0.01),
    )
    record = "healthy"
    windows = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20)
    seconds = 4

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        axes = {
            "ecg": panel(figure, 62, 56, 520, 206),
            "details": panel(figure, 62, 234, 520, 396),
            "beat": panel(figure, 546, 56, 726, 230),
            "snr": panel(figure, 606, 300, 726, 396),
        }
        axes["details"].set_title("Detail coefficients")
        axes["beat"].set(xlim=(-260, 420), xticks=[-200, 0, 200, 400], yticks=[], xlabel="One beat (ms)")
        axes["snr"].set(title="After each step", xticks=[0, 20, 40])
        return axes

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        wide, fs = window.widened(MARGIN), window.part.fs
        noisy = add_noise(wide.signal, fs, wander=s.wander, hum=s.hum, muscle=s.muscle)
        level = wavelets.remove_baseline(noisy, fs, level=s.baseline) if s.baseline else noisy
        smooth = wavelets.remove_mains(level, fs, level=s.mains) if s.mains else level
        threshold = s.threshold * wavelets.denoise(smooth, fs, s.wavelet, 1).threshold
        result = wavelets.denoise(smooth, fs, s.wavelet, s.level, threshold=threshold, rule=s.rule)

        first = round((window.t[0] - wide.t[0]) * fs)
        inside, truth = slice(first, first + len(window.t)), window.part.truth
        clean, cleaned = window.signal if truth is None else truth.clean, result.signal[inside]
        _draw_signals(axes, window, clean, noisy[inside], cleaned)
        span, tall = (first / fs, inside.stop / fs), 0.7 * window.source.height
        plots.thresholded(result, fs, *span, offset=wide.t[0], height=tall, ax=axes["details"])

        scored = np.ptp(clean) > 0 and (truth is not None or s.wander or s.hum or s.muscle)
        steps = {"Noisy": noisy, "Baseline": level, "Mains": smooth, "Threshold": result.signal}
        skipped = {"Baseline": not s.baseline, "Mains": not s.mains}
        snr = {
            name: wavelets.snr(x[inside], clean) if scored and not skipped.get(name) else np.nan
            for name, x in steps.items()
        }
        plots.snr_steps(snr, ax=axes["snr"])

        unit = window.part.unit[:16]
        facts = f"A {s.rule} threshold of {threshold:.3g} {unit} keeps {result.kept:.1f}% of the details."
        if not scored:
            return f"{facts} There is no SNR without a clean signal to compare with: add noise to an ECG."
        if np.isinf(snr["Noisy"]):
            return f"No noise before, and an SNR of {min(snr['Threshold'], 300):.1f} dB after. {facts}"
        caveat = "" if truth else " The record itself is taken as clean."
        return f"SNR {snr['Noisy']:.1f} dB before, {snr['Threshold']:.1f} dB after. {facts}{caveat}"

    def code(self, window: Window, s: Settings) -> str:
        steps = [f"ecglab.sources.add_noise(x, part.fs, wander={s.wander}, hum={s.hum}, muscle={s.muscle})"]
        for name, level in (("baseline", s.baseline), ("mains", s.mains)):
            steps += [f"ecglab.wavelets.remove_{name}(x, part.fs, level={level})"] if level else []
        chain = "\n".join(f"x = {step}" for step in steps)
        return f"""{window.widened(MARGIN).code}  # the window, and {MARGIN:g} s either side
x = ecglab.sampling.bridge_gaps(part.signal)
{chain}
threshold = {s.threshold} * ecglab.wavelets.denoise(x, part.fs, {s.wavelet!r}).threshold
result = ecglab.wavelets.denoise(x, part.fs, {s.wavelet!r}, {s.level}, threshold=threshold, rule={s.rule!r})
ecglab.plots.ecg(ecglab.load(result.signal, fs=part.fs))
ecglab.plots.thresholded(result, part.fs)"""


def _draw_signals(
    axes: dict[str, Axes], window: Window, clean: Samples, noisy: Samples, cleaned: Samples
) -> None:
    """An offset is neither signal nor noise, so the cleaned signal is drawn at the clean one's level."""
    ecg, beat, t = axes["ecg"], axes["beat"], window.t
    gaps = np.where(np.isnan(window.part.signal), np.nan, 0)
    cleaned = cleaned - cleaned.mean() + clean.mean() + gaps
    line(ecg, t, noisy + gaps, NOISY, label="noisy")
    line(ecg, t, cleaned, BLUE, label="cleaned")
    low, high = window.source.limits
    time_axis(ecg, window.start, window.stop, None)
    ecg.set(ylim=(low - 0.25 * (high - low), high + 0.1 * (high - low)), ylabel=amplitude_label(window.part))
    legend(ecg)

    margin = len(t) // 5
    top = margin + np.argmax(np.abs(clean - np.median(clean))[margin : len(t) - margin])
    near = np.abs(t - t[top] - 0.08) < 0.36
    ms = 1000 * (t[near] - t[top])
    name = "clean" if window.part.truth else "record"
    line(beat, ms, (clean + gaps)[near], INK, linestyle=":", linewidth=1.2, label=name, zorder=3)
    line(beat, ms, cleaned[near], BLUE, linewidth=1.3, label="cleaned")
    beat.set_ylim(low, high)
    legend(beat)


SCENE = CleaningScene
