"""The cardiologists' wave marks of the QT and Lobachevsky databases, and errors against them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import wfdb

from benchmarks.common import data_folder, records
from ecglab.recording import Samples
from ecglab.scoring import TOLERANCE

POINTS = ("p_onset", "p_peak", "p_offset", "qrs_onset", "qrs_offset", "t_peak", "t_offset")
#: Each set's database, lead (None is the first channel) and annotation file.
SETS = {"qtdb": ("qtdb", None, "q1c"), "ludb ii": ("ludb", "ii", "ii"), "ludb v5": ("ludb", "v5", "v5")}
MARGIN = 5.0  #: seconds kept on each side of the marked beats

Points = dict[str, Samples]


@dataclass(frozen=True)
class Marked:
    """The marked stretch of one record."""

    name: str
    signal: Samples
    fs: float
    points: Points


def wave_marks(samples: Sequence[int], symbols: Sequence[str]) -> Points:
    """Sort marks such as ``( p ) ( N ) t )`` by the point that each stands for."""
    found: dict[str, list[int]] = {}
    for i, symbol in enumerate(symbols):
        if symbol in "()u":
            continue
        wave = symbol if symbol in "pt" else "qrs"
        found.setdefault(f"{wave}_peak", []).append(samples[i])
        if i and symbols[i - 1] == "(":
            found.setdefault(f"{wave}_onset", []).append(samples[i - 1])
        if i + 1 < len(symbols) and symbols[i + 1] == ")":
            found.setdefault(f"{wave}_offset", []).append(samples[i + 1])
    return {name: np.array(found.get(name, []), float) for name in (*POINTS, "qrs_peak", "t_onset")}


def load_set(name: str) -> list[Marked]:
    """Every record of one of ``SETS``, in the order of their names."""
    database, lead, extension = SETS[name]
    loaded = []
    for record in records(database):
        path = str(data_folder() / record)
        marks, data = wfdb.rdann(path, extension), wfdb.rdrecord(path)
        margin = round(MARGIN * data.fs)
        first = max(0, marks.sample[0] - margin)
        signal = data.p_signal[first : marks.sample[-1] + margin, data.sig_name.index(lead) if lead else 0]
        loaded.append(Marked(record, signal.copy(), data.fs, wave_marks(marks.sample - first, marks.symbol)))
    return loaded


def errors(found: Samples, marks: Samples, fs: float) -> Samples:
    """Milliseconds from each mark to the nearest point found; NaN for a miss (none within 150 ms)."""
    gaps = (np.append(found[np.isfinite(found)], np.inf) - marks[:, None]) / fs
    nearest = gaps[np.arange(len(marks)), np.abs(gaps).argmin(axis=1)]
    return 1000 * np.where(np.abs(nearest) <= TOLERANCE, nearest, np.nan)


def mean_absolute(errors: Samples) -> float:
    """The mean absolute error, in which a miss counts 150 ms."""
    return float(np.nan_to_num(np.abs(errors), nan=1000 * TOLERANCE).mean())
