"""Where the rows of numbers start, and what each of their columns holds."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ecglab.errors import FormatError
from ecglab.recording import BEAT_SYMBOLS
from ecglab.sources.files.limits import MOST_COLUMNS
from ecglab.sources.files.tables.cells import Kind, decimal_mark, kind_of, marks_in, to_number, unit_in
from ecglab.sources.files.tables.dialect import Dialect, sniff, spread
from ecglab.sources.files.tables.words import is_known, split_unit, usual_words
from ecglab.sources.files.units import words

_VALUES = (Kind.NUMBER, Kind.STAMP)
_RUN = 5  #: rows of numbers in a row that no header has
_LONGEST_HEADER = 2000  #: lines
SMALL_TABLE = 200  #: lines, at most, of a table of settings or results beside the main one


class NoTableError(FormatError):
    """Text without rows of numbers."""


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    start: int  #: the line of the first row of numbers
    kinds: tuple[Kind, ...]  #: of each column
    decimals: tuple[str, ...]  #: the decimal mark of each
    units: tuple[str, ...]  #: typed beside the numbers
    usual: tuple[int, ...]  #: the columns that have a value in most rows
    notes: tuple[str, ...]  #: on how the numbers are written


def find_layout(lines: list[str]) -> Layout:
    """The layout of a table, from its first lines."""
    dialect = sniff(lines)
    rows = [dialect.split(line) for line in spread(lines, 200)]
    rows = [row for row in rows if any(kind_of(cell) in _VALUES for cell in row)]
    if not any(kind_of(cell) is Kind.NUMBER for row in rows for cell in row):
        raise NoTableError("it holds no rows of numbers")
    if max(map(len, rows[len(rows) // 2 :])) > MOST_COLUMNS:
        raise FormatError(f"it has more than {MOST_COLUMNS} columns")
    shapes = Counter(tuple(i for i, cell in enumerate(row) if kind_of(cell) in _VALUES) for row in rows[::-1])
    usual = max(shapes, key=lambda shape: shapes[shape] * len(shape))
    start = _after_small_tables(lines, _first_row(lines, dialect, usual), dialect, usual)

    rows = [dialect.split(line) for line in lines[start : start + 50] + spread(lines[start + 50 :], 300)]
    rows = [row for row in rows if is_row(row, usual)]
    width = min(MOST_COLUMNS, max(usual[-1] + 1, *map(len, rows)))
    columns = [[row[i] for row in rows if i < len(row) and row[i]] for i in range(width)]
    marks = [decimal_mark(cells) for cells in columns]
    decimals = tuple(mark or ("," if "," in marks and "." not in marks else ".") for mark in marks)
    units = tuple(_commonest([unit_in(cell) for cell in cells]) for cells in columns)
    kinds = tuple(map(_kind, columns))
    seen = {
        marks_in(cell, decimal)
        for cells, kind, decimal in zip(columns, kinds, decimals, strict=True)
        for cell in set(cells)
        if kind is Kind.NUMBER
    }
    notes = ["The comma was read as the decimal mark."] * (dialect.paired or (True, False) in seen)
    notes += ["A mark before three digits was read as dividing the thousands."] * ((False, True) in seen)
    return Layout(dialect, start, kinds, decimals, units, usual, tuple(notes))


def starts_table(line: str, dialect: Dialect) -> bool:
    """Whether a line is the title of a section, such as ``[Laps]``, or the names of a table's columns."""
    if not re.search(r"[^\W\d_]", line):
        return False
    cells = [cell for cell in dialect.split(line[:4000]) if cell]
    if not cells or any(kind_of(cell) is not Kind.TEXT or re.search(r"[:=!]|\b\d", cell) for cell in cells):
        return False
    names = [split_unit(cell)[0] for cell in cells]
    usual = sum(words(usual_words(name)) == words(name) for name in names)
    is_title = re.fullmatch(r"\[[\w -]+\]", " ".join(cells))
    has_names = dialect.separator != " " and len(cells) > 1 and any(map(is_known, names))
    return bool(is_title) or usual > len(cells) / 2 or has_names


def _after_small_tables(lines: list[str], start: int, dialect: Dialect, usual: tuple[int, ...]) -> int:
    """Where the main table starts, if the rows at ``start`` are a few settings with another table after them."""
    for number in reversed(range(start + 1, min(start + SMALL_TABLE, start + (len(lines) - start) // 4))):
        if starts_table(lines[number], dialect) and lines[number] not in lines[:number]:
            return number + _first_row(lines[number:], dialect, usual)
    return start


def is_row(cells: list[str], usual: tuple[int, ...]) -> bool:
    """Whether a line has values, or marks for missing ones, where the table has them."""
    kinds = [kind_of(cells[i]) for i in usual if i < len(cells)]
    is_rule = all(cell.strip("-") == "" for cell in cells) and cells != ["-"]  # or a row of no units
    if "!" in cells and Kind.TEXT not in kinds:
        return True
    if Kind.TEXT in kinds or (usual[0] and kind_of(cells[0]) is Kind.TEXT and cells[0][-1] in ":="):
        return False
    return any(kind in _VALUES for kind in kinds) or (Kind.MISSING in kinds and not is_rule)


def _first_row(lines: list[str], dialect: Dialect, usual: tuple[int, ...]) -> int:
    """The number of the line that starts the first run of rows."""
    rows: dict[int, list[str]] = {}
    flags: list[bool] = []
    for number, line in enumerate(lines[:_LONGEST_HEADER]):
        cells = dialect.split(line[:20_000])
        if any(cells) and not cells[0].startswith("```"):
            rows[number] = cells
            flags.append(is_row(cells, usual) or _is_damaged_row(cells, usual, any(flags[-1:])))
            if len(flags) > 100 and all(flags[-_RUN:]):
                break
    first = next((i for i in range(len(flags) - 1) if all(flags[i : i + _RUN])), None)
    early = next(
        (i for i in range(len(flags)) if flags[i] and sum(flags[i : i + 4 * _RUN]) >= 2 * _RUN), None
    )
    if first is None or (early is not None and sum(flags[early:first]) >= _RUN):  # messages among the samples
        first = early
    if first is None:
        raise NoTableError("it holds no rows of numbers")
    number, following = list(rows)[first : first + 2]
    values = [to_number(cells[0], ".") for cells in list(rows.values())[first : first + 2 * _RUN]]
    if len(usual) == 1 and all(later > earlier + 10 for earlier, later in pairwise(values)):
        return number  # the positions of beats, of which the first may well have fewer digits
    has_separator = "\t" in dialect.to_tabs(lines[number])
    return following if _is_false_start(rows[number], rows[following], has_separator) else number


def _is_damaged_row(cells: list[str], usual: tuple[int, ...], follows_row: bool) -> bool:
    """A row in which a number is garbled. The rows before it are no header."""
    filled = [cells[i] for i in usual if i < len(cells)]
    values = sum(kind_of(cell) in _VALUES for cell in filled)
    return values >= (1 if follows_row else 2) and all(any(map(str.isdecimal, cell)) for cell in filled)


def _is_false_start(cells: list[str], after: list[str], has_separator: bool) -> bool:
    """The column numbers that pandas writes for names, or the end of a line whose start a log missed."""
    filled = [cell for cell in cells if cell]
    is_numbering = filled == [str(i) for i in range(len(filled))] and len(cells) > 1
    if is_numbering and (not cells[0] or not all(cell.lstrip("-").isdecimal() for cell in after)):
        return True
    if len(cells) == len(after) == 1 and cells[0].isdecimal() and after[0].isdecimal():
        return len(cells[0]) < len(after[0]) < 6 and max(3 * int(cells[0][:9]), 200) < int(after[0])
    return len(after) > 1 and not has_separator and "!" not in cells


def _kind(cells: list[str]) -> Kind:
    kinds = Counter(kind_of(cell) for cell in cells)
    if cells and sum(cell in BEAT_SYMBOLS for cell in cells) > 0.9 * len(cells):
        return Kind.SYMBOL
    return max((Kind.NUMBER, Kind.STAMP, Kind.TEXT), key=lambda kind: kinds[kind])


def _commonest(texts: list[str]) -> str:
    return Counter(texts).most_common(1)[0][0] if texts else ""
