"""``load`` and ``load_rr``: from a name, a path or an array to a recording."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Literal, TypeVar, overload

from numpy.typing import ArrayLike

from ecglab.errors import FormatError, InputError, LooksLikeECGError, LooksLikeRRError
from ecglab.recording import Annotations, Recording, RRSeries
from ecglab.sources import physionet
from ecglab.sources.files.archives import base_name, main_file, place_for
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.formats.wfdb_annotations import read_annotations
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.formats.wfdb_record import Record, open_signals, read_beats
from ecglab.sources.files.leads import find_lead, names_ecg
from ecglab.sources.files.limits import check_size
from ecglab.sources.files.probe import scratch_folder
from ecglab.sources.files.registry import Opened
from ecglab.sources.files.tables.ecg import as_ecg
from ecglab.sources.files.tables.intervals import USE_LOAD, as_intervals
from ecglab.sources.files.tables.roles import Role, role_of
from ecglab.sources.files.tables.table import Table
from ecglab.sources.files.tables.verdict import Verdict, judge
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.to_recording import assemble
from ecglab.sources.locating import explained, local_file, name_of, open_source
from ecglab.validate import as_rate

Source = str | os.PathLike[str] | ArrayLike
_Result = TypeVar("_Result", bound=Recording | RRSeries)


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
        the path of a file (text, Excel, MATLAB, EDF, WFDB, WAV, DICOM, BIOPAC, NumPy); or an array.
    lead
        A name, or a position among the signals from 0. By default, the one that seems to be an ECG.
    fs
        The sampling rate in Hz, for a source that does not tell it.
    start, stop
        The part to read, in seconds.
    """
    with _opened(source, name := name_of(source), fs, signal=True) as (opened, credit):
        return _noted(_ecg(opened, name, lead, fs, start, stop), after=credit)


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
    with _opened(source, name := name_of(source), fs, signal=False) as (opened, credit):
        return _noted(_intervals(opened, name, fs, column), after=credit)


def load_either(
    source: Source = "example",
    lead: str | int | None = None,
    fs: float | None = None,
    start: float | None = None,
    stop: float | None = None,
) -> Recording | RRSeries:
    """``load`` or ``load_rr``, whichever fits what the source holds. The first note says which, and why.

    For intervals, ``lead`` names the column.
    """
    with _opened(source, name := name_of(source), fs, signal=True) as (opened, credit):
        return _noted(_either(opened, name, lead, fs, start, stop), after=credit)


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
    files: Mapping[str, bytes], *, rr: bool | None, lead: str | int | None = None, fs: float | None = None
) -> Recording | RRSeries: ...
def load_bytes(
    files: Mapping[str, bytes],
    *,
    rr: bool | None = False,
    lead: str | int | None = None,
    fs: float | None = None,
) -> Recording | RRSeries:
    """``load`` for an upload: the content of each file under its name. ``rr=True`` makes it ``load_rr``, and
    ``rr=None`` makes it ``load_either``.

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
        with _opened(path, name := names[path], fs, signal=True) as (opened, _):
            if rr:
                return _intervals(opened, name, fs, lead)
            return (_either if rr is None else _ecg)(opened, name, lead, fs, None, None)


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
        if header.suffix != ".hea":
            raise InputError("it is a record in EDF, whose annotations come with ecglab.load")
        return read_annotations(path, read_header(header).fs)


@contextmanager
def _opened(
    source: Source, name: str, fs: float | None, signal: bool
) -> Iterator[tuple[Opened, tuple[str, ...]]]:
    if fs is not None:
        as_rate(fs)
    with explained(name), open_source(source, signal) as found:
        yield found


def _noted(result: _Result, before: tuple[str, ...] = (), after: tuple[str, ...] = ()) -> _Result:
    return replace(result, notes=(*before, *result.notes, *after))


def _ecg(
    opened: Opened,
    name: str,
    lead: str | int | None,
    fs: float | None,
    start: float | None,
    stop: float | None,
) -> Recording:
    fs = None if fs is None else float(fs)
    if isinstance(opened, Record):
        with open_signals(opened) as contents:
            return assemble(
                contents, name, 0 if lead is None and opened.first_is_ecg else lead, fs, start, stop
            )
    if isinstance(opened, Contents):
        if not opened.channels:
            raise (LooksLikeRRError if _beats(opened) else FormatError)(
                "it holds annotations but no signal" + "; open it with ecglab.load_rr" * bool(_beats(opened))
            )
        return assemble(opened, name, lead, fs, start, stop)
    if _is_bare_array(opened):  # nothing to choose, or to doubt
        return assemble(Contents("array", opened[0].columns), name, lead, fs, start, stop)
    table = _best_table(opened, lead, rr=False)
    doubts = (
        _doubts(judge(table, fs), fs) if lead is None else ()
    )  # to choose a lead is to say that it is an ECG
    return _noted(assemble(as_ecg(table, fs), name, lead, fs, start, stop), after=doubts)


def _doubts(verdict: Verdict, fs: float | None) -> tuple[str, ...]:
    """Refuse what cannot be an ECG, and note what only seems not to be."""
    if verdict.is_ecg and not verdict.doubt:
        return ()
    if verdict.is_sure or (verdict.needs_rate and fs is None):
        overrule = "give fs" if verdict.needs_rate else "pass lead=0"
        raise LooksLikeRRError(
            f"it looks like RR intervals, because {verdict.reason}; open it with ecglab.load_rr, "
            f"or {overrule} if it is an ECG"
        )
    return (
        f"This may be RR intervals, because {verdict.doubt or verdict.reason}; if so, use ecglab.load_rr.",
    )


def _intervals(opened: Opened, name: str, fs: float | None, column: str | int | None) -> RRSeries:
    from ecglab.hrv import from_annotations

    if isinstance(opened, list):
        return as_intervals(_best_table(opened, column, rr=True), name, fs, column)
    if isinstance(opened, Record):
        marks, rate = read_beats(opened.header, opened.annotators)
        if fs is not None and abs(fs / rate - 1) > 1e-3:
            raise InputError(f"fs={fs:g} contradicts its own rate of {rate:g} Hz; leave fs out")
        return from_annotations(marks, rate, name=name)
    if beats := _beats(opened):
        return _noted(from_annotations(*beats, name=name), after=opened.notes)
    if not opened.channels:
        raise FormatError("it holds no signal, and none of its annotations marks a beat")
    raise LooksLikeECGError(f"it holds sampled signals, and marks no beats; {USE_LOAD}")


def _either(
    opened: Opened,
    name: str,
    lead: str | int | None,
    fs: float | None,
    start: float | None,
    stop: float | None,
) -> Recording | RRSeries:
    verdict = _verdict(opened, lead, fs)
    kind, other = ("an ECG", "load_rr") if verdict.is_ecg else ("RR intervals", "load")
    advice = "" if verdict.is_sure else f" If that is wrong, open it with ecglab.{other}."
    note = (f"Read as {kind}, because {verdict.reason}.{advice}",)
    if verdict.is_ecg:
        return _noted(_ecg(opened, name, lead, fs, start, stop), note)
    return _noted(_intervals(opened, name, fs, lead).crop(start, stop), note)


def _verdict(opened: Opened, lead: str | int | None, fs: float | None) -> Verdict:
    if not isinstance(opened, list):
        has_signal = bool(read_header(opened.header).files if isinstance(opened, Record) else opened.channels)
        return Verdict(
            has_signal, "it holds a sampled signal" if has_signal else "it holds only annotations", True
        )
    if _is_bare_array(opened) and fs is not None:
        return Verdict(True, "it is an array with a sampling rate", True)
    table = _best_table(opened, lead, rr=False)
    chosen: Channel | None = None
    if lead is not None:
        signals = [column for column in table.columns if role_of(column) is Role.SIGNAL]
        chosen = find_lead(signals if signals and not isinstance(lead, str) else table.columns, lead)
    verdict = judge(table, fs, chosen)
    if lead is not None and fs is not None and not verdict.is_sure:
        return Verdict(True, "a lead and a sampling rate were given", True)
    return verdict


def _is_bare_array(tables: list[Table]) -> bool:
    return tables[0].format == "array" and len(tables[0].columns) == 1


def _beats(contents: Contents) -> tuple[Annotations, float] | None:
    marks = contents.marks()
    return marks if marks and len(marks[0].beats) > 1 else None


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
