"""One lesson's marks in nbgrader's gradebook."""

from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbgrader import api, utils
from nbgrader.preprocessors import SaveAutoGrades

from ecglab.course import verdicts
from ecglab.course.handins.repair import grade_id


@dataclass(frozen=True)
class Mark:
    name: str
    automatic: bool
    most: float
    score: float | None  #: None until someone has marked it
    by_hand: bool


def total(marks: list[Mark]) -> tuple[float, float]:
    """The points earned, and the most that could be."""
    return sum(mark.score or 0 for mark in marks), sum(mark.most for mark in marks)


class Marks:
    def __init__(self, book: api.Gradebook, lesson: str, released: NotebookNode) -> None:
        self.book, self.lesson, self.released = book, lesson, released
        #: The cells that carry marks, in the lesson's order.
        self.cells = [cell for cell in released.cells if utils.is_grade(cell) or utils.is_task(cell)]
        self._saver = SaveAutoGrades()
        self._saver.gradebook = book  # it would open a new one for each student
        self._saver.notebook_id = self._saver.assignment_id = lesson

    def tests(self) -> dict[str, str]:
        """The whole text of each check, hidden part included."""
        stored = {c.name: c.source for c in self.book.find_notebook(self.lesson, self.lesson).source_cells}
        return {grade_id(cell): stored[grade_id(cell)] for cell in self.cells if verdicts.is_check(cell)}

    def students(self) -> list[str]:
        query = self.book.db.query(api.SubmittedAssignment.student_id).join(api.Assignment)
        found = [student for (student,) in query.filter(api.Assignment.name == self.lesson)]
        return sorted(found, key=str.casefold)

    def save(self, student: str, notebook: NotebookNode, changed: set[str]) -> list[str]:
        """Enter an executed notebook's marks. Give the ``changed`` answers that already had marks by hand."""
        self.book.update_or_create_student(student)
        with self.book.db.no_autoflush:  # or SQLAlchemy warns about the half-made submission
            self.book.update_or_create_submission(self.lesson, student)
        settled = {name for name, grade in self._grades(student).items() if not grade.needs_manual_grade}
        self._saver.student_id = student
        for cell in notebook.cells:
            try:
                self._saver.preprocess_cell(cell, {}, 0)
            except ValueError:  # the cell's last value is more than its points
                cell.outputs = [out for out in cell.outputs if out.output_type != "execute_result"]
                self._saver.preprocess_cell(cell, {}, 0)
        marked = {name: g for name, g in self._grades(student).items() if g.manual_score is not None}
        for name in (marked.keys() & settled) - changed:
            marked[name].needs_manual_grade = False
        self.book.db.commit()
        return sorted(changed & marked.keys())

    def of(self, student: str) -> list[Mark]:
        grades, marks = self._grades(student), []
        for cell in self.cells:
            grade = grades[grade_id(cell)]
            known = grade.manual_score is not None or grade.auto_score is not None
            score, by_hand = grade.score if known else None, grade.manual_score is not None
            points = float(cell.metadata.nbgrader.points)
            marks.append(Mark(grade_id(cell), verdicts.is_check(cell), points, score, by_hand))
        return marks

    def comments(self, student: str) -> dict[str, str]:
        found = self._rows(api.Comment, student)
        return {name: comment.manual_comment for name, comment in found.items() if comment.manual_comment}

    def enter(self, student: str, name: str, score: float | None) -> None:
        """Give a mark by hand, as Formgrader does. None takes it back."""
        grade = self._grades(student)[name]
        grade.manual_score = score
        grade.needs_manual_grade = score is None and grade.auto_score is None
        self.book.db.commit()

    def _grades(self, student: str) -> dict[str, Any]:
        return self._rows(api.Grade, student)

    def _rows(self, table: Any, student: str) -> dict[str, Any]:
        query = (
            self.book.db.query(api.BaseCell.name, table)
            .select_from(table)
            .join(api.BaseCell, api.BaseCell.id == table.cell_id)
            .join(api.SubmittedNotebook, api.SubmittedNotebook.id == table.notebook_id)
            .join(api.SubmittedAssignment, api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id)
            .join(api.Assignment, api.Assignment.id == api.SubmittedAssignment.assignment_id)
            .filter(api.Assignment.name == self.lesson, api.SubmittedAssignment.student_id == student)
        )
        return {name: row for name, row in query}
