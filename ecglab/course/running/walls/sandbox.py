"""One bubblewrap sandbox: no network, no other processes, and nowhere to write but its own memory."""

import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from ecglab.course.running.walls.nursery import HOME
from ecglab.errors import EcglabError


class NoWalls(EcglabError):
    """bubblewrap is missing, or cannot work on this computer."""


class Sandbox:
    """Its only process at first is ``cat``, which holds it open. When that ends, so does everything in it."""

    def __init__(self, mounts: Sequence[str], covered: Sequence[str], megabytes: int) -> None:
        program = shutil.which("bwrap")
        if program is None:
            raise NoWalls("bubblewrap is not installed")
        size = ["--size", str(megabytes * 2**20)] if _knows(program, "--size") else []
        told, tell = os.pipe()
        command: list[str | Path] = [
            *(program, "--unshare-all", "--unshare-user", "--hostname", "ecglab", "--cap-drop", "ALL"),
            *(["--disable-userns"] if _knows(program, "--disable-userns") else []),
            *("--die-with-parent", "--new-session", "--as-pid-1", "--info-fd", str(tell), "--chdir", "/"),
            *("--proc", "/proc", "--dev", "/dev"),
            *(word for folder in ("/tmp", "/dev/shm", HOME) for word in (*size, "--tmpfs", folder)),
            *mounts,
            *(word for folder in (*covered, "/proc", "/dev", "/") for word in ("--remount-ro", folder)),
            Path(shutil.which("cat") or "/bin/cat").parent.resolve() / "cat",
        ]
        pipe = subprocess.PIPE
        with open(told, "rb") as facts:
            with open(tell, "wb"):
                self._bwrap = subprocess.Popen(
                    command,
                    stdin=pipe,
                    stdout=pipe,
                    stderr=pipe,
                    pass_fds=[tell],
                    env={},
                    bufsize=0,
                    process_group=0,
                )
            said = facts.read()
        if not self._echoes():
            complaint = self._bwrap.communicate()[1].decode(errors="replace").strip()
            raise NoWalls(f"bubblewrap does not work here ({complaint or 'it gave no reason'})")
        self.first = psutil.Process(json.loads(said)["child-pid"])

    def outside(self, path: str | Path) -> Path:
        """How we reach one of its files. Not for use once a student's code has run, since that may plant links."""
        return Path(f"/proc/{self.first.pid}/root{path}")

    def close(self) -> None:
        with suppress(psutil.Error):
            self.first.kill()
        with self._bwrap:  # closes the pipes, and waits
            pass

    def _echoes(self) -> bool:
        """Whether ``cat`` runs, which it does only when every wall stands."""
        assert self._bwrap.stdin and self._bwrap.stdout
        with suppress(BrokenPipeError):
            self._bwrap.stdin.write(b"\n")
        return self._bwrap.stdout.read(1) == b"\n"


@cache
def _knows(program: str, option: str) -> bool:
    return option.encode() in subprocess.run([program, "--help"], capture_output=True, check=False).stdout
