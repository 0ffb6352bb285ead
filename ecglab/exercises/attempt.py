"""Call a student's function once, and keep whatever it prints, warns or raises away from the notebook.

nbgrader gives a cell no marks if anything reaches stderr, even a harmless NumPy warning.
"""

import copy
import inspect
import io
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType, GeneratorType
from typing import Any

from ecglab.exercises.compare import difference
from ecglab.exercises.model import Case

PRINT_LIMIT = 400  #: characters of an answer's own printing that are kept
CATALOGUE = str(Path(__file__).parent / "catalogue")


@dataclass
class Attempt:
    output: Any = None
    error: BaseException | None = None
    line: str = ""  #: the student's line that raised
    borrowed: str = ""  #: the name of a forbidden function that it called
    notes: list[str] = field(default_factory=list)


class _Sink(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, PRINT_LIMIT - self.tell())])
        return len(text)


def attempt(
    function: Callable[..., Any], case: Case, forbidden: Iterable[Callable[..., Any]] | None = None
) -> Attempt:
    """Run ``function`` on a copy of the case's arguments, watching for calls of the ``forbidden`` functions."""
    result, printed = Attempt(), _Sink()
    arguments = copy.deepcopy(case.arguments)
    codes = {getattr(inspect.unwrap(f), "__code__", None) for f in forbidden or ()}

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        if not result.borrowed and (frame.f_code in codes or frame.f_code.co_filename.startswith(CATALOGUE)):
            result.borrowed = frame.f_code.co_name

    previous = sys.gettrace()
    with warnings.catch_warnings(record=True) as warned, redirect_stdout(printed), redirect_stderr(printed):
        warnings.simplefilter("default")
        try:
            if forbidden is not None:
                sys.settrace(watch)
            output = function(*arguments.values())
            result.output = list(output) if isinstance(output, GeneratorType | map | filter) else output
        except (Exception, SystemExit) as error:
            result.error, result.line = error, _own_line(error, function)
        finally:
            sys.settrace(previous)

    result.notes += [f"Your code warned: {warning.message}" for warning in warned[:2]]
    if printed.getvalue().strip():
        more = " (and more)" if printed.tell() >= PRINT_LIMIT else ""
        result.notes.append(f"Your code printed{more}: {printed.getvalue().strip()}")
    for name, before in case.arguments.items():
        if difference(arguments[name], before, 0, 0):
            result.notes.append(
                f"Your function changes its argument `{name}`. It is safer to work on a copy."
            )
    return result


def _own_line(error: BaseException, function: Callable[..., Any]) -> str:
    home = getattr(getattr(function, "__code__", None), "co_filename", None)
    lines = [frame.line for frame in traceback.extract_tb(error.__traceback__) if frame.filename == home]
    return (lines[-1] or "") if lines else ""
