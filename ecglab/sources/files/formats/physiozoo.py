"""PhysioZoo's files: a header between two lines of ``---`` gives the rate, and each column's type and unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ecglab.errors import FormatError
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.formats.text import open_text, read_table
from ecglab.sources.files.leads import names_ecg
from ecglab.sources.files.ledger import Ledger
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.header import stated_rate
from ecglab.sources.files.tables.table import BEATS, SAMPLES, Table
from ecglab.sources.files.tables.words import is_measure, usual_words
from ecglab.sources.files.units import words

_RULE = re.compile(r"\W*?---\W*")
_FIELD = re.compile(r"[\s\"]*(?P<item>-)?\s*(?P<key>\w[\w ]{0,30}):(?P<value>.{0,200})")
_LONGEST_HEADER = 2000  #: lines
#: What ecglab calls a column of each type.
_NAMES = {
    "electrography": "ECG",
    "peak": BEATS,
    "interval": "RR",
    "time": "time",
    "beating rate": "heart rate",
    "signal quality": "signal quality",
}


def recognises(file: Probe) -> bool:
    has_fields = re.search(
        r"(?im)^\W*(mammal|integration_level|channels):|type: *quality annotation", file.text
    )
    return bool(has_fields) and bool(re.search(rf"(?m)^{_RULE.pattern}$", file.text[:200]))


def read(file: Probe) -> list[Table]:
    with open_text(file) as (stream, notes):
        lines: list[str] = []
        rules = 0
        while rules < 2:
            if len(lines) > _LONGEST_HEADER or not (line := stream.readline(4000)):
                raise FormatError("its PhysioZoo header has no closing line of ---")
            lines.append(line.rstrip("\n"))
            rules += bool(_RULE.fullmatch(line))
        fs, channels, used = _fields(lines)
        ledger = Ledger()
        ledger.settle(lines, used, "Some of the header was not understood")
        table = read_table(stream, notes, ledger, first=len(lines))
    return [describe(replace(table, format="PhysioZoo", fs=fs or table.fs), channels)]


def _fields(lines: list[str]) -> tuple[float | None, list[dict[str, str]], set[int]]:
    """The rate, the fields of each channel, and the lines that were understood."""
    fs = None
    channels: list[dict[str, str]] = []
    used = set()
    for number, line in enumerate(lines):
        field = _FIELD.match(line)
        key, value = (words(field["key"]), field["value"].strip(" \t\"',;")) if field else ("", "")
        if words(value) == "quality annotation":
            raise FormatError("it holds PhysioZoo's marks of signal quality, and no signal or beats")
        if field and field["item"]:
            channels.append({})
        if key in ("type", "name", "unit", "enable") and channels:
            channels[-1][key] = value
        elif rate := stated_rate([line]):
            fs = rate
        elif key not in ("mammal", "integration level", "channels"):
            continue
        used.add(number)
    return fs, channels, used


def describe(table: Table, channels: Sequence[Mapping[str, str]]) -> Table:
    """The table with the ``type``, ``name``, ``unit`` and ``enable`` of each column applied."""
    if not channels:
        return table
    if len(channels) != len(table.columns):
        raise FormatError(f"its header describes {len(channels)} columns, but it holds {len(table.columns)}")
    columns: list[Channel] = []
    notes = list(table.notes)
    kinds = [words(fields.get("type", "")).removesuffix("s") for fields in channels]
    for i, (column, fields, kind) in enumerate(zip(table.columns, channels, kinds, strict=True)):
        if words(fields.get("enable", "")) in ("no", "false"):
            notes.append(f"Column {i + 1} is switched off in the header, and was left out.")
            continue
        name = _NAMES.get(kind, column.name) + f" {i + 1}" * (kinds.count(kind) > 1 and kind in _NAMES)
        if kind == "electrography" and names_ecg(own := usual_words(fields.get("name", ""))):
            name = own
        unit = fields.get("unit", "")
        unit = SAMPLES if words(unit) == "index" else unit if is_measure(unit) or unit == "bpm" else ""
        if kind not in _NAMES or (fields.get("unit") and not unit):
            notes.append(f"The type or unit of column {i + 1} in the header was not understood.")
        columns.append(replace(column, name=name, unit=unit))
    if not columns:
        raise FormatError("its header switches off all its columns")
    return replace(table, columns=columns, notes=tuple(notes))
