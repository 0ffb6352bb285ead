"""A kernel under watch. A cell that hangs, dies or eats memory is killed, and the cells before it are replayed."""

import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty
from typing import Any

import psutil
import zmq
from jupyter_client.blocking.client import BlockingKernelClient

from ecglab.course.running.outputs import Outputs
from ecglab.course.running.places import GLANCE, Place, descendants
from ecglab.errors import EcglabError

#: On Linux kernels are forked from a process that has done their imports. Elsewhere that is not safe.
START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"
STARTUP = 180  #: seconds


@dataclass(frozen=True)
class Limits:
    seconds: float = 30  #: for one cell
    megabytes: int = 2048  #: for one kernel and its children


class Stopped(Exception):
    """The kernel had to be killed. The message completes the sentence "The cell ..."."""


class Cancelled(Exception):
    """Grading was interrupted."""


class Kernel:
    """Runs code in a place, which it closes. It starts on first use, and again after each ``Stopped``."""

    def __init__(self, place: Place, limits: Limits, cancel: threading.Event) -> None:
        self.place, self.limits, self.cancel = place, limits, cancel
        self._history: list[str] = []
        self._client: Any = None

    def run(self, source: str, outputs: Outputs | None = None) -> None:
        while self._client is None:
            self._start()
            self._replay()
        try:
            self._execute(source, outputs or Outputs())
        except Stopped:
            self._stop()
            raise
        self._history.append(source)

    def close(self) -> None:
        self._stop()
        self.place.close()

    def _stop(self) -> None:
        if self._client is not None:
            self._client.stop_channels()
            self._client.context.destroy(linger=0)
        self._client = None
        self.place.stop()

    def _replay(self) -> None:
        for position, source in enumerate(self._history):
            try:
                self._execute(source, Outputs())
            except Stopped:
                del self._history[position]
                self._stop()
                return

    def _start(self) -> None:
        deadline = time.monotonic() + STARTUP
        try:
            self._watched, address = self.place.start(lambda: self._wait_until(deadline))
        except (EOFError, BrokenPipeError, psutil.Error):
            raise EcglabError("A kernel died as it started. Does `python -m ipykernel` run?") from None
        self._client = BlockingKernelClient()
        self._client.load_connection_info(address)
        if address["transport"] == "ipc":  # later on, a cell could have put a link in the place of a socket
            self._client.context.setsockopt(zmq.RECONNECT_IVL, -1)
        self._client.start_channels(stdin=False, hb=False, control=False)
        while True:  # output is lost until the subscription is through
            self._client.kernel_info()
            with suppress(Empty):
                self._client.iopub_channel.get_msg(timeout=0.2)
                return
            self._wait_until(deadline)

    def _wait_until(self, deadline: float) -> None:
        if self.cancel.is_set():
            raise Cancelled
        if time.monotonic() > deadline:
            raise EcglabError(f"A kernel did not start within {STARTUP} s.")

    def _execute(self, source: str, outputs: Outputs) -> None:
        request = self._client.execute(source, store_history=False, allow_stdin=False, stop_on_error=False)
        began = looked = counted = time.monotonic()
        family, spent = [self._watched], _usage([self._watched])[0]
        channel, self._seconds = self._client.iopub_channel, spent
        while True:
            if time.monotonic() - looked >= GLANCE:
                looked = time.monotonic()
                if looked - counted > 0.5:
                    family, counted = self._family(), looked
                self._enforce(family, looked - began, spent)
            try:
                message = channel.get_msg(timeout=GLANCE)
            except Empty:
                continue
            content = message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["msg_type"] == "execute_reply":
                if content["status"] != "ok":
                    outputs.fail(str(content.get("ename", "Error")), str(content.get("evalue", "")))
                return self._enforce(family, 0, spent)
            if content.get("execution_state") == "idle":
                channel = self._client.shell_channel
            outputs.take(message["msg_type"], content)

    def _enforce(self, family: list[psutil.Process], elapsed: float, spent: float) -> None:
        if self.cancel.is_set():
            raise Cancelled
        seconds, memory = _usage(family)
        if memory > self.limits.megabytes * 2**20:
            raise Stopped(f"took more than {self.limits.megabytes} MB of memory")
        if not memory or not self._watched.is_running():
            raise Stopped("killed the kernel")
        # On a busy machine, code that is working gets the processor time it would have had on a quiet one.
        self._seconds = max(self._seconds, seconds)  # a child that has ended takes its count with it
        limit, working = self.limits.seconds, self._seconds - spent
        if elapsed > limit and (not 0.03 * elapsed < working < 0.9 * limit or elapsed > 8 * limit):
            raise Stopped(f"ran for more than {limit:g} s")

    def _family(self) -> list[psutil.Process]:
        return [self._watched, *descendants(self._watched), *self.place.strays()]


def _usage(family: list[psutil.Process]) -> tuple[float, int]:
    """Processor seconds and bytes of memory."""
    seconds, memory = 0.0, 0
    for process in family:
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])
            memory += process.memory_info().rss
    return seconds, memory
