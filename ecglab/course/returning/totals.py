"""Each student's total for a lesson, or why they have none yet."""

from collections.abc import Callable
from dataclasses import dataclass

import nbformat

from ecglab.course import files
from ecglab.course.folder import Course
from ecglab.course.handins.intake import NO_NOTEBOOK
from ecglab.course.handins.owners import Owner
from ecglab.course.handins.roster import Roster
from ecglab.course.marks import Marks, total
from ecglab.course.records import Record
from ecglab.course.releasing import source_version
from ecglab.course.reports.pages import Result
from ecglab.course.reports.publishing import publish
from ecglab.course.reports.sheet import Sheet
from ecglab.course.verdicts import is_check
from ecglab.errors import EcglabError, InputError

UNMARKED = "A written answer has no mark yet"
NOT_GRADED = "Not graded; run `ecglab course grade` again"
NOT_A_MARK = "What is typed in grades.csv is not a mark"
OTHER_WORK = "Handed in something other than a notebook; type their score in grades.csv"
ABSENT = "Nothing handed in"


@dataclass(frozen=True)
class Student:
    name: str  #: their row's
    owners: list[Owner]  #: what the platforms call them
    ids: set[str]  #: from the class list
    record: Record
    result: Result | None  #: None if they are not in the gradebook
    total: float | None
    most: float
    waiting: str = ""  #: why there is no total


def students_of(course: Course, lesson: str, checked_only: bool, say: Callable[[str], None]) -> list[Student]:
    """What has been typed into ``grades.csv`` or Formgrader since the last run counts, and reaches the pages."""
    roster = Roster(course, lesson)
    recorded = {name: roster.records.load(name) for name in roster.records.students()}
    versions = {record.source for record in recorded.values() if record.graded and record.source}
    versions.add(files.read_json(course.private / "released.json").get(lesson, ""))
    nothing = InputError(f"Nothing has been graded for {lesson}. Run `ecglab course grade` first.")
    if not course.file("release", lesson).exists():
        raise nothing
    with course.gradebook() as book:
        marks = Marks(book, lesson, nbformat.read(course.file("release", lesson), 4))
        graded = marks.students()
        if not graded:
            raise nothing
        if versions != {source_version(course, lesson)}:
            raise InputError(
                f"{lesson} has been edited since it was graded. Run `ecglab course grade DIR {lesson}` first."
            )
        if not publish(course, lesson, marks, say).complete:
            raise EcglabError("Nothing was exported, since marks typed into grades.csv could be missed.")
        sheet, everyone = Sheet(course, lesson, say), dict.fromkeys([*graded, *recorded, *roster.absent])
        owners = roster.owners(everyone)
        most = sum(
            float(cell.metadata.nbgrader.points) for cell in marks.cells if is_check(cell) or not checked_only
        )
        students = []
        for name in everyone:
            record, typed, result = recorded.get(name, Record(name)), sheet.typed_score(name), None
            if name in graded:
                result = Result(name, marks.of(name), marks.comments(name), record.notes, typed)
            waiting = _waiting(
                record if name in recorded else None, result, typed, sheet.unusable(name), checked_only
            )
            earned = (
                typed
                if result is None
                else result.checked[0] + (0 if checked_only else total(result.written)[0])
            )
            theirs = [owner for owner, row in owners if row == name]
            students.append(
                Student(
                    name, theirs, roster.ids(name), record, result, None if waiting else earned, most, waiting
                )
            )
    return students


def _waiting(
    record: Record | None, result: Result | None, typed: float | None, unusable: list[str], checked_only: bool
) -> str:
    if "score" in unusable or (unusable and not checked_only):
        return NOT_A_MARK
    if result is None:
        return "" if typed is not None else NOT_GRADED if record else ABSENT
    unchecked = any(mark.score is None for mark in result.marks if mark.automatic)
    if typed is None and (unchecked or (record and not record.graded)):
        return NOT_GRADED
    by_hand = typed is not None or any(mark.by_hand for mark in result.marks)
    if (
        record
        and not record.upload
        and not by_hand
        and any(NO_NOTEBOOK in note for note in record.upload_notes)
    ):
        return OTHER_WORK
    return UNMARKED if result.unmarked and not checked_only else ""
