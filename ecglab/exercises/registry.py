"""Find an exercise by its name."""

import pkgutil
from difflib import get_close_matches
from importlib import import_module

from ecglab.errors import InputError
from ecglab.exercises import catalogue
from ecglab.exercises.cases import VISIBLE_SEED, draw, frozen_files, thaw
from ecglab.exercises.model import Case, Exercise


def lesson_modules() -> list[str]:
    """``lesson01``, ``lesson02``, ..."""
    return sorted(
        module.name for module in pkgutil.iter_modules(catalogue.__path__) if module.name.startswith("lesson")
    )


def exercises_of(lesson: str) -> tuple[Exercise, ...]:
    return tuple(import_module(f"{catalogue.__name__}.{lesson}").EXERCISES)


def find(exercise: str | Exercise) -> Exercise:
    """The built-in exercise of this name. An ``Exercise`` of your own stands for itself."""
    if isinstance(exercise, Exercise):
        return exercise
    if not isinstance(exercise, str):
        raise InputError('Name the exercise first, then give your function: ecglab.check("name", function).')
    files = frozen_files()
    if exercise not in files:
        close = get_close_matches(exercise, files, n=1)
        advice = f" Did you mean {close[0]!r}?" if close else " ecglab.progress() lists them all."
        raise InputError(f"There is no exercise named {exercise!r}.{advice}")
    return next(e for e in exercises_of(files[exercise].parent.name) if e.name == exercise)


def visible_cases(exercise: str | Exercise) -> list[Case]:
    return draw(exercise, VISIBLE_SEED) if isinstance(exercise, Exercise) else thaw(frozen_files()[exercise])
