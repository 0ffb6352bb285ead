"""What the course remembers of each hand-in, one small file per student and lesson."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from ecglab.course import files
from ecglab.course.folder import Course


@dataclass
class Record:
    student: str
    upload: str = ""  #: the digest of the file that counts; empty if none could be used
    upload_notes: list[str] = field(default_factory=list)
    graded: str = ""  #: a digest of all that the marks depend on, once they are in the gradebook
    grading_notes: list[str] = field(default_factory=list)
    stopped: bool = False  #: whether other limits could give other marks
    submitted: str = ""  #: the digest of the repaired copy in ``submitted/``
    written: dict[str, str] = field(default_factory=dict)  #: a digest of each answer that is marked by hand
    page: str = ""  #: a digest of what the feedback page was made from
    #: The platform's ``system``, ``name`` and ``number`` for the student, and its ``entry`` for the file that counts.
    origin: dict[str, str] = field(default_factory=dict)
    source: str = ""  #: the version of the lesson's source that it was graded against
    release: str = ""  #: a digest of that, the seed and ecglab's version
    change: str = ""  #: what regrading this same upload last did to its mark

    @property
    def notes(self) -> list[str]:
        return [*self.upload_notes, *self.grading_notes, *([self.change] if self.change else [])]


class Records:
    def __init__(self, course: Course, lesson: str) -> None:
        self._folder = course.private / "records" / lesson
        self._uploads = course.root / "uploads" / lesson

    def students(self) -> list[str]:
        return sorted(files.read_json(path)["student"] for path in self._folder.glob("*.json"))

    def load(self, student: str) -> Record:
        return Record(**{**files.read_json(self._path(student)), "student": student})

    def save(self, record: Record) -> None:
        files.write_json(self._path(record.student), asdict(record))

    def original(self, record: Record) -> Path:
        """The hand-in as it came. Those that it replaced stay beside it."""
        return self._uploads / record.student / f"{record.upload}.ipynb"

    def _path(self, student: str) -> Path:
        return self._folder / f"{files.digest(student.encode())}.json"
