"""Cleaning with wavelets."""

import numpy as np
import pywt

from ecglab import wavelets
from ecglab.exercises.catalogue.trials import lesson03 as trials
from ecglab.exercises.model import Exercise, Mistake
from ecglab.recording import Samples
from ecglab.wavelets.bands import approximation


def _level(fs: float, hertz: float) -> int:
    return int(np.ceil(np.log2(fs / hertz))) - 1


def _rebuilt(signal: Samples, wavelet: str, level: int, kept: slice = slice(1)) -> Samples:
    """The signal from the ``kept`` sets of coefficients alone, before it is cut to length."""
    parts = wavelets.dwt(signal, wavelet, level)
    chosen = [np.zeros_like(part) for part in parts]
    chosen[kept] = parts[kept]
    return pywt.waverec(chosen, wavelet)


def _universal(details: Samples, length: int) -> float:
    return wavelets.universal_threshold(wavelets.noise_level(details), length)


EXERCISES = (
    Exercise(
        "cutoff_level",
        reference=_level,
        cases=trials.cutoff_level,
        mistakes=(
            Mistake(
                "One level too deep. The approximation at level J ends at fs / 2**(J + 1), not fs / 2**J.",
                lambda fs, hertz: _level(fs, hertz) + 1,
            ),
            Mistake(
                "One level too shallow: that approximation still reaches above `hertz`. Round up, not down.",
                lambda fs, hertz: _level(fs, hertz) - 1,
            ),
            Mistake(
                "The nearest level may reach above `hertz`. Always round up.",
                lambda fs, hertz: round(np.log2(fs / hertz) - 1),
            ),
        ),
    ),
    Exercise(
        "keep_approximation",
        reference=lambda signal, wavelet, level: _rebuilt(signal, wavelet, level)[: len(signal)],
        cases=trials.keep_approximation,
        library=(approximation, wavelets.remove_mains, wavelets.remove_baseline, wavelets.decompose),
        mistakes=(
            Mistake(
                "These are the approximation's coefficients. Transform back, with zeros for the details.",
                lambda x, wavelet, level: wavelets.dwt(x, wavelet, level)[0],
            ),
            Mistake(
                "You kept the details and dropped the approximation. It is item 0 that stays.",
                lambda x, wavelet, level: _rebuilt(x, wavelet, level, slice(1, None))[: len(x)],
            ),
            Mistake(
                "You zeroed only the finest details. Zero every item after the first.",
                lambda x, wavelet, level: _rebuilt(x, wavelet, level, slice(-1))[: len(x)],
            ),
            Mistake(
                "You kept the last item, which is the finest detail. The approximation comes first.",
                lambda x, wavelet, level: _rebuilt(x, wavelet, level, slice(-1, None))[: len(x)],
            ),
            Mistake(
                "A signal of odd length comes back one sample longer. Drop what is extra.",
                lambda x, wavelet, level: _rebuilt(x, wavelet, level),
            ),
        ),
    ),
    Exercise(
        "hard_threshold",
        reference=lambda coefficients, threshold: np.where(np.abs(coefficients) > threshold, coefficients, 0),
        cases=trials.hard_threshold,
        library=(wavelets.apply_threshold,),
        mistakes=(
            Mistake(
                "Large negative coefficients matter as much as positive ones. Compare the absolute value.",
                lambda d, t: np.where(d > t, d, 0),
            ),
            Mistake(
                "You kept the small coefficients, which are the noise. Keep the large ones.",
                lambda d, t: np.where(np.abs(d) > t, 0, d),
            ),
        ),
    ),
    Exercise(
        "soft_threshold",
        reference=lambda coefficients, threshold: coefficients - np.clip(coefficients, -threshold, threshold),
        cases=trials.soft_threshold,
        library=(wavelets.apply_threshold,),
        mistakes=(
            Mistake(
                "That is the hard rule. The survivors must also move towards zero by the threshold.",
                lambda d, t: np.where(np.abs(d) > t, d, 0),
            ),
            Mistake(
                "Subtracting the threshold moves a negative coefficient away from zero. Shrink its size.",
                lambda d, t: np.where(np.abs(d) > t, d - t, 0),
            ),
            Mistake(
                "The small coefficients overshoot zero and change sign. They must stop at zero.",
                lambda d, t: d - np.sign(d) * t,
            ),
        ),
    ),
    Exercise(
        "noise_threshold",
        reference=_universal,
        cases=trials.noise_threshold,
        library=(wavelets.noise_level, wavelets.universal_threshold, wavelets.denoise),
        rtol=1e-4,  # 0.6745 may be given to more places
        mistakes=(
            Mistake(
                "A standard deviation is pulled up by the few large coefficients of the QRS. Use the median.",
                lambda d, n: np.std(d) * np.sqrt(2 * np.log(n)),
            ),
            Mistake(
                "The median of the sizes is only 0.6745 σ: divide it by 0.6745.",
                lambda d, n: 0.6745 * _universal(d, n),
            ),
            Mistake(
                "Take the absolute values first, and then their median.",
                lambda d, n: np.median(d) / 0.6745 * np.sqrt(2 * np.log(n)),
            ),
        ),
    ),
)
