"""Excel workbooks. Each sheet becomes text for the table reader. Formulas and macros are never run."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from ecglab.sources.files.archives import ZIP, zip_members
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.formats.text import read_table
from ecglab.sources.files.formats.workbook_check import checked_copy
from ecglab.sources.files.ledger import Ledger
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES, check_size, damaged
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.header import stated_rate
from ecglab.sources.files.tables.layout import NoTableError
from ecglab.sources.files.tables.table import Table

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MOST_ROWS = 1_048_576  #: Excel's own limit
_MOST_SHEETS = 50
_HEAD = 1000  #: rows from which the layout of a long sheet is learnt

Rows = Iterable[Sequence[Any]]
Sheet = Callable[[], Iterator[Sequence[Any]]]  #: gives its rows, as often as it is called


def recognises(file: Probe) -> bool:
    if file.head.startswith(ZIP):
        return any(member.filename == "[Content_Types].xml" for member in zip_members(file.path))
    return file.head.startswith(_OLD_OFFICE)


def read(file: Probe) -> list[Table]:
    """The table of each sheet that has one."""
    check_size(file.size, MOST_WORKBOOK_BYTES)
    with damaged("an Excel workbook without a password"):
        sheets = _sheets(file.path) if file.head.startswith(ZIP) else _old_sheets(file.path)
        found = [_read_sheet(sheet) for sheet in islice(sheets, _MOST_SHEETS)]
    fs = stated_rate([line for _, lines in found for line in lines])
    tables = [
        replace(
            table,
            format="Excel workbook",
            fs=table.fs or fs,
            notes=(*[f"Sheet {number} of {len(found)} was read."] * (len(found) > 1), *table.notes),
        )
        for number, (table, _) in enumerate(found, start=1)
        if table
    ]
    if not tables:
        raise NoTableError("none of its sheets holds rows of numbers")
    return tables


def _read_sheet(sheet: Sheet) -> tuple[Table | None, list[str]]:
    """A sheet's table and, if the sheet is short, its lines, which may state the rate of another."""
    first = list(islice(sheet(), 50))
    lines = [line[:200] for line in _as_text(first).splitlines()] if len(first) < 50 else []
    try:
        return _plain_table(sheet()) or _table(sheet()), lines
    except NoTableError:
        return None, lines


def _table(rows: Rows) -> Table:
    return read_table(io.StringIO(_as_text(rows)), [], Ledger("row"))


def _plain_table(rows: Iterator[Sequence[Any]]) -> Table | None:
    """The quick way for a long sheet that has only numbers after its first rows: only those become text."""
    head = list(islice(rows, _HEAD))
    rest, blocks = chain(head[-100:], rows), []
    while len(head) == _HEAD and (block := list(islice(rest, 500))):
        cells = list(chain.from_iterable(block))
        if set(map(type, cells)) != {float} or set(map(len, block)) != {len(head[-1])}:
            return None
        blocks.append(np.array(cells).reshape(len(block), -1))
    if len(blocks) < 2:
        return None
    table, numbers = _table(head), np.concatenate(blocks).T
    starts = [column.read(0, column.length) for column in table.columns]
    if len(starts) != len(numbers) or not all(
        len(start) >= 100 and np.allclose(start[-100:], values[:100], rtol=1e-12, atol=0)
        for start, values in zip(starts, numbers, strict=True)
    ):
        return (
            None  # the rows that both have differ, so the reader did more than copy: it may have scaled them
        )
    columns = zip(table.columns, starts, numbers[:, 100:], strict=True)
    return replace(
        table, columns=[Channel.of(np.r_[x, more], c.name, c.unit, None) for c, x, more in columns]
    )


def _sheets(path: Path) -> Iterator[Sheet]:
    copy = checked_copy(path)
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum
    except ImportError:  # as in a browser. openpyxl is pure Python, and slower
        import openpyxl

        for slow in openpyxl.load_workbook(copy, read_only=True, data_only=True, keep_links=False).worksheets:
            slow.reset_dimensions()  # some programs write a wrong size
            yield list(islice(slow.iter_rows(values_only=True), _MOST_ROWS)).__iter__
        return
    book = CalamineWorkbook.from_filelike(copy)
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            yield sheet.iter_rows if sheet.height else [].__iter__


def _old_sheets(path: Path) -> Iterator[Sheet]:
    """By xlrd, since calamine can abort the whole process on a damaged file of this kind."""
    import xlrd

    with xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True) as book:

        def value(cell: Any) -> Any:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

        for sheet in book.sheets():
            yield [[value(cell) for cell in row] for row in sheet.get_rows()].__iter__


def _as_text(rows: Rows) -> str:
    return "".join(["\t".join(map(_cell, row)).rstrip("\t") + "\n" for row in rows])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str):
        return value.replace("\t", " ").replace("\n", " ").replace("\r", " ")
    if isinstance(value, timedelta):
        value = datetime.min + value
    if isinstance(value, date | time):  # calamine gives midnight as a date alone
        return value.strftime("%H:%M:%S.%f")
    return "" if value is None else str(value)
