"""Keeping people out of the few texts that are taken from a file: the names of channels, and annotations."""

import re
from collections.abc import Iterable

from ecglab.sources.files.units import plain, words

#: A device's address, a date, or an e-mail address.
IDENTIFIER = re.compile(
    r"(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}|\d{1,4}([-/.])(?:\d\d?|[a-z]{3})\1\d{2,4}|\S{1,64}@\S{1,64}\.\w+",
    re.I,
)
#: The key of a line that is about a person, a device or a date, and says nothing of the signal.
PERSONAL_KEY = re.compile(
    r"\b((first|last|sur|vor|nach|user|full) ?)?(name?|nom|nombre|nome|naam)\b|pa[tcz]ient|subject|sujeto?"
    r"|participant|proband|student|alumno|operator|author|birth|\bdob\b|geb(urt|oren)|nacimiento|naissance"
    r"|address|serial|e mail|\b(id|by|age|sex|date|device|record(ed|ing) (on|at))\b|имя|фио|пациент|[姓氏]名"
)
#: Words that fields about a person may hold, but that are the usual names of signals and marks.
_IMPERSONAL = re.compile(r"e[ck]g|lead|test|rest|start|sleep|stage|normal|beat|i+|av[rlf]|v\d|\d{1,3}|[a-z]")


def personal_words(fields: Iterable[str]) -> frozenset[str]:
    """The words of a header's fields about people, as ``without`` compares them."""
    return frozenset(
        word for field in fields for word in words(field).split() if not _IMPERSONAL.fullmatch(word)
    )


def without(text: str, personal: frozenset[str] = frozenset(), longest: int = 60) -> str:
    """``text`` with ``…`` in place of each personal word and identifier."""
    text = "".join(letter for letter in IDENTIFIER.sub("…", text[: 4 * longest]) if letter.isprintable())
    return re.sub(r"[^\W_]+", lambda word: "…" if plain(word[0]) in personal else word[0], text).strip()[
        :longest
    ]
