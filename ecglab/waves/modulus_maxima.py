"""QRS, P and T from the modulus maxima of the wavelet transform, as published.

"Extracción de características de la señal electrocardiográfica mediante software de análisis matemático".
Its R detector is ``ecglab.detectors.modulus_maxima``, and its results are in ``ecglab.waves.paper``.

Where the paper is silent:

- The modulus crosses 25% several times inside a QRS. We take the outermost crossings.
- A pair is "within" a window when its zero crossing is and neither maximum is within 60 ms of an R.
  Of several such pairs we take the strongest.
- It does not place Q or S, so those are NaN.

Its weaknesses are kept. A T wave usually peaks later than 200 ms after R, so the published window finds
something else or nothing: try ``t_window=WIDE_T_WINDOW``. No QRS can measure more than 120 ms, and any
ripple before a QRS is taken for a P.
"""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.detectors.modulus_maxima import BASELINE_LEVEL, MAINS_LEVEL, QRS_LEVEL, WAVELET, clean
from ecglab.errors import InputError
from ecglab.recording import Samples, Waves
from ecglab.validate import as_ecg, as_number, as_numbers, as_peaks, as_rate, as_signal
from ecglab.wavelets.dyadic import dyadic_transform, maxima_pairs

QRS_WINDOW = 0.060  #: seconds on each side of R
QRS_FRACTION = 0.25  #: of the largest modulus in that window
WAVE_LEVEL = 4  #: P and T are sought at scale 2^4
P_WINDOW = 0.200  #: seconds before R
T_WINDOW = 0.200  #: seconds after R
WIDE_T_WINDOW = 0.400  #: not the paper's: a window that holds the T wave
WAVE_FRACTION = 0.05  #: of the modulus maximum on that flank


def qrs_bounds(
    transform: ArrayLike,
    fs: float,
    peaks: ArrayLike,
    window: float = QRS_WINDOW,
    fraction: float = QRS_FRACTION,
) -> tuple[Samples, Samples]:
    """The onset and end of each QRS: the first and last sample near R whose modulus exceeds the fraction."""
    modulus = np.abs(as_signal(transform, name="transform"))
    reach, fraction = round(as_number(window, "window", 0, 2) * as_rate(fs)), _as_fraction(fraction)
    beats = as_peaks(peaks, len(modulus))
    bounds = np.full((2, len(beats)), np.nan)
    for beat, r in enumerate(beats):
        first = max(0, r - reach)
        near = modulus[first : r + reach + 1]
        steep = first + np.flatnonzero(near > fraction * near.max())
        if len(steep):
            bounds[:, beat] = min(steep[0], r), max(steep[-1], r)
    return bounds[0], bounds[1]


def fade_point(transform: Samples, maximum: int, limit: int, fraction: float = WAVE_FRACTION) -> int:
    """Walk from a modulus maximum until it has fallen to ``fraction`` of itself, or as far as ``limit``."""
    step = 1 if limit > maximum else -1
    path = np.arange(maximum, limit + step, step)
    faded = transform[path] / transform[maximum] <= fraction
    return int(path[faded.argmax()]) if faded.any() else limit


def find_waves(
    transform: ArrayLike,
    window: tuple[ArrayLike, ArrayLike],
    room: tuple[ArrayLike, ArrayLike],
    fraction: float = WAVE_FRACTION,
) -> Samples:
    """Three rows: the onset, peak and end of the strongest pair of each beat, or NaN if it has none.

    ``window`` holds each beat's first and last sample for the peak, and ``room`` those for the whole wave.
    """
    w, fraction = as_signal(transform, name="transform"), _as_fraction(fraction)
    limits = [np.clip(as_numbers(x, "each limit"), 0, len(w) - 1) for x in (*window, *room)]
    if len(limits) != 4 or len({len(x) for x in limits}) > 1:
        raise InputError("window and room must each be two arrays, with one sample position for each beat.")
    pairs, found = maxima_pairs(w), np.full((3, len(limits[0])), np.nan)
    for beat, (first, last, start, stop) in enumerate(zip(*limits, strict=True)):
        inside = np.arange(*np.searchsorted(pairs.crossing, [first, last]))
        inside = inside[(pairs.first[inside] > start) & (pairs.second[inside] < stop)]
        if len(inside) and first <= last:
            best = inside[pairs.strength[inside].argmax()]
            onset = fade_point(w, pairs.first[best], int(np.ceil(start)), fraction)
            found[:, beat] = (
                onset,
                pairs.crossing[best],
                fade_point(w, pairs.second[best], int(stop), fraction),
            )
    return found


def run(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike,
    *,
    wavelet: str = WAVELET,
    baseline_level: int = BASELINE_LEVEL,
    mains_level: int = MAINS_LEVEL,
    qrs_level: float = QRS_LEVEL,
    qrs_window: float = QRS_WINDOW,
    qrs_fraction: float = QRS_FRACTION,
    wave_level: float = WAVE_LEVEL,
    p_window: float = P_WINDOW,
    t_window: float = T_WINDOW,
    wave_fraction: float = WAVE_FRACTION,
) -> Waves:
    """Clean, bound each QRS at scale 2^qrs_level, and find P and T at scale 2^wave_level."""
    x, fs = as_ecg(signal, fs)
    r = as_peaks(peaks, len(x)).astype(np.float64)
    before, after = as_number(p_window, "p_window", 0, 2) * fs, as_number(t_window, "t_window", 0, 2) * fs
    cleaned = clean(x, fs, wavelet, baseline_level, mains_level)
    onset, offset = qrs_bounds(dyadic_transform(cleaned, fs, qrs_level), fs, r, qrs_window, qrs_fraction)

    coarse = dyadic_transform(cleaned, fs, wave_level)
    reach = round(qrs_window * fs)  # at this scale the QRS's own maxima spread over its whole window
    previous_end, next_start = np.append(0, r + reach)[:-1], np.append(r - reach, len(x))[1:]
    p = find_waves(coarse, (r - before, r), (previous_end, r - reach), wave_fraction)
    t = find_waves(coarse, (r, r + after), (r + reach, next_start), wave_fraction)

    unplaced = np.full(len(r), np.nan)
    points = np.vstack([p, onset, unplaced, r, unplaced, offset, t])
    points[~np.isfinite(x[np.rint(np.nan_to_num(points)).astype(np.int64)])] = np.nan  # inside a gap
    points[5] = r
    return Waves(*points)


def _as_fraction(fraction: float) -> float:
    return as_number(fraction, "fraction", 0, 1)
