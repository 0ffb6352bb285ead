"""Text files: CSV, tab-separated, serial logs and the exports of lab software."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from typing import TextIO

from ecglab.errors import FormatError
from ecglab.recording import Samples
from ecglab.sources.files.archives import is_archive
from ecglab.sources.files.channels import Channel
from ecglab.sources.files.ledger import Ledger
from ecglab.sources.files.limits import MOST_COLUMNS, check_size
from ecglab.sources.files.probe import Probe
from ecglab.sources.files.tables.body import Column, read_body
from ecglab.sources.files.tables.cells import Kind, kind_of
from ecglab.sources.files.tables.devices import amend
from ecglab.sources.files.tables.dialect import Dialect, sniff
from ecglab.sources.files.tables.encoding import detect_encoding
from ecglab.sources.files.tables.header import LONGEST_LINE, Header, read_header
from ecglab.sources.files.tables.layout import SMALL_TABLE, Layout, NoTableError, find_layout, starts_table
from ecglab.sources.files.tables.measures import Measure, as_columns, find_keys
from ecglab.sources.files.tables.table import SYMBOL, Table

_HEAD = 1 << 17  #: characters from which the layout is learnt
_BLOCK = 1 << 21  #: characters parsed at a time
_MOST_SIDEWAYS = 30_000_000  #: characters of a table that has each signal along one line


def recognises(file: Probe) -> bool:
    return bool(file.text) and not is_archive(file)


def read(file: Probe) -> list[Table]:
    with open_text(file) as (stream, notes):
        return [read_table(stream, notes, Ledger())]


@contextmanager
def open_text(file: Probe) -> Iterator[tuple[TextIO, list[str]]]:
    """The text of a file, and a note if its encoding had to be inferred."""
    check_size(file.size)
    with file.path.open("rb") as binary:
        encoding, notes = detect_encoding(binary.read(_HEAD))
    with file.path.open(encoding=encoding, errors="replace") as stream:
        try:
            yield stream, notes
        except UnicodeError:
            raise FormatError(f"it is damaged, or is not {encoding} text") from None


def read_table(stream: TextIO, notes: list[str], ledger: Ledger, first: int = 0) -> Table:
    """The table in a stream of text that starts at line ``first``. Its notes end with those of the ``ledger``."""
    head = stream.read(_HEAD) + stream.readline(_HEAD)
    if _is_sideways(head):
        turned, places = _turned(head + stream.read(_MOST_SIDEWAYS))
        stream, ledger.places, first = io.StringIO(turned), [first + place for place in places], 0
        head = stream.read(_HEAD) + stream.readline(_HEAD)
        notes = [*notes, "Each signal runs along a row."]
    for _ in range(16):  # a log may begin with minutes of leads off
        if "!" in head and head.count("\n") - head.count("!") < 500:
            head += stream.read(_HEAD) + stream.readline(_HEAD)
    lines = head.replace("\0", "").split("\n")
    layout = find_layout(lines)
    header = read_header(lines[: layout.start], layout)
    amend(header, lines, layout)
    above = [line[:LONGEST_LINE] for line in lines[: layout.start]]
    used = {i for i, line in enumerate(above) if line in header.used}
    ledger.settle(above, used, "What stands above the table and was not understood was left out", first)

    start = layout.start + header.skip
    keys = find_keys(lines[start:], header, layout)
    blocks = _blocks("\n".join(lines[start:]), first + start, stream, layout, above, ledger)
    measures = [
        Measure(
            rows.label,
            rows.unit,
            {i: _channel(column, i, header, layout) for i, column in rows.columns.items()},
        )
        for rows in read_body(blocks, layout, keys, ledger)
    ]
    if not measures:
        raise NoTableError("it holds no rows of numbers")
    columns, remarks = as_columns(measures, keys) if keys else (list(measures[0].columns.values()), [])
    labelling = (keys.label, keys.unit) if keys else ()
    if texts := [
        str(i + 1) for i, kind in enumerate(layout.kinds) if kind is Kind.TEXT and i not in labelling
    ]:
        remarks.append(
            f"Text beside the numbers was not used: column{'s' * (len(texts) > 1)} {', '.join(texts)}."
        )
    notes = [*notes, *header.notes, *layout.notes, *remarks, *ledger.notes()]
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


def _blocks(
    text: str, first: int, stream: TextIO, layout: Layout, above: list[str], ledger: Ledger
) -> Iterator[tuple[int, str]]:
    """``text``, which starts at line ``first``, and the rest of the stream in blocks of whole lines, each after
    the number of its first. What follows the table, and a last line that is cut short, go into the ``ledger``."""
    start = first
    while more := stream.read(_BLOCK):
        text += more
        if len(more) == _BLOCK:
            cut = text.rfind("\n", 0, len(text) - 20_000) + 1  # the lines held back judge the last one
            if len(text) - cut > _BLOCK and len(text := text.rstrip("\0")) - cut > _BLOCK:
                raise FormatError("it is damaged: one of its lines never ends")
            yield first, text[:cut]
            text, first = text[cut:], first + text.count("\n", 0, cut)
    lines = text.rstrip("\0").rsplit("\n", SMALL_TABLE)
    origin = first + lines[0].count(
        "\n"
    )  # line i of these, but for the first, is line origin + i of the file
    late = range(max(1, len(lines) - (origin + len(lines) - start) // 4), len(lines))
    end = next(
        (i for i in late if starts_table(lines[i], layout.dialect) and lines[i] not in above), len(lines)
    )
    is_cut = (
        end == len(lines)
        and lines[-1].strip()
        and _is_cut_short(lines[-1], lines[1:-1][-100:], layout.dialect)
    )
    if is_cut and not _is_footer(layout.dialect.split(lines[-1]), layout):
        ledger.name("The last line is cut short, and was left out", [origin + len(lines) - 1])
        lines.pop()
        end -= 1
    while end > 1 and _is_footer(layout.dialect.split(lines[end - 1]), layout):
        end -= 1
    ledger.settle(lines[end:], (), "What stands below the table was left out", origin + end)
    yield first, "\n".join(lines[:end])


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


def _turned(text: str) -> tuple[str, list[int]]:
    """The short lines and then the table turned upright, and where each of these lines came from."""
    check_size(len(text), _MOST_SIDEWAYS)
    numbered = {i: line.strip("[] ") for i, line in enumerate(text.split("\n")) if line.strip()}
    lines = list(numbered.values())
    if len(lines) > MOST_COLUMNS:
        raise FormatError(f"it has more than {MOST_COLUMNS} columns and as many rows, so it is no recording")
    longest = max(map(len, lines))
    long = [line for line in lines if len(line) > longest / 10]
    dialect = sniff(long)
    dialect = Dialect("," if dialect.paired else dialect.separator)
    rows = map("\t".join, zip_longest(*map(dialect.split, long), fillvalue=""))
    short = {i: line for i, line in numbered.items() if len(line) <= longest / 10}
    return "\n".join([*short.values(), *rows, ""]), [*short, min(numbered.keys() - short.keys())]
