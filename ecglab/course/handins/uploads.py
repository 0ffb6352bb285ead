"""The files in an export, a folder or a zip. A zip is never unpacked, so its paths never reach the disk."""

import io
import os
import time
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO

from ecglab.errors import FormatError, InputError

MB = 2**20
LARGEST_ZIP = 2048 * MB  #: unpacked
MOST_FILES = 20_000
LARGEST_NOTEBOOK = 50 * MB


@dataclass(frozen=True)
class Upload:
    parts: tuple[str, ...]  #: its path inside the export
    size: int
    modified: float
    open: Callable[[], IO[bytes]]

    @property
    def name(self) -> str:
        return self.parts[-1]

    def read(self) -> bytes:
        if self.size > LARGEST_NOTEBOOK:
            raise FormatError(f"the file is larger than {LARGEST_NOTEBOOK // MB} MB")
        try:
            with self.open() as file:
                return file.read(self.size + 1)
        except Exception as error:  # zipfile has an exception for each way to be damaged or encrypted
            raise FormatError(f"the file cannot be read ({type(error).__name__})") from error


@contextmanager
def open_uploads(path: Path, warn: Callable[[str], None]) -> Iterator[list[Upload]]:
    if path.is_dir():
        yield list(_walk(path))
    elif not path.is_file():
        raise InputError(f"There is no folder or file named {path}.")
    elif ".ipynb" in path.name.lower():
        yield [_on_disk(path, (path.name,))]
    else:
        with _open_zip(path, str(path)) as archive:
            yield list(_members(archive, warn))


def unzipped(upload: Upload) -> list[Upload]:
    """The files in a zip that a student handed in."""
    return list(_members(_open_zip(io.BytesIO(upload.read()), "the zip"), lambda _: None))


def _open_zip(file: Path | IO[bytes], label: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise FormatError(f"{label} is not a whole zip file") from None
    size, count = sum(entry.file_size for entry in archive.infolist()), len(archive.infolist())
    if size > LARGEST_ZIP or count > MOST_FILES:
        archive.close()
        raise FormatError(
            f"{label} is too large: it unpacks to {size // MB:,} MB in {count:,} files, and the limits are "
            f"{LARGEST_ZIP // MB:,} MB and {MOST_FILES:,} files"
        )
    return archive


def _members(archive: zipfile.ZipFile, warn: Callable[[str], None]) -> Iterator[Upload]:
    for entry in archive.infolist():
        name = entry.filename
        if not entry.flag_bits & 0x800:  # many tools write UTF-8 without saying so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode("utf-8")
        path = PureWindowsPath(name)
        if path.root or ".." in path.parts:
            warn(f"Left out {name!r}: its path points outside the zip.")
        elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile cannot bound the memory that the other methods take, whatever size the entry claims.
            yield Upload(_tidy(path.parts), entry.file_size, 0, _unsupported)
        elif path.parts and not entry.is_dir() and not any(map(_is_litter, path.parts)):
            modified = time.mktime((*entry.date_time, 0, 0, -1))
            yield Upload(_tidy(path.parts), entry.file_size, modified, partial(archive.open, entry))


def _unsupported() -> IO[bytes]:
    raise NotImplementedError


def _walk(root: Path) -> Iterator[Upload]:
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(name for name in folders if not _is_litter(name))
        for path in (Path(folder, name) for name in sorted(names) if not _is_litter(name)):
            if path.is_file() and not path.is_symlink():
                yield _on_disk(path, path.relative_to(root).parts)


def _on_disk(path: Path, parts: tuple[str, ...]) -> Upload:
    status = path.stat()
    return Upload(_tidy(parts), status.st_size, status.st_mtime, lambda: path.open("rb"))


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def _tidy(parts: tuple[str, ...]) -> tuple[str, ...]:
    """macOS writes an accent as a character of its own, and a file's name need not be text at all."""
    return tuple(unicodedata.normalize("NFC", part.encode("utf-8", "replace").decode()) for part in parts)
