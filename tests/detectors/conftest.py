"""ECGs with known beats, simulated and real, at any rate."""

from functools import cache

import numpy as np
import pytest

import ecglab
from ecglab.sampling import resample

SOURCES = [
    ("simulated", 90),
    ("simulated", 360),
    ("simulated", 2500),
    ("mitdb/100", 128),
    ("mitdb/119", 360),  # ventricular beats twice as tall as the others
    ("mitdb/212", 1000),  # a bundle branch block
]


@cache
def _ecg(name, fs):
    if name == "simulated":
        record = ecglab.simulate(30, fs, seed=1, muscle=0.01)
        return record.signal, record.truth.peaks
    record = ecglab.load(name, stop=30)
    return resample(record.signal, record.fs, fs), np.rint(record.annotations.beats * fs / record.fs).astype(
        int
    )


@pytest.fixture(params=SOURCES, ids=lambda source: "{}@{}".format(*source))
def ecg(request):
    """Thirty seconds that a test may change: the signal, its rate and its beats."""
    name, fs = request.param
    if name != "simulated":
        request.getfixturevalue("physionet")
    signal, beats = _ecg(name, fs)
    return signal.copy(), fs, beats


@pytest.fixture(scope="session")
def minute(physionet):
    return ecglab.load("mitdb/100", stop=60)


@pytest.fixture(scope="session")
def clean():
    return ecglab.simulate(20, 360, seed=2)
