"""The prepared moments that get a link of their own."""

import re
import unicodedata
from dataclasses import dataclass

from ecglab.site.syllabus import Chapter, Syllabus

FOLDER = "lecture"


@dataclass(frozen=True, eq=False)
class Lecture:
    name: str  #: in its link; made of the lesson's number and the title, so that it outlasts a rebuild
    chapter: Chapter
    title: str
    caption: str
    code: str  #: that opens the explorer

    @property
    def link(self) -> str:
        return f"{FOLDER}/{self.name}.html"


def lectures_of(plan: Syllabus) -> list[Lecture]:
    """The moments of the lessons that are published."""
    from ecglab.explorers.moments import MOMENTS

    chapters = {chapter.number: chapter for chapter in plan.chapters}
    lectures: dict[str, Lecture] = {}
    for moment in MOMENTS:
        if moment.lesson in chapters:
            plain = unicodedata.normalize("NFKD", moment.title).encode("ascii", "ignore").decode().lower()
            name = "-".join([f"{moment.lesson:02}", *re.findall(r"[a-z0-9]+", plain)])
            while name in lectures:
                name += "-again"
            code = f"import ecglab\necglab.explore.{moment.explorer}(**{moment.settings!r})"
            lectures[name] = Lecture(name, chapters[moment.lesson], moment.title, moment.caption, code)
    return list(lectures.values())
