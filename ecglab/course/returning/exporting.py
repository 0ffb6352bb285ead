"""Write ``marks.csv`` and ``feedback.zip``, and say who is not in them."""

from collections.abc import Callable
from pathlib import Path

from ecglab.course import files, names
from ecglab.course.folder import Course
from ecglab.course.returning import feedback
from ecglab.course.returning.filling import SHEETS, fill_in
from ecglab.course.returning.parcel import Choices
from ecglab.course.returning.plain import plain_table
from ecglab.course.returning.totals import Student, students_of
from ecglab.course.sheets.listing import Listing, platform_listing
from ecglab.course.sheets.table import Table
from ecglab.errors import FormatError, InputError


def export(
    course: Course,
    lesson: str,
    sheet: Path | None,
    out: Path,
    choices: Choices,
    say: Callable[[str], None] = print,
) -> None:
    out, sheet = out.expanduser(), sheet and sheet.expanduser()
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file. Name a folder for marks.csv and feedback.zip.")
    if sheet and sheet.resolve() == (out / "marks.csv").resolve():
        raise InputError(f"{sheet} would be overwritten by its own export. Choose another --out.")
    with course.locked():
        students = students_of(course, lesson, choices.checked_only, say)
        if not students[0].most:
            raise InputError(f"{lesson} has no points to export.")
        spellings = {word for student in students for word in student.name.split()}
        table = Table.read(sheet, spellings) if sheet else None
        listing = platform_listing(table) if table else None
        _check_platform(students, table, listing, lesson)
        if listing:
            parcel = fill_in(course, lesson, students, listing, choices)
        else:
            parcel = plain_table(course, lesson, students, table, choices)
    contents = {out / "marks.csv": parcel.marks, out / "feedback.zip": feedback.zipped(parcel.files)}
    in_the_way = [
        path.name for path, content in contents.items() if path.exists() and path.read_bytes() != content
    ]
    if in_the_way and not choices.force:
        raise InputError(
            f"{out} already holds another {' and '.join(in_the_way)}. Nothing was written. "
            "Choose another --out, or add --force to replace it."
        )
    for path, content in contents.items():
        files.write(path, content)
    say(parcel.heading)
    for what, whom in parcel.remarks.items():
        if whom:
            say(f"{what} ({len(whom)}): {'; '.join(whom)}.")
    say(f"Marks:    {out / 'marks.csv'}, {names.counted(parcel.count, 'mark')}")
    say(f"Feedback: {out / 'feedback.zip'}, {names.counted(len(parcel.files), 'file')}")
    if parcel.advice:
        say(parcel.advice)


def _check_platform(
    students: list[Student], table: Table | None, listing: Listing | None, lesson: str
) -> None:
    systems = {owner.system for student in students if student.result for owner in student.owners}
    ours = sorted(systems & SHEETS.keys())
    if listing and systems - {"file"} == {"anonymous"}:
        raise InputError(
            f"{lesson} was downloaded anonymously, and no sheet has those names. "
            "Leave SHEET out, for a plain table of marks to enter in SpeedGrader."
        )
    if table and listing and not listing.entries:
        raise FormatError(f"{table.name} lists nobody.")
    if table and ours and (not listing or listing.system not in ours):
        needs = {
            "moodle": "with a column like `Participant 4821`, and the grade beside its maximum",
            "canvas": "with the columns Student, ID and Section",
        }
        raise FormatError(
            f"{lesson} came from {ours[0].title()}, but {table.name} is not {SHEETS[ours[0]]}, {needs[ours[0]]}. "
            "Download that, or leave SHEET out for a plain table."
        )
