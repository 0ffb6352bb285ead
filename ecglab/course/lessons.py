"""The lessons that ship with ecglab, and the notebooks made from each one's source."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ecglab.errors import InputError

if TYPE_CHECKING:
    from nbformat import NotebookNode

_PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the lessons inside the package; a checkout has them beside it.
FOLDER = _PACKAGE / "lessons" if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent / "lessons"
INDEX = "index"

METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
GRADING_DEFAULTS = {"grade": False, "solution": False, "task": False, "schema_version": 3}


@dataclass(frozen=True)
class Lesson:
    name: str  #: such as ``02_multiresolution``

    @property
    def number(self) -> str:
        return self.name.split("_")[0]

    @property
    def source(self) -> Path:
        return FOLDER / "source" / f"{self.name}.py"

    @property
    def student_copy(self) -> Path:
        return FOLDER / f"{self.name}.ipynb"

    @property
    def title(self) -> str:
        return re.findall(r"^# ([^%\n].*)$", self.source.read_text(encoding="utf-8"), re.MULTILINE)[0]

    @property
    def exercises(self) -> list[str]:
        """The names of its checked exercises, in order."""
        return re.findall(r'^ecglab\.check\("(\w+)"', self.source.read_text(encoding="utf-8"), re.MULTILINE)

    def instructor_notebook(self) -> "NotebookNode":
        """The lesson with its solutions, hidden tests and rubrics: what nbgrader calls the source."""
        import jupytext
        import nbformat

        cells = []
        for position, cell in enumerate(jupytext.read(self.source, fmt="py:percent").cells):
            # Only these two keys are carried over. Pairing metadata could put the answers back.
            cell.metadata = nbformat.from_dict(
                {k: cell.metadata[k] for k in ("nbgrader", "tags") if k in cell.metadata}
            )
            cell.id = f"cell-{position:03}"
            if grading := cell.metadata.get("nbgrader"):
                grading.update({**GRADING_DEFAULTS, "locked": not grading.get("solution"), **grading})
                cell.id = grading["grade_id"]
                if cell.cell_type == "code" and grading["grade"]:
                    cell.metadata["tags"] = ["raises-exception"]  # "Run All" carries on past a failed check
            cells.append(cell)
        return nbformat.v4.new_notebook(cells=cells, metadata=nbformat.from_dict(METADATA))

    def student_notebook(self) -> "NotebookNode":
        """The lesson as nbgrader releases it."""
        from nbgrader import preprocessors as steps

        notebook = self.instructor_notebook()
        for step in (
            steps.LockCells,
            steps.ClearSolutions,
            steps.ClearHiddenTests,
            steps.ComputeChecksums,
            steps.CheckCellMetadata,
        ):
            notebook, _ = step().preprocess(notebook, {})
        return notebook


def all_lessons() -> list[Lesson]:
    return [Lesson(path.stem) for path in sorted((FOLDER / "source").glob("[0-9][0-9]_*.py"))]


def find_lesson(name: str | int) -> Lesson:
    """A lesson by its number (``4``, ``"04"``) or its full name."""
    for lesson in all_lessons():
        if str(name).removesuffix(".ipynb") == lesson.name or str(name).zfill(2) == lesson.number:
            return lesson
    known = ", ".join(lesson.name for lesson in all_lessons())
    raise InputError(f"There is no lesson {name!r}. Give the number or the name of one of: {known}.")
