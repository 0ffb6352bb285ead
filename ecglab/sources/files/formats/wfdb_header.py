"""The outline of a WFDB header: enough to find a record's files and time its beats without importing wfdb.

Published headers often depart from the format in ways that do not touch the signal: a date in any style, an
ending on the record's name, or the folder in which the files once lay. wfdb gets a copy without those.
"""

import codecs
import os
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ecglab.errors import FormatError
from ecglab.sources.files.limits import damaged

_RECORD_LINE = re.compile(
    r"\S*?[\w-](?P<segments>/\d+)?\s+(?P<signals>\d+)"
    r"(\s+(?P<fs>\d*\.?\d+(e[+-]?\d+)?)\.?(/\S*)?(\s+(?P<length>\d+)(\.0*)?(?!\S))?(\s.*)?)?"
)
_FILE_NAME = re.compile(r"(?:\./|\w[\w.-]{0,200}[/\\]){0,20}(\w[\w.-]{0,200}|~)")
_LARGEST = 1 << 24  #: bytes


@dataclass(frozen=True)
class Header:
    path: Path
    fs: float
    signals: int
    length: int | None  #: in frames; None if it is left to the size of the signal file
    has_segments: bool
    lines: tuple[tuple[str, str], ...]  #: of each signal or segment: its name without a folder, and the rest
    is_plain: bool  #: whether wfdb would take the names, the units and the length as they are meant

    @property
    def files(self) -> tuple[str, ...]:
        """The signal files, or the headers of the segments. All lie beside the header."""
        names = dict.fromkeys(name for name, _ in self.lines if name != "~")
        return tuple(name + ".hea" * self.has_segments for name in names)

    @property
    def is_layout(self) -> bool:
        """Whether it only lists the signals that the segments of another record may have."""
        return bool(self.lines) and not self.files and not self.has_segments


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        stored = file.read(_LARGEST)
    is_wide = stored.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    content = stored.decode("utf-16", errors="replace").encode() if is_wide else stored
    text = re.sub(rb"\xc2?\xb5|\xce\xbc", b"u", content).decode(
        "ascii", errors="ignore"
    )  # µV must not become V
    lines = [line for line in map(str.strip, text.splitlines()) if line and not line.startswith("#")]
    match = _RECORD_LINE.fullmatch(lines[0][:1000]) if lines else None
    if match is None:
        raise FormatError(f"{path.name} is not a WFDB header")
    fs = float(match["fs"] or 250)  # the format's own default
    if not 0 < fs < 1e9:
        raise FormatError(f"{path.name} gives an impossible sampling rate")
    parts = [(*line.split(None, 1), "")[:2] for line in lines[1:]]
    names = [found[1] for name, _ in parts if (found := _FILE_NAME.fullmatch(name))]
    if len(names) < len(parts):
        raise FormatError(f"{path.name} is damaged, or names a file outside its own folder")
    length = int(match["length"] or 0) or None
    is_plain = stored.isascii() and names == [name for name, _ in parts] and length is not None
    described = tuple(zip(names, (rest for _, rest in parts), strict=True))
    return Header(path, fs, int(match["signals"]), length, bool(match["segments"]), described, is_plain)


def as_wfdb_sees(header: Header, scratch: Path) -> Any:
    """wfdb's view of the header of one segment, with the ``path`` added from which wfdb can read its signals.

    If need be that is a tidy copy of the header in ``scratch``, beside links to the signal files.
    """
    import wfdb

    path = str(header.path.absolute().with_suffix(""))
    record = None
    with suppress(Exception):
        record = wfdb.rdheader(path) if header.is_plain else None
    with damaged("a WFDB record"):
        if record is None or (record.fs, record.sig_len) != (header.fs, header.length):
            path = str(_tidy_copy(header, scratch / str(len(os.listdir(scratch)))))
            record = wfdb.rdheader(path)
        record.path = path
    return record


def _tidy_copy(header: Header, folder: Path) -> Path:
    folder.mkdir()
    links = {name: f"{i}.dat" for i, name in enumerate(header.files)}
    for name, link in links.items():
        source = header.path.with_name(name).absolute()
        # Windows may allow neither kind of link, and Python in a browser has no os.link.
        for put in (os.symlink, getattr(os, "link", os.symlink), shutil.copyfile):
            with suppress(OSError):
                put(source, folder / link)
                break
    lines = [f"record {header.signals} {header.fs:.9f} {header.length or ''}"]
    lines += [f"{links.get(name, name)} {rest}" for name, rest in header.lines]
    (folder / "record.hea").write_text("\n".join(lines), "ascii")
    return folder / "record"
