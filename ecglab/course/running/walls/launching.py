"""Start kernels inside sandboxes."""

import atexit
import os
import site
import socket
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterable
from contextlib import closing
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

import psutil

from ecglab.course.running import inside
from ecglab.course.running.kernel import Kernel, Limits, Stopped
from ecglab.course.running.outputs import Outputs
from ecglab.course.running.places import answer, descendants
from ecglab.course.running.walls import nursery, view
from ecglab.course.running.walls.sandbox import NoWalls, Sandbox
from ecglab.errors import EcglabError

#: The only variables of the instructor's that a kernel gets. Others may hold passwords.
KEPT_VARIABLES = (
    "LANG",
    "LC_ALL",
    "LC_CTYPE",
    "TZ",
    "LD_LIBRARY_PATH",
    "PYTHONHOME",
    "PYTHONUTF8",
    "PYTHONHASHSEED",
)
KEPT_PREFIXES = ("OPENBLAS_", "MKL_", "NPY_")  #: these choose how numbers are computed


class Walls:
    """Makes a walled place for each hand-in. Raises ``NoWalls`` unless a kernel really works in one."""

    def __init__(self, private: Iterable[Path], limits: Limits) -> None:
        mounts, covered = view.mounts(private)
        self.sandbox = lambda: Sandbox(mounts, covered, limits.megabytes)
        with closing(self.sandbox()) as sandbox:
            _NURSERY.start(sandbox)
            said = Outputs()
            try:
                with closing(Kernel(self.place(lambda _: None), Limits(), threading.Event())) as kernel:
                    kernel.run(inside.call("find_own_modules"), said)
            except NoWalls:
                raise
            except (EcglabError, Stopped, OSError) as error:
                raise NoWalls(f"a kernel does not run under bubblewrap here ({error})") from None
        for output in said.kept:
            if output.output_type == "error":
                raise NoWalls(f"part of Python is out of sight under bubblewrap ({output.evalue})")

    def place(self, furnish: Callable[[Path], None]) -> "WalledPlace":
        return WalledPlace(self.sandbox, furnish)


class WalledPlace:
    """Each kernel gets a new sandbox, with a new copy of the lesson's files."""

    def __init__(self, build: Callable[[], Sandbox], furnish: Callable[[Path], None]) -> None:
        self._build, self._furnish = build, furnish
        self._sandbox: Sandbox | None = None

    def start(self, waiting: Callable[[], None]) -> tuple[psutil.Process, dict[str, Any]]:
        sandbox = self._sandbox = self._build()
        (work := sandbox.outside(f"{nursery.HOME}/work")).mkdir()
        self._furnish(work)
        receive, send = Pipe(duplex=False)
        with receive:
            with send:
                _NURSERY.ask(sandbox, send.fileno())
            if isinstance(number := answer(receive, waiting), str):
                raise NoWalls(number)
            process, address = psutil.Process(number), answer(receive, waiting)
        return process, address | {"ip": str(sandbox.outside(address["ip"]))}

    def strays(self) -> list[psutil.Process]:
        return descendants(self._sandbox.first) if self._sandbox else []

    def stop(self) -> None:
        if self._sandbox is not None:
            self._sandbox.close()
        self._sandbox = None

    close = stop


class _Nursery:
    """Our end of the one ``nursery`` process."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        atexit.register(self.stop)

    def start(self, sandbox: Sandbox) -> None:
        if self._process is not None and self._process.poll() is None:
            return
        self.stop()
        self._requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", nursery.__name__],
                # /proc/self/exe leads past any wall to the program's file, so run the read-only view of it.
                executable=sandbox.outside(Path(sys.executable).resolve()),
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=_variables(),
                cwd="/",
                start_new_session=True,
            )

    def ask(self, sandbox: Sandbox, reply: int) -> None:
        socket.send_fds(self._requests, [str(sandbox.first.pid).encode()], [reply])

    def stop(self) -> None:
        if self._process is not None:
            self._requests.close()
            self._process.kill()
            self._process.wait()
        self._process = None


_NURSERY = _Nursery()


def _variables() -> dict[str, str]:
    kept = {
        name: value
        for name, value in os.environ.items()
        if name in KEPT_VARIABLES or name.startswith(KEPT_PREFIXES)
    }
    return (
        kept
        | inside.PROCESS_ENVIRONMENT
        | {
            "HOME": str(Path.home()),  # for matplotlib's list of fonts; a kernel gets its own
            "PATH": os.pathsep.join([sysconfig.get_path("scripts"), "/usr/local/bin", "/usr/bin", "/bin"]),
            "PYTHONPATH": os.pathsep.join(map(str, view.search_path())),
            "PYTHONUSERBASE": site.getuserbase(),
        }
    )
