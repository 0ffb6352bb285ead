"""People's names and identifiers, as platforms and spreadsheets respell them."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

T = TypeVar("T")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


@lru_cache(maxsize=2**14)
def safe_name(name: str) -> str:
    """A name that every system takes as one folder, and that nbgrader does not read as a pattern."""
    name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*[]' else "_" for c in " ".join(name.split()))
    name = name.encode()[:120].decode(errors="ignore").strip(". ") or "unnamed"
    return f"_{name}" if _RESERVED.match(name) else name


@lru_cache(maxsize=2**14)  # a class is compared with itself
def words(name: str) -> list[str]:
    """In lower case, without Latin accents or punctuation."""
    bare = re.sub("[\u0300-\u036f'’`]", "", unicodedata.normalize("NFKD", name).casefold())
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in bare).split()


def squashed(name: str) -> str:
    return "".join(words(name))


def identifier(text: str) -> str:
    """An address, user name or number, less Brightspace's # and what a spreadsheet does to a number."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("#'").casefold()
    if number := re.fullmatch(r"(\d+(?:[., '’]\d{3})*)(?:[.,]00?)?", text):
        return str(int(re.sub(r"\D", "", number[1])))
    return text


def same(a: str, b: str) -> bool:
    """Whether two spellings may be one name: ``Díaz, Ana``, ``Ana Diaz`` and Canvas's ``diazana`` are."""
    return bool(words(a)) and (
        sorted(words(a)) == sorted(words(b)) or squashed(a) in _turns(b) or squashed(b) in _turns(a)
    )


def closest(name: str, among: Iterable[T], names_of: Callable[[T], Iterable[str]]) -> list[T]:
    """Those with this very name; or, if there are none, those with another spelling of it."""
    among, wanted = list(among), safe_name(name).casefold()
    exact = [each for each in among if any(safe_name(other).casefold() == wanted for other in names_of(each))]
    return exact or [each for each in among if any(same(name, other) for other in names_of(each))]


def agrees(handed: str, listed: str) -> bool:
    """Whether a name from an export fits the one that a sheet gives for the same number.

    Moodle may put a group or a user name in front, and Excel writes ? for a letter that its code page lacks.
    """
    if "?" in listed:
        pattern = ".{1,2}".join(map(re.escape, listed.casefold().split("?")))
        return bool(re.fullmatch(pattern, handed.casefold()))
    theirs = words(listed)
    return same(handed, listed) or (len(theirs) > 1 and words(handed)[-len(theirs) :] == theirs)


def some(names: Iterable[str], most: int = 3) -> str:
    """The first few, for a message."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


@lru_cache(maxsize=2**14)
def _turns(name: str) -> set[str]:
    parts = words(name)
    return {"".join(parts[i:] + parts[:i]) for i in range(len(parts))}
