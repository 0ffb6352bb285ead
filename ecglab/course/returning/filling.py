"""Fill a lesson's marks into Moodle's grading worksheet or Canvas's gradebook."""

from dataclasses import replace

import nbformat

from ecglab.course import names
from ecglab.course.folder import Course
from ecglab.course.reports.pages import title
from ecglab.course.returning import feedback
from ecglab.course.returning.columns import Column, find_column
from ecglab.course.returning.matching import match
from ecglab.course.returning.parcel import Choices, Parcel
from ecglab.course.returning.totals import Student
from ecglab.course.sheets.listing import Entry, Listing
from ecglab.course.sheets.table import Table, number
from ecglab.errors import InputError

SHEETS = {"moodle": "Moodle's grading worksheet", "canvas": "Canvas's gradebook"}
_NO_NOTEBOOK = "No feedback, which Canvas takes only in place of a notebook that was uploaded to it"
_NO_NUMBER = "No feedback: Canvas needs the upload's number, so grade the download once more"
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def fill_in(
    course: Course, lesson: str, students: list[Student], listing: Listing, choices: Choices
) -> Parcel:
    matching, table = match(students, listing, lesson), listing.table
    heading = title(nbformat.read(course.file("release", lesson), 4), lesson)
    column = _on_scale(find_column(listing, lesson, heading, choices.column), table, choices)
    scale = _in_words(column, students[0].most, choices)
    parcel = Parcel(
        f"{SHEETS[listing.system]}, column {column.title!r}: {scale}.", advice=_how_to_upload(listing)
    )
    values, rows = {}, table.rows
    for entry, student in matching.pairs.items():
        who, old = _called(student, entry), rows[entry.row][column.place]
        if student.total is None:
            parcel.remarks[f"No mark. {student.waiting}"].append(who)
        elif entry.row in column.closed:
            parcel.remarks[f"Left as it was: {column.closed[entry.row]}"].append(who)
        elif student.total < 0 or (student.total > student.most and listing.system == "moodle"):
            parcel.remarks[f"No mark. The total is not between 0 and {student.most:g}"].append(who)
        else:
            parcel.count_mark(student, who)
            new = column.write(student.total, student.most, choices.scale)
            if old != new.strip() and (number(old) is None or number(old) != number(new)):
                values[entry.row] = new
                if old.strip("-"):
                    parcel.remarks["Replaces a mark in the sheet"].append(f"{who}, {old} by {new}")
        if listing.system == "moodle":
            parcel.enclose(student, feedback.for_moodle(course, lesson, student, entry))
        else:
            forgotten = not student.record.origin and any(
                owner.system == "canvas" for owner in student.owners
            )
            parcel.enclose(
                student,
                feedback.for_canvas(course, lesson, student),
                _NO_NUMBER if forgotten else _NO_NOTEBOOK,
            )
    parcel.marks = table.filled(column.place, values)
    parcel.remarks |= matching.remarks
    return parcel


def _in_words(column: Column, possible: float, choices: Choices) -> str:
    if column.steps:
        starts = zip(column.steps, (0, *choices.scale), strict=True)
        return ", ".join(f"{step.strip()} from {start:g}%" for step, start in starts)
    if column.most:
        return f"{possible:g} points count as {column.most:g}"
    return "it gives no maximum, so points are not scaled"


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
