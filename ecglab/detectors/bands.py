"""Three-band detection: an R wave is where D2, D3 or D4 is large.

J. M. Gallardo, "Procesamiento de señales electrocardiográficas mediante transformada wavelet, para el
estudio de variabilidad de la frecuencia cardíaca", Proyecciones 9(1), 2011.

Where the paper is silent:

- It does not say how the three bands combine. ``agree`` is how many must mark a beat, by default 1.
- It does not say how marked samples become beats. Marks less than ``merge`` seconds apart are one beat,
  placed where D2 to D5 add up to most, up or down.

As published, each detection threshold lies under its band's denoising threshold, so it removes nothing.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ecglab.detectors.trace import Trace
from ecglab.errors import InputError
from ecglab.recording import Indices, Mask, Samples
from ecglab.sampling import bridge_gaps
from ecglab.validate import as_count, as_ecg, as_number, as_numbers, as_rate, as_signal
from ecglab.wavelets.bands import decompose_as_published

BANDS = ("D2", "D3", "D4")


def denoise_band(band: ArrayLike, fraction: float) -> Samples:
    """Rectify a band, and keep what exceeds ``fraction`` of its maximum."""
    size = np.abs(as_signal(band, name="band"))
    return np.where(size > as_number(fraction, "fraction", 0, 1) * size.max(), size, 0.0)


def mark_band(processed: ArrayLike, fraction: float) -> Mask:
    """Which samples of a denoised band exceed ``fraction`` of its maximum."""
    size = as_signal(processed, name="processed")
    return size > as_number(fraction, "fraction", 0, 1) * size.max()


def vote(marks: Sequence[Mask], strength: Samples, fs: float, agree: int = 1, merge: float = 0.1) -> Indices:
    """Group marked samples into beats, each at its greatest ``strength``, if ``agree`` bands marked it."""
    agree = as_count(agree, "agree", 1, len(marks))
    marked = np.flatnonzero(np.any(marks, axis=0))
    breaks = np.flatnonzero(np.diff(marked) > as_number(merge, "merge", 0) * as_rate(fs)) + 1
    peaks = [
        group[np.argmax(strength[group])]
        for group in np.split(marked, breaks)
        if sum(band[group].any() for band in marks) >= agree
    ]
    return np.array(peaks, dtype=np.int64)


def run(
    signal: ArrayLike,
    fs: float,
    *,
    wavelet: str = "db10",
    denoise: Sequence[float] = (0.40, 0.35, 0.25),
    detect: Sequence[float] = (0.25, 0.20, 0.15),
    agree: int = 1,
    merge: float = 0.1,
) -> Trace:
    """Split the ECG, denoise and mark D2, D3 and D4 with one fraction each, and let them vote."""
    x, fs = as_ecg(signal, fs)
    for name, fractions in (("denoise", denoise), ("detect", detect)):
        if len(as_numbers(fractions, name)) != len(BANDS):
            raise InputError(f"{name} needs three fractions, one each for D2, D3 and D4, not {fractions!r}.")
    x = bridge_gaps(x)
    bands = decompose_as_published(x - x[0], fs, wavelet, level=5)
    processed = [denoise_band(bands[name], f) for name, f in zip(BANDS, denoise, strict=True)]
    marks = [mark_band(band, f) for band, f in zip(processed, detect, strict=True)]
    names = [f"{name} denoised" for name in BANDS]
    return Trace(
        peaks=vote(marks, np.abs(sum(bands[name] for name in (*BANDS, "D5"))), fs, agree, merge),
        stages=dict(zip(names, processed, strict=True)),
        thresholds={name: f * band.max() for name, band, f in zip(names, processed, detect, strict=True)},
    )
