"""How the lines of a text file divide into cells."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ecglab.sources.files.tables.cells import Kind, kind_of
from ecglab.sources.files.tables.words import is_known

SEPARATORS = ("\t", ";", ",", "|", " ")
ARROW = " -> "  #: after the time that Arduino's serial monitor adds
_LABEL = re.compile(r"(?<![\w:.-])([A-Za-z_][A-Za-z_ ]{0,20}\d?) ?[:=] *(?=[-+.\d!])")
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*)"$', re.MULTILINE)


@dataclass(frozen=True)
class Dialect:
    separator: str
    labels: tuple[str, ...] = ()  #: printed before each value, as in ``ECG:512``
    paired: bool = False  #: commas serve by turns as decimal mark and as separator
    wrapped: bool = False  #: a spreadsheet took each whole line for one cell, and quoted it

    def to_tabs(self, text: str) -> str:
        """Any number of lines, with one tab between cells and no quotes."""
        text = text.replace("\0", "").replace("\ufeff", "")
        if self.wrapped:
            text = _QUOTED_LINE.sub(lambda match: match[1].replace('""', '"'), text)
        if ARROW + "\n" in text:  # an empty line, printed between two samples
            text = re.sub(r"(?m)^[\d:.]+ -> $", "", text)
        text = text.replace(ARROW, "\t")
        for label in self.labels:
            text = re.sub(rf">?\b{label} ?[:=] *", "", text)
        if self.paired:
            text = re.sub(r"(?<!\d)(\d+),(\d+)", r"\1.\2", text)
        quote = '"' if '"' in text else "'"
        if quote not in text:
            return self._separate(text)
        if any(
            "\n" in part for part in text.split(quote)[1::2]
        ):  # a stray quote must not reach past its line
            return "\n".join(self._unquote(line, quote) for line in text.split("\n")).replace("'", "")
        return self._unquote(text, quote).replace("'", "")

    def split(self, line: str) -> list[str]:
        """The cells of one line, without the empty ones at its end."""
        return [cell.strip() for cell in self.to_tabs(line).rstrip().split("\t")]

    def _unquote(self, text: str, quote: str) -> str:
        parts = text.split(quote)
        parts[0::2] = self._separate("\0".join(parts[0::2])).split("\0")
        return "".join(parts)

    def _separate(self, text: str) -> str:
        if self.separator == " ":
            return re.sub(r"[ \t]+", "\t", text).replace("\n\t", "\n").lstrip("\t")
        if self.separator != "\t":
            return text.replace(self.separator, "\t")
        has_idle_commas = ",\n" in text or text.endswith(",")  # after one column with decimal commas
        return re.sub(r"(?m)(?<!,),+$", "", text) if has_idle_commas else text


def spread(lines: list[str], count: int) -> list[str]:
    """About ``count`` of the lines that hold a digit, from all over the list."""
    lines = list(filter(re.compile(r"\d").search, lines))
    return lines[:: max(1, len(lines) // count) | 1]  # an odd step sees both of two alternating kinds


def sniff(lines: list[str]) -> Dialect:
    """The dialect under which the most cells are numbers."""
    sample = [line[:4000] for line in spread(lines, 60)]
    labels, count = Counter(tuple(_LABEL.findall(line)) for line in sample or [""]).most_common(1)[0]
    # Where tabs or semicolons divide the lines, a comma is a decimal mark.
    divided = sum(
        bool(re.search(r"[^,\s] *[\t;]+ *[^,\s]", re.sub(r'"[^"]*"', "0", line))) for line in sample
    )
    separators = [separator for separator in SEPARATORS if separator != "," or divided <= len(sample) / 2]
    plain = [Dialect(separator, labels if count > 3 else ()) for separator in separators]
    wrapped = [replace(d, wrapped=True) for d in plain if any(map(_QUOTED_LINE.match, sample))]
    scores = {dialect: _score(dialect, sample) for dialect in plain}
    if max(scores.values())[0] < len(sample) / 2:
        scores |= {dialect: _score(dialect, sample) for dialect in wrapped}
    best = max(scores, key=lambda dialect: scores[dialect])
    is_bare = all(re.fullmatch(r"\s*-?\d+\s*", line) for line in sample[len(sample) // 4 :])
    if is_bare and any(re.fullmatch(r"-?\d+,\d+\s*", line) for line in lines if "," in line):
        best = Dialect(",")  # the sample missed the few lines with a comma
    if (
        best.separator != ","
        or best.labels
        or any('"' in line or "\t" in line for line in sample[len(sample) // 2 :])
    ):
        return best
    return _decimal_commas(best, lines) or best


def _score(dialect: Dialect, lines: list[str]) -> tuple[float, int]:
    """How many lines' worth of cells are values, and to break a tie, how many cells that is."""
    share, count = 0.0, 0
    for line in lines:
        kinds = [kind_of(cell) for cell in dialect.split(line) if cell]
        values = kinds.count(Kind.NUMBER) + kinds.count(Kind.STAMP)
        part = values / max(1, len(kinds) - kinds.count(Kind.MISSING))
        share += 0.6 * part if dialect.separator == " " and part < 1 else part  # spaces also divide any text
        count += values
    return round(share, 6), count


def _decimal_commas(dialect: Dialect, lines: list[str]) -> Dialect | None:
    """Is ``0,813`` one number or two? The digits after the comma tell: a column has no leading zeros, and
    follows its neighbours in time, whereas a fraction does neither."""
    above: list[str] = []
    rows: list[list[str]] = []
    lines = [line for line in lines if line.strip() != "!"][:3000]
    for line in lines:
        cells = dialect.split(line)
        cells = cells[1:] if ARROW in line else cells
        if cells and all(kind_of(cell) is Kind.NUMBER for cell in cells):
            rows.append(cells)
        elif not rows:
            above = cells
    rows = rows[:-1] if len(rows) > 3 else rows  # the last may be cut short
    width = max(map(len, rows), default=0)
    full = [row for row in rows if len(row) == width]
    if width % 2 or len(rows) < len([line for line in lines if line.strip(", ")]) / 4 or not full:
        return None
    wholes, fractions = ([cell for row in full for cell in row[side::2]] for side in (0, 1))
    if not all(re.fullmatch(r"[-+−]?(0|[1-9][\d.]{0,11})", cell) for cell in wholes):
        return None
    if width == 2 and all(re.fullmatch(r"\d{3}\.\d+", cell) for cell in fractions) and len(full) < len(rows):
        return replace(dialect, separator="\t")  # commas between thousands
    if not all(re.fullmatch(r"\d{1,20}([eE][-+]?\d+)?( ?[^\W\d]{1,2})?", cell) for cell in fractions):
        return None
    if any(re.fullmatch(r"[-+−]?\d+\.(\d{0,2}|\d{4,})|[-−]?0\..*", cell) for cell in wholes):
        return None
    certain = "-0" in wholes or any(re.match(r"0\d|.*[^\d]", cell) for cell in fractions)
    if width > 2:
        return replace(dialect, paired=True) if certain and len(full) == len(rows) else None
    has_two_names = len(above) == 2 and all(map(is_known, above))
    if not certain and len(full) < 0.2 * len(rows) and min(len(whole) for whole in wholes) > 1:
        return None  # a second value now and then, such as the heart rate
    if certain or len(full) < 0.9 * len(rows) or (not has_two_names and _is_fraction(wholes, fractions)):
        return replace(dialect, separator="\t")
    return None


def _is_fraction(wholes: list[str], fractions: list[str]) -> bool:
    left, right = (
        np.array([float(re.sub(r"[−.]", "", cell)) for cell in side]) for side in (wholes, fractions)
    )
    if any(
        len(x) > 2 and (np.diff(x) >= 0).all() and len(set(x)) > max(3, len(x) / 50) for x in (left, right)
    ):
        return False  # a counter or a clock
    if np.abs(left).max() < 10:
        return True
    counts_up = (
        np.mean(np.diff(left) == 1) > 0.7 or np.mean(np.diff(right) == 1) > 0.7 if len(left) > 1 else False
    )
    return not counts_up and bool(len(right) < 3 or np.diff(right).var() > 1.2 * right.var())
