"""A file whose format is not known yet, and what each format may look at to recognise it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ecglab.errors import FormatError
from ecglab.sources.files.tables.encoding import detect_encoding

_HEAD = 4096  #: bytes, which hold the signature of every format


@dataclass(frozen=True)
class Probe:
    path: Path

    @property
    def ending(self) -> str:
        """Such as ``.csv``, in lower case."""
        return self.path.suffix.lower()

    @property
    def size(self) -> int:
        return self.path.stat().st_size

    @cached_property
    def head(self) -> bytes:
        """The first bytes."""
        with self.path.open("rb") as file:
            return file.read(_HEAD)

    @cached_property
    def text(self) -> str:
        """The first bytes as text, in whichever encoding they are. Empty if they are not text."""
        try:
            return self.head.decode(detect_encoding(self.head)[0], errors="replace").replace("\r", "\n")
        except FormatError:
            return ""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="ecglab-", ignore_cleanup_errors=True) as name:
        yield Path(name)
