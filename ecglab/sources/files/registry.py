"""Which reader a file needs. Its first bytes decide, since extensions are often wrong."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ecglab.errors import FormatError
from ecglab.sources.files.archives import GZIP, ZIP, main_file, unpack, zip_members
from ecglab.sources.files.channels import Contents
from ecglab.sources.files.formats.arrays import read_numpy
from ecglab.sources.files.formats.edf import is_edf, read_edf
from ecglab.sources.files.formats.matlab import HDF5, is_v4, read_matlab
from ecglab.sources.files.formats.text import read_text
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.files.formats.wfdb_record import ANNOTATORS
from ecglab.sources.files.formats.workbook import OLD_OFFICE, read_workbook
from ecglab.sources.files.limits import MOST_WORKBOOK_BYTES
from ecglab.sources.files.tables.encoding import is_text
from ecglab.sources.files.tables.table import Table

_ADVICE = {
    ".acq": "it is in BIOPAC's own format; save it as text, MATLAB or EDF in AcqKnowledge",
    ".adicht": "it is in LabChart's own format; export it as text or MATLAB in LabChart",
    ".ambl": "it is in Vernier's own format; export it as CSV",
    ".cmbl": "it is in Vernier's own format; export it as CSV",
    ".gambl": "it is in Vernier's own format; export it as CSV",
    ".numbers": "it is a Numbers spreadsheet; export it as CSV or Excel",
    ".ods": "it is an OpenDocument spreadsheet; save it as CSV or Excel",
    ".pdf": "it is a PDF, which holds a picture of an ECG but not its samples; export the recording as CSV",
    ".pkl": "it is a pickle, which could run code when read; save the array with numpy.save",
}


@dataclass(frozen=True)
class Record:
    """A WFDB record, not yet read."""

    header: Path
    annotators: tuple[str, ...] = ANNOTATORS
    credit: tuple[str, ...] = ()
    first_is_ecg: bool = False  #: as in the known databases, whatever its name


Opened = Record | Contents | list[Table]


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="ecglab-", ignore_cleanup_errors=True) as name:
        yield Path(name)


@contextmanager
def open_file(path: Path, depth: int = 0) -> Iterator[Opened]:
    """What a file holds. Its channels can be read until the block ends."""
    if path.suffix.lower() in _ADVICE:
        raise FormatError(_ADVICE[path.suffix.lower()])
    path = _matlab_file(path) or path
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise FormatError("it is empty")
    opened = _by_signature(path, head)
    if opened is not None:
        yield opened
    elif depth > 1:
        raise FormatError("it is an archive within an archive; unpack it first")
    else:
        with scratch_folder() as folder:
            unpack(path, head, folder)
            with open_file(main_file(folder), depth + 1) as inner:
                yield inner


def _by_signature(path: Path, head: bytes) -> Opened | None:
    """None for an archive."""
    extension = path.suffix.lower()
    if extension == ".hea":
        return Record(path)
    if head.startswith(b"\x93NUMPY"):
        return [read_numpy(path)]
    if is_edf(head):
        return read_edf(path, head)
    is_matlab = head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")
    if is_matlab or (extension == ".mat" and HDF5 in (head[:8], head[512:520])):
        return [read_matlab(path, head)]
    if head.startswith(ZIP):
        names = [member.filename for member in zip_members(path)]
        if "[Content_Types].xml" in names:
            zip_members(path, MOST_WORKBOOK_BYTES)
            return read_workbook(path, head)
        return [read_numpy(path)] if names and all(name.endswith(".npy") for name in names) else None
    if head.startswith(OLD_OFFICE):
        return read_workbook(path, head)
    if extension != ".mat" and (record := _record_of(path, head)):
        return record
    if is_v4(head):
        return [read_matlab(path, head)]
    if head.startswith(GZIP):
        return None
    if not is_text(head) and not head.startswith((b"\xff\xfe", b"\xfe\xff")):
        if extension[1:] in ("dat", *ANNOTATORS):
            raise FormatError(f"a WFDB record needs its header, {path.stem}.hea, beside it")
        if extension in (".mat", ".edf", ".npy", ".xlsx", ".xls"):
            raise FormatError(f"it is damaged or cut short, or is not a {extension} file")
    return [read_text(path)]


def _matlab_file(path: Path) -> Path | None:
    """The MATLAB file that an ``.info`` or a ``.hea`` describes."""
    matlab = path.with_suffix(".mat")
    if path.suffix == ".info" and not matlab.is_file():
        raise FormatError(f"it only describes {matlab.name}, which must be beside it")
    describes = path.suffix == ".info" or (path.suffix == ".hea" and matlab.name in read_header(path).files)
    return matlab if describes and matlab.is_file() else None


def _record_of(path: Path, head: bytes) -> Record | None:
    """The WFDB record whose signals or annotations are in this file."""
    header = path.with_suffix(".hea")
    extension = path.suffix[1:]
    if header.is_file() and extension not in ("csv", "txt", "tsv", "gz"):
        if path.name in read_header(header).files or extension == "xws":
            return Record(header)
        if extension in ANNOTATORS or not is_text(head):
            return Record(header, (extension,))
    if extension == "dat" and not is_text(head):
        for other in sorted(path.parent.glob("*.hea")):
            with suppress(FormatError, OSError):
                if path.name in read_header(other).files:
                    return Record(other)
    return None
