"""Text files: CSV, tab-separated, serial logs and the exports of lab software."""

import io
import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import TextIO

from ecglab.errors import FormatError
from ecglab.recording import Samples
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.limits import MOST_COLUMNS, check_size
from ecglab.sources.files.tables.body import Column, read_body
from ecglab.sources.files.tables.cells import Kind, kind_of
from ecglab.sources.files.tables.devices import amend
from ecglab.sources.files.tables.dialect import Dialect, sniff
from ecglab.sources.files.tables.encoding import detect_encoding
from ecglab.sources.files.tables.header import Header, read_header
from ecglab.sources.files.tables.layout import Layout, find_layout
from ecglab.sources.files.tables.table import SYMBOL, Table

_HEAD = 1 << 17  #: characters from which the layout is learnt
_BLOCK = 1 << 21  #: characters parsed at a time
_MOST_SIDEWAYS = 30_000_000  #: characters of a table that has each signal along one line


def read_text(path: Path) -> Table:
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        encoding, notes = detect_encoding(file.read(_HEAD))
    with path.open(encoding=encoding, errors="replace") as text:
        try:
            return read_table(text, notes)
        except UnicodeError:
            raise FormatError(f"it is damaged, or is not {encoding} text") from None


def read_table(stream: TextIO, notes: list[str]) -> Table:
    """The table in a stream of text."""
    head = stream.read(_HEAD) + stream.readline(_HEAD)
    if _is_sideways(head):
        stream = io.StringIO(_turned(head + stream.read(_MOST_SIDEWAYS)))
        head = stream.read(_HEAD) + stream.readline(_HEAD)
        notes = [*notes, "Each signal runs along a row."]
    for _ in range(16):  # a log may begin with minutes of leads off
        if "!" in head and head.count("\n") - head.count("!") < 500:
            head += stream.read(_HEAD) + stream.readline(_HEAD)
    lines = head.replace("\0", "").split("\n")
    layout = find_layout(lines)
    header = read_header(lines[: layout.start], layout)
    amend(header, lines, layout)
    notes = notes + header.notes
    body = read_body(_blocks("\n".join(lines[layout.start + header.skip :]), stream, layout, notes), layout)
    if body.skipped:
        notes.append(f"Lines of text among the numbers were skipped: {body.skipped:,}.")
    if body.unreadable:
        notes.append(f"Cells that are not numbers were read as missing: {body.unreadable:,}.")
    if "," in layout.decimals:
        notes.append("The comma was read as the decimal mark.")
    columns = [_channel(column, i, header, layout) for i, column in body.columns.items()]
    return Table(header.format, columns, header.fs, header.hinted_fs, tuple(notes))


def _channel(column: Column, place: int, header: Header, layout: Layout) -> Channel:
    zero, scale = header.scales.get(place, (0, 1))

    def read(first: int, stop: int) -> Samples:
        values = column.read(first, stop)
        if place in header.scales:
            values -= zero
            values *= scale
        return values

    kind = layout.kinds[place]
    unit = {Kind.STAMP: "s", Kind.SYMBOL: SYMBOL}.get(kind, header.units[place])
    name = header.names[place] or f"column {place + 1}"
    return Channel(name, unit, None, column.length, read, auxiliary=kind is not Kind.NUMBER)


def _blocks(text: str, stream: TextIO, layout: Layout, notes: list[str]) -> Iterator[str]:
    """``text`` and the rest of the stream in blocks of whole lines, without a last line that is cut short."""
    while more := stream.read(_BLOCK):
        text += more
        if len(more) == _BLOCK:
            cut = text.rfind("\n", 0, len(text) - 20_000) + 1  # the lines held back judge the last one
            if len(text) - cut > _BLOCK and len(text := text.rstrip("\0")) - cut > _BLOCK:
                raise FormatError("it is damaged: one of its lines never ends")
            yield text[:cut]
            text = text[cut:]
    *lines, last = text.rstrip("\0").rsplit("\n", 100)
    if last.strip() and _is_cut_short(last, lines[1:], layout.dialect):
        notes.append("The last line is cut short, and was left out.")
    else:
        lines.append(last)
    footer = []
    while len(lines) > 1 and _is_footer(layout.dialect.split(lines[-1]), layout):
        footer.append(lines.pop())
    if any(letter.isdecimal() for line in footer for letter in line):
        notes.append("The summary below the table was left out.")
    yield "\n".join(lines)


def _is_footer(cells: list[str], layout: Layout) -> bool:
    """An empty line, or one such as ``Total,242.5`` that has a word and lacks the table's first value."""
    first = (cells[layout.usual[0] :] or [""])[0]
    has_word = any(kind_of(cell) is Kind.TEXT and len(cell) > 1 for cell in cells)
    return not any(cells) or (has_word and kind_of(first) in (Kind.BLANK, Kind.TEXT))


def _is_cut_short(last: str, before: list[str], dialect: Dialect) -> bool:
    """Whether a line without a line end has fewer cells or digits than any of those before it."""
    rows = [row for row in map(dialect.split, before) if kind_of(row[-1]) in (Kind.NUMBER, Kind.STAMP)]
    cells = dialect.split(last)
    if len(rows) < 3 or not any(cells) or (kind_of(cells[-1]) is Kind.MISSING and cells[-1] != "-"):
        return False
    if len(cells) != (width := min(map(len, rows))):
        return len(cells) < width
    if re.fullmatch(r"-|.*\d[.,:eE][-+]?", cells[-1][:64]):
        return True

    def digits(cell: str) -> tuple[int, int]:
        whole, _, fraction = cell.lstrip("+-").replace(",", ".").partition(".")
        return len(whole), len(fraction)

    wholes, fractions = zip(*(digits(row[width - 1]) for row in rows), strict=True)
    whole, fraction = digits(cells[-1])
    if max(fractions) > 0:  # where their number varies, zeros at the end are left off
        return fraction < min(fractions) - 2 * (len(set(fractions)) > 1)
    is_just_below = bool(re.fullmatch(r"-?[89]\d+", cells[-1])) and rows[-1][width - 1].lstrip("-")[0] == "1"
    return whole < min(wholes) - is_just_below  # 990 may well follow 1010


def _is_sideways(head: str) -> bool:
    """Whether a few very long lines hold the signals, as when MATLAB writes a row vector."""
    lines = [line for line in head.split("\n") if line.strip() and not line.startswith(("#", "%"))]
    counts = [len(re.findall(r"\d[,;\s]+[-+.\d]", line[:20_000])) for line in lines[:40]]
    most = max(counts, default=0)
    return most > 2 * MOST_COLUMNS or (most >= 20 and sum(count > 0 for count in counts) <= most / 10)


def _turned(text: str) -> str:
    check_size(len(text), _MOST_SIDEWAYS)
    lines = [line.strip("[] ") for line in text.split("\n") if line.strip()]
    if len(lines) > MOST_COLUMNS:
        raise FormatError(f"it has more than {MOST_COLUMNS} columns and as many rows, so it is no recording")
    longest = max(map(len, lines))
    long = [line for line in lines if len(line) > longest / 10]
    dialect = sniff(long)
    dialect = Dialect("," if dialect.paired else dialect.separator)
    rows = map("\t".join, zip_longest(*map(dialect.split, long), fillvalue=""))
    return "\n".join([*(line for line in lines if len(line) <= longest / 10), *rows, ""])
