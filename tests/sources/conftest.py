"""A known ECG, and a way to save any text or bytes as a file."""

import numpy as np
import pytest

import ecglab


@pytest.fixture(scope="session")
def ecg():
    """``ecg(fs, seconds)`` is a simulated lead in mV, rounded to the microvolt."""
    made = {}

    def at(fs=250, seconds=6):
        if (fs, seconds) not in made:
            made[fs, seconds] = np.round(ecglab.simulate(seconds, fs, seed=3, muscle=0.005).signal, 3) + 0.0
        return made[fs, seconds].copy()

    return at


@pytest.fixture
def saved(tmp_path):
    """``saved(lines, name)`` writes a file and gives its path. ``lines`` may also be one text, or bytes."""

    def save(lines, name="recording.txt", encoding="utf-8"):
        if not isinstance(lines, str | bytes):
            lines = "".join(f"{line}\n" for line in lines)
        (tmp_path / name).write_bytes(lines if isinstance(lines, bytes) else lines.encode(encoding))
        return tmp_path / name

    return save
