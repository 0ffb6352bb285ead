"""Excel workbooks. Each sheet becomes text for the table reader. Formulas and macros are never run."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ecglab.sources.files.archives import ZIP, zip_members
from ecglab.sources.files.formats.text import read_table
from ecglab.sources.files.formats.workbook_check import checked_copy
from ecglab.sources.files.ledger import Ledger
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES, check_size, damaged
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.header import stated_rate
from ecglab.sources.files.tables.layout import NoTableError
from ecglab.sources.files.tables.table import Table

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS = 50
_NUMBER = "%.15g"  #: all the digits that Excel keeps
_BLOCK = 2000  #: rows turned into text at a time

Rows = Iterator[Sequence[Any]]


def recognises(file: Probe) -> bool:
    if file.head.startswith(ZIP):
        return any(member.filename == "[Content_Types].xml" for member in zip_members(file.path))
    return file.head.startswith(_OLD_OFFICE)


def read(file: Probe) -> list[Table]:
    """The table of each sheet that has one."""
    check_size(file.size, MOST_WORKBOOK_BYTES)
    with damaged("an Excel workbook without a password"):
        sheets = _sheets(file.path) if file.head.startswith(ZIP) else _old_sheets(file.path)
        texts = [_as_text(rows) for rows in islice(sheets, _MOST_SHEETS)]
    short = [line[:200] for text in texts if text.count("\n") < 50 for line in text.splitlines()]
    tables = []
    for number, text in enumerate(texts, start=1):
        notes = [f"Sheet {number} of {len(texts)} was read."] if len(texts) > 1 else []
        try:
            table = read_table(io.StringIO(text), notes, Ledger("row"))
        except NoTableError:
            continue
        tables.append(replace(table, format="Excel workbook", fs=table.fs or stated_rate(short)))
    if not tables:
        raise NoTableError("none of its sheets holds rows of numbers")
    return tables


def _sheets(path: Path) -> Iterator[Rows]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(checked_copy(path))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            yield sheet.iter_rows() if sheet.height else iter(())


def _old_sheets(path: Path) -> Iterator[Rows]:
    """By xlrd, since calamine can abort the whole process on a damaged file of this kind."""
    import xlrd

    with xlrd.open_workbook(file_contents=path.read_bytes(), logfile=io.StringIO(), ragged_rows=True) as book:

        def value(cell: Any) -> Any:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

        for sheet in book.sheets():
            yield ([value(cell) for cell in row] for row in sheet.get_rows())


def _as_text(rows: Rows) -> str:
    text = io.StringIO()
    while block := list(islice(rows, _BLOCK)):
        cells = tuple(chain.from_iterable(block))
        if set(map(type, cells)) == {float} and len(set(map(len, block))) == 1:  # as most blocks are
            line = "\t".join([_NUMBER] * len(block[0])) + "\n"
            text.write(line * len(block) % cells)
        else:
            text.writelines("\t".join(map(_cell, row)).rstrip("\t") + "\n" for row in block)
        check_size(text.tell(), MOST_WORKBOOK_BYTES, packed=True)
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return _NUMBER % value
    if isinstance(value, timedelta):
        value = datetime.min + value
    if isinstance(value, date | time):  # calamine gives midnight as a date alone
        return value.strftime("%H:%M:%S.%f")
    return str(value).replace("\t", " ").replace("\n", " ").replace("\r", " ")
