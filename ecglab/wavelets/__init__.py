"""Wavelet transforms, multiresolution bands and cleaning, as steps that can be run one at a time."""

from ecglab.wavelets.bands import Band, Bands, band_table, decompose, decompose_as_published, spectrum
from ecglab.wavelets.cleaning import (
    RULES,
    Denoised,
    apply_threshold,
    denoise,
    noise_level,
    remove_baseline,
    remove_mains,
    snr,
    universal_threshold,
)
from ecglab.wavelets.continuous import CONTINUOUS, TimeFrequency, cwt, spectrogram, wavelet_at, wigner_ville
from ecglab.wavelets.discrete import analysis_step, dwt, idwt, max_level, synthesis_step
from ecglab.wavelets.dyadic import Pairs, dyadic_transform, maxima_pairs, modulus_maxima, scale_width
from ecglab.wavelets.families import FAMILIES, filters, orders, shape

__all__ = [
    "CONTINUOUS",
    "FAMILIES",
    "RULES",
    "Band",
    "Bands",
    "Denoised",
    "Pairs",
    "TimeFrequency",
    "analysis_step",
    "apply_threshold",
    "band_table",
    "cwt",
    "decompose",
    "decompose_as_published",
    "denoise",
    "dwt",
    "dyadic_transform",
    "filters",
    "idwt",
    "max_level",
    "maxima_pairs",
    "modulus_maxima",
    "noise_level",
    "orders",
    "remove_baseline",
    "remove_mains",
    "scale_width",
    "shape",
    "snr",
    "spectrogram",
    "spectrum",
    "synthesis_step",
    "universal_threshold",
    "wavelet_at",
    "wigner_ville",
]
