"""Wavelet transforms, multiresolution bands and cleaning, as steps that can be run one at a time."""

from ecglab.wavelets.bands import Band, Bands, band_table, decompose, decompose_as_published, spectrum
from ecglab.wavelets.continuous import CONTINUOUS, TimeFrequency, cwt, spectrogram, wavelet_at, wigner_ville
from ecglab.wavelets.discrete import analysis_step, dwt, idwt, max_level, synthesis_step
from ecglab.wavelets.families import FAMILIES, filters, orders, shape

__all__ = [
    "CONTINUOUS",
    "FAMILIES",
    "Band",
    "Bands",
    "TimeFrequency",
    "analysis_step",
    "band_table",
    "cwt",
    "decompose",
    "decompose_as_published",
    "dwt",
    "filters",
    "idwt",
    "max_level",
    "orders",
    "shape",
    "spectrogram",
    "spectrum",
    "synthesis_step",
    "wavelet_at",
    "wigner_ville",
]
