"""Call a student's function for an explorer, and say what else it did, each thing with its line."""

import inspect
import io
import linecache
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from itertools import islice
from types import FrameType
from typing import Any

import numpy as np

from ecglab.exercises.watchdog import Stopped, Watchdog, is_students

QUOTED = 70  #: characters of a student's line, message or printing that fit in a status line
#: A call may take this many seconds of processor time, and one more for each ``PACE`` samples.
PATIENCE, PACE = 3.0, 100_000
STOPS = {
    "endless": "was stopped in a loop that does not end",
    "growing": "was stopped in a loop that fills the memory",
    "slow": "was stopped for taking too long",
}


@dataclass
class Call:
    """The texts complete a sentence that begins with the function's name."""

    output: Any = None
    failure: str = ""
    stopped: bool = False
    exit: str = ""  #: where it returned
    remarks: dict[str, str] = field(default_factory=dict)  #: the first of each kind


def call(function: Callable[[dict[str, Any]], Any], inputs: dict[str, Any]) -> Call:
    """Give ``function`` copies of the ``inputs``, and keep its printing, warnings and errors from the notebook."""
    copies = _copies(inputs)
    result = _watch(function, copies)
    changed = [name for name, x in inputs.items() if not np.array_equal(x, copies[name])]
    if changed and not result.failure:
        # NumPy itself finds the line, once the array cannot be written to.
        locked = _copies(inputs)
        locked[changed[0]].flags.writeable = False
        again = _watch(function, locked)
        where = again.exit if "read-only" in again.failure else ""
        result.remarks["change"] = f"changes its input {changed[0]}{where}: work on a copy"
    return result


def quote(text: object) -> str:
    """One short line of printable characters."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in str(text)[: 10 * QUOTED]).split())
    return plain if len(plain) <= QUOTED else f"{plain[: QUOTED - 1]}…"


def _copies(inputs: dict[str, Any]) -> dict[str, Any]:
    return {name: x.copy() if isinstance(x, np.ndarray) else x for name, x in inputs.items()}


def _watch(function: Callable[[dict[str, Any]], Any], inputs: dict[str, Any]) -> Call:
    size = sum(np.size(x) for x in inputs.values())
    result, outermost = Call(), list[FrameType]()

    def remember(frame: FrameType) -> None:
        """Once it has returned, a frame still knows from which line."""
        if not outermost and is_students(frame.f_code.co_filename):
            outermost.append(frame)

    watchdog = Watchdog(size, on_call=remember, seconds=PATIENCE + size / PACE)
    with _overheard(result.remarks):
        try:
            with watchdog:
                output = function(inputs)
                result.output = list(islice(output, 2 * size)) if isinstance(output, Iterator) else output
            result.exit = _line((frame, frame.f_lineno) for frame in outermost)
        except Stopped:
            pass
        except (Exception, SystemExit) as error:
            result.exit = _line(reversed(list(traceback.walk_tb(error.__traceback__))))
            said = f" ({quote(error).rstrip('.')})" if str(error) else ""
            unsolved = isinstance(error, NotImplementedError)
            what = "is not written yet: it raises" if unsolved else "raised"
            result.failure = f"{what} {type(error).__name__}{said}{result.exit}"
    if stop := watchdog.stopped:
        result.stopped = True
        result.failure = f"{STOPS[stop.reason]}{_place(stop.code.co_filename, stop.line)}"
    return result


@contextmanager
def _overheard(remarks: dict[str, str]) -> Iterator[None]:
    """Note the first thing printed and the first warning, and close any figure that was opened."""

    class Listener(io.StringIO):
        where = ""

        def write(self, text: str) -> int:
            if self.tell() <= QUOTED:
                self.where = self.where or _here()
                super().write(text[: QUOTED + 1] if self.tell() else text.lstrip()[: QUOTED + 1])
            return len(text)

    def warned(message: Any, *_: Any) -> None:
        if "warning" not in remarks:
            remarks["warning"] = f"warned “{quote(message)}”{_here()}"

    printed, figures = Listener(), _figures()
    with warnings.catch_warnings(), redirect_stdout(printed), redirect_stderr(printed):
        warnings.simplefilter("always")
        warnings.showwarning = warned  # type: ignore[assignment]
        with np.errstate(all="warn", under="ignore"):
            yield
    if text := quote(printed.getvalue()):
        remarks["print"] = f"printed “{text}”{printed.where}"
    for number in _figures() - figures:
        sys.modules["matplotlib.pyplot"].close(number)
        remarks["figure"] = "opens a figure, which is not shown here"


def _figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _here() -> str:
    """The student's line that is running now."""
    return _line(traceback.walk_stack(inspect.currentframe()))


def _line(frames: Iterable[tuple[FrameType, int]]) -> str:
    """The first of the student's own lines among ``frames``, which run from the innermost outwards."""
    for frame, number in frames:
        if frame.f_code is _watch.__code__:
            break
        if is_students(frame.f_code.co_filename):
            return _place(frame.f_code.co_filename, number)
    return ""


def _place(file: str, number: int) -> str:
    text = quote(linecache.getline(file, number))
    return f" in line {number}, “{text}”" if text else f" in line {number}"
