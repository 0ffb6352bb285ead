"""Write ``marks.csv`` and ``feedback.zip``, and say who is not in them."""

import codecs
import csv
import io
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import nbformat

from ecglab.course import files, names
from ecglab.course.folder import Course
from ecglab.course.reports.pages import title
from ecglab.course.returning import feedback
from ecglab.course.returning.columns import Column, find_column
from ecglab.course.returning.matching import match
from ecglab.course.returning.totals import Student, students_of
from ecglab.course.sheets.listing import Entry, Listing, class_list, platform_listing
from ecglab.course.sheets.table import Table, number
from ecglab.errors import FormatError, InputError
from ecglab.escaping import as_text

_SHEETS = {"moodle": "Moodle's grading worksheet", "canvas": "Canvas's gradebook"}
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


@dataclass(frozen=True)
class Choices:
    column: str | None = None  #: its title
    out_of: float | None = None  #: the platform's maximum, where the sheet gives none
    scale: tuple[float, ...] = ()  #: the percentage at which each step of a scale begins, after the lowest
    checked_only: bool = False
    force: bool = False  #: replace files that are in the way


@dataclass
class _Parcel:
    heading: str
    marks: bytes = b""
    count: int = 0  #: of marks
    files: list[feedback.File] = field(default_factory=list)
    remarks: dict[str, list[str]] = field(
        default_factory=lambda: defaultdict(list)
    )  #: what to say, and of whom
    advice: str = ""

    def add(self, student: Student, file: feedback.File | None, why_not: str) -> None:
        if file:
            self.files.append(file)
        elif student.result:
            self.remarks[why_not].append(student.name)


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
            parcel = _fill_in(course, lesson, students, listing, choices)
        else:
            parcel = _plain_table(course, lesson, students, table, choices)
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
    ours = sorted(systems & _SHEETS.keys())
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
            f"{lesson} came from {ours[0].title()}, but {table.name} is not {_SHEETS[ours[0]]}, {needs[ours[0]]}. "
            "Download that, or leave SHEET out for a plain table."
        )


def _fill_in(
    course: Course, lesson: str, students: list[Student], listing: Listing, choices: Choices
) -> _Parcel:
    matching, table = match(students, listing, lesson), listing.table
    heading = title(nbformat.read(course.file("release", lesson), 4), lesson)
    column = _on_scale(find_column(listing, lesson, heading, choices.column), table, choices)
    if column.steps:
        scale = ", ".join(
            f"{step} from {start:g}%" for step, start in zip(column.steps, (0, *choices.scale), strict=True)
        )
    else:
        scale = (
            f"{students[0].most:g} points count as {column.most:g}"
            if column.most
            else "it gives no maximum, so points are not scaled"
        )
    parcel, values, rows = (
        _Parcel(f"{_SHEETS[listing.system]}, column {column.title!r}: {scale}."),
        {},
        table.rows,
    )
    for entry, student in matching.pairs.items():
        who, old = _called(student, entry), rows[entry.row][column.place]
        if student.total is None:
            parcel.remarks[f"No mark. {student.waiting}"].append(who)
        elif entry.row in column.closed:
            parcel.remarks[f"Left as it was: {column.closed[entry.row]}"].append(who)
        elif student.total < 0 or (student.total > student.most and listing.system == "moodle"):
            parcel.remarks[f"No mark. The total is not between 0 and {student.most:g}"].append(who)
        else:
            new = column.write(student.total, student.most, choices.scale)
            parcel.count += 1
            if old != new and (number(old) is None or number(old) != number(new)):
                values[entry.row] = new
                parcel.remarks["Replaces a mark in the sheet"] += (
                    [f"{who}, {old} by {new}"] if old.strip("-") else []
                )
            if (
                student.result
                and student.record.upload_notes
                and not student.record.upload
                and not student.total
            ):
                parcel.remarks["0, for a file that could not be graded"].append(who)
        if listing.system == "moodle":
            parcel.add(
                student, feedback.for_moodle(course, lesson, student, entry), "No feedback page; grade again"
            )
        else:
            why_not = "No feedback: Canvas needs the upload's number, so grade the download once more"
            parcel.add(student, feedback.for_canvas(course, lesson, student), why_not)
    parcel.marks, parcel.advice = table.filled(column.place, values), _how_to_upload(listing)
    parcel.remarks |= matching.remarks
    return parcel


def _called(student: Student, entry: Entry) -> str:
    """Their row in ``grades.csv``, and the sheet's name too where that is another, as for a member of a group."""
    alike = not entry.name or names.agrees(student.name.rpartition(" (")[0] or student.name, entry.name)
    return student.name if alike else f"{entry} ({student.name})"


def _on_scale(column: Column, table: Table, choices: Choices) -> Column:
    starts = list(choices.scale)
    if column.steps and (
        len(starts) != len(column.steps) - 1 or starts != sorted(set(starts)) or starts[-1] > 100
    ):
        example = " ".join(f"{100 * step / len(column.steps):.0f}" for step in range(1, len(column.steps)))
        raise InputError(
            f"This assignment is graded in words: {', '.join(column.steps)}. Give the percentage at which each "
            f"after the first begins, in rising order, as in `--scale {example}`."
        )
    if starts and not column.steps:
        raise InputError(f"--scale is for a scale in words, and {column.title!r} takes numbers.")
    if choices.out_of and (column.steps or (column.most and column.most != choices.out_of)):
        raise InputError(f"{table.name} gives a scale of its own for {column.title!r}. Leave --out-of out.")
    if column.most == 0 and not choices.out_of:
        raise InputError(
            f"{column.title!r} is worth 0 points. Give it points on the platform, or add --out-of."
        )
    return replace(column, most=column.most or choices.out_of)


def _how_to_upload(listing: Listing) -> str:
    table = listing.table
    form = f"marks.csv is in {table.encoding.upper()}, with {_SEPARATORS[table.separator]}"
    form += "." if table.from_workbook else f", as {table.name} is."
    if listing.system == "moodle":
        usual = (table.encoding, table.separator) == ("utf-8", ",")
        return 'In Moodle: "Upload grading worksheet", then "Upload multiple feedback files in a zip".' + (
            "" if usual else f" {form} Choose those in the upload form."
        )
    usual = table.encoding == "utf-8" and table.separator in ",;"
    return 'In Canvas: Grades, "Import"; then "Re-Upload Submissions" on the assignment\'s page.' + (
        ""
        if usual
        else f" {form} Canvas reads only UTF-8 with commas or semicolons: export again from its own file."
    )


def _plain_table(
    course: Course, lesson: str, students: list[Student], table: Table | None, choices: Choices
) -> _Parcel:
    """For a platform whose importer is not known. A sheet then serves only to say who is missing."""
    if choices.column or choices.scale:
        raise InputError(
            "--column and --scale need Moodle's grading worksheet or Canvas's gradebook as SHEET."
        )
    unknown = f"{table.name} is not a sheet of Moodle's or Canvas's. " if table else ""
    parcel = _Parcel(f"{unknown}marks.csv is a plain table, keyed by the platform's identifier.")
    column, text = Column(0, "total", choices.out_of or students[0].most), io.StringIO()
    writer, identifiers = csv.writer(text), [_identifier(student) for student in students]
    writer.writerow(["identifier", "student", "total", "max_total", "note"])
    for student, identifier in zip(students, identifiers, strict=True):
        total = "" if student.total is None else f"{float(column.write(student.total, student.most)):g}"
        writer.writerow(
            [as_text(identifier), as_text(student.name), total, f"{column.most:g}", student.waiting]
        )
        parcel.count += bool(total)
        parcel.remarks[f"No mark. {student.waiting}"] += [student.name] if student.waiting else []
        folder = identifier if identifiers.count(identifier) == 1 else student.name
        parcel.add(student, feedback.plain(course, lesson, student, folder), "No feedback page; grade again")
    parcel.marks = codecs.BOM_UTF8 + text.getvalue().encode()
    if table:
        found = match(students, class_list(table), lesson).remarks
        parcel.remarks |= {what: whom for what, whom in found.items() if what.startswith("In the")}
    return parcel


def _identifier(student: Student) -> str:
    """Blackboard's user name, another platform's number, or what the class list or the file's name gives."""
    for owner in student.owners:
        if owner.number:
            return owner.name if owner.system == "blackboard" else owner.number
    return (
        student.name
        if student.owners
        else min(student.ids, key=lambda each: ("@" in each, each.isdecimal(), each), default=student.name)
    )
