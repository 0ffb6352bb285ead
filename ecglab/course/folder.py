"""A course folder: an nbgrader course, with a private seed and ecglab's own records beside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from ecglab.course import files
from ecglab.errors import EcglabError, FormatError, InputError

#: Every release opens every format up to its own. Raise this only together with code that reads the old one.
FORMAT = 1
MANIFEST = "ecglab-course.json"
CONFIG = "nbgrader_config.py"
PRIVATE = ".ecglab"


class Course:
    def __init__(self, root: Path) -> None:
        self.root = root.expanduser().resolve()
        self.private = self.root / PRIVATE
        if not (self.root / MANIFEST).is_file():
            raise InputError(f"{self.root} is not a course. Make one with `ecglab course init`.")
        version = files.read_json(self.root / MANIFEST).get("format")
        if not isinstance(version, int) or version > FORMAT:
            raise FormatError(
                f"{self.root} has course format {version}, and this ecglab reads up to {FORMAT}. Upgrade ecglab."
            )

    @property
    def seed(self) -> str:
        path = self.private / "seed"
        if not path.is_file() or not (seed := path.read_text(encoding="utf-8").strip()):
            raise FormatError(f"The seed {path} is missing. Restore it, or run `ecglab course init` again.")
        return seed

    @property
    def isolates(self) -> bool:
        """Whether hand-ins are to be walled in. A course from before there were walls has to ask for them."""
        setting = files.read_json(self.root / MANIFEST).get("isolate", False)
        if not isinstance(setting, bool):
            raise FormatError(f'"isolate" in {self.root / MANIFEST} must be true or false, without quotes.')
        return setting

    @cached_property
    def config(self) -> Config:
        try:
            return PyFileConfigLoader(CONFIG, path=str(self.root)).load_config()
        except Exception as error:
            raise FormatError(f"{self.root / CONFIG} cannot be loaded: {error}") from error

    @cached_property
    def layout(self) -> CourseDirectory:
        return CourseDirectory(config=self.config, root=str(self.root))

    def folder(self, step: str, lesson: str, student: str = ".") -> Path:
        """Where nbgrader keeps a step: source, release, submitted, autograded or feedback."""
        return Path(self.layout.format_path(getattr(self.layout, f"{step}_directory"), student, lesson))

    def file(self, step: str, lesson: str, student: str = ".") -> Path:
        return self.folder(step, lesson, student) / f"{lesson}.{'html' if step == 'feedback' else 'ipynb'}"

    def gradebook(self) -> Gradebook:
        return Gradebook(self.layout.db_url, self.layout.course_id)

    @property
    def lessons(self) -> list[str]:
        found = self.folder("source", ".").glob("*")
        return sorted(path.name for path in found if self.file("source", path.name).is_file())

    def find(self, name: str) -> str:
        """One of this course's lessons, by its number or its name."""
        wanted = name.removesuffix(".ipynb")
        if wanted in self.lessons:
            return wanted
        matches = [each for each in self.lessons if each.split("_")[0] == wanted.zfill(2)]
        if len(matches) != 1:
            raise InputError(
                f"{name!r} does not name one lesson of this course, which has: {', '.join(self.lessons)}. "
                "`ecglab course init DIR --lessons N` adds another."
            )
        return matches[0]

    def back_up(self, path: Path) -> Path:
        """Copy a file that is about to be replaced into ``backups/``."""
        content = path.read_bytes()
        place = path.parent.relative_to(self.root) if path.is_relative_to(self.root) else Path()
        copy = self.root / "backups" / place / f"{path.stem}-{files.digest(content)[:8]}{path.suffix}"
        files.write(copy, content)
        return copy

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second command out of the folder."""
        self.private.mkdir(exist_ok=True)
        lock = FileLock(self.private / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise EcglabError(f"Another ecglab command is working in {self.root}. Let it finish.") from None
        try:
            yield
        finally:
            lock.release()
