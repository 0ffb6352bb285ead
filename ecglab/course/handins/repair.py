"""Rebuild a whole notebook from a damaged one: the lesson as released, with the student's work put into it.

An answer is known by the function that it defines, and only then by its metadata, since editors drop metadata
and copy it. Check cells always come from the lesson. A student's own cells stay behind the cell they followed.
"""

import copy
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher

from nbformat import NotebookNode, from_dict, v4

from ecglab.course.handins import code
from ecglab.course.handins.reading import Cell

UNANSWERED = "raise NotImplementedError()"
ELSEWHERE = "# This answer is in another cell."


def plain(source: str) -> str:
    """A cell's text, less the white space that editors change."""
    return "\n".join(line.rstrip() for line in source.splitlines() if line.strip())


def grade_id(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def role(cell: NotebookNode) -> str:
    """``answer``, ``written``, ``check``, ``own`` (a student's addition) or ``lesson``."""
    grading = cell.metadata.get("nbgrader", {})
    if cell.metadata.get("ecglab", {}).get("own"):
        return "own"
    if grading.get("solution"):
        return "answer" if cell.cell_type == "code" else "written"
    return "check" if grading.get("grade") and cell.cell_type == "code" else "lesson"


@dataclass(frozen=True)
class Repaired:
    notebook: NotebookNode
    damage: list[str]
    unanswered: list[str]
    answered: int


class Template:
    """A lesson as it was released. ``earlier`` holds the cells of its other versions."""

    def __init__(self, notebook: NotebookNode, earlier: Iterable[Cell] = ()) -> None:
        self.notebook, self.cells = notebook, notebook.cells
        self.roles = [role(cell) for cell in self.cells]
        self.by_grade_id = {grade_id(cell): i for i, cell in enumerate(self.cells) if grade_id(cell)}
        self.by_id = {cell.get("id"): i for i, cell in enumerate(self.cells)} | self.by_grade_id
        self.by_text = defaultdict(list)
        for i, cell in enumerate(self.cells):
            self.by_text[plain(cell.source)].append(i)
        self.outdated = {plain(cell.source): self.by_grade_id.get(cell.grade_id) for cell in earlier}
        self.functions = {
            i: code.names(cell.source).functions
            for i, cell in enumerate(self.cells)
            if self.roles[i] == "answer"
        }

    def likeness(self, cells: list[Cell]) -> int:
        """How many of the lesson's answer and check cells are to be found among these."""
        found: set[int | None] = set()
        for cell in cells:
            found |= {self.by_grade_id.get(cell.grade_id), *self.answered_by(cell)}
            found |= {i for i in self.by_text.get(plain(cell.source), []) if self.roles[i] == "check"}
        return len(found - {None})

    def answered_by(self, cell: Cell) -> list[int]:
        bound = code.names(cell.source).binds if cell.kind == "code" else frozenset()
        return [i for i, functions in self.functions.items() if functions & bound]


def repair(cells: list[Cell], template: Template) -> Repaired:
    sorter = _Sorter(template)
    for cell in cells:
        if cell.source.strip():
            sorter.take(cell)
    return sorter.rebuild()


class _Sorter:
    def __init__(self, template: Template) -> None:
        self.template = template
        self.at = -1  #: the last cell of the lesson that was recognised
        self.seen: list[int] = []
        self.found: dict[int, Cell] = {}  #: answers, and lesson cells with their saved plots
        self.own: dict[int, list[Cell]] = defaultdict(list)
        self.stood: dict[int, int] = {}  #: where each answer was found
        self.edited: set[int] = set()
        self.faults: dict[str, list[int]] = defaultdict(list)

    def take(self, cell: Cell) -> None:
        lesson, text = self.template, plain(cell.source)
        tagged = lesson.by_grade_id.get(cell.grade_id, lesson.by_id.get(cell.id))
        if same := lesson.by_text.get(text):
            place = tagged if tagged in same else next((i for i in same if i > self.at), same[0])
            self._reach(place, cell)
            if lesson.roles[place] == "lesson":
                self.found[place] = cell
        elif text in lesson.outdated:
            if (earlier := lesson.outdated[text]) is not None:
                self._reach(earlier, cell)
        elif defines := lesson.answered_by(cell):
            self._answer(tagged if tagged is not None and tagged in defines else defines[0], cell)
        elif tagged is None:
            self.own[self.at].append(cell)
        elif lesson.roles[tagged] in ("answer", "written"):
            self._answer(tagged, cell)
        else:
            self._changed(tagged, cell)

    def _reach(self, place: int, cell: Cell) -> None:
        original = self.template.cells[place]
        if grade_id(original):
            if place in self.seen:
                self.faults["Copied cells"].append(place)
            elif cell.grade_id != grade_id(original) or cell.kind != original.cell_type:
                self.faults["Cells retyped or stripped of their metadata"].append(place)
        self.seen.append(place)
        self.at = place

    def _answer(self, place: int, cell: Cell) -> None:
        """The likeliest attempt fills the answer's cell, and any other stays where it stood."""
        held, rank = self.found.get(place), self._rank(place, cell)
        if held and (rank, self.at < place) <= (self._rank(place, held), False):
            if cell.grade_id:
                self.faults["Copied cells"].append(place)
            if _is_started(cell.source) and plain(cell.source) != plain(held.source):
                self.own[self.at].append(cell)
            return
        if held and _is_started(held.source):
            self.own[min(self.stood[place], place - 1)].append(held)
        self.found[place], self.stood[place] = cell, self.at
        self._reach(place, cell)

    def _rank(self, place: int, cell: Cell) -> tuple[bool, ...]:
        defines = place in self.template.answered_by(cell)
        return defines, _is_started(cell.source), self.template.by_grade_id.get(cell.grade_id) == place

    def _changed(self, place: int, cell: Cell) -> None:
        original = self.template.cells[place]
        if grade_id(original):
            copied = place in self.seen
            self.faults["Copied cells" if copied else "Edited checks or locked cells, put back"].append(place)
            if not copied:
                self.seen.append(place)
                self.at = place
                if cell.kind != "code" or not code.definitions(cell.source, assignments=False):
                    return
        elif SequenceMatcher(None, original.source.split(), cell.source[:20_000].split()).ratio() > 0.5:
            self.edited.add(place)
            self.at = place
        self.own[self.at].append(cell)

    def _gather_written(self, place: int) -> None:
        """Prose between a question and the lesson's next cell is its answer."""
        parts = [self.found[place]] if place in self.found else []
        for gap in (place,) if parts else (place - 1, place):
            prose = [cell for cell in self.own[gap] if _is_prose(cell)]
            self.own[gap] = [cell for cell in self.own[gap] if cell not in prose]
            parts += prose
        if parts:
            if place not in self.found:
                self.faults["Cells retyped or stripped of their metadata"].append(place)
            attachments = {name: data for part in parts for name, data in part.attachments.items()}
            text = "\n\n".join(part.source for part in parts)
            self.found[place] = Cell("markdown", text, attachments=attachments)

    def rebuild(self) -> Repaired:
        lesson = self.template
        for place in (i for i, kind in enumerate(lesson.roles) if kind == "written"):
            self._gather_written(place)
        answers = [cell for i, cell in self.found.items() if lesson.roles[i] == "answer"]
        theirs = [*answers, *(cell for cells in self.own.values() for cell in cells)]
        elsewhere = {place for cell in theirs for place in lesson.answered_by(cell)} - set(self.found)
        cells, unanswered = [_own(cell) for cell in self.own[-1]], []
        for place, original in enumerate(lesson.cells):
            cell, kind = copy.deepcopy(original), lesson.roles[place]
            if found := self.found.get(place):
                _fill(cell, found, text=kind != "lesson")
            elif place in elsewhere:
                cell.source = ELSEWHERE  # the blank cell would undo the answer
                self.faults["Answers merged into another cell"].append(place)
            elif grade_id(cell) and place not in self.seen:
                self.faults["Missing cells, put back"].append(place)
            blank = not _is_started(cell.source) or not (found or place in elsewhere)
            if kind in ("answer", "written") and blank:
                unanswered.append(grade_id(cell))
            if place in self.edited:
                cell.metadata["ecglab"] = {"edited": True}
            cells += [cell, *map(_own, self.own[place])]
        for number, cell in enumerate(cells):
            if role(cell) == "own" or "id" not in cell:
                cell.id = f"added-{number}"
        notebook = v4.new_notebook(metadata=copy.deepcopy(lesson.notebook.metadata))
        notebook.cells = cells
        questions = sum(kind in ("answer", "written") for kind in lesson.roles)
        return Repaired(notebook, self._damage(), unanswered, questions - len(unanswered))

    def _damage(self) -> list[str]:
        notes = []
        for fault, places in self.faults.items():
            names = list(dict.fromkeys(grade_id(self.template.cells[place]) for place in places))
            more = f" and {len(names) - 3} more" if len(names) > 3 else ""
            notes.append(f"{fault}: {', '.join(names[:3])}{more}.")
        order = [place for place in dict.fromkeys(self.seen) if grade_id(self.template.cells[place])]
        return notes + ([] if order == sorted(order) else ["Cells out of order, put back in order."])


def _is_started(source: str) -> bool:
    """False while the blank's ``raise`` is still in the way. Many leave it under their ``return``."""
    before, blank, _ = source.partition(UNANSWERED)
    return not blank or bool(re.search(r"^\s+return\b|#[ \t]*\Z", before, re.MULTILINE))


def _is_prose(cell: Cell) -> bool:
    """Markdown, or words typed into a code cell."""
    if cell.kind == "markdown":
        return True
    tree = code.parse(cell.source)
    return not code.names(cell.source).functions if tree is None else not tree.body


def _fill(cell: NotebookNode, found: Cell, text: bool = True) -> NotebookNode:
    if text:
        cell.source = found.source
    if cell.cell_type == "code":
        shown = [
            {"output_type": "display_data", "metadata": {}, "data": {"image/png": p}} for p in found.pictures
        ]
        cell.outputs = from_dict(shown)
    elif text and found.attachments:
        cell.attachments = from_dict(found.attachments)
    return cell


def _own(found: Cell) -> NotebookNode:
    cell = {"cell_type": found.kind, "metadata": {"ecglab": {"own": True}}}
    return _fill(from_dict(cell | ({"execution_count": None} if found.kind == "code" else {})), found)
