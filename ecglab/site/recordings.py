"""The patients' recordings that go into a site. PhysioNet does not let a web page download them."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ecglab.errors import EcglabError
from ecglab.explorers.records import menu
from ecglab.site.lectures import Lecture
from ecglab.site.syllabus import Syllabus
from ecglab.site.tools import put
from ecglab.sources import physionet
from ecglab.sources.files.formats.wfdb_header import read_header
from ecglab.sources.physionet.databases import DATABASES, PHYSIONET_CREDIT, RecordName, parse_name

#: Samples, in all leads, up to which a record's signal goes in: half an hour, but not a day. Its beats always do.
MOST_SAMPLES = 2_000_000
#: Bytes in each piece of a file. The browser fetches only the pieces that are read: this is four minutes of mitdb.
PIECE = 2**18
LICENCE = "Open Data Commons Attribution License v1.0"

_NAME = re.compile(
    rf"(?<![\w/])(?:{'|'.join(DATABASES)})/(?:data/)?[a-z]*\d+(?:e_?\d+)?\b(?![.{{/]\w)|\bnstdb/[a-z]{{2}}\b"
)


@dataclass
class Patients:
    files: dict[str, Path] = field(default_factory=dict)  #: by their path under ``ECGLAB_DATA``
    found: dict[str, bool] = field(default_factory=dict)  #: each record, and whether its signal is there
    missing: list[str] = field(default_factory=list)
    cause: str = ""  #: why the first one is missing

    def credits(self) -> list[dict[str, Any]]:
        """For each database: whose work it is, where it is from, and which records are here."""
        return [
            {"key": key, "version": database.version, "credit": database.credit, "records": names}
            for key, database in DATABASES.items()
            if (names := {name: signal for name, signal in self.found.items() if name.startswith(f"{key}/")})
        ]


def named_in(texts: list[str]) -> list[str]:
    """The records that these texts name, such as ``mitdb/100``."""
    return sorted({name for text in texts for name in _NAME.findall(text)})


def gather(plan: Syllabus, lectures: list[Lecture]) -> Patients:
    """Every record that a lesson, a lecture or an explorer's menu names, downloaded if need be."""
    texts = [text for chapter in plan.notebooks for text in chapter.texts("code", "markdown")]
    patients = Patients()
    for name in named_in([*texts, *(lecture.code for lecture in lectures), *menu(rr=True), *menu(rr=False)]):
        try:
            if record := parse_name(name):
                _add(patients, name, record)
        except EcglabError as error:
            patients.missing.append(name)
            patients.cause = patients.cause or str(error)
    return patients


def _add(patients: Patients, name: str, record: RecordName) -> None:
    path = physionet.fetch(name, signal=False)
    header = read_header(path)
    has_signal = bool(header.files) and 0 < header.signals * (header.length or 0) <= MOST_SAMPLES
    if has_signal:
        path = physionet.fetch(name)
    marks = [path.with_suffix(f".{extension}") for extension in record.database.annotators]
    signals = [path.with_name(file) for file in header.files if has_signal]
    folder = str(record).rpartition("/")[0]
    patients.files |= {f"{folder}/{file.name}": file for file in (path, *marks, *signals) if file.is_file()}
    patients.found[name] = has_signal


def write(folder: Path, patients: Patients) -> dict[str, Any]:
    """Write each file in pieces, with the credit beside them, and describe them for the browser."""
    files = {}
    for name, path in patients.files.items():
        content = path.read_bytes()
        for number, start in enumerate(range(0, len(content), PIECE)):
            put(folder / f"{name}.{number}.bin", content[start : start + PIECE])
        files[name] = {"size": len(content), "version": hashlib.sha256(content).hexdigest()[:12]}
    lines = [f"{each['key']} {each['version']}: {each['credit']}" for each in patients.credits()]
    put(folder / "CREDITS.txt", "\n".join([*lines, PHYSIONET_CREDIT, f"Licence: {LICENCE}.", ""]))
    return {"piece": PIECE, "files": files}
