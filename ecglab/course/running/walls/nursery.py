"""The process that walled-in kernels are forked from.

A kernel inherits all its memory, so it is told nothing of the course: it starts without the instructor's variables,
and a request holds only the number of a sandbox's process. No student's code ever runs in it.
"""

import ctypes
import fcntl
import os
import platform
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from ecglab.course.running import inside

HOME = "/sandbox"  #: a kernel's own folder
_NAMESPACES = ("net", "ipc", "uts", "pid", "mnt")
# From the Linux headers.
_NS_GET_USERNS = 0xB701
_PR_CAPBSET_DROP, _PR_SET_NO_NEW_PRIVS = 24, 38
_CAPABILITY_VERSION = 0x20080522
_SYS_KEYCTL, _JOIN_SESSION_KEYRING = {"x86_64": 250, "aarch64": 219}, 1


def main() -> None:
    """Fork a kernel for each request on standard input, which is a socket, until the grader closes it."""
    import_module("ecglab.course.running.warm")
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    requests = socket.socket(fileno=os.dup(0))
    while (request := socket.recv_fds(requests, 32, 1))[0]:
        sandbox, reply = int(request[0]), request[1][0]
        if not os.fork():
            requests.close()
            _and_exit(_raise_kernel, sandbox, Connection(reply))
        os.close(reply)


def _raise_kernel(sandbox: int, reply: Connection) -> None:
    """Send the kernel's process number, or why there is none. The kernel itself then sends its address."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    try:
        _enter(sandbox)
        _give_up_privileges()
    except OSError as error:
        reply.send(f"a process cannot enter bubblewrap's sandbox here ({error})")
        return
    wait, go = os.pipe()
    if kernel := os.fork():  # only a child takes its place among the sandbox's processes
        reply.send(kernel)
        reply.close()
        os.write(go, b".")
        os.waitpid(kernel, 0)
        return
    os.read(wait, 1)
    os.setsid()  # or a signal to its own group would reach the nursery
    os.closerange(3, reply.fileno())
    os.closerange(reply.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
    os.environ.update(HOME=HOME, USER="student", LOGNAME="student")
    inside.serve(HOME, reply, walled=True)


def _enter(sandbox: int) -> None:
    folder = Path(f"/proc/{sandbox}/ns")
    spaces = {name: os.open(folder / name, os.O_RDONLY) for name in (*_NAMESPACES, "user")}
    owner = fcntl.ioctl(spaces["mnt"], _NS_GET_USERNS)
    _call("setns", owner, 0)
    for name in _NAMESPACES:
        _call("setns", spaces[name], 0)
    if not os.path.sameopenfile(owner, spaces["user"]):  # bubblewrap may nest a weaker one in the first
        _call("setns", spaces["user"], 0)


def _give_up_privileges() -> None:
    """Entering gave this process every right over the sandbox, such as that to take its walls down."""
    _call("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    for capability in range(int(Path("/proc/sys/kernel/cap_last_cap").read_text()) + 1):
        _call("prctl", _PR_CAPBSET_DROP, capability, 0, 0, 0)
    header, none = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)()
    _call("capset", ctypes.addressof(header), ctypes.addressof(none))
    with suppress(
        OSError, KeyError
    ):  # the login's keyring may hold Kerberos tickets, and no namespace hides it
        _call("syscall", _SYS_KEYCTL[platform.machine()], _JOIN_SESSION_KEYRING, 0)


def _call(function: str, *arguments: int) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*map(ctypes.c_long, arguments)) < 0:
        raise OSError(f"{function}: {os.strerror(ctypes.get_errno())}")


def _and_exit(function: Callable[..., None], *arguments: object) -> None:
    """A forked process must never return into its parent's loop."""
    try:
        function(*arguments)
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
