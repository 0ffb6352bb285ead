"""Which reader a file needs. Its first bytes decide, since endings are often wrong.

To add a format, write a module in ``formats`` with the two functions of ``Format``, and list it in ``FORMATS``.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from ecglab.errors import FormatError
from ecglab.sources.files.archives import is_archive, main_file, unpack
from ecglab.sources.files.channels import Contents
from ecglab.sources.files.formats.wfdb_record import ANNOTATORS, Record
from ecglab.sources.files.probe import Probe, scratch_folder
from ecglab.sources.files.tables.table import Table

#: Each module of ``formats`` that reads files, with their usual endings. The first to recognise a file reads it.
FORMATS = {
    "matlab": (".mat", ".info"),
    "arrays": (".npy", ".npz"),
    "edf": (".edf", ".bdf", ".rec"),
    "workbook": (".xlsx", ".xlsm", ".xls"),
    "wav": (".wav",),
    "dicom": (".dcm", ".dicom"),
    "wfdb_record": (".hea", ".dat", *(f".{name}" for name in ANNOTATORS)),
    "biopac": (".acq",),
    "polar_hrm": (".hrm",),
    "physiozoo": (".txt",),
    "text": (".csv", ".tsv", ".txt", ".log"),
}

_ADVICE = {
    ".adicht": "it is in LabChart's own format; export it as text or MATLAB in LabChart",
    ".ambl": "it is in Vernier's own format; export it as CSV",
    ".cmbl": "it is in Vernier's own format; export it as CSV",
    ".gambl": "it is in Vernier's own format; export it as CSV",
    ".numbers": "it is a Numbers spreadsheet; export it as CSV or Excel",
    ".ods": "it is an OpenDocument spreadsheet; save it as CSV or Excel",
    ".pdf": "it is a PDF, which holds a picture of an ECG but not its samples; export the recording as CSV",
    ".pkl": "it is a pickle, which could run code when read; save the array with numpy.save",
    ".xlsb": "it is a binary workbook; save it as .xlsx or CSV",
} | dict.fromkeys((".flac", ".m4a", ".mp3", ".ogg"), "it is compressed sound; export it as WAV")

#: A WFDB record not yet read, channels whose meaning is known, or tables whose meaning is not.
Opened = Record | Contents | list[Table]


class Format(Protocol):
    """A module of ``formats``. It imports its library inside ``read``, so that no other file pays for it."""

    def recognises(self, file: Probe) -> bool: ...

    def read(self, file: Probe) -> Opened: ...


@contextmanager
def open_file(path: Path, depth: int = 0) -> Iterator[Opened]:
    """What a file holds. Its channels can be read until the block ends."""
    file = Probe(path)
    if file.ending in _ADVICE:
        raise FormatError(_ADVICE[file.ending])
    if not file.head:
        raise FormatError("it is empty")
    modules = (cast(Format, import_module(f"ecglab.sources.files.formats.{name}")) for name in FORMATS)
    if reader := next((module for module in modules if module.recognises(file)), None):
        yield reader.read(file)
    elif not is_archive(file):
        raise FormatError(_why_unknown(file))
    elif depth > 1:
        raise FormatError("it is an archive within an archive; unpack it first")
    else:
        with scratch_folder() as folder:
            unpack(file, folder)
            with open_file(main_file(folder), depth + 1) as inner:
                yield inner


def _why_unknown(file: Probe) -> str:
    if file.ending in FORMATS["wfdb_record"]:
        return f"a WFDB record needs its header, {file.path.stem}.hea, beside it"
    if file.ending not in FORMATS["text"] and any(file.ending in endings for endings in FORMATS.values()):
        return f"it is damaged or cut short, or is not a {file.ending} file"
    return "it is not a recording in any format that ecglab reads"
