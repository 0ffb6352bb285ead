"""Whose a file is, and which of their attempts."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ecglab.course import names
from ecglab.course.handins.uploads import Upload
from ecglab.errors import InputError

#: A longer number is a student's, as in ``Bo Li (4821)``.
ATTEMPT = re.compile(r"(?: ?\((\d\d?)\)|[-_ ]+(?:copy|v|version|attempt)[-_ ]?(\d\d?)|[-_ ]+(copy))$", re.I)
#: Words that people name their work by, and that say nothing of whose it is: what it is, and how far it has come.
COURSEWORK = (
    "labs?|hw|homework|week|lesson|assignment|exercises?|task|sheet|project|practical|ecg|ecglab|submissions?"
)
STAGES = "notebook|untitled|handin|work|final|draft|copy|version|v|attempt|try|first|second|last|latest|old|new|late"
STAGES += "|fixed|repaired|solved|answers?|index|my|of"
#: Moodle's word for a student under blind marking, as ``names.squashed`` spells it.
_BLIND = re.compile(
    "participante?|teilnehmer(in)?|partecipante|deelnemer|deltagare|uczestnik|участник|参加者"
)


class Unsure(InputError):
    """It is not certain whose a file is. The message says why, and how to settle it."""


@dataclass(frozen=True)
class Owner:
    system: (
        str  #: ``moodle``, ``canvas``, ``anonymous`` (of Canvas), ``blackboard``, ``brightspace`` or ``file``
    )
    name: str
    number: str = ""  #: what the platform knows them by

    def scope(self, lesson: str) -> str:
        """Canvas and Brightspace number a user once. The other numbers hold for one assignment."""
        return f"{self.system}/" if self.system in ("canvas", "brightspace") else f"{self.system}/{lesson}/"

    def key(self, lesson: str) -> str:
        """Its key in ``students.json``."""
        named = self.system in ("canvas", "file") or not self.number
        return self.scope(lesson) + self.number + (f"/{self.name}" if named else "")


@dataclass(frozen=True)
class Attempt:
    upload: Upload
    given_name: str  #: what the student called the file, if that is known
    order: tuple[int, int] = (0, 0)
    late: bool = False
    entry: str = ""  #: the part of its path that the platform named


Claim = tuple[Owner, Attempt]


def is_blind(name: str, everyone: Collection[str] = ()) -> bool:
    """Whether this stands in for a name. In a language that is not listed, it shows by being everyone's."""
    return bool(_BLIND.fullmatch(names.squashed(name))) or (len(everyone) > 2 and set(everyone) == {name})


def stem(name: str) -> str:
    return re.split(r"\.ipynb|\.zip$", name, flags=re.I)[0]


def is_work(upload: Upload) -> bool:
    """Whether it is a notebook, or a zip that may hold one."""
    return stem(upload.name) != upload.name


def version(name: str, bare: bool = True) -> int:
    """2 for ``work (2)``, ``work_v2`` and, unless the name is a student's, ``work-2``."""
    match = ATTEMPT.search(stem(name)) or (re.search(r"[-_ ](\d{1,2})$", stem(name)) if bare else None)
    found = next(filter(None, match.groups())) if match else "0"
    return int(found) if found.isdigit() else 1


def shown(upload: Upload) -> str:
    return "/".join(upload.parts)
