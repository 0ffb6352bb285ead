"""Two kinds of noise, as yardsticks for entropies and fluctuation analysis."""

import numpy as np

from ecglab.recording import Samples
from ecglab.validate import as_choice, as_count

#: For each kind, the β of a power spectrum that falls as 1 / f^β.
NOISES = {"white": 0, "1/f": 1}


def noise(kind: str, length: int, seed: int = 0) -> Samples:
    """Noise of mean 0 and SD 1. ``"white"`` has equal power in every hertz, and ``"1/f"`` in every octave."""
    beta, length = NOISES[as_choice(kind, "kind of noise", NOISES)], as_count(length, "length", 2, 10**8)
    spectrum = np.fft.rfft(np.random.default_rng(as_count(seed, "seed", 0)).standard_normal(length))
    spectrum[0] = 0
    spectrum[1:] /= np.arange(1, len(spectrum)) ** (beta / 2)
    values = np.fft.irfft(spectrum, length)
    return values / values.std()
