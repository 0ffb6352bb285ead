"""What a course's ``nbgrader_config.py`` adds to nbgrader. Every course folder imports ``configure`` from here."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as stock
from nbgrader import utils
from nbgrader.api import Comment, Grade, Gradebook, MissingEntry
from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from sqlalchemy import URL
from traitlets import Unicode
from traitlets.config import Config

from ecglab.course.folder import Course
from ecglab.course.running.inside import GRADING_ENVIRONMENT
from ecglab.course.verdicts import VETTED, for_student
from ecglab.exercises.checking import SEED_VARIABLE

Processed = tuple[NotebookNode, Any]
_TESTS = (utils.is_grade, utils.is_solution, utils.is_task, utils.is_locked)
#: The gradebook's kinds of cell: how to tell one, and the tables that hold a row for it for each student.
_KINDS: dict[str, tuple[Callable[[NotebookNode], bool], list[Any]]] = {
    "grade": (utils.is_grade, [Grade]),
    "solution": (utils.is_solution, [Comment]),
    "task": (utils.is_task, [Grade, Comment]),
    "source": (lambda cell: any(test(cell) for test in _TESTS), []),
}


def configure(c: Config, config_file: str) -> None:
    """Set nbgrader up for the course that holds this configuration file."""
    root = str(Path(config_file).resolve().parent)
    c.CourseDirectory.root = c.SeededExecute.course = c.SaveChangedCells.course = root
    c.CourseDirectory.setdefault("course_id", "ecglab")
    # nbgrader pastes the path into the URL as it is, and SQLAlchemy would then read %20 as a space.
    c.CourseDirectory.setdefault(
        "db_url", str(URL.create("sqlite", database=str(Path(root, "gradebook.db"))))
    )
    c.ExportPlugin.setdefault("to", "nbgrader-export.csv")  # by default it would overwrite grades.csv
    ours = {stock.Execute: SeededExecute, stock.SaveCells: SaveChangedCells}
    c.Autograde.autograde_preprocessors = [
        ours.get(step, step) for step in Autograde.autograde_preprocessors.default()
    ]
    c.GenerateAssignment.preprocessors = [
        ours.get(step, step) for step in GenerateAssignment.preprocessors.default()
    ]
    c.GenerateFeedback.preprocessors = [ConcealHiddenTests, *GenerateFeedback.preprocessors.default()]


@contextmanager
def environment(**variables: str) -> Iterator[None]:
    """Set variables for a while. nbgrader's own ``setenv`` keeps them after an exception."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


class SeededExecute(stock.Execute):
    """nbgrader's ``Execute``, offline and with the course's seed."""

    course = Unicode(help="The course folder.").tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Processed:
        nb.metadata.pop(VETTED, None)  # every cell of this run can see the seed
        with environment(**GRADING_ENVIRONMENT, **{SEED_VARIABLE: Course(Path(self.course)).seed}):
            return super(stock.NbGraderPreprocessor, self).preprocess(nb, resources, km)


class ConcealHiddenTests(stock.NbGraderPreprocessor):
    """Take the hidden tests, and any output that could tell of them, out of feedback."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> Processed:
        return for_student(nb, self.config), resources


class SaveChangedCells(stock.SaveCells):
    """nbgrader's ``SaveCells``, which here also adds and removes cells after work has been graded."""

    course = Unicode(help="The course folder.").tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Any) -> Processed:
        about = resources["nbgrader"]
        with Gradebook(about["db_url"]) as book, suppress(MissingEntry):
            notebook = book.find_notebook(about["notebook"], about["assignment"])
            for kind in _KINDS if notebook.submissions else ():
                self._reconcile(book, notebook, kind, nb.cells)
        return super().preprocess(nb, resources)

    def _reconcile(self, book: Gradebook, notebook: Any, kind: str, cells: list[NotebookNode]) -> None:
        """Give the gradebook the same cells of one kind as the notebook. ``SaveCells`` then fills them in."""
        belongs, tables = _KINDS[kind]
        new = {cell.metadata.nbgrader.grade_id: cell for cell in cells if belongs(cell)}
        old = {cell.name: cell for cell in getattr(notebook, f"{kind}_cells")}
        gone = [cell for name, cell in old.items() if name not in new]
        if gone and tables and book.engine.name == "sqlite":
            Course(Path(self.course)).back_up(Path(book.engine.url.database))  # their marks go with them
        for cell in gone:
            for table in tables:
                book.db.query(table).filter(table.cell_id == cell.id).delete()
            book.db.delete(cell)
        for name in [name for name in new if name not in old]:
            facts = {} if kind == "solution" else {"cell_type": new[name].cell_type}
            facts |= {"max_score": float(new[name].metadata.nbgrader.points)} if Grade in tables else {}
            cell = getattr(book, f"add_{kind}_cell")(name, notebook.name, notebook.assignment.name, **facts)
            for submission in notebook.submissions:
                book.db.add_all(table(cell_id=cell.id, notebook_id=submission.id) for table in tables)
        book.db.commit()
