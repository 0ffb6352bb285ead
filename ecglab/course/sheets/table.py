"""A table in any encoding and separator, or a workbook, whose cells can be replaced with no other byte changed."""

import codecs
import csv
import io
import locale
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ecglab.errors import FormatError, InputError

LARGEST = 50 * 2**20  #: bytes; a gradebook of a thousand students has about one million
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
#: What Excel means by "CSV", by region. Any bytes at all are Latin-1.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850", "latin-1"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class _Cell(NamedTuple):
    value: str
    start: int
    stop: int


@dataclass(frozen=True)
class Table:
    name: str
    text: str  #: with its byte-order mark, if it has one
    encoding: str
    separator: str
    cells: list[list[_Cell]]
    from_workbook: bool

    @classmethod
    def read(cls, path: Path, names: Collection[str] = ()) -> "Table":
        """``names`` are likely to be in it, and tell one code page from another."""
        if not path.is_file():
            raise InputError(f"There is no file named {path}.")
        if path.stat().st_size > LARGEST:
            raise FormatError(f"{path.name} is larger than {LARGEST // 2**20} MB, which no class's sheet is.")
        content = path.read_bytes()
        workbook = content.startswith(_WORKBOOKS)
        text, encoding = (_from_workbook(path), "utf-8") if workbook else _decode(content, names)
        if not text.strip("\ufeff \t\r\n,;"):
            raise FormatError(f"{path.name} is empty.")
        if "\0" in text or re.match(r"\W*(%PDF|<(!doctype|html|\?xml)|{\s*\")", text, re.I):
            raise FormatError(f"{path.name} is not a table. Give a CSV file or an Excel workbook.")
        splits = {separator: list(_split(text, separator)) for separator in ("," if workbook else ",;\t|")}
        separator = max(splits, key=lambda each: _evenness(splits[each]))
        return cls(path.name, text, encoding, separator, splits[separator], workbook)

    @property
    def rows(self) -> list[list[str]]:
        """Trimmed, and all of one length."""
        width = max(map(len, self.cells))
        return [[cell.value for cell in row] + [""] * (width - len(row)) for row in self.cells]

    def filled(self, column: int, values: Mapping[int, str]) -> bytes:
        """The file, with these values in these rows of one column."""
        pieces, done = [], 0
        for row, value in sorted(values.items()):
            cells = self.cells[row]
            lacking = max(0, column + 1 - len(cells))
            start, stop = (cells[-1].stop,) * 2 if lacking else cells[column][1:]
            if self.text[start:stop].startswith('"') or {self.separator, '"', "\n"} & set(value):
                value = '"' + value.replace('"', '""') + '"'
            pieces += [self.text[done:start], self.separator * lacking, value]
            done = stop
        return "".join([*pieces, self.text[done:]]).encode(self.encoding, "surrogateescape")


def number(text: str) -> float | None:
    """A mark as a platform writes it. As in Canvas's importer, the last point or comma is the decimal one."""
    text = "".join(unicodedata.normalize("NFKC", text).split()).replace("٫", ".")
    if not re.fullmatch(r"-?\d+([.,'’]\d{3})*([.,]\d+)?", text):
        return None
    whole, _, part = re.sub("['’]", "", text).replace(",", ".").rpartition(".")
    return float(f"{whole.replace('.', '')}.{part}" if whole else part)


def _split(text: str, separator: str) -> Iterator[list[_Cell]]:
    """The csv module does not tell where a cell stands."""
    plain = f"[^{re.escape(separator)}\r\n]*"
    field = re.compile(f'(?: *"((?:[^"]++|"")*+)")?({plain})')
    at, row = len(re.match('\ufeff?("?sep=."?\r?\n)?', text)[0]), []  # type: ignore[index]
    while match := field.match(text, at):
        value = (match[1] or "").replace('""', '"') + match[2]
        value = value.encode("utf-8", "replace").decode().replace("\xa0", " ")
        row.append(_Cell(unicodedata.normalize("NFC", value.strip().strip("\u200b\ufeff")), at, match.end()))
        at = match.end() + (2 if text.startswith("\r\n", match.end()) else 1)
        if not text.startswith(separator, match.end()):
            yield row
            row = []
            if at >= len(text):
                return


def _evenness(rows: list[list[_Cell]]) -> tuple[bool, float, int]:
    """The right separator gives most rows the same number of cells."""
    widths = Counter(len(row) for row in rows if len(row) > 1 or row[0].value)
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return width > 1, count / max(1, widths.total()), width


def _decode(content: bytes, names: Collection[str]) -> tuple[str, str]:
    marked = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)]
    if not marked and content.count(0) > len(content) / 10:  # every comma and digit of UTF-16 has a zero byte
        marked = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    readings = {}
    for encoding in (*marked[:1], "utf-8", locale.getencoding(), *_CODE_PAGES):
        with suppress(UnicodeError):
            if (text := content.decode(encoding)).encode(encoding) == content:
                if encoding.lower().startswith("utf"):
                    return text, encoding
                readings[encoding] = text
    text = content.decode("utf-8", "surrogateescape")
    if len(re.findall("[\x80-\ud7ff]", text)) > 2 * len(re.findall("[\udc80-\udcff]", text)):
        return text, "utf-8"  # with a stray byte, which goes back as it came
    telling = [name for name in names if not name.isascii()]
    found = {encoding: sum(name in text for name in telling) for encoding, text in readings.items()}
    best = max(found, key=lambda encoding: found[encoding])
    if not found[best] and re.search(rb"[\x80-\xff]{4}", content):  # no Western word has so many accents
        from charset_normalizer import from_bytes

        guess = from_bytes(content, cp_isolation=list(readings)).best()
        best = next((each for each, text in readings.items() if guess and text == str(guess)), best)
    return readings[best], best


def _from_workbook(path: Path) -> str:
    """Its one sheet that holds anything, as the CSV that platforms take."""
    from python_calamine import CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    except Exception as error:  # calamine has an exception for each way to be damaged or encrypted
        raise FormatError(
            f"{path.name} is neither a CSV file nor a workbook that can be read ({error})."
        ) from None
    tables = [rows for rows in sheets if len(rows) > 1 and len(rows[0]) > 1] or [
        rows for rows in sheets if rows
    ]
    if len(tables) > 1:
        raise FormatError(
            f"{path.name} has tables on {len(tables)} sheets. Save the one that you mean as CSV."
        )
    text = io.StringIO()
    csv.writer(text).writerows([map(_as_shown, row) for rows in tables for row in rows])
    return text.getvalue()


def _as_shown(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
