"""Mallat's filter bank: filter, halve, repeat; and back.

The ends of the signal are mirrored, as MATLAB and PyWavelets do by default.
"""

from collections.abc import Sequence

import numpy as np
import pywt
from numpy.typing import ArrayLike

from ecglab.errors import InputError
from ecglab.recording import Samples
from ecglab.validate import as_count, as_signal
from ecglab.wavelets.families import as_wavelet, filters


def analysis_step(signal: ArrayLike, wavelet: str = "db4") -> tuple[Samples, Samples]:
    """One level down: filter low and high, and keep every second sample of each.

    Returns the approximation and detail coefficients. It is ``pywt.dwt``, spelled out.
    """
    bank = filters(wavelet)
    mirrored = np.pad(as_signal(signal), len(bank.low) - 1, mode="symmetric")
    approximation = np.convolve(mirrored, bank.low, mode="valid")[1::2]
    detail = np.convolve(mirrored, bank.high, mode="valid")[1::2]
    return approximation, detail


def synthesis_step(approximation: ArrayLike, detail: ArrayLike, wavelet: str = "db4") -> Samples:
    """One level up: put a zero between the samples of each, filter, and add.

    It is ``pywt.idwt``, spelled out. A signal of odd length comes back one sample longer.
    """
    bank = filters(wavelet)
    low = as_signal(approximation, at_least=len(bank.low) // 2, name="approximation")
    high = as_signal(detail, at_least=1, name="detail")
    if len(low) != len(high):
        raise InputError(f"approximation and detail must be equally long, not {len(low)} and {len(high)}.")
    spread = np.zeros((2, 2 * len(low) + 1))
    spread[:, 1::2] = low, high
    return np.convolve(spread[0], bank.low_up, mode="valid") + np.convolve(
        spread[1], bank.high_up, mode="valid"
    )


def max_level(length: int) -> int:
    """N samples can be halved log2 N times."""
    return as_count(length, "length").bit_length() - 1


def dwt(signal: ArrayLike, wavelet: str = "db4", level: int = 5) -> list[Samples]:
    """The coefficients ``[cA_level, cD_level, ..., cD_1]``, as ``pywt.wavedec`` orders them.

    In MATLAB this is ``wavedec``, and ``detcoef(C, L, n)`` is item ``-n``.
    """
    approximation, bank = np.array(as_signal(signal)), as_wavelet(wavelet)
    if as_count(level, "level") > max_level(len(approximation)):
        raise InputError(
            f"level {level} is impossible: the signal is too short, "
            f"and its {len(approximation)} samples allow {max_level(len(approximation))} levels at most."
        )
    details: list[Samples] = []
    for _ in range(int(level)):
        approximation, detail = pywt.dwt(approximation, bank)
        details.insert(0, detail)
    return [approximation, *details]


def idwt(coefficients: Sequence[ArrayLike], wavelet: str = "db4", length: int | None = None) -> Samples:
    """Undo ``dwt``, and cut the result to ``length`` samples. In MATLAB this is ``waverec``."""
    if len(coefficients) < 2:
        raise InputError("coefficients must hold an approximation and at least one detail, as dwt returns.")
    parts = [np.array(as_signal(part, at_least=1, name="each set of coefficients")) for part in coefficients]
    bank = as_wavelet(wavelet)
    try:
        signal = pywt.waverec(parts, bank)
    except ValueError:
        sizes = [len(part) for part in parts]
        raise InputError(f"Coefficients of lengths {sizes} cannot come from a {wavelet} transform.") from None
    return signal if length is None else signal[: as_count(length, "length", 1, len(signal))]
