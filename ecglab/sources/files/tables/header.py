"""What the lines above a table say: the names and units of its columns, and its sampling rate.

Nothing else is taken from them, so a person's name or birth date goes no further than this module.
"""

import re
from dataclasses import dataclass, field

from ecglab.sources.files.ledger import is_filler
from ecglab.sources.files.limits import MOST_COLUMNS
from ecglab.sources.files.privacy import IDENTIFIER, PERSONAL_KEY
from ecglab.sources.files.tables.cells import Kind, kind_of
from ecglab.sources.files.tables.dialect import SEPARATORS, Dialect
from ecglab.sources.files.tables.layout import Layout
from ecglab.sources.files.tables.table import SAMPLES
from ecglab.sources.files.tables.words import (
    is_known,
    is_measure,
    is_unit,
    names_index,
    names_interval,
    names_time,
    split_unit,
    usual_words,
)
from ecglab.sources.files.units import millivolts_per, plain, seconds_per, words

LONGEST_LINE = 4000  #: characters of a line that are looked at
_N = r"(?<![\d.])(?P<n>\d{1,9}(?:[.,]\d{1,20})?(?:e[-+]?\d{1,2})?)"
_GLUE = r"[\s:=,;|\"']{0,12}"
_RATE_KEY = (
    r"sampl\w*[ _-]?(?:rate|freq\w*)|sampled at|\b(?:fs|srate|sfreq)|abtast\w+|messrate|echantillonnage"
    r"|muestreo|campionamento|amostragem|дискретизации|采样频?率|取樣頻?率|サンフ\w*(?:レート|周波数)"
)
_STEP_KEY = r"(?:sampl\w*[ _-]?(?:interval|period)|^\W*interval|\bdt|delta[ _]?[tx]|time[ _]?step)"
_RATES = (
    re.compile(rf"(?:{_RATE_KEY})[ _]?[(\[]?(?P<before>k?hz)?[)\]]?{_GLUE}{_N}{_GLUE}(?P<unit>k?hz)?"),
    re.compile(rf"{_N} ?(?:samples? ?(?:/|per) ?s|sps\b)(?P<before>)(?P<unit>)"),
)
_STEPS = (
    re.compile(rf"{_STEP_KEY} ?(?:[(\[](?P<before>\w+)[)\]])?{_GLUE}{_N}{_GLUE}(?P<unit>[^\W\d]+)?"),
    re.compile(rf"{_N} ?(?P<unit>[^\W\d]+) ?/ ?sample(?P<before>)"),
    re.compile(
        rf"(?:^\W*|\(){_N} (?P<unit>sec)\b[)'\",;\t](?P<before>)"
    ),  # under PhysioBank's "sample interval"
)
_HERTZ = re.compile(rf"(?<![-–]){_N}{_GLUE}(?P<unit>k?hz|h?ertz|hercios|гц|герц|赫兹?|ヘルツ)(?![a-z])")
_NOT_THE_RATE = re.compile(
    r"filt|notch|mains|cut|pass|band|line|netz|hum|\b[lh]pf?\b|\d ?(-|–|to) ?\d+ ?k?hz"
)
#: As in ``Values in microvolts`` or ``Unit: mV``.
_UNIT_KEY = r"(?:unit|einheit|unidad|eenheid|единиц)[^:=,;\t]{0,20}[:=,;\t]\W{0,4}?"
_UNIT_SAID = re.compile(rf"(?:\b(?:in|en) |{_UNIT_KEY})([\w\ufffd]{{1,12}})\b", re.IGNORECASE)

#: Two words that are one name, the surest first.
_PHRASES = (
    r"[^(\[]*[(\[][^)\]]* [^(\[]*[)\]]|.* [(\[].*",
    r"elapsed time|sample (#|interval.*|index)|heart rate.*",
    r"\S+ (i{1,3}|\d\d?)( .*)?|(lead|ecg) .*",
    r".* ([muμ]?v|m?s)",
)


@dataclass
class Header:
    """One name and unit for each column, empty where there is none."""

    names: list[str]
    units: list[str]
    format: str = "text table"
    fs: float | None = None
    hinted_fs: float | None = None
    scales: dict[int, tuple[float, float]] = field(default_factory=dict)  #: column: (zero, units per count)
    skip: int = 0  #: rows of numbers that still belong to the header
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  #: the lines that were understood


def read_header(lines: list[str], layout: Layout) -> Header:
    """Read the ``lines`` above a table."""
    lines = [line[:LONGEST_LINE] for line in lines if not is_filler(line)]
    width = len(layout.kinds)
    names, units, used = _names_and_units(lines, layout)
    if layout.dialect.labels:
        numeric = [i for i, kind in enumerate(layout.kinds) if kind is Kind.NUMBER]
        if len(numeric) == len(layout.dialect.labels):
            names = [dict(zip(numeric, layout.dialect.labels, strict=True)).get(i, "") for i in range(width)]
    header = Header([], [], fs=stated_rate(lines), hinted_fs=_hinted_rate(lines))
    said = {line: _stated_unit(line) for line in lines if line not in used}
    for label, below, beside in zip(names, units, layout.units, strict=True):
        name, unit = split_unit(IDENTIFIER.sub("", label))
        unit = below if is_measure(below) else unit or below or beside
        for line, (other, about) in said.items():
            if other and unit in ("", other) and _applies(other, about, name, len(layout.usual)):
                unit = other
                used.add(line)
        header.names.append(name if len(layout.usual) > 1 else usual_words(name))
        header.units.append(unit)
    rate = header.fs or header.hinted_fs
    read_rate = stated_rate if header.fs else _hinted_rate
    header.used = used | {line for line in lines if rate and read_rate([line]) == rate}
    return header


def stated_rate(lines: list[str]) -> float | None:
    """The sampling rate that any of the lines states, outright or as the time between samples."""
    texts = [re.sub(r"\s{2,}", " ", plain(line)) for line in lines]
    for match in (m for pattern in _RATES for text in texts if (m := pattern.search(text))):
        return _hertz(match["n"], match["unit"] or match["before"] or "") or None
    for match in (m for pattern in _STEPS for text in texts if (m := pattern.search(text))):
        unit = seconds_per(match["unit"] or match["before"] or "")
        if unit and (step := float(match["n"].replace(",", "."))):
            return rate_of_step(step * unit)
    return None


def rate_of_step(seconds: float) -> float:
    """Undo the rounding of a printed step: 0.002778 s means 360 Hz."""
    rate = 1 / seconds
    return float(round(rate)) if rate < 1e9 and abs(round(rate) / rate - 1) < 2e-4 else rate


def _hinted_rate(lines: list[str]) -> float | None:
    texts = [text for text in map(plain, lines) if not _NOT_THE_RATE.search(text)]
    rates = {_hertz(match["n"], match["unit"]) for text in texts for match in _HERTZ.finditer(text)}
    rates = {rate for rate in rates if 100 <= rate <= 100_000}
    return rates.pop() if len(rates) == 1 else None


def _hertz(number: str, unit: str) -> float:
    value = float(number.replace(",", "."))
    is_grouped = re.fullmatch(r"1?\d[.,]\d{3}", number)  # nobody samples an ECG at 1.000 Hz
    return value * 1000 if unit == "khz" or is_grouped else value


def _stated_unit(line: str) -> tuple[str, str]:
    """The unit in a line such as ``Unit: mV`` or ``RR intervals in ms``, and the words before it."""
    found = [
        m for m in _UNIT_SAID.finditer(line[:200]) if is_measure(m[1]) or words(m[1]) in (SAMPLES, "index")
    ]
    if len(found) != 1 or re.search(r"\d|/", line[found[0].end() :]):
        return "", ""
    return found[0][1] if is_measure(found[0][1]) else SAMPLES, line[: found[0].start(1)]


def _applies(unit: str, about: str, name: str, columns: int) -> bool:
    """Whether a unit that a line states, after the words ``about``, is that of the column ``name``."""
    if re.search(
        r"gain|scale|range|resolution|offset|threshold|duration|length|window|sampl\w* ", words(about) + " "
    ):
        return False
    if millivolts_per(unit):
        return not (names_time(name) or names_index(name) or names_interval(name))
    if columns == 1:
        return True
    return names_time(name) if names_time(about) else names_interval(name)


def _names_and_units(lines: list[str], layout: Layout) -> tuple[list[str], list[str], set[str]]:
    """Of the last few lines, the nearest that labels the columns, a row of units next to it, and those lines."""
    sources = {}
    names = units = blank = [""] * len(layout.kinds)
    for line in reversed(lines[-4:]):
        cells = _cells(line, layout)
        if cells is None:
            continue
        filled = [cell for cell in cells if cell]
        known = sum(map(is_known, filled))
        numbers = [cell for cell in filled if kind_of(cell) is Kind.NUMBER]
        labelled = sum(bool(cells[i]) for i in layout.usual)
        if units is blank and _is_unit_row([cells[i] for i in layout.usual if cells[i]]):
            units = [cell.strip("()[] ") if not re.search(r"\d|:", cell) else "" for cell in cells]
            sources["units"] = line
        elif numbers or labelled < max(1, len(layout.usual) - 1) or _is_detail(filled, line, layout):
            continue
        elif (names is blank and (known or labelled > 1)) or (
            known > sum(map(is_known, filter(None, names)))
        ):
            names, sources["names"] = cells, line
    return names, units, set(sources.values())


def _is_unit_row(cells: list[str]) -> bool:
    return bool(cells) and (all(map(is_unit, cells)) or sum(map(is_measure, cells)) >= 2)


def _is_detail(cells: list[str], line: str, layout: Layout) -> bool:
    """Whether a line is a title, or a key and its value such as ``Name,Ada``, that happens to fit."""
    if PERSONAL_KEY.search(words(cells[0])) or cells[0].endswith((":", "=")):
        return not (len(cells) > 2 and any(map(is_known, cells[1:]))) and not names_time(cells[0])
    if (
        not any(map(is_known, cells))
        and re.fullmatch(r"\W*([^\W\d]+,? ){1,2}[^\W\d]+\W*", line)
        and line.istitle()
    ):
        return True  # more like a person than like two or three columns
    is_title = len(cells) == 1 and len(layout.usual) > 1 and line.lstrip("\"'#% ").startswith(cells[0])
    unit, about = _stated_unit(line)
    return is_title or bool(stated_rate([line])) or bool(unit and re.search(r"[:=,;\t]\W*$", about))


def _cells(line: str, layout: Layout) -> list[str] | None:
    """One cell for each column, or None if the line does not divide so."""
    width = len(layout.kinds)
    line = re.sub(r"^\s*(#+|%+|//) ?(?![\t,;])", "", line)
    own = layout.dialect
    cells = (
        _spaced(line, width)
        if own.separator == " "
        else Dialect(own.separator, wrapped=own.wrapped).split(line)
    )
    if len(cells) == 1 and width > 1:  # a header may have a separator of its own
        others = (Dialect(separator).split(line) for separator in SEPARATORS[:-1])
        cells = next((other for other in others if len(other) == width and any(map(is_known, other))), cells)
    if width == 1 and re.search(r"[,;]", cells[0].rstrip(",;")) and not split_unit(cells[0])[1]:
        return None
    cells = ["" if kind_of(cell) is Kind.STAMP else cell for cell in cells]
    is_too_long = len(cells) > width and (
        own.separator == " " or sum(map(is_known, cells[:width])) < min(2, width)
    )
    return None if is_too_long or not any(cells[:width]) else (cells + [""] * width)[:width]


def _spaced(line: str, width: int) -> list[str]:
    """Names may hold the very spaces that separate them."""
    line = line.strip()
    for cells in (re.split(r"\s{2,}|\t", line), re.split(r"(?<=[)\]])\s+", line), Dialect(" ").split(line)):
        if len(cells) == width:
            return [cell.strip("\"' ") for cell in cells]
    for belongs_together in _PHRASES:
        for i in range(min(len(cells), 2 * MOST_COLUMNS) - 1, 0, -1):
            if len(cells) > width and re.fullmatch(belongs_together, plain(f"{cells[i - 1]} {cells[i]}")):
                cells[i - 1 : i + 1] = [f"{cells[i - 1]} {cells[i]}"]
    return cells
