"""The outline of a WFDB header: enough to find a record's files and time its beats without importing wfdb."""

import re
from dataclasses import dataclass
from pathlib import Path

from ecglab.errors import FormatError

_RECORD_LINE = re.compile(r"[\w-]+(?P<segments>/\d+)?\s+\d+(\s+(?P<fs>\d+\.?\d*(e[+-]?\d+)?)([/\s].*)?)?")
_FILE_NAME = re.compile(r"\w[\w.-]{0,200}")
_LARGEST = 1 << 24  #: bytes


@dataclass(frozen=True)
class Header:
    fs: float
    files: tuple[str, ...]  #: the signal files, or the headers of the segments


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        text = file.read(_LARGEST).decode("ascii", errors="ignore")
    lines = [line for line in map(str.strip, text.splitlines()) if line and not line.startswith("#")]
    match = _RECORD_LINE.fullmatch(lines[0]) if lines else None
    if match is None:
        raise FormatError(f"{path.name} is not a WFDB header")
    fs = float(match["fs"] or 250)  # the format's own default
    if not 0 < fs < 1e9:
        raise FormatError(f"{path.name} gives an impossible sampling rate")
    names = [name for name in dict.fromkeys(line.split()[0] for line in lines[1:]) if name != "~"]
    if not all(_FILE_NAME.fullmatch(name) for name in names):
        raise FormatError(f"{path.name} is damaged, or names a file outside its own folder")
    return Header(fs, tuple(name + ".hea" * bool(match["segments"]) for name in names))
