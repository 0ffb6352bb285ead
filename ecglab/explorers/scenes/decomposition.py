"""The multiresolution bands of a window, with their energy and spectra."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecglab import plots
from ecglab.explorers.controls import Settings, Slider, Toggle
from ecglab.explorers.scene import Scene, panel
from ecglab.explorers.scenes._shared import wavelet_controls
from ecglab.explorers.window import Window
from ecglab.plots.style import RED, literal
from ecglab.wavelets import decompose, filters, shape


class DecompositionScene(Scene):
    """Wavelet family, order, level and window length; the bands, with live energy bars and spectra."""

    controls = (
        *wavelet_controls("db", "db10"),
        Slider("level", "Level", 5, 1, 10, 1),
        Toggle("magnify", "Magnify each band", False),
    )

    def arrange(self, figure: Figure, settings: Settings) -> dict[str, Axes]:
        return {
            "bands": panel(figure, 136, 58, 488, 396),
            "energy": panel(figure, 506, 58, 596, 396),
            "spectra": panel(figure, 616, 58, 728, 396),
        }

    def draw(self, axes: dict[str, Axes], window: Window, s: Settings) -> str:
        fs = window.part.fs
        result = decompose(window.signal - window.signal.mean(), fs, s.wavelet, s.level)
        tall = float(f"{1.1 * window.source.height:.1g}")
        plots.bands(
            result, fs, start=window.t[0], heights=None if s.magnify else (tall, tall / 2), ax=axes["bands"]
        )
        unit = literal(window.part.unit, 8)
        rows = "each fills its row" if s.magnify else f"a row is {tall:g} {unit}; details {tall / 2:g} {unit}"
        axes["bands"].set_title(f"Bands ({rows})")
        plots.band_energy(result, beside=True, ax=axes["energy"]).set_title("Wavelet")
        plots.band_spectra(result, fs, ax=axes["spectra"]).set_title("Spectra")
        _, psi = shape(s.wavelet)
        visible = np.flatnonzero(np.abs(psi) > 0.01 * np.abs(psi).max())
        curve = psi[max(0, visible[0] - 1) : visible[-1] + 2] / np.abs(psi).max()
        axes["energy"].plot(np.linspace(6, 100, len(curve)), 0.45 * curve, color=RED)

        if np.ptp(window.signal) == 0:
            return "The record is flat here, so every band is zero."
        share, correlation = result.energy_share, result.correlation
        best = max(result.table[:-1], key=lambda band: share[band.name]).name
        return (
            f"{s.wavelet}, {len(filters(s.wavelet).low)} taps, on {len(window.signal):,} samples less their mean. "
            f"The strongest detail is {best}: {share[best]:.1f}% of the energy, and a correlation of "
            f"{correlation[best]:.2f} with the ECG. A{s.level} holds {share[f'A{s.level}']:.1f}%."
        )

    def code(self, window: Window, s: Settings) -> str:
        return f"""{window.code}
x = ecglab.sampling.bridge_gaps(part.signal)
bands = ecglab.wavelets.decompose(x - x.mean(), part.fs, {s.wavelet!r}, level={s.level})
ecglab.plots.bands(bands, part.fs, start={window.start:.10g})
ecglab.plots.band_energy(bands)
ecglab.plots.band_spectra(bands, part.fs)"""


SCENE = DecompositionScene
