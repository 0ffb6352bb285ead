"""Where the rows of numbers start, and what each of their columns holds."""

from collections import Counter
from dataclasses import dataclass

from ecglab.errors import FormatError
from ecglab.recording import BEAT_SYMBOLS
from ecglab.sources.limits import MOST_COLUMNS
from ecglab.sources.tables.cells import Kind, decimal_mark, kind_of, unit_in
from ecglab.sources.tables.dialect import Dialect, sniff, spread

_VALUES = (Kind.NUMBER, Kind.STAMP)
_RUN = 5  #: rows of numbers in a row that no header has
_LONGEST_HEADER = 2000  #: lines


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
    start = _first_row(lines, dialect, usual)

    rows = [dialect.split(line) for line in lines[start : start + 50] + spread(lines[start + 50 :], 300)]
    rows = [row for row in rows if _is_row(row, usual)]
    width = min(MOST_COLUMNS, max(usual[-1] + 1, *map(len, rows)))
    columns = [[row[i] for row in rows if i < len(row) and row[i]] for i in range(width)]
    marks = [decimal_mark(cells) for cells in columns]
    decimals = tuple(mark or ("," if "," in marks and "." not in marks else ".") for mark in marks)
    units = tuple(_commonest([unit_in(cell) for cell in cells]) for cells in columns)
    return Layout(dialect, start, tuple(map(_kind, columns)), decimals, units, usual)


def _is_row(cells: list[str], usual: tuple[int, ...]) -> bool:
    """Whether a line has values, or marks for missing ones, where the table has them."""
    kinds = [kind_of(cells[i]) for i in usual if i < len(cells)]
    if "!" in cells and Kind.TEXT not in kinds:
        return True
    if Kind.TEXT in kinds or (usual[0] and kind_of(cells[0]) is Kind.TEXT and cells[0][-1] in ":="):
        return False
    return any(kind in _VALUES for kind in kinds) or (
        Kind.MISSING in kinds and cells[usual[0]][:1] not in "-#"
    )


def _first_row(lines: list[str], dialect: Dialect, usual: tuple[int, ...]) -> int:
    numbered = []
    for number, line in enumerate(lines[: _LONGEST_HEADER + 100]):
        cells = dialect.split(line[:20_000])
        if any(cells) and not cells[0].startswith("```"):
            numbered.append((number, cells, _is_row(cells, usual)))
            if len(numbered) > 100 and all(is_row for _, _, is_row in numbered[-_RUN:]):
                break
    flags = [is_row for _, _, is_row in numbered]
    runs = (i for i in range(len(flags)) if all(flags[i : i + _RUN]) and len(flags) - i >= 2)
    mixed = (i for i in range(len(flags)) if flags[i] and sum(flags[i : i + 4 * _RUN]) >= 2 * _RUN)
    first = next(runs, None)
    early = next(mixed, None)
    if first is None or (early is not None and sum(flags[early:first]) >= _RUN):  # messages among the samples
        first = early
    if first is None:
        raise NoTableError("it holds no rows of numbers")
    if first >= 2 and flags[first - 2] and any(c.isdecimal() for c in "".join(numbered[first - 1][1])):
        first -= 2  # one damaged row does not make a header of those before it
        while first and flags[first - 1]:
            first -= 1
    (number, cells, _), (following, after, _) = numbered[first : first + 2]
    return following if _is_numeric_heading(cells, after, dialect.split(lines[number] + "x")) else number


def _is_numeric_heading(cells: list[str], after: list[str], padded: list[str]) -> bool:
    """The column numbers that pandas writes for names, or the end of a line whose start a log missed."""
    filled = [cell for cell in cells if cell]
    is_numbering = filled == [str(i) for i in range(len(filled))] and len(cells) > 1
    if is_numbering and (not cells[0] or not all(cell.isdecimal() for cell in after)):
        return True
    if len(cells) == len(after) == 1 and cells[0].isdecimal() and after[0].isdecimal():
        return int(after[0]) >= 200 and len(cells[0]) < len(after[0]) and int(cells[0]) * 3 < int(after[0])
    return len(padded) < len(after) and "!" not in cells and len(padded) == 1


def _kind(cells: list[str]) -> Kind:
    kinds = Counter(kind_of(cell) for cell in cells)
    if cells and sum(cell in BEAT_SYMBOLS for cell in cells) > 0.9 * len(cells):
        return Kind.SYMBOL
    return max((Kind.NUMBER, Kind.STAMP, Kind.TEXT), key=lambda kind: kinds[kind])


def _commonest(texts: list[str]) -> str:
    return Counter(texts).most_common(1)[0][0] if texts else ""
