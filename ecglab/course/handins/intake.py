"""Choose the file that counts for each student, and keep it in the course."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ecglab.course import files
from ecglab.course.folder import Course
from ecglab.course.handins import naming
from ecglab.course.handins.naming import Attempt
from ecglab.course.handins.reading import Cell, Handed, read_notebook
from ecglab.course.handins.repair import Template, repair
from ecglab.course.handins.uploads import open_uploads, unzipped
from ecglab.course.lessons import Lesson, all_lessons
from ecglab.course.records import Record, Records
from ecglab.errors import FormatError, InputError
from ecglab.progress_bar import progress_bar

MOST_ATTEMPTS = 50
_KEPT = "The last upload was not used"


@dataclass(frozen=True)
class _Usable:
    rank: tuple[object, ...]
    attempt: Attempt
    content: bytes
    notes: list[str]


def take_in(course: Course, lesson: str, template: Template, path: Path, warn: Callable[[str], None]) -> None:
    """Record every hand-in in an export. A student who is not in it keeps their earlier one."""
    records, roster = Records(course, lesson), course.private / "students.json"
    with open_uploads(path, warn) as uploads:
        owners = naming.by_owner(uploads, lesson, course.lessons)
        if not owners:
            raise InputError(f"{path} holds no hand-ins: no .ipynb file, and no Moodle or Canvas export.")
        known = files.read_json(roster)
        students = naming.student_names(owners, lesson, known)
        files.write_json(roster, known)
        attempts: dict[str, list[Attempt]] = {}
        for owner, theirs in owners.items():
            attempts.setdefault(students[owner], []).extend(theirs)
        for student, theirs in progress_bar(attempts.items(), "Reading", unit=" hand-ins"):
            _take_one(records, records.load(student), theirs, lesson, template)


def identify(cells: list[Cell]) -> tuple[Lesson | None, int]:
    """The built-in lesson that these cells are most like, and how many of its cells they hold."""
    likeness = {lesson: built_in(lesson).likeness(cells) for lesson in all_lessons()}
    best = max(likeness, key=lambda lesson: likeness[lesson])
    return (best if likeness[best] else None), likeness[best]


@cache
def built_in(lesson: Lesson) -> Template:
    import nbformat

    exists = lesson.student_copy.exists()
    return Template(nbformat.read(lesson.student_copy, 4) if exists else lesson.student_notebook())


def _take_one(
    records: Records, record: Record, attempts: list[Attempt], lesson: str, template: Template
) -> None:
    best, count, refusals = None, 0, list[str]()
    for attempt in _notebooks(attempts, refusals):
        try:
            content = attempt.upload.read()
            handed = _of_this_lesson(content, lesson, template)
        except FormatError as error:
            refusals.append(f"{attempt.upload.name}: {error}")
            continue
        count += 1
        answered = repair(handed.cells, template).answered if len(attempts) > 1 or count > 1 else 1
        rank = (answered > 0, handed.whole, attempt.order, attempt.upload.modified, answered)
        if best is None or rank > best.rank:
            best = _Usable(rank, attempt, content, handed.notes)

    refused = "; ".join(refusals[:3]) or f"no notebook among {', '.join(a.upload.name for a in attempts[:3])}"
    if best is not None:
        record.upload = files.digest(best.content)
        files.write(records.original(record), best.content)
        record.upload_notes = [*_remarks(best.attempt, count, lesson), *best.notes]
        record.upload_notes += [f"Left out {refused}."] if refusals else []
    elif record.upload:
        earlier = [note for note in record.upload_notes if not note.startswith(_KEPT)]
        record.upload_notes = [f"{_KEPT} ({refused}), so the one before it counts.", *earlier]
    else:
        record.upload_notes = [f"Nothing to grade ({refused})."]
    records.save(record)


def _notebooks(attempts: list[Attempt], refusals: list[str]) -> Iterator[Attempt]:
    for attempt in sorted(attempts, key=lambda a: (a.order, a.upload.modified))[-MOST_ATTEMPTS:]:
        name = attempt.upload.name.lower()
        if name.endswith(".zip"):
            try:
                inner = [each for each in unzipped(attempt.upload) if ".ipynb" in each.name.lower()]
            except FormatError as error:
                refusals.append(f"{attempt.upload.name}: {error}")
                continue
            yield from (replace(attempt, upload=each, given_name=each.name) for each in inner[:MOST_ATTEMPTS])
        elif ".ipynb" in name or name.endswith(".json") or "." not in name:
            yield attempt


def _of_this_lesson(content: bytes, lesson: str, template: Template) -> Handed:
    handed = read_notebook(content)
    likeness = template.likeness(handed.cells)
    if 2 * likeness < len(template.by_grade_id):
        other, theirs = identify(handed.cells)
        if other is not None and other.name != lesson and theirs > likeness:
            raise FormatError(f"wrong lesson, it is {other.name}")
    if not likeness:
        cause = "the notebook has none of this lesson's exercises"
        raise FormatError(cause if handed.whole else "the file is cut short before the first exercise")
    return handed


def _remarks(attempt: Attempt, count: int, lesson: str) -> Iterator[str]:
    if attempt.late:
        yield "Canvas marks it late."
    if count > 1:
        yield f"{count} attempts; graded {attempt.upload.name}."
    elif attempt.given_name and not attempt.given_name.startswith(lesson):
        yield f"Renamed to {attempt.given_name}."
