"""A right answer whose source can be read. It guides the search and gives intermediate values, and is never shown."""

import ast
import linecache
import re
from functools import cache
from pathlib import Path

from ecglab.exercises.attempt import CATALOGUE
from ecglab.exercises.cases import frozen_files
from ecglab.exercises.diagnosis.program import Program, own_function
from ecglab.exercises.model import Exercise

_PACKAGE = Path(__file__).resolve().parents[2]
#: A wheel carries the lessons inside the package; a checkout has them beside it.
_FOLDERS = (_PACKAGE / "lessons" / "source", _PACKAGE.parent / "lessons" / "source")


def solution_of(exercise: Exercise) -> Program | None:
    """An instructor's reference, or the solution in the lesson that a built-in exercise belongs to."""
    if reference := own_function(exercise.reference):
        return Program(reference)
    if solution := _from_lesson(exercise.name):
        return solution
    # An isolated grading kernel cannot read the lessons. The catalogue's reference is the next best.
    reference = own_function(exercise.reference, lambda filename: True)
    return Program(reference, lambda filename: filename.startswith(CATALOGUE)) if reference else None


@cache
def _from_lesson(name: str) -> Program | None:
    if name not in frozen_files():
        return None
    number = frozen_files()[name].parent.name.removeprefix("lesson")
    for path in (path for folder in _FOLDERS for path in folder.glob(f"{number}_*.py")):
        lesson = path.read_text(encoding="utf-8")
        found = re.search(rf"^def {name}\(.*?^ +### END SOLUTION", lesson, re.MULTILINE | re.DOTALL)
        if not found:
            continue
        used = {node.id for node in ast.walk(ast.parse(found[0])) if isinstance(node, ast.Name)}
        imports = re.findall(r"^(?:from [\w.]+ )?import [\w., ]+$", lesson, re.MULTILINE)
        needed = [line for line in imports if used & set(re.findall(r"\w+", line.partition("import")[2]))]
        text, filename = "\n".join([*needed, found[0], ""]), f"<solution of {name}>"
        linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
        try:
            space: dict = {}  # type: ignore[type-arg]
            exec(compile(text, filename, "exec"), space)
            return Program(space[name])
        finally:
            del linecache.cache[filename]
    return None
