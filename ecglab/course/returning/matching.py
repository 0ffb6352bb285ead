"""Which line of a platform's sheet is which student of the course. Where that is not certain, it is nobody's."""

from collections import defaultdict
from dataclasses import dataclass, field

from ecglab.course import names
from ecglab.course.handins.owners import Owner, is_blind
from ecglab.course.returning.totals import Student
from ecglab.course.sheets.listing import Entry, Listing
from ecglab.errors import InputError

NOT_IN_COURSE, NOT_IN_SHEET = "In the sheet, but not in the course", "In the course, but not in the sheet"


@dataclass
class Matching:
    pairs: dict[Entry, Student] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(
        default_factory=lambda: defaultdict(list)
    )  #: what to say, and of whom


def match(students: list[Student], listing: Listing, lesson: str) -> Matching:
    """By the platform's number where the course has one, and otherwise by an address or a name that only one has."""
    found, claims = Matching(), defaultdict(list)
    numbered = [student for student in students if _numbers(student, listing)]
    by_number = (
        _moodle(numbered, listing, lesson, found)
        if listing.system == "moodle"
        else _canvas(numbered, listing, found)
    )
    for entry, student in by_number:
        claims[entry].append(student)
    for student in (student for student in students if not _numbers(student, listing)):
        entries = _by_name(student, listing)
        if len(entries) == 1:
            claims[entries[0]].append(student)
        elif entries:
            found.remarks["Left as it was, since several in the sheet have this name"].append(student.name)
    for entry, rivals in claims.items():
        rivals = [student for student in rivals if student.result or student.total is not None] or rivals[:1]
        if len({student.name for student in rivals}) > 1:
            both = " and ".join(student.name for student in rivals)
            found.remarks["Left as it was, since the course has two rows for them"].append(
                f"{entry} ({both})"
            )
            continue
        found.pairs[entry] = rivals[0]
        if rivals[0].result and not _numbers(rivals[0], listing):
            same = "" if rivals[0].name == entry.name else f" as {entry}"
            found.remarks["Matched by name or address, having no number of the platform's"].append(
                rivals[0].name + same
            )
    if listing.system and not found.remarks and not any(student.result for student in found.pairs.values()):
        raise InputError(
            f"Nobody who handed in {lesson} is in {listing.table.name}. Is it the sheet of this class?"
        )
    placed = {student.name for rivals in claims.values() for student in rivals}
    placed |= {name for whom in found.remarks.values() for name in whom}
    found.remarks[NOT_IN_COURSE] = [str(entry) for entry in listing.entries if entry not in claims]
    found.remarks[NOT_IN_SHEET] = [student.name for student in students if student.name not in placed]
    return found


def _numbers(student: Student, listing: Listing) -> list[Owner]:
    return [owner for owner in student.owners if owner.system == listing.system]


def _canvas(students: list[Student], listing: Listing, found: Matching) -> list[tuple[Entry, Student]]:
    """A user's number is theirs for good, whatever they are called."""
    pairs = []
    for student in students:
        owners = _numbers(student, listing)
        for entry in (
            entry for entry in listing.entries if entry.number in {owner.number for owner in owners}
        ):
            pairs.append((entry, student))
            if not any(_fits(student, owner, entry) for owner in owners):
                said = (
                    "Matched by Canvas's number under another name; check these, and mark the rest of a group"
                )
                found.remarks[said].append(f"{student.name} as {entry}")
    return pairs


def _moodle(
    students: list[Student], listing: Listing, lesson: str, found: Matching
) -> list[tuple[Entry, Student]]:
    """A number counts only with its name, since it is another person's in another assignment, or a group's."""
    if members := _groups(students, listing):
        return members
    called = [owner.name for student in students if student.result for owner in _numbers(student, listing)]
    word = names.squashed(listing.table.rows[listing.entries[0].row][listing.key]).rstrip("0123456789")

    def is_theirs(student: Student, owner: Owner, entry: Entry) -> bool:
        if any(student.ids & set(other.ids) for other in listing.entries):  # this tells namesakes apart too
            return bool(student.ids & set(entry.ids))
        nameless = not entry.name or is_blind(owner.name, called) or names.squashed(owner.name) == word
        return nameless or _fits(student, owner, entry)

    numbered = [
        (student, owner, entry)
        for student in students
        for owner in _numbers(student, listing)
        for entry in listing.entries
        if entry.number == owner.number
    ]
    pairs = [(entry, student) for student, owner, entry in numbered if is_theirs(student, owner, entry)]
    free, odd, swapped = set(listing.entries) - {entry for entry, _ in pairs}, [], False
    for student in (student for student in students if all(student is not each for _, each in pairs)):
        number_there = any(student is each for each, _, _ in numbered)
        name_there = any(_fits(student, _numbers(student, listing)[0], entry) for entry in free)
        odd += [student.name] if number_there or name_there else []
        swapped |= number_there and name_there
    if students and (swapped or len(odd) >= len(pairs)):
        whose = f"{names.some(odd)} had other numbers" if odd else "nobody has the number that they had"
        raise InputError(
            f"{listing.table.name} is not the worksheet of the assignment that {lesson} was graded from: {whose} "
            "there, and Moodle numbers participants anew in each assignment. Download that assignment's worksheet."
        )
    if odd:
        found.remarks["Left as it was, since their name and number do not agree with the sheet"] = odd
    return pairs


def _groups(students: list[Student], listing: Listing) -> list[tuple[Entry, Student]]:
    """Everyone in each group, if the hand-ins are named as a column of the worksheet names groups."""
    rows = listing.table.rows
    handed = [
        (names.squashed(owner.name), student)
        for student in students
        if student.result
        for owner in _numbers(student, listing)
    ]
    if any(name == names.squashed(entry.name) for name, _ in handed for entry in listing.entries):
        return []
    readings = [
        [
            (entry, student)
            for entry in listing.entries
            for name, student in handed
            if name == names.squashed(rows[entry.row][column])
        ]
        for column in range(listing.key + 2, listing.grades[-1][0])
    ]
    return max(readings, key=len, default=[])


def _fits(student: Student, owner: Owner, entry: Entry) -> bool:
    spellings = (owner.name, student.name, student.name.rpartition(" (")[0])
    return bool(student.ids & set(entry.ids)) or any(names.agrees(name, entry.name) for name in spellings)


def _by_name(student: Student, listing: Listing) -> list[Entry]:
    spellings = {student.name, *(owner.name for owner in student.owners)}
    ids = student.ids | set(map(names.identifier, spellings))
    return (
        [entry for entry in listing.entries if ids & set(entry.ids)]
        or list(
            dict.fromkeys(
                e for name in spellings for e in names.closest(name, listing.entries, lambda e: [e.name])
            )
        )
        or [entry for entry in listing.entries if ids & {each.partition("@")[0] for each in entry.ids}]
    )
