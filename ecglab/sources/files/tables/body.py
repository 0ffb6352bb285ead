"""The rows of a table, parsed a block at a time and kept in as few bytes as hold them exactly."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecglab.recording import BEAT_SYMBOLS, Mask, Samples
from ecglab.sources.files.limits import check_length, damaged
from ecglab.sources.files.tables.cells import Kind, kind_of, to_number, to_seconds
from ecglab.sources.files.tables.layout import Layout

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
class Body:
    columns: dict[int, Column]  #: by position in the file; columns of text are left out
    skipped: int = 0  #: lines of text among the rows
    unreadable: int = 0  #: cells of text among the numbers


def read_body(blocks: Iterable[str], layout: Layout) -> Body:
    """Parse blocks of whole lines. A row marked as missing keeps its place; an empty row has none."""
    body = Body({i: Column() for i, kind in enumerate(layout.kinds) if kind is not Kind.TEXT})
    for block in blocks:
        text = layout.dialect.to_tabs(block)
        if any(mark in text for mark in ("=", "#", "%", "//")):
            text, remarks = _REMARK.subn("", text)
            body.skipped += remarks
        frame = _parse(text, layout, list(body.columns))
        parsed = {i: _values(frame[str(i)], layout.kinds[i], layout.decimals[i]) for i in body.columns}
        numeric = [parsed[i] for i in parsed if layout.kinds[i] is Kind.NUMBER] or list(parsed.values())
        has_number = np.any([~np.isnan(values) | missing for values, missing, _ in numeric], axis=0)
        has_text = np.any([is_text for _, _, is_text in numeric], axis=0)
        has_any = np.any([~np.isnan(values) | missing for values, missing, _ in parsed.values()], axis=0)
        keep = has_number | (has_any & ~has_text)
        body.skipped += int(np.sum(has_text & ~keep))
        body.unreadable += sum(int(np.sum(parsed[i][2] & keep)) for i in layout.usual if i in parsed)
        for i, column in body.columns.items():
            column.append(parsed[i][0][keep])
            check_length(column.length, "export a shorter part")
    return body


def _parse(text: str, layout: Layout, wanted: list[int]) -> Any:
    import pandas as pd

    decimal = "," if "," in layout.decimals else "."
    as_text = [i for i in wanted if layout.kinds[i] is not Kind.NUMBER or layout.decimals[i] != decimal]
    names = "\t".join(map(str, range(len(layout.kinds))))
    with damaged("a table"):
        return pd.read_csv(
            io.BytesIO(f"{names}\n{text}".encode(errors="replace")),
            sep="\t",
            usecols=wanted,
            index_col=False,
            dtype={str(i): object for i in as_text},
            decimal=decimal,
            quoting=csv.QUOTE_NONE,
            skipinitialspace=True,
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
        missing = nowhere.copy()
        if (others := np.isnan(values)).any():
            missing[others] = _values(series[others], Kind.NUMBER, decimal)[1]
        return values, missing, nowhere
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
