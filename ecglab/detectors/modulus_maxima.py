"""R as the zero crossing between two modulus maxima of the wavelet transform.

"Extracción de características de la señal electrocardiográfica mediante software de análisis matemático".
Its P, QRS and T boundaries are in ``ecglab.waves.modulus_maxima``.

Where the paper is silent:

- It names db2 and db8 without saying which cleans what. We use db8 for the baseline and the mains.
- It drops candidates under 30% of the maximum. We drop a pair when both of its maxima are.
- It sets no limit on how far apart a pair may be. We allow 120 ms, the length of a QRS.
- A QRS with a deep Q or S gives more than one pair. Of pairs within 200 ms we keep the strongest.

Its weakness is kept: the threshold is a share of the whole recording's maximum, so one steep beat or one
spike hides all the others.
"""

import numpy as np
from numpy.typing import ArrayLike

from ecglab.detectors.trace import Trace
from ecglab.recording import Indices, Samples
from ecglab.sampling import bridge_gaps
from ecglab.validate import as_ecg, as_number, as_rate
from ecglab.wavelets.cleaning import remove_baseline, remove_mains
from ecglab.wavelets.dyadic import Pairs, dyadic_transform, maxima_pairs

WAVELET = "db8"
BASELINE_LEVEL = 8  #: its approximation, 0 to 0.7 Hz, is subtracted
MAINS_LEVEL = 3  #: its approximation, 0 to 22.5 Hz, is kept
QRS_LEVEL = 1  #: the QRS is sought at scale 2^1
FRACTION = 0.30  #: of the largest modulus
PAIR_WINDOW = 0.120  #: seconds
REFRACTORY = 0.200  #: seconds


def clean(
    signal: ArrayLike,
    fs: float,
    wavelet: str = WAVELET,
    baseline_level: int = BASELINE_LEVEL,
    mains_level: int = MAINS_LEVEL,
) -> Samples:
    """Bridge any gaps, then remove the baseline and the mains."""
    x, fs = as_ecg(signal, fs)
    x = bridge_gaps(x)
    flat = remove_baseline(x - x[0], fs, wavelet, baseline_level)  # a constant gives exact zeros
    return remove_mains(flat, fs, wavelet, mains_level)


def strongest_crossings(
    pairs: Pairs, fs: float, pair_window: float = PAIR_WINDOW, refractory: float = REFRACTORY
) -> Indices:
    """The zero crossing of each close pair, and of pairs within ``refractory`` seconds only the strongest."""
    fs = as_rate(fs)
    close = pairs.second - pairs.first <= as_number(pair_window, "pair_window", 0) * fs
    apart = max(1, as_number(refractory, "refractory", 0) * fs)
    kept: list[tuple[int, float]] = []
    for crossing, strength in zip(np.rint(pairs.crossing[close]), pairs.strength[close], strict=True):
        if not kept or crossing - kept[-1][0] >= apart:
            kept.append((crossing, strength))
        elif strength > kept[-1][1]:
            kept[-1] = crossing, strength
    return np.array([crossing for crossing, _ in kept], dtype=np.int64)


def run(
    signal: ArrayLike,
    fs: float,
    *,
    wavelet: str = WAVELET,
    baseline_level: int = BASELINE_LEVEL,
    mains_level: int = MAINS_LEVEL,
    level: float = QRS_LEVEL,
    fraction: float = FRACTION,
    pair_window: float = PAIR_WINDOW,
    refractory: float = REFRACTORY,
) -> Trace:
    """Clean, transform at scale 2^level, and keep the pairs that reach ``fraction`` of the largest."""
    cleaned = clean(signal, fs, wavelet, baseline_level, mains_level)
    transform = dyadic_transform(cleaned, fs, level)
    modulus = np.abs(transform)
    threshold = as_number(fraction, "fraction", 0, 1) * modulus.max()
    return Trace(
        peaks=strongest_crossings(maxima_pairs(transform, threshold), fs, pair_window, refractory),
        stages={"Cleaned": cleaned, "Transform": transform, "Modulus": modulus},
        thresholds={"Modulus": threshold},
    )
