"""The PhysioNet databases that ecglab knows by name, and the names of their records."""

import re
from dataclasses import dataclass

from ecglab.sources.files.formats.wfdb_record import TWELVE_LEADS

PHYSIONET_CREDIT = "PhysioNet: Goldberger et al., Circulation 101(23):e215-e220, 2000."
#: The endings of records that are one EDF file, without a header beside it.
EDF_ENDINGS = (".edf", ".rec", ".bdf")


@dataclass(frozen=True)
class Database:
    """Where a database lies on PhysioNet, and whose work it is."""

    version: str
    credit: str
    annotators: tuple[str, ...] = ("atr",)  #: the extensions of the annotation files that come with a record
    folder: str = ""  #: that holds the records, if they are not at the top


DATABASES = {
    "mitdb": Database("1.0.0", "MIT-BIH Arrhythmia Database: Moody and Mark."),
    "qtdb": Database("1.0.0", "QT Database: Laguna, Mark, Goldberger and Moody, 1997.", ("q1c",)),
    "ludb": Database(
        "1.0.1", "Lobachevsky University Database: Kalyakulina et al., 2020.", TWELVE_LEADS, "data"
    ),
    "nstdb": Database("1.0.0", "MIT-BIH Noise Stress Test Database: Moody, Muldrow and Mark, 1984."),
    "nsrdb": Database("1.0.0", "MIT-BIH Normal Sinus Rhythm Database."),
    "chf2db": Database("1.0.0", "Congestive Heart Failure RR Interval Database.", ("ecg",)),
    "afdb": Database("1.0.0", "MIT-BIH Atrial Fibrillation Database.", ("atr", "qrs")),
}

_NAME = re.compile(
    r"(?P<key>\w[\w-]*)/(?:(?P<version>\d+(?:\.\d+){1,2})/)?(?P<path>(?:\w[\w-]*/)*\w[\w-]*)"
    r"(?:\.(?:hea|dat|atr|mat)|(?P<edf>\.(?:edf|rec|bdf)))?",
    re.ASCII,
)


@dataclass(frozen=True)
class RecordName:
    """A name such as ``mitdb/100``, taken apart."""

    key: str  #: ``mitdb``
    path: str  #: inside the database, without an extension
    database: Database  #: its ``version`` is empty if that is neither known nor given
    endings: tuple[str, ...]  #: that the record's main file may have

    @property
    def folder(self) -> str:
        """Of the database, under ``ECGLAB_DATA`` or the cache. Two versions never share one."""
        usual = DATABASES[self.key].version if self.key in DATABASES else ""
        return self.key if self.database.version == usual else f"{self.key}/{self.database.version}"

    def __str__(self) -> str:
        return f"{self.folder}/{self.path}"


def parse_name(name: str) -> RecordName | None:
    """Read ``database/record`` or ``database/version/record``. None if ``name`` has another form."""
    match = _NAME.fullmatch(name)
    if match is None:
        return None
    key, path = match["key"], match["path"]
    known = DATABASES.get(key, Database("", f"PhysioNet database {key}.", ("atr", "qrs", "ecg")))
    if known.folder and "/" not in path:
        path = f"{known.folder}/{path}"
    database = Database(match["version"] or known.version, known.credit, known.annotators)
    return RecordName(key, path, database, (match["edf"],) if match["edf"] else (".hea", *EDF_ENDINGS))
