import numpy as np
import pytest

from ecglab import arrhythmia


@pytest.fixture
def beats_with():
    """Beats a second apart that have the given measures, and NaN for the others."""

    def make(**measures):
        count = len(next(iter(measures.values())))
        blank = {name: np.full(count, np.nan) for name in arrhythmia.MEASURES} | {"RR": np.ones(count)}
        given = {name: np.asarray(values, float) for name, values in measures.items()}
        return arrhythmia.Beats(360 * np.arange(1, count + 1), 360.0, blank | given)

    return make
