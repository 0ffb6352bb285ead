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
from functools import cache
from pathlib import Path
from types import FrameType, GeneratorType
from typing import Any

from ecglab.exercises.compare import difference
from ecglab.exercises.model import Case
from ecglab.exercises.watchdog import Stopped, Watchdog

PRINT_LIMIT = 400  #: characters of an answer's own printing that are kept
CATALOGUE = str(Path(__file__).parent / "catalogue")


@dataclass
class Attempt:
    output: Any = None
    error: BaseException | None = None
    line: str = ""  #: the student's line that raised
    borrowed: str = ""  #: the name of a forbidden function that it called
    changed: list[str] = field(default_factory=list)  #: the arguments that it changed
    stopped: Stopped | None = None
    notes: list[str] = field(default_factory=list)


class _Sink(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, PRINT_LIMIT - self.tell())])
        return len(text)


def attempt(
    function: Callable[..., Any], case: Case, forbidden: Iterable[Callable[..., Any] | str] | None = None
) -> Attempt:
    """Run ``function`` on a copy of the case's arguments, watching for calls of the ``forbidden`` functions."""
    result, printed = Attempt(), _Sink()
    arguments = copy.deepcopy(case.arguments)
    names = [f for f in forbidden or () if isinstance(f, str)]
    codes = {getattr(inspect.unwrap(f), "__code__", None) for f in forbidden or () if callable(f)}

    def watch(frame: FrameType) -> None:
        code = frame.f_code
        if result.borrowed:
            return
        if code in codes or code.co_filename.startswith(CATALOGUE):
            result.borrowed = code.co_name
        elif names:
            result.borrowed = _named(
                frame.f_globals.get("__name__", ""), code.co_qualname, code.co_flags, tuple(names)
            )

    watchdog = Watchdog(case.size, on_call=watch if forbidden is not None else None)
    previous = sys.gettrace()
    with warnings.catch_warnings(record=True) as warned, redirect_stdout(printed), redirect_stderr(printed):
        warnings.simplefilter("default")
        try:
            sys.settrace(watchdog.trace)
            output = function(*arguments.values())
            result.output = list(output) if isinstance(output, GeneratorType | map | filter) else output
        except (Exception, SystemExit) as error:
            result.error, result.line = error, _own_line(error, function)
        except Stopped:
            pass
        finally:
            watchdog.active = False
            sys.settrace(previous)

    result.stopped = watchdog.stopped
    result.notes += [f"Your code warned: {warning.message}" for warning in warned[:2]]
    if printed.getvalue().strip():
        more = " (and more)" if printed.tell() >= PRINT_LIMIT else ""
        result.notes.append(f"Your code printed{more}: {printed.getvalue().strip()}")
    for name, before in case.arguments.items():
        if difference(arguments[name], before, 0, 0):
            result.changed.append(name)
            result.notes.append(
                f"Your function changes its argument `{name}`. It is safer to work on a copy."
            )
    return result


@cache
def _named(module: str, function: str, flags: int, names: tuple[str, ...]) -> str:
    """The dotted name that covers this function, if any. A library may define it deeper than it offers it."""
    if not flags & inspect.CO_OPTIMIZED or function.startswith("<"):  # importing is not calling
        return ""
    for name in names:
        package = name.removesuffix(f".{function}")
        if f"{module}.".startswith(f"{package}.") or f"{module}.{function}".startswith(f"{name}."):
            return name
    return ""


def _own_line(error: BaseException, function: Callable[..., Any]) -> str:
    home = getattr(getattr(function, "__code__", None), "co_filename", None)
    lines = [frame.line for frame in traceback.extract_tb(error.__traceback__) if frame.filename == home]
    return (lines[-1] or "") if lines else ""
