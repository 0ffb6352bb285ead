"""``load`` and ``load_rr``: from a name, a path or an array to a recording."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Literal, overload

from numpy.typing import ArrayLike

from ecglab.errors import InputError, LooksLikeECGError
from ecglab.recording import Annotations, Recording, RRSeries
from ecglab.sources import physionet
from ecglab.sources.files.archives import base_name, main_file, place_for
from ecglab.sources.files.channels import Contents
from ecglab.sources.files.formats.wfdb_annotations import read_annotations
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.formats.wfdb_record import read_beats, read_wfdb
from ecglab.sources.files.leads import find_lead, names_ecg
from ecglab.sources.files.limits import check_size
from ecglab.sources.files.registry import Record, scratch_folder
from ecglab.sources.files.tables.ecg import as_ecg
from ecglab.sources.files.tables.intervals import IS_ECG, as_intervals
from ecglab.sources.files.tables.table import Table
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.to_recording import assemble
from ecglab.sources.locating import explained, local_file, name_of, open_source
from ecglab.validate import as_rate

Source = str | os.PathLike[str] | ArrayLike


def load(
    source: Source = "example",
    lead: str | int | None = None,
    fs: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Recording:
    """One lead of an ECG. Its ``notes`` say what had to be inferred.

    source
        ``"example"``, five real minutes that need no network; a PhysioNet record such as ``"mitdb/100"``;
        the path of a file (text, Excel, MATLAB, EDF, WFDB, NumPy); or an array.
    lead
        A name, or a position among the signals from 0. By default, the one that seems to be an ECG.
    fs
        The sampling rate in Hz, for a source that does not tell it.
    start, stop
        The part to read, in seconds.
    """
    return _load(source, name_of(source), lead, fs, start, stop)


def load_rr(source: Source, fs: float | None = None, *, column: str | int | None = None) -> RRSeries:
    """Beat-to-beat intervals, in seconds.

    source
        A PhysioNet record such as ``"nsrdb/16265"``, of which only the annotations are needed; the path of a
        file of intervals or of beat times; or an array of intervals.
    fs
        The sampling rate in Hz, if the intervals are counted in samples.
    column
        The name of the column, or its position from 0, where the one chosen by default is wrong.
    """
    return _load_rr(source, name_of(source), fs, column)


@overload
def load_bytes(
    files: Mapping[str, bytes],
    *,
    rr: Literal[False] = False,
    lead: str | int | None = None,
    fs: float | None = None,
) -> Recording: ...
@overload
def load_bytes(
    files: Mapping[str, bytes], *, rr: Literal[True], lead: str | int | None = None, fs: float | None = None
) -> RRSeries: ...
@overload
def load_bytes(
    files: Mapping[str, bytes], *, rr: bool, lead: str | int | None = None, fs: float | None = None
) -> Recording | RRSeries: ...
def load_bytes(
    files: Mapping[str, bytes], *, rr: bool = False, lead: str | int | None = None, fs: float | None = None
) -> Recording | RRSeries:
    """``load``, or with ``rr`` ``load_rr``, for an upload: the content of each file under its name.

    Give several files where one recording needs them, such as a ``.hea`` and its ``.dat``. The names are only
    labels: no file on this computer is read or replaced because of them.
    """
    if not files:
        raise InputError("No file was given.")
    with scratch_folder() as folder:
        names = {}
        with explained("the upload"):
            check_size(sum(map(len, files.values())))
            for name, content in files.items():
                path = place_for(name, folder)
                path.write_bytes(content)
                names[path] = base_name(name)
            path = main_file(folder) if len(names) > 1 else path
        return _load_rr(path, names[path], fs, lead) if rr else _load(path, names[path], lead, fs, None, None)


def load_annotations(name: str | os.PathLike[str], extension: str = "atr") -> Annotations:
    """One annotation file of a PhysioNet or local WFDB record, as in ``load_annotations("ludb/1", "v5")``.

    The positions count from the start of the whole record.
    """
    if not isinstance(extension, str) or not re.fullmatch(r"\.?\w{1,20}", extension, re.ASCII):
        raise InputError(f"extension must be that of an annotation file, such as 'atr', not {extension!r}.")
    name, extension = os.fspath(name), extension.lstrip(".")
    with explained(f"{name_of(name)} ({extension})"):
        if local := local_file(name):
            header, path = local.with_suffix(".hea"), local.with_suffix(f".{extension}")
        else:
            header, path = physionet.fetch(name, signal=False), physionet.fetch_annotations(name, extension)
        return read_annotations(path, read_header(header).fs)


def _load(
    source: Source,
    name: str,
    lead: str | int | None,
    fs: float | None,
    start: float | None,
    stop: float | None,
) -> Recording:
    fs = None if fs is None else as_rate(fs)
    with explained(name), open_source(source, signal=True) as opened:
        if isinstance(opened, Record):
            contents = replace(read_wfdb(opened.header, opened.annotators), notes=opened.credit)
            lead = 0 if lead is None and opened.first_is_ecg else lead
        elif isinstance(opened, Contents):
            contents = opened
        elif opened[0].format == "array" and len(opened[0].columns) == 1:  # nothing to choose, or to doubt
            contents = Contents("array", opened[0].columns)
        else:
            contents = as_ecg(_best_table(opened, lead, rr=False), fs, chosen=lead is not None)
        return assemble(contents, name, lead, fs, start, stop)


def _load_rr(source: Source, name: str, fs: float | None, column: str | int | None) -> RRSeries:
    fs = None if fs is None else as_rate(fs)
    with explained(name), open_source(source, signal=False) as opened:
        if isinstance(opened, Contents):
            raise LooksLikeECGError(IS_ECG)
        if not isinstance(opened, Record):
            return as_intervals(_best_table(opened, column, rr=True), name, fs, column)
        marks, rate = read_beats(opened.header, opened.annotators)
        if fs is not None and abs(fs / rate - 1) > 1e-3:
            raise InputError(f"fs={fs:g} contradicts its own rate of {rate:g} Hz; leave fs out")
    from ecglab.hrv import from_annotations

    series = from_annotations(marks, rate, name=name)
    return replace(series, notes=series.notes + opened.credit)


def _best_table(tables: list[Table], wanted: str | int | None, rr: bool) -> Table:
    """Of a workbook's sheets: one with the column asked for, else with a telling name, else the longest."""

    def merit(table: Table) -> tuple[bool, bool, int]:
        has_wanted = False
        with suppress(InputError):
            has_wanted = isinstance(wanted, str) and bool(find_lead(table.columns, wanted))
        rows = max((column.length for column in table.columns), default=0)
        is_named = any((names_interval if rr else names_ecg)(column.name) for column in table.columns)
        return has_wanted, is_named and rows > 30, rows

    return max(tables, key=merit)
