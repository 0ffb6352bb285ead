"""The rows of a table, parsed a block at a time and kept in as few bytes as hold them exactly."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecglab.recording import BEAT_SYMBOLS, Indices, Mask, Samples
from ecglab.sources.files.ledger import Ledger, is_harmless
from ecglab.sources.files.limits import check_length, damaged
from ecglab.sources.files.tables.cells import Kind, kind_of, to_number, to_seconds
from ecglab.sources.files.tables.layout import Layout
from ecglab.sources.files.tables.measures import MOST_MEASURES, Keys
from ecglab.sources.files.units import words

#: A comment, or a line of a header that comes again. ``#N/A`` is a cell, not a comment.
_REMARK = re.compile(r"^(?:[A-Za-z ]{1,30}=|%|//|#(?![A-Z/0]{3,8}[!?]?(?:\t|$))).*", re.MULTILINE)


class Column:
    """Numbers with few digits fit in 2 or 4 bytes instead of 8, which lets a day-long table fit in memory."""

    def __init__(self) -> None:
        self._blocks: list[tuple[int, Any, float]] = []  # first row, values, and their divisor
        self.length = 0

    def append(self, values: Samples) -> None:
        self._blocks.append((self.length, *_pack(values)))
        self.length += len(values)

    def read(self, first: int, stop: int) -> Samples:
        result = np.empty(stop - first)
        for origin, values, divisor in self._blocks:
            if origin < stop and origin + len(values) > first:
                part = values[max(0, first - origin) : stop - origin]
                target = result[max(0, origin - first) :][: len(part)]
                np.divide(part, divisor, out=target)
                if part.dtype.kind == "i":
                    target[part == np.iinfo(part.dtype).min] = np.nan
        return result


def _pack(values: Samples) -> tuple[Any, float]:
    known = ~np.isnan(values)
    largest = np.abs(values).max(initial=0, where=known)
    for divisor in 10.0 ** np.arange(8):
        if largest >= (2**31 - 1) / divisor:
            break
        if all(
            np.array_equal(np.rint(x * divisor) / divisor, x, equal_nan=True) for x in (values[:50], values)
        ):
            kind = next(k for k in (np.int8, np.int16, np.int32) if largest * divisor <= np.iinfo(k).max)
            return np.where(known, np.rint(values * divisor), np.iinfo(kind).min).astype(kind), divisor
    return values, 1.0


@dataclass
class Rows:
    """Those of one measure, which in most tables are all."""

    label: str
    unit: str
    columns: dict[int, Column]  #: by position in the file, without those of text


def read_body(
    blocks: Iterable[tuple[int, str]], layout: Layout, keys: Keys | None, ledger: Ledger
) -> list[Rows]:
    """The rows under each label. ``blocks`` are whole lines, each after the number of its first.

    A row marked as missing keeps its place, and an empty row has none. Any other line that gives no row, or
    that holds more than was read, goes into the ``ledger``.
    """
    labelling = {keys.label, keys.unit} - {None} if keys else set()
    wanted = [i for i, kind in enumerate(layout.kinds) if kind is not Kind.TEXT and i not in labelling]
    measures: dict[str, Rows] = {}
    label = ""
    for first, block in blocks:
        text = layout.dialect.to_tabs(block)
        has_remarks = any(mark in text for mark in ("=", "#", "%", "//"))
        content = (_REMARK.sub("", text) if has_remarks else text).removesuffix("\n").encode(
            errors="replace"
        ) + b"\n"
        frame = _parse(content, layout, wanted, [i for i in labelling if i is not None])
        parsed = {i: _values(frame[str(i)], layout.kinds[i], layout.decimals[i]) for i in wanted}
        keep = _rows_among(parsed, layout)
        if not keep.all():
            lines = text.split("\n")
            skipped = [i for i in np.flatnonzero(~keep).tolist() if lines[i] and not is_harmless(lines[i])]
            ledger.name("Text among the numbers was skipped", np.add(first, skipped))
        is_unread = keep & np.any([is_text for _, _, is_text in parsed.values()], axis=0)
        ledger.name("Cells that are not numbers were read as missing", first + np.flatnonzero(is_unread))
        cells, surplus = _count_cells(content, len(layout.kinds))
        ledger.name("Cells beyond the last column were not used", first + surplus[keep[surplus]])
        is_marked = np.any([missing for _, missing, _ in parsed.values()], axis=0)
        is_short = keep & ~is_marked & (cells <= layout.usual[-1]) & (keys is None)
        ledger.name("Cells that a row lacks were read as missing", first + np.flatnonzero(is_short))

        groups = {"": keep}
        if keys:
            groups, label = _by_label(frame[str(keys.label)], keep, label)
        for name, own in groups.items():
            if words(name) not in measures and len(measures) == MOST_MEASURES:
                ledger.name("Rows of further measures were left out", first + np.flatnonzero(own))
                continue
            rows = measures.setdefault(words(name), Rows(name, "", {i: Column() for i in wanted}))
            if keys and keys.unit is not None and not rows.unit:
                rows.unit = next(iter(frame[str(keys.unit)][own].dropna()), "").strip()
            for i, column in rows.columns.items():
                column.append(parsed[i][0][own])
                check_length(column.length, "export a shorter part")
    return list(measures.values())


def _by_label(cells: Any, keep: Mask, before: str) -> tuple[dict[str, Mask], str]:
    """The rows under each label, however it is spelt, and the last label. Rows without one continue the last."""
    codes, labels = cells.where(keep).ffill().fillna(before).factorize()
    spellings: dict[str, list[int]] = {}
    for code in dict.fromkeys(codes[keep].tolist()):
        key = words(labels[code])
        is_over = (
            key not in spellings and len(spellings) > MOST_MEASURES
        )  # free text, which is left out as one
        spellings.setdefault("\0" if is_over else key, []).append(code)
    groups = {labels[same[0]].strip(): keep & np.isin(codes, same) for same in spellings.values()}
    return groups, labels[codes[-1]]


def _rows_among(parsed: dict[int, tuple[Samples, Mask, Mask]], layout: Layout) -> Mask:
    """Which lines are rows of the table, as opposed to empty lines and messages."""
    numeric = [parsed[i] for i in parsed if layout.kinds[i] is Kind.NUMBER] or list(parsed.values())
    has_number = np.any([~np.isnan(values) | missing for values, missing, _ in numeric], axis=0)
    has_text = np.any([is_text for _, _, is_text in numeric], axis=0)
    has_any = np.any([~np.isnan(values) | missing for values, missing, _ in parsed.values()], axis=0)
    keep = has_number | (has_any & ~has_text)
    times, is_garbled, is_text = next(iter(parsed.values()))
    if (
        is_text.any()
        and len(steps := np.diff(times[~np.isnan(times)]))
        and np.mean(steps >= 0) > 0.9
        and steps.any()
    ):
        keep &= is_garbled | ~is_text  # a word in place of the time, as in "Battery,87"
    return keep


def _count_cells(content: bytes, width: int) -> tuple[Indices, Indices]:
    """How many cells each line has, and the lines that hold something after their first ``width``."""
    letters = np.frombuffer(content, np.uint8)
    tabs, ends = np.flatnonzero(letters == ord("\t")), np.flatnonzero(letters == ord("\n"))
    tabs_before = np.searchsorted(tabs, ends)
    spare = np.diff(tabs_before, prepend=0) - (width - 1)
    lines = np.flatnonzero(spare > 0)
    starts = tabs[tabs_before[lines] - spare[lines]]
    has_more = ends[lines] - starts > spare[lines]  # than those tabs
    spans = zip(lines[has_more].tolist(), starts[has_more].tolist(), strict=True)
    return spare + width, np.array(
        [line for line, start in spans if content[start : ends[line]].strip()], np.intp
    )


def _parse(content: bytes, layout: Layout, wanted: list[int], labels: list[int]) -> Any:
    """One row for each line, even an empty one."""
    import pandas as pd

    decimal = "," if "," in layout.decimals else "."
    as_text = [i for i in wanted if layout.kinds[i] is not Kind.NUMBER or layout.decimals[i] != decimal]
    names = "\t".join(map(str, range(len(layout.kinds))))
    with damaged("a table"):
        return pd.read_csv(
            io.BytesIO(f"{names}\n".encode() + content),
            sep="\t",
            lineterminator="\n",
            usecols=wanted + labels,
            index_col=False,
            dtype={str(i): object for i in as_text + labels},
            decimal=decimal,
            quoting=csv.QUOTE_NONE,
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
        )


def _values(series: Any, kind: Kind, decimal: str) -> tuple[Samples, Mask, Mask]:
    """A column's values, which of its cells are marked as missing, and which are text."""
    nowhere = np.zeros(len(series), bool)
    if series.dtype.kind in "iufb":
        values = series.to_numpy(np.float64)
        return np.where(np.isinf(values), np.nan, values), np.isinf(values), nowhere
    if kind is Kind.STAMP:
        values = to_seconds(series.to_numpy())
        missing, is_text = nowhere.copy(), nowhere.copy()
        if (others := np.isnan(values)).any():
            _, missing[others], is_text[others] = _values(series[others], Kind.NUMBER, decimal)
        return values, missing, is_text
    codes, distinct = series.factorize()  # an empty cell gets -1, and so the last entry below
    cells = [str(cell).strip() for cell in distinct] + [""]
    if kind is Kind.SYMBOL:
        return (
            np.array([BEAT_SYMBOLS.index(c) if c in BEAT_SYMBOLS else np.nan for c in cells])[codes],
            nowhere,
            nowhere,
        )
    numbers = np.array([to_number(cell, decimal) for cell in cells])
    numbers[np.isinf(numbers)] = np.nan
    is_text, missing = np.zeros((2, len(cells)), bool)
    for i in np.flatnonzero(np.isnan(numbers)):
        is_text[i] = kind_of(cells[i]) not in (Kind.BLANK, Kind.MISSING)
        is_garbled = is_text[i] and re.fullmatch(r"[^A-Za-z]*\d[^A-Za-z]*|\d+[A-Za-z]\d*", cells[i][:64])
        missing[i] = kind_of(cells[i]) is Kind.MISSING or bool(is_garbled)
    return numbers[codes], missing[codes], is_text[codes]
