"""Excel workbooks. Each sheet becomes text for the table reader. Formulas and macros are never run."""

import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ecglab.sources.files.formats.text import read_table
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES, check_size, damaged
from ecglab.sources.files.tables.header import stated_rate
from ecglab.sources.files.tables.layout import NoTableError
from ecglab.sources.files.tables.table import Table

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MOST_ROWS = 1_048_576  #: Excel's own limit
_MOST_SHEETS = 50

Rows = Iterable[Sequence[Any]]


def read_workbook(path: Path, head: bytes) -> list[Table]:
    """The table of each sheet that has one."""
    check_size(path.stat().st_size, MOST_WORKBOOK_BYTES)
    with damaged("an Excel workbook without a password"):
        sheets = _old_sheets(path) if head.startswith(OLD_OFFICE) else _sheets(path)
        texts = [_as_text(rows) for rows in islice(sheets, _MOST_SHEETS)]
    short = [line[:200] for text in texts if text.count("\n") < 50 for line in text.splitlines()]
    tables = []
    for number, text in enumerate(texts, start=1):
        notes = [f"Sheet {number} of {len(texts)} was read."] if len(texts) > 1 else []
        try:
            table = read_table(io.StringIO(text), notes)
        except NoTableError:
            continue
        tables.append(replace(table, format="Excel workbook", fs=table.fs or stated_rate(short)))
    if not tables:
        raise NoTableError("none of its sheets holds rows of numbers")
    return tables


def _sheets(path: Path) -> Iterator[Rows]:
    import openpyxl

    with path.open("rb") as file:
        for sheet in openpyxl.load_workbook(
            file, read_only=True, data_only=True, keep_links=False
        ).worksheets:
            sheet.reset_dimensions()  # some programs write a wrong size
            yield sheet.iter_rows(values_only=True)


def _old_sheets(path: Path) -> Iterator[Rows]:
    import xlrd

    with xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True) as book:

        def value(cell: Any) -> Any:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

        for sheet in book.sheets():
            yield ([value(cell) for cell in row] for row in sheet.get_rows())


def _as_text(rows: Rows) -> str:
    text, cells = io.StringIO(), 0
    for row in islice(rows, _MOST_ROWS):
        text.write("\t".join(map(_cell, row)) + "\n")
        cells += len(row)
        check_size(text.tell() + 8 * cells, MOST_WORKBOOK_BYTES, packed=True)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(int(value) if value.is_integer() else value)
    if isinstance(value, timedelta):
        value = datetime.min + value
    if isinstance(value, datetime | time):
        return value.strftime("%H:%M:%S.%f")
    return "" if value is None else str(value).replace("\t", " ").replace("\n", " ").replace("\r", " ")
