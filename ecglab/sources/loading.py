"""``load`` and ``load_rr``: from a name, a path or an array to a recording."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecglab.errors import UnavailableError
from ecglab.recording import Annotations, Recording, RRSeries
from ecglab.sources import physionet
from ecglab.sources.assembly import assemble
from ecglab.sources.databases import PHYSIONET_CREDIT, parse_name
from ecglab.sources.example import read_example
from ecglab.sources.formats.wfdb_annotations import read_annotations
from ecglab.sources.formats.wfdb_header import read_header
from ecglab.sources.formats.wfdb_record import read_beats, read_wfdb
from ecglab.validate import as_rate


def load(source="example", lead=None, fs=None, start=None, stop=None) -> Recording:  # type: ignore
    """One lead of an ECG: the built-in example, a PhysioNet record such as ``"mitdb/100"``, or a path."""
    name = os.fspath(source)
    fs = None if fs is None else as_rate(fs)
    if name == "example":
        return assemble(read_example(), name, lead, fs, start, stop)
    if physionet.is_record(name):
        database = parse_name(name).database
        contents = read_wfdb(physionet.fetch(name), database.annotators)
        contents = replace(contents, notes=(database.credit, PHYSIONET_CREDIT))
        return assemble(contents, name, lead or 0, fs, start, stop)
    if not Path(name).with_suffix(".hea").is_file():
        raise UnavailableError(f"There is no record {name}.")
    return assemble(read_wfdb(Path(name).with_suffix(".hea")), name, lead, fs, start, stop)


def load_rr(source: str) -> RRSeries:
    """The intervals between the annotated beats of a PhysioNet record."""
    marks, fs = read_beats(physionet.fetch(source, signal=False))
    beats, symbols = marks.beats, marks.beat_symbols
    return RRSeries(
        beats[1:] / fs, np.diff(beats) / fs, source, symbols[1:], symbols[:-1], marks.rhythm_at(beats[1:])
    )


def load_annotations(name: str, extension: str = "atr") -> Annotations:
    """One annotation file of a record, such as ``load_annotations("ludb/1", "v5")``."""
    fs = read_header(physionet.fetch(name, signal=False)).fs
    return read_annotations(physionet.fetch_annotations(name, extension), fs)
