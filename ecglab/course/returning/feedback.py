"""Each student's feedback, in the form and under the name that their platform takes back."""

import io
import json
import re
import zipfile
from collections.abc import Iterable

import nbformat
from nbformat import v4

from ecglab.course import names, verdicts
from ecglab.course.folder import Course
from ecglab.course.handins.repair import grade_id
from ecglab.course.marks import total
from ecglab.course.reports.pages import Result
from ecglab.course.returning.totals import Student
from ecglab.course.sheets.listing import Entry

File = tuple[str, bytes]


def for_moodle(course: Course, lesson: str, student: Student, entry: Entry) -> File | None:
    """Moodle splits the folder's name at underscores, and goes by the number. Before 4.1 it needs one at the end."""
    name = names.safe_name(entry.name or "Participant").replace("_", " ")
    old = "_" if student.record.origin.get("entry", "").endswith("_") else ""
    return _page(course, lesson, student, f"{name}_{entry.number}_assignsubmission_file{old}/{lesson}.html")


def for_canvas(course: Course, lesson: str, student: Student) -> File | None:
    """Canvas goes by the first two numbers, and gives the file the name of the upload that the second stands for."""
    origin, graded = student.record.origin, course.file("autograded", lesson, student.name)
    if origin.get("system") not in ("canvas", "anonymous") or not (student.result and graded.exists()):
        return None
    name = origin["entry"]
    if any(part.isdecimal() for part in origin["name"].split("_")) and origin["system"] == "canvas":
        name = "student" + name.removeprefix(
            origin["name"]
        )  # or that part would be taken for the user's number
    content = _notebook(course, json.loads(graded.read_bytes()), student.result)
    if name.lower().endswith(".zip"):
        return name, zipped([(f"{lesson}-feedback.ipynb", content)])
    return (name, content) if ".ipynb" in name.lower() else None


def plain(course: Course, lesson: str, student: Student, identifier: str) -> File | None:
    """Brightspace takes feedback back in the folders of its download."""
    origin = student.record.origin
    if origin.get("system") == "anonymous":
        return for_canvas(course, lesson, student)
    brightspace = origin.get("system") == "brightspace"
    folder = (
        " - ".join(origin["entry"].split(" - ")[: 3 + origin["name"].count(" - ")])
        if brightspace
        else identifier
    )
    return _page(course, lesson, student, f"{names.safe_name(folder)}/{lesson}.html")


def zipped(files: Iterable[File]) -> bytes:
    """The same files give the same bytes, whenever they are packed."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in sorted(dict(files).items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _page(course: Course, lesson: str, student: Student, name: str) -> File | None:
    page = course.file("feedback", lesson, student.name)
    return (name, page.read_bytes()) if student.result and page.exists() else None


def _notebook(course: Course, graded: dict[str, object], result: Result) -> bytes:
    """Their graded notebook without the hidden tests, with the marks at the top and under each exercise."""
    notebook = verdicts.for_student(v4.to_notebook(graded), course.config)
    marks, cells = {mark.name: mark for mark in result.marks}, [_heading(result)]
    for cell in notebook.cells:
        lines, name = [], grade_id(cell)
        if mark := marks.get(name):
            score = "not marked yet" if mark.score is None else f"{mark.score:g} of {mark.most:g}"
            lines.append(f"**{_text(name.removesuffix('_check'))}: {score}.**")
            if mark.automatic and (found := verdicts.diagnosis(cell.outputs))["outcome"] != "passed":
                lines.append(_text(found["message"]))
        lines += [f"**Comment.** {_text(result.comments[name])}"] if name in result.comments else []
        cells += [cell, "\n>\n".join(f"> {line}" for line in lines)] if lines else [cell]
    notebook.cells = [
        v4.new_markdown_cell(cell, id=f"feedback-{place}") if isinstance(cell, str) else cell
        for place, cell in enumerate(cells)
    ]
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # cells have had ids since then
    return nbformat.v4.writes(notebook).encode() + b"\n"


def _heading(result: Result) -> str:
    (score, most), (earned, possible) = result.checked, total(result.written)
    lines = [
        f"Exercises: **{score:g} of {most:g}**{', set by hand' if result.typed_score is not None else ''}."
    ]
    if result.unmarked:
        lines.append("Written: not marked yet.")
    elif result.written:
        lines.append(
            f"Written: **{earned:g} of {possible:g}**. In all: **{score + earned:g} of {most + possible:g}**."
        )
    notes = "".join(f"\n- {_text(note)}" for note in result.notes)
    return f"# Feedback\n\n{' '.join(lines)} The marks stand under each exercise.\n{notes}"


def _text(text: str) -> str:
    """Words that Markdown shows as they are."""
    return re.sub(r"[\\`*_\[\]<>&#|~$!]", lambda sign: f"&#{ord(sign[0])};", " ".join(text.split()))
