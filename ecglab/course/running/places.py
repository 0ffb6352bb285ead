"""Where a hand-in's kernels live: in a scratch folder with the grader's own rights, or inside ``walls``."""

import multiprocessing
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import psutil

from ecglab.course.running import inside

GLANCE = 0.05  #: seconds between looks at a kernel

_starting = threading.Lock()


class Place(Protocol):
    def start(self, waiting: Callable[[], None]) -> tuple[psutil.Process, dict[str, Any]]:
        """A new kernel, and how to connect to it. ``waiting`` is called meanwhile, and may raise."""

    def strays(self) -> list[psutil.Process]:
        """The processes that the kernel started and that are no longer its descendants, if they are known."""

    def stop(self) -> None:
        """Kill the kernel and what it started."""

    def close(self) -> None:
        """Stop, and remove what is left."""


class OpenPlace:
    """``furnish`` puts the lesson's files into the working folder. ``method`` is multiprocessing's."""

    def __init__(self, furnish: Callable[[Path], None], method: str) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="ecglab-", ignore_cleanup_errors=True)
        self._context, self._process = _context(method), None
        (work := Path(self._scratch.name, "work")).mkdir()
        furnish(work)

    def start(self, waiting: Callable[[], None]) -> tuple[psutil.Process, dict[str, Any]]:
        receive, send = self._context.Pipe(duplex=False)
        with receive:
            with send, _starting:  # starting a process polls all the others
                process = self._context.Process(target=inside.serve, args=(self._scratch.name, send))
                process.start()
            self._process, self._watched = process, None
            self._watched = psutil.Process(process.pid)
            return self._watched, answer(receive, waiting)

    def strays(self) -> list[psutil.Process]:
        return []

    def stop(self) -> None:
        if self._process is not None:
            for process in [self._watched, *descendants(self._watched)] if self._watched else []:
                with suppress(psutil.Error):
                    process.kill()
            with _starting:
                self._process.join(10)
        self._process = None

    def close(self) -> None:
        self.stop()
        self._scratch.cleanup()


def answer(pipe: Any, waiting: Callable[[], None]) -> Any:
    while not pipe.poll(GLANCE):
        waiting()
    return pipe.recv()


def descendants(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


@cache
def _context(method: str) -> Any:
    context = multiprocessing.get_context(method)
    if method == "forkserver":
        context.set_forkserver_preload([f"{__package__}.warm"])
    return context
