"""The column of a platform's sheet that takes a lesson's marks, and how a mark is written in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from ecglab.course import names
from ecglab.course.sheets.listing import Listing
from ecglab.course.sheets.table import number
from ecglab.errors import FormatError, InputError

#: Under "Grade can be changed". Moodle itself passes over a locked grade in a language that is not here.
_NO = re.compile(
    "no|nein|non|nao|nee|nej|nei|ne|nie|nem|nu|ei|hayır|tidak|khong|нет|ні|не|οχι|לא|لا|否|いいえ|아니[오요]",
    re.I,
)
#: Canvas's importer passes over these.
_TOTALS = re.compile("(Current|Final) (Score|Points|Grade)|Override (Score|Grade)")
_CANVAS_KEEPS = {"EX": "excused", "N/A": "not assigned it, or still anonymous"}
_ID = re.compile(r"\s*\((\d+)\)$")


@dataclass(frozen=True)
class Column:
    place: int
    title: str
    most: float | None  #: None where the sheet does not say
    decimal: str = "."
    steps: Sequence[str] = ()  #: of a scale in words, lowest first
    closed: dict[int, str] = field(default_factory=dict)  #: the rows that must stay as they are, and why

    def write(self, total: float, possible: float, starts: Sequence[float] = ()) -> str:
        """``starts`` is the percentage at which each step after the lowest begins."""
        if self.steps:
            return self.steps[sum(round(100 * total / possible, 6) >= start for start in starts)]
        scaled = Decimal(f"{total * self.most / possible if self.most else total:.8f}")
        return str(scaled.quantize(Decimal("0.01"), ROUND_HALF_UP)).replace(".", self.decimal)


def find_column(listing: Listing, lesson: str, title: str, asked: str | None) -> Column:
    """``title`` is the lesson's, and ``asked`` the column that the instructor named."""
    return _moodle(listing, asked) if listing.system == "moodle" else _canvas(listing, lesson, title, asked)


def _moodle(listing: Listing, asked: str | None) -> Column:
    table = listing.table.rows
    header, rows = table[listing.header], {entry.row: table[entry.row] for entry in listing.entries}
    first = next(iter(rows.values()))
    limits = dict(listing.grades)
    places = list(limits)
    # Empty identity fields beside a constant one, such as a department's number, look the same.
    named = [place for place in places if header[place].casefold() in header[limits[place]].casefold()]
    decimals = [place for place in places if not first[limits[place]].isdecimal()]
    place = _one(listing, places if asked else named or decimals or places, places, asked)
    limit, after = first[limits[place]], limits[place] + 1
    if len({number(cells[limits[place]]) for cells in rows.values()}) > 1 or (
        number(limit) is None and "\n" not in limit
    ):
        raise FormatError(
            f"{header[limits[place]]!r} in {listing.table.name} is not one number. Download the worksheet again."
        )
    closed = {
        row: "locked"
        for row, cells in rows.items()
        if any(
            _NO.fullmatch(names.squashed(cell)) or _NO.fullmatch(cell) for cell in cells[after : after + 2]
        )
    }
    if number(limit) is None:
        return Column(place, header[place], None, steps=limit.splitlines(), closed=closed)
    # Moodle takes a point in every language. An English one would read 7,50 as 7, whatever Excel made of the sheet.
    english = header[limits[place]].casefold() == "maximum grade"
    comma = not english and _has_comma([limit, *(cells[place] for cells in rows.values())])
    return Column(place, header[place], number(limit), "," if comma else ".", closed=closed)


def _canvas(listing: Listing, lesson: str, title: str, asked: str | None) -> Column:
    table = listing.table.rows
    header = table[listing.header]
    points = next(
        (row for row in table if "pointspossible" in names.squashed("".join(row[: listing.key + 1]))), None
    )
    section = [names.squashed(cell) for cell in header].index("section")
    places = [
        place
        for place in range(section + 1, len(header))
        if header[place] and not _TOTALS.search(header[place])
        if not points or not points[place] or number(points[place]) is not None  # and not "(read only)"
    ]
    # An exported assignment has its number in brackets. The columns without one are then the instructor's notes.
    likely = [place for place in places if _ID.search(header[place])]
    likely = likely or [place for place in places if points and points[place]] or places
    if not places:
        raise InputError(
            f"{listing.table.name} has no assignment. Publish one in Canvas, and export the gradebook again."
        )
    if not asked:
        ours = [names.squashed(re.sub(r"^\W*\d+", "", name)) for name in (lesson, title)]
        ours = [name for name in ours if len(name) > 7]  # "Project" is too common to go by
        named = [place for place in likely if any(name in names.squashed(header[place]) for name in ours)]
        likely = named or likely
        numbers = {int(each) for each in re.findall(r"(?<!\d)\d\d?(?!\d)", _ID.sub("", header[likely[0]]))}
        own = {int(each) for each in re.findall(r"^\d+", lesson)}
        if len(likely) == 1 and not named and numbers and not numbers & own:
            raise InputError(
                f"The only assignment in {listing.table.name} is {header[likely[0]]!r}, which does not look like "
                f'{lesson}. If it is, add --column "{header[likely[0]]}".'
            )
    place = _one(listing, places if asked else likely, likely, asked)
    cells = {entry.row: table[entry.row][place] for entry in listing.entries}
    closed = {
        row: _CANVAS_KEEPS[cell.upper()] for row, cell in cells.items() if cell.upper() in _CANVAS_KEEPS
    }
    comma = _has_comma([*(points or [])[section + 1 :], *cells.values()])
    return Column(
        place, header[place], number(points[place]) if points else None, "," if comma else ".", closed=closed
    )


def _one(listing: Listing, places: list[int], offered: list[int], asked: str | None) -> int:
    header = listing.table.rows[listing.header]
    if asked:
        spellings = {
            place: (header[place], _ID.sub("", header[place]), *_ID.findall(header[place]))
            for place in places
        }
        places = [
            place for place in places if asked.strip().casefold() in map(str.casefold, spellings[place])
        ]
    if len(places) == 1:
        return places[0]
    trouble = f"No column of marks in {listing.table.name} is called {asked!r}"
    if places:
        trouble = f"More than one column of {listing.table.name} could take these marks"
    choices = "".join(f'\n  --column "{header[place]}"' for place in places or offered)
    raise InputError(f"{trouble}. Choose one:{choices}")


def _has_comma(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[\d. ]+,\d+", cell) for cell in cells)
