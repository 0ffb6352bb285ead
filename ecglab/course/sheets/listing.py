"""Who is in a sheet: Moodle's grading worksheet, Canvas's gradebook, or any list of names."""

import re
from collections import Counter
from dataclasses import dataclass

from ecglab.course import names
from ecglab.course.sheets.table import Table, number
from ecglab.errors import FormatError

#: ``Participant 4821`` in any language.
_PARTICIPANT = re.compile(r"(?P<word>\D*(?:[a-zA-Z]{3}|[^\W -~])\D*?)\s*(?P<number>\d+)")
#: Headers, as ``names.squashed`` spells them.
_STATUS = re.compile("statu[st]|estado|stato|stav|tila|durum|статус|状态|ステータス")
_FIRST = re.compile("(first|given|fore)names?|first|vorname|prenom|voornaam|fornamn|imie|имя")
_LAST = re.compile(
    "(last|sur|family)names?|last|nachname|nomdefamille|apellidos?|cognome|achternaam|sobrenome|nazwisko|фамилия"
)
_NAME = re.compile(
    "(student|full|display|sortable)?names?|students?|nom|nombre|nome|naam|namn|navn|vollstandigername|фио|姓名|氏名"
)
_ID = re.compile(
    ".*e?mail.*|correo.*|courriel|user(name)?|login|.*(user|student|login|defined|net)id|id|.*number|studentno|matri[ck].*"
)
_NOTHING = re.compile(
    r"\W*|#?n/?a|nan|none|null|#.*[!?]|[\d.,]+e\+\d+", re.I
)  #: also a number that Excel has rounded


@dataclass(frozen=True)
class Entry:
    """A person in a sheet."""

    name: str  #: empty under blind marking
    ids: tuple[str, ...] = ()  #: what stays theirs all term: addresses, user names, student numbers
    number: str = ""  #: the platform's
    row: int = 0

    def __str__(self) -> str:
        return self.name or (self.ids[0] if self.ids else f"Participant {self.number}")


@dataclass(frozen=True)
class Listing:
    system: str  #: ``moodle``, ``canvas``, or empty for a plain list
    table: Table
    header: int  #: its row
    key: int  #: the column of the platform's numbers
    entries: list[Entry]
    grades: tuple[
        tuple[int, int], ...
    ] = ()  #: a worksheet's likely columns of marks, each with that of its maximum


def platform_listing(table: Table) -> Listing | None:
    return _canvas(table) or _moodle(table)


def class_list(table: Table) -> Listing:
    listing = platform_listing(table) or _plain(table)
    if not listing.entries:
        raise FormatError(f"{table.name} lists nobody.")
    return listing


def _grade_columns(header: list[str], rows: list[list[str]], key: int) -> list[tuple[int, int]]:
    """Each column of marks or blanks that has one maximum or scale on its right. A date always follows those."""
    titles = [names.squashed(cell) for cell in header]
    if "grade" in titles and "maximumgrade" in titles:
        return [(titles.index("grade"), titles.index("maximumgrade"))]
    found = []
    for column in range(key + 1, len(header) - 2):
        marks, limits = {row[column] for row in rows} - {""}, {row[column + 1] for row in rows}
        steps = [step.strip() for step in min(limits).splitlines()]
        in_words = len(limits) == 1 and len(steps) > 1 and marks <= set(steps)
        in_numbers = len(set(map(number, limits))) == 1 and None not in map(number, (marks - {"-"}) | limits)
        found += [(column, column + 1)] if in_words or in_numbers else []
    return found


def _canvas(table: Table) -> Listing | None:
    """Canvas does not translate these headers."""
    rows = table.rows
    headers = [(place, [names.squashed(cell) for cell in row]) for place, row in enumerate(rows[:20])]
    headers = [
        each
        for each in headers
        if {"id", "section"} <= set(each[1]) and {"student", "lastname"} & set(each[1])
    ]
    if not headers:
        return None
    header, titles = headers[0]
    key = titles.index("id")
    called = [i for i, title in enumerate(titles[: key + 1]) if title in ("student", "lastname", "firstname")]
    known = [i for i, title in enumerate(titles) if title in ("sisuserid", "sisloginid")]
    entries = [
        Entry(
            _name([row[i] for i in called], ", "),
            _ids([row[i] for i in known]),
            names.identifier(row[key].strip('="')),
            place,
        )
        for place, row in enumerate(rows)
        if place > header and row[key] and row != rows[header]
    ]
    return Listing("canvas", table, header, key, entries)


def _moodle(table: Table) -> Listing | None:
    """Every header is translated, so the columns are known by what they hold."""
    rows = table.rows
    for key in range(len(rows[0])):
        matches = {
            place: match for place, row in enumerate(rows) if (match := _PARTICIPANT.fullmatch(row[key]))
        }
        word = next(iter(Counter(match["word"] for match in matches.values()).most_common(1)), ("",))[0]
        places = [place for place, match in matches.items() if match["word"] == word]
        above = [place for place in range(places[0] if places else 0) if sum(map(bool, rows[place])) > 2]
        header, theirs = rows[above[-1]] if above else [], [rows[place] for place in places]
        if not above or not (grades := _grade_columns(header, theirs, key)):
            continue
        called = _name_column(header, theirs, key, grades[-1][0])
        about = [i for i in range(len(header)) if i != key and _tells_apart([row[i] for row in theirs])]
        entries = [
            Entry(
                "" if called is None else row[called],
                _ids([row[i] for i in about]),
                names.identifier(matches[place]["number"]),
                place,
            )
            for place, row in zip(places, theirs, strict=True)
        ]
        return Listing("moodle", table, above[-1], key, entries, tuple(grades))
    return None


def _name_column(header: list[str], rows: list[list[str]], key: int, grade: int) -> int | None:
    """Names follow the identifier. Under blind marking the status does, in which many rows are alike."""
    titles = [names.squashed(cell) for cell in header]
    if titled := [place for place, title in enumerate(titles) if _NAME.fullmatch(title)]:
        return titled[0]
    if grade <= key + 1 or _STATUS.fullmatch(titles[key + 1]):
        return None
    different = len({row[key + 1] for row in rows})
    repeats = different < len(rows) if grade == key + 2 else 2 * different <= len(rows) > 3
    return None if repeats else key + 1


def _plain(table: Table) -> Listing:
    rows = [row for row in table.rows if any(row) and not (row[0].startswith("# ") and not any(row[1:]))]
    titled = [
        place
        for place, row in enumerate(rows[:10])
        if any(
            kind.fullmatch(names.squashed(cell))
            for cell in row
            if "@" not in cell
            for kind in (_FIRST, _LAST, _NAME, _ID)
        )
    ]
    if not titled and any(
        _tells_apart(column[1:]) and not _is_id(column[0]) for column in map(list, zip(*rows, strict=True))
    ):
        titled = [0]  # in a language that is not listed above
    titles = [names.squashed(cell) for cell in rows[titled[0]]] if titled else [""] * len(rows[0])
    rows = [row for row in rows[titled[0] + 1 :] if row != rows[titled[0]]] if titled else rows
    rows = [list(row) for row in dict.fromkeys(map(tuple, rows))]
    columns = [[row[i] for row in rows] for i in range(len(titles))]

    def headed(kind: re.Pattern[str]) -> list[int]:
        return [i for i, title in enumerate(titles) if kind.fullmatch(title)]

    called = [*headed(_FIRST), *headed(_LAST)][:2]
    if len(called) < 2:  # "Prénom, Nom" and "Nombre, Apellidos" have one half under the plain word for a name
        called = [*headed(_FIRST), *headed(_NAME)[:1], *headed(_LAST)]
    known = [
        i for i, cells in enumerate(columns) if _tells_apart(cells) or (i in headed(_ID) and _distinct(cells))
    ]
    if not called:
        texts = [
            i
            for i, cells in enumerate(columns)
            if i not in known and any(re.search(r"[^\W\d]", c) for c in cells)
        ]
        halves = len(texts) > 1 and sum(" " in cell for cell in columns[texts[0]]) < len(rows) / 2
        called = texts[: 2 if halves else 1]
    entries = [Entry(_name([row[i] for i in called], " "), _ids([row[i] for i in known])) for row in rows]
    return Listing(
        "",
        table,
        0,
        0,
        [entry for entry in entries if names.words(str(entry.name or entry.ids)) not in ([], ["total"])],
    )


def _tells_apart(cells: list[str]) -> bool:
    """Whether a column holds addresses or student numbers."""
    return _distinct(cells) and all(_is_id(cell) for cell in cells if cell)


def _distinct(cells: list[str]) -> bool:
    return len(set(cells) - {""}) == len(cells) - cells.count("") > 0


def _is_id(cell: str) -> bool:
    return bool(re.fullmatch(r"\S+@\S+|#?[\w-]*\d{4}[\w-]*", cell)) and not re.match(r"\d{4}-\d\d-\d\d", cell)


def _ids(cells: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names.identifier(cell) for cell in cells if not _NOTHING.fullmatch(cell)))


def _name(cells: list[str], joint: str) -> str:
    """Canvas writes a name that begins with = as a formula that gives it."""
    return joint.join(re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells if cell)
