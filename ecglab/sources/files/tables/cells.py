"""What one cell of a table holds: a number, a clock time, a mark for a missing value, or text."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np

from ecglab.recording import Samples
from ecglab.sources.files.tables.words import is_measure


class Kind(Enum):
    BLANK = "blank"
    NUMBER = "number"
    STAMP = "clock time"
    MISSING = "missing"
    SYMBOL = "beat symbol"
    TEXT = "text"


_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>\d+\.?|\d*[.,]\d+|[1-9]\d{0,2}(?P<group>[.,_])\d{3}(?:(?P=group)\d{3})*(?:[.,]\d+)?)"
    r"(?P<exponent>[eE][-+]?\d{1,3})?(?: ?(?P<unit>[^\W\d_]{1,4}))?",
)
_MONTH = r"[A-Za-z]{3,9}\.?"
_DATE = rf"(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d\d?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}})"
_TIME = r"(?:(?P<h>\d{1,3}):)?(?P<m>\d{1,4}):(?P<s>\d\d)(?:[.,:](?P<f>\d{1,9}))?"
_ZONE = r"(?: ?[AaPp][Mm])?(?:Z| UTC| ?[+-]\d\d:?\d\d)?"
_STAMP = re.compile(rf" *\[?(?:{_DATE}(?:T|_|,? +))?{_TIME}{_ZONE}(?: {_DATE})?\]? *", re.ASCII)
_MISSING = re.compile(
    r"!+|-+|\?|[-+]?(nan|inf|infinity|∞)|n/?a|null|none|#\S{2,10}|leads?[ _-]?off!*|out of range",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    """``cell`` has no spaces around it."""
    if not cell:
        return Kind.BLANK
    if _match(cell):
        return Kind.NUMBER
    if _STAMP.fullmatch(cell):
        return Kind.STAMP
    return Kind.MISSING if _MISSING.fullmatch(cell) else Kind.TEXT


def to_number(cell: str, decimal: str) -> float:
    """The value of a cell in a column whose decimal mark is ``decimal``. NaN if it has none."""
    match = _match(cell)
    if match is None:
        return np.nan
    digits = match["digits"].replace("_", "")
    if _THOUSANDS.fullmatch(digits) and digits.count(decimal) != 1:
        digits = re.sub("[.,]", "", digits)
    whole, mark, fraction = digits.replace(",", ".").rpartition(".")
    return float(match["sign"] + whole.replace(".", "") + mark + fraction + (match["exponent"] or ""))


def unit_in(cell: str) -> str:
    """The unit typed beside a number, if any."""
    match = _match(cell)
    return match["unit"] or "" if match else ""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of a column. None if it may as well be the one that the other columns use."""
    numbers = [match["digits"].replace("_", "") for match in map(_match, cells) if match]
    marked = [digits for digits in numbers if not digits.isdecimal()]
    certain = [re.sub(r"\d", "", digits)[-1] for digits in marked if not _THOUSANDS.fullmatch(digits)]
    if certain or not marked:
        return max(".,", key=certain.count) if certain else None
    # Every mark has three digits after it. Beside 987, 1,004 is a thousand; beside 2,317 it is not.
    whole = [len(digits) for digits in numbers if digits.isdecimal()]
    mark = marked[0][-4]
    is_grouping = 3 in whole and any(digits.startswith(f"1{mark}") for digits in marked)
    return mark if not is_grouping else "." if mark == "," else ","


def marks_in(cell: str, decimal: str) -> tuple[bool, bool]:
    """Whether a number has a decimal comma, and whether a mark that could be one was taken for thousands."""
    match = _match(cell)
    digits = match["digits"] if match else ""
    is_grouped = bool(_THOUSANDS.fullmatch(digits)) and digits.count(decimal) != 1
    return not is_grouped and digits.rfind(",") > digits.rfind("."), is_grouped


def to_seconds(cells: Any) -> Samples:
    """Clock times as seconds since midnight, NaN for other cells. A date is ignored.

    Cells that differ only in their digits share one match of the pattern, so millions are quick.
    """
    text = np.asarray(cells, dtype="U48")
    width = max(1, int(np.strings.str_len(text).max(initial=0)))
    codes = np.minimum(text.view(np.uint32).reshape(-1, 48)[:, :width], 127).astype(np.uint8)
    digits = codes - np.uint8(ord("0"))
    shapes = np.where(digits < 10, np.uint8(ord("0")), codes).view(f"S{width}")[:, 0]
    order = np.argsort(shapes, kind="stable")
    seconds = np.full(len(text), np.nan)
    for rows in np.split(order, np.flatnonzero(shapes[order][1:] != shapes[order][:-1]) + 1):
        if len(rows) and (match := _STAMP.fullmatch(shapes[rows[0]].decode())):
            weights = np.zeros(width)
            for part, last in (("h", 3600.0), ("m", 60.0), ("s", 1.0), ("f", 0.1 ** len(match["f"] or ""))):
                weights[slice(*match.span(part))] = last * 10.0 ** np.arange(len(match[part] or ""))[::-1]
            seconds[rows] = np.round(digits[rows] @ weights, 9)
    return seconds


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > 64:
        return None
    if not cell.isascii():  # typographic signs, full-width digits, and thin spaces between thousands
        cell = re.sub(r"(?<=\d)[\xa0\u202f\u2009’](?=\d{3})", "_", cell)
        cell = unicodedata.normalize("NFKC", re.sub("[−–]", "-", cell)).strip()
    if cell[:1] + cell[-1:] == "()" and cell[1:2].isdecimal() and cell[-2].isdecimal():  # accountants' minus
        cell = "-" + cell[1:-1]
    elif cell.endswith("-"):
        cell = "-" + cell[:-1]
    match = _NUMBER.fullmatch(cell)
    return match if match and (not match["unit"] or is_measure(match["unit"])) else None
