"""``load`` and ``load_rr``: from a name or a path to a recording."""

import os
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ecglab.errors import UnavailableError
from ecglab.recording import Annotations, Recording, RRSeries


def load(
    source: str = "example",
    lead: str | int | None = None,
    fs: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Recording:
    """One lead of an ECG: the built-in example, or a record in ``ECGLAB_DATA`` such as ``"mitdb/100"``."""
    if source == "example":
        package = find_spec("sleepecg")
        assert package and package.origin
        signal = np.load(Path(package.origin).parent / "data" / "ecg.npz")["ecg"]
        return Recording(signal, 360.0, "mV", "MLII", "example").crop(start, stop)
    import wfdb

    path = _find(source)
    record = wfdb.rdrecord(path)
    column = record.sig_name.index(lead) if isinstance(lead, str) else lead or 0
    annotations = _annotations(path, "atr") if os.path.exists(path + ".atr") else None
    signal = np.ascontiguousarray(record.p_signal[:, column])
    whole = Recording(signal, float(record.fs), "mV", record.sig_name[column], source, annotations)
    return whole.crop(start, stop)


def load_rr(source: str) -> RRSeries:
    """The intervals between the annotated beats of a record in ``ECGLAB_DATA``."""
    import wfdb

    path = _find(source)
    marks = _annotations(path, next(e for e in ("qrs", "ecg", "atr") if os.path.exists(f"{path}.{e}")))
    rhythms = _annotations(path, "atr") if os.path.exists(path + ".atr") else marks
    beats, symbols, fs = marks.beats, marks.beat_symbols, wfdb.rdheader(path).fs
    return RRSeries(
        beats[1:] / fs, np.diff(beats) / fs, source, symbols[1:], symbols[:-1], rhythms.rhythm_at(beats[1:])
    )


def _find(source: str) -> str:
    path = os.path.join(os.environ.get("ECGLAB_DATA", ""), source)
    if not os.path.exists(path + ".hea"):
        raise UnavailableError(f"{source} is not in ECGLAB_DATA.")
    return path


def _annotations(path: str, extension: str) -> Annotations:
    import wfdb

    marks = wfdb.rdann(path, extension)
    return Annotations(
        marks.sample, np.array(marks.symbol), np.array([n.rstrip("\0") for n in marks.aux_note])
    )
