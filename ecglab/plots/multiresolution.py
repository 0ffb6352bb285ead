"""Wavelet bands as a stack, with their energy and spectra row by row beside it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ecglab.plots.lettering import letters
from ecglab.plots.signals import Lane, lane_axis, lanes
from ecglab.plots.style import BLUE, GREEN, INK, PALE, axes, hertz_axis
from ecglab.wavelets.bands import Band, Bands, spectrum


def band_color(name: str) -> str:
    return {"D": BLUE, "A": GREEN}.get(name[:1], INK)


def band_label(band: Band) -> str:
    return f"{band.name}  {_hertz(band.low)}–{_hertz(band.high)} Hz"


def _hertz(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}" if value >= 10 else f"{value:.2g}"


def bands(
    result: Bands,
    fs: float,
    *,
    start: float = 0.0,
    heights: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The signal and its bands. Each fills its row, unless ``heights`` gives a row's worth of signal and of detail."""
    return lanes(start + np.arange(len(result.signal)) / fs, band_lanes(result, heights), ax=ax)


def band_lanes(result: Bands, heights: tuple[float, float] | None = None) -> list[Lane]:
    """The rows of ``bands``."""
    rows = [
        Lane("ECG", result.signal, INK),
        *(Lane(band_label(b), result[b.name], band_color(b.name)) for b in result.table),
    ]
    if heights:
        middle, whole, detail = (
            (result.signal.max() + result.signal.min()) / 2,
            heights[0] / 2,
            heights[1] / 2,
        )
        rows = [
            row._replace(span=(-detail, detail) if row.name[0] == "D" else (middle - whole, middle + whole))
            for row in rows
        ]
    return rows


def band_energy(result: Bands, *, beside: bool = False, ax: Axes | None = None) -> Axes:
    """Each band's share of the energy. ``beside`` lines the bars up with the rows of ``bands``."""
    ax = axes(ax, height=0.7 + 0.3 * len(result.table), width=5)
    shares, colors = list(result.energy_share.values()), [band_color(band.name) for band in result.table]
    if beside:
        share_bars(ax, [""] * (len(shares) + 1), [np.nan, *shares], [INK, *colors])
    else:
        share_bars(ax, [band_label(band) for band in result.table], shares, colors)
    ax.set_xlabel("Energy (%)")
    return ax


def share_bars(ax: Axes, names: Sequence[str], shares: Sequence[float], colors: list[str]) -> None:
    """Bars from 0 to 100 with their numbers, one to a row. NaN leaves its row empty."""
    rows = -np.arange(len(shares))
    lane_axis(ax, names)
    _boxes(ax, [(0, share) for share in np.nan_to_num(shares)], rows, 0.36, colors)
    values = np.nan_to_num(shares)
    inches = ax.bbox.width / ax.figure.dpi
    inside = (100 - values) / 100 * inches < 0.42  # no room for the number after the bar
    texts = [f"{share:.1f}" if np.isfinite(share) else "" for share in shares]
    shades = np.where(inside, "white", INK).tolist()
    letters(ax, values + np.where(inside, -3, 3), rows, texts, color=shades, size=8.5, align=inside * 1.0)
    if ax.get_xlim() != (0, 100):
        ax.set_xlim(0, 100)


def band_spectra(result: Bands, fs: float, *, ax: Axes | None = None) -> Axes:
    """The power spectral density of the signal and of each band, each filling its row, over the nominal band."""
    ax = axes(ax, height=0.6 + 0.5 * (len(result.table) + 1), width=5)
    lowest = fs / 1024
    if ax.get_xscale() != "log":
        ax.set_xscale("log")
        hertz_axis(ax.xaxis, [0.1, 1, 10, 100, 1000])
    if ax.get_xlim() != (lowest, fs / 2):
        ax.set_xlim(lowest, fs / 2)
    lane_axis(ax, [""] * (len(result.table) + 1))
    _boxes(
        ax,
        [(max(b.low, lowest), b.high) for b in result.table],
        -1 - np.arange(len(result.table)),
        0.5,
        [PALE],
    )
    curves = []
    for row, part in enumerate([result.signal, *result.parts.values()]):
        f, density = spectrum(part, fs)
        height = 0.85 * density / (density.max() or 1.0)
        curves.append(
            np.column_stack([np.maximum(np.r_[0, f, fs / 2], lowest), np.r_[0, height, 0] - row - 0.48])
        )
    colors = [band_color(name) for name in ("ECG", *result.parts)]
    ax.add_collection(PolyCollection(curves, facecolors=colors, linewidths=0), autolim=False)
    ax.set_xlabel("Frequency (Hz)")
    return ax


def _boxes(
    ax: Axes, spans: Sequence[tuple[float, float]], rows: np.ndarray, half: float, colors: list[str]
) -> None:
    corners = [
        [(a, y - half), (b, y - half), (b, y + half), (a, y + half)]
        for (a, b), y in zip(spans, rows, strict=True)
    ]
    ax.add_collection(PolyCollection(corners, facecolors=colors, linewidths=0), autolim=False)
