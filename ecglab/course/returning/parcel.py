"""What an export is asked for, and what it comes to."""

from collections import defaultdict
from dataclasses import dataclass, field

from ecglab.course.returning.feedback import File
from ecglab.course.returning.totals import Student


@dataclass(frozen=True)
class Choices:
    column: str | None = None  #: its title
    out_of: float | None = None  #: the platform's maximum, where the sheet gives none
    scale: tuple[float, ...] = ()  #: the percentage at which each step of a scale begins, after the lowest
    checked_only: bool = False
    force: bool = False  #: replace files that are in the way


@dataclass
class Parcel:
    heading: str
    marks: bytes = b""
    count: int = 0  #: of marks
    files: list[File] = field(default_factory=list)
    #: What to say, and of whom.
    remarks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    advice: str = ""

    def count_mark(self, student: Student, who: str) -> None:
        """Count a mark that is sent, and point out one that the checks did not earn."""
        self.count += 1
        if student.result and student.result.typed_score is not None:
            checks = sum(mark.score or 0 for mark in student.result.marks if mark.automatic)
            typed = f"{who}, {student.result.typed_score:g} where the checks gave {checks:g}"
            self.remarks["With a score that was typed by hand"].append(typed)
        elif student.record.upload_notes and not student.record.upload and not student.total:
            self.remarks["0, for a file that could not be graded"].append(who)

    def enclose(
        self, student: Student, file: File | None, why_not: str = "No feedback page; grade again"
    ) -> None:
        if file:
            self.files.append(file)
        elif student.result:
            self.remarks[why_not].append(student.name)
