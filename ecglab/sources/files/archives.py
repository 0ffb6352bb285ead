"""Several files that came together, in an upload or an archive, of which one is the recording."""

import gzip
import re
import shutil
import zipfile
from pathlib import Path

from ecglab.errors import FormatError
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.limits import check_size, check_unpacked, damaged
from ecglab.sources.files.probe import Probe

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_MOST_FILES = 5000
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def is_archive(file: Probe) -> bool:
    return file.head.startswith((GZIP, ZIP))


def base_name(name: str) -> str:
    """The last part of a path written on any system, without control characters."""
    return "".join(letter for letter in re.split(r"[/\\]", name)[-1] if letter.isprintable())[-200:]


def place_for(name: str, folder: Path) -> Path:
    """A new file directly in ``folder``, named as much like ``name`` as is safe on every system."""
    safe = re.sub(r"[^\w.-]", "_", base_name(name), flags=re.ASCII).strip(".") or "file"
    path = folder / ("_" * bool(_RESERVED.match(safe)) + re.sub(r"(?i)\.hea$", ".hea", safe))
    if path.exists():
        raise FormatError(f"two of its files are both named {path.name}; give one recording at a time")
    return path


def main_file(folder: Path) -> Path:
    """The one file of a folder that stands for its recording. The rest must belong to it."""
    files = sorted(folder.iterdir())
    headers = [path for path in files if path.suffix == ".hea"]
    parts = {name for header in headers for name in read_header(header).files}
    stems = {header.stem for header in headers} | {
        path.stem for path in files if path.suffix.lower() == ".mat"
    }
    stems |= {path.name for path in files if path.suffix.lower() == ".edf"}  # as in r01.edf.qrs
    mains = [
        path
        for path in files
        if path.name not in parts
        and (path in headers or path.stem not in stems or (path.suffix.lower() == ".mat" and not headers))
    ]
    mains = [
        path for path in mains if not re.match(r"(?i)readme|licen[cs]e|records$|sha256", path.name)
    ] or mains
    if len(mains) != 1:
        listed = ", ".join(path.name for path in mains[:5]) + " and more" * (len(mains) > 5)
        raise FormatError(
            f"it holds several recordings ({listed}); give one at a time" if mains else "it is empty"
        )
    return mains[0]


def zip_members(path: Path, limit: int | None = None) -> list[zipfile.ZipInfo]:
    """The files in an archive, if they unpack to less than the limit. ``zipfile`` holds each to its word."""
    check_size(path.stat().st_size, limit)
    with damaged("a ZIP archive"), zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > _MOST_FILES:
        raise FormatError(f"it holds more than {_MOST_FILES:,} files; unpack it, and give one recording")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise FormatError("it is packed by an unusual method; unpack it first")
    check_unpacked(sum(member.file_size for member in members), path, limit)
    return members


def unpack(file: Probe, folder: Path) -> None:
    """Put the files of a ZIP or gzip archive into ``folder``."""
    path = file.path
    with damaged("an archive without a password"):
        if file.head.startswith(GZIP):
            check_size(path.stat().st_size)
            with gzip.open(path) as source, place_for(path.stem, folder).open("wb") as target:
                while block := source.read(1 << 20):
                    check_unpacked(target.tell() + len(block), path)
                    target.write(block)
            return
        members = [
            m for m in zip_members(path) if not base_name(m.filename).startswith(".")
        ]  # macOS adds these
        with zipfile.ZipFile(path) as archive:
            for member in members:
                with archive.open(member) as inner, place_for(member.filename, folder).open("wb") as target:
                    shutil.copyfileobj(inner, target)
