"""A CSV file that goes to Excel and comes back: any of its encodings, separators and decimal marks."""

import codecs
import csv
import io
import locale
import math
from dataclasses import dataclass, field
from pathlib import Path

from ecglab.course import files
from ecglab.errors import FormatError

Row = dict[str, str]


def number(value: str) -> float | None:
    try:
        found = float(value.replace(",", "."))
    except ValueError:
        return None
    return found if math.isfinite(found) else None


@dataclass
class Spreadsheet:
    columns: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    separator: str = ","

    @classmethod
    def read(cls, path: Path) -> "Spreadsheet":
        text = _decode(path.read_bytes()) if path.exists() else ""
        if not text.strip():
            return cls()
        separator = max(",;\t", key=text.splitlines()[0].count)
        try:
            header, *lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        except csv.Error as error:
            raise FormatError(f"it is not a CSV file ({error})") from None
        if not {"student", "lesson"} <= set(header):
            raise FormatError("it has no `student` or no `lesson` column")
        header += [""] * (max(map(len, lines), default=0) - len(header))
        columns = [
            name if name and name not in header[:i] else f"{name or 'column'} {i + 1}"
            for i, name in enumerate(header)
        ]
        rows = [dict(zip(columns, line, strict=False)) for line in lines if any(line)]
        return cls(columns, rows, separator)

    def format(self, value: float | None) -> str:
        text = "" if value is None else f"{round(value, 4):g}"
        return text.replace(".", ",") if self.separator == ";" else text

    def write(self, path: Path) -> None:
        text = io.StringIO()
        writer = csv.DictWriter(text, self.columns, delimiter=self.separator)
        writer.writeheader()
        writer.writerows(self.rows)
        files.write(path, codecs.BOM_UTF8 + text.getvalue().encode("utf-8", "replace"))


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeError:  # Excel's plain "CSV" is in the system's legacy code page
        legacy = locale.getencoding()
        return content.decode("cp1252" if "utf" in legacy.lower() else legacy, "replace")
