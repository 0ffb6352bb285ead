"""Long tables, in which a column such as ``source`` says what each row measures: ``ECG`` or ``Heart Rate``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ecglab.sources.files.channels import Channel
from ecglab.sources.files.leads import names_ecg
from ecglab.sources.files.tables.cells import Kind, to_number
from ecglab.sources.files.tables.header import Header
from ecglab.sources.files.tables.layout import Layout, is_row
from ecglab.sources.files.tables.roles import Role, role_of
from ecglab.sources.files.tables.words import is_measure, is_unit, names_interval, usual_words
from ecglab.sources.files.units import words

MOST_MEASURES = 32
_ROWS = 3000  #: that are looked at
_KEY_NAME = re.compile(
    r"(source|(data ?)?type|measure(ment)?|signal|ch|chan|channel|lead|sensor|parameter|variable|metric|stream)"
    r"( ?(id|name|no|number|type))?"
)


@dataclass(frozen=True)
class Keys:
    """The columns that say what a row measures, and in which unit. One column may do both."""

    label: int
    unit: int | None


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    columns: dict[int, Channel]  #: by position in the file


def find_keys(lines: list[str], header: Header, layout: Layout) -> Keys | None:
    """None for the usual table, in which each column is one measure. ``lines`` start at its first row."""
    candidates = [
        i
        for i, kind in enumerate(layout.kinds)
        if kind in (Kind.TEXT, Kind.SYMBOL)
        or (_KEY_NAME.fullmatch(words(header.names[i])) and len(layout.usual) > 1)
    ]
    if not candidates:
        return None
    rows = [row for row in map(layout.dialect.split, lines[:_ROWS]) if is_row(row, layout.usual)]
    cells = {i: [row[i] for row in rows if i < len(row) and row[i]] for i in candidates}
    cells = {i: x for i, x in cells.items() if len(x) > 0.9 * len(rows) and len(set(x)) <= MOST_MEASURES}
    unit = next(
        (i for i, x in cells.items() if sum(map(is_unit, x)) > 0.5 * len(x) and any(map(is_measure, x))), None
    )
    is_wide = any(
        names_ecg(header.names[i]) or names_interval(header.names[i]) for i in layout.usual if i not in cells
    )
    for i, labels in cells.items():
        is_told = _tells_measures(labels, layout.kinds[i], header.names[i], is_wide)
        if i != unit and (is_told or _has_intruders(rows, i, layout)):
            return Keys(i, unit)
    return None if unit is None else Keys(unit, unit)


def _tells_measures(labels: list[str], kind: Kind, name: str, is_wide: bool) -> bool:
    """Such a column differs from one of conditions or of classes, like ``rest`` and ``run``, in its words, or
    in that they take turns. If ``is_wide``, the column of values already says that it is an ECG or intervals."""
    distinct = set(labels)
    take_turns = sum(a != b for a, b in pairwise(labels)) > 0.9 * len(labels) > 10 * len(distinct)
    if kind is not Kind.TEXT:  # numbered channels, unlike a signal that is merely called "channel"
        return take_turns and len(distinct) <= 16 and all(re.fullmatch(r"\d\d?", label) for label in distinct)
    if is_wide:
        return all(map(names_ecg, distinct)) or any(words(label) in ("ecg", "ekg") for label in distinct)
    usual = [label for label in distinct if words(usual_words(label)) == words(label) != ""]
    if any(names_ecg(label) or names_interval(label) for label in distinct) or len(usual) == len(distinct):
        return True
    return take_turns or (bool(usual) and bool(_KEY_NAME.fullmatch(words(name))))


def _has_intruders(rows: list[list[str]], key: int, layout: Layout) -> bool:
    """Whether a rare label comes at a steady pace, on rows whose values are far from those around them."""
    place = layout.usual[-1]
    rows = [row for row in rows if len(row) > max(key, place)]
    labels = np.array([row[key] for row in rows])
    names, counts = np.unique(labels, return_counts=True)
    if len(names) < 2 or place == key:
        return False
    values = np.array([to_number(row[place], layout.decimals[place]) for row in rows])
    steepest = np.nanpercentile(np.abs(np.diff(values[labels == names[counts.argmax()]])), 99.5)
    for name in names[counts >= 3]:
        at = np.flatnonzero(labels[1:] == name)
        apart = np.diff(at)
        if apart.min() >= 20 and apart.std() < 0.3 * apart.mean():
            return bool(np.nanmedian(np.abs(values[at + 1] - values[at])) > 1.5 * steepest)
    return False


def as_columns(measures: Sequence[Measure], keys: Keys) -> tuple[list[Channel], list[str]]:
    """Each measure's values under its label, beside its own times, and a note on them."""
    most = max(map(_rows, measures))
    measures = sorted(
        measures, key=lambda measure: _rows(measure) < most / 100
    )  # a garbled label must not lead
    longest = max(measures, key=_rows).columns
    values = [i for i, column in longest.items() if role_of(column) is not Role.CLOCK]
    columns, listed = [], []
    for number, measure in enumerate(measures, start=1):
        label = usual_words(measure.label) if keys.label != keys.unit else ""
        label = label or (f"measure {number}" if len(measures) > 1 else "")
        listed.append(f"{label!r} ({_rows(measure):,} rows)")
        for i, column in measure.columns.items():
            if i in values:
                name = f"{label} {column.name}".strip() if len(values) > 1 else label or column.name
                column = replace(
                    column, name=name, unit=measure.unit if is_unit(measure.unit) else column.unit
                )
            columns.append(replace(column, group=number))
    note = (
        f"Column {keys.label + 1} divides the rows among measures, each read on its own: {', '.join(listed)}."
    )
    return columns, [note] * (len(measures) > 1)


def _rows(measure: Measure) -> int:
    return max((column.length for column in measure.columns.values()), default=0)
