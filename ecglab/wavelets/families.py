"""The discrete wavelet families, and the four filters that define each wavelet."""

from typing import NamedTuple

import numpy as np
import pywt

from ecglab.errors import InputError
from ecglab.recording import Samples
from ecglab.validate import as_choice

FAMILIES = {
    "haar": "Haar",
    "db": "Daubechies",
    "sym": "Symlets",
    "coif": "Coiflets",
    "bior": "Biorthogonal",
    "rbio": "Reverse biorth.",
    "dmey": "Discrete Meyer",
}


class Filters(NamedTuple):
    """Low-pass and high-pass taps for the way down (analysis) and the way up (synthesis)."""

    low: Samples
    high: Samples
    low_up: Samples
    high_up: Samples


def orders(family: str) -> list[str]:
    """The names of a family's wavelets, shortest filter first: ``db1``, ``db2``, ..."""
    return pywt.wavelist(as_choice(family, "family", FAMILIES))


def as_wavelet(name: str) -> pywt.Wavelet:
    """The PyWavelets object of a discrete wavelet."""
    if not isinstance(name, str) or name not in pywt.wavelist(kind="discrete"):
        known = ", ".join(" to ".join(dict.fromkeys([orders(f)[0], orders(f)[-1]])) for f in FAMILIES)
        raise InputError(f"Unknown discrete wavelet {name!r}. Choose from: {known}.")
    return pywt.Wavelet(name)


def filters(wavelet: str) -> Filters:
    """The taps of a wavelet's filter bank."""
    return Filters(*(np.array(taps) for taps in as_wavelet(wavelet).filter_bank))


def shape(wavelet: str) -> tuple[Samples, Samples]:
    """The wavelet as a curve: time in units of its coarsest sample, and ψ(t)."""
    *_, psi, t = as_wavelet(wavelet).wavefun(level=7)
    return t, psi
