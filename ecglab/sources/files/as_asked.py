"""An opened source as an ECG, as RR intervals, or as whichever of the two it holds."""

from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from ecglab.errors import FormatError, InputError, LooksLikeECGError, LooksLikeRRError
from ecglab.recording import Annotations, Recording, RRSeries
from ecglab.sources.files.channels import Channel, Contents
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.formats.wfdb_record import Record, open_signals, read_beats
from ecglab.sources.files.leads import find_lead, names_ecg
from ecglab.sources.files.registry import Opened
from ecglab.sources.files.tables.ecg import as_ecg
from ecglab.sources.files.tables.intervals import USE_LOAD, as_intervals
from ecglab.sources.files.tables.roles import Role, role_of
from ecglab.sources.files.tables.table import Table
from ecglab.sources.files.tables.verdict import Verdict, judge
from ecglab.sources.files.tables.words import names_interval
from ecglab.sources.files.to_recording import assemble

_Result = TypeVar("_Result", bound=Recording | RRSeries)


def noted(result: _Result, before: tuple[str, ...] = (), after: tuple[str, ...] = ()) -> _Result:
    return replace(result, notes=(*before, *result.notes, *after))


def read_ecg(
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
    return noted(assemble(as_ecg(table, fs), name, lead, fs, start, stop), after=doubts)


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


def read_intervals(opened: Opened, name: str, fs: float | None, column: str | int | None) -> RRSeries:
    from ecglab.hrv import from_annotations

    if isinstance(opened, list):
        return as_intervals(_best_table(opened, column, rr=True), name, fs, column)
    if isinstance(opened, Record):
        marks, rate = read_beats(opened.header, opened.annotators)
        if fs is not None and abs(fs / rate - 1) > 1e-3:
            raise InputError(f"fs={fs:g} contradicts its own rate of {rate:g} Hz; leave fs out")
        return from_annotations(marks, rate, name=name)
    if beats := _beats(opened):
        return noted(from_annotations(*beats, name=name), after=opened.notes)
    if not opened.channels:
        raise FormatError("it holds no signal, and none of its annotations marks a beat")
    raise LooksLikeECGError(f"it holds sampled signals, and marks no beats; {USE_LOAD}")


def read_either(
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
        return noted(read_ecg(opened, name, lead, fs, start, stop), note)
    return noted(read_intervals(opened, name, fs, lead).crop(start, stop), note)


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
