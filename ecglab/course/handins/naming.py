"""Whose file is this? The names that Moodle, Canvas and people give to uploads."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from ecglab.course.handins.uploads import Upload

#: ``Ana Díaz_4821_assignsubmission_file_/work.ipynb``, or the same without a folder
_MOODLE = re.compile(r"(?P<name>.+?)_(?P<number>\d+)_+assignsubmission_(?:file|onlinetext)_?(?P<file>.*)")
#: ``diazana_LATE_5512_90817_work-1.ipynb``
_CANVAS = re.compile(r"(?P<name>.+?)_(?P<late>(?i:late)_)?(?P<number>\d+)_(?P<upload>\d+)_(?P<file>.+)")
_ATTEMPT = re.compile(r"(?: ?\((\d+)\)|[-_ ]+(?:copy|v|version|attempt)[-_ ]?(\d+)|[-_ ]+(copy))$", re.I)
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


@dataclass(frozen=True)
class Owner:
    system: str  #: ``moodle``, ``canvas`` or ``file``
    name: str
    number: str = ""  #: what tells namesakes apart


@dataclass(frozen=True)
class Attempt:
    upload: Upload
    given_name: str  #: what the student called the file, if that is known
    order: tuple[int, int] = (0, 0)
    late: bool = False


def by_owner(uploads: list[Upload], lesson: str, lessons: Collection[str]) -> dict[Owner, list[Attempt]]:
    skipped = _wrappers(uploads, lessons)
    found = defaultdict(list)
    for upload in uploads:
        if identified := _identify(upload, upload.parts[skipped:], lesson, lessons):
            found[identified[0]].append(identified[1])
    return dict(found)


def student_names(owners: Collection[Owner], lesson: str, known: dict[str, str]) -> dict[Owner, str]:
    """A name for each owner that is safe as a folder. ``known`` keeps it the same from one export to the next."""
    counts = Counter((owner.system, safe_name(owner.name).casefold()) for owner in owners)
    names = {}
    for owner in owners:
        # Canvas numbers a student once. Moodle numbers them anew in each assignment.
        scope = "canvas/" if owner.system == "canvas" else f"{owner.system}/{lesson}/"
        key = scope + (owner.number if owner.system == "moodle" else f"{owner.number}/{owner.name}")
        if key not in known:
            name = base = safe_name(owner.name)
            taken = {each.casefold() for other, each in known.items() if other.startswith(scope)}
            namesake = counts[owner.system, name.casefold()] > 1 or name.casefold() in taken
            if owner.number and (namesake or name == "Participant"):
                name = f"{base} ({owner.number})"
            count = 1
            while name.casefold() in taken:
                name = f"{base} ({(count := count + 1)})"
            known[key] = name
        names[owner] = known[key]
    return names


def safe_name(name: str) -> str:
    """A name that every system takes as one folder, and that nbgrader does not read as a pattern."""
    name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*[]' else "_" for c in " ".join(name.split()))
    name = name.encode()[:120].decode(errors="ignore").strip(". ") or "unnamed"
    return f"_{name}" if _RESERVED.match(name) else name


def stem(name: str) -> str:
    return re.split(r"\.ipynb|\.zip$", name, flags=re.I)[0]


def _identify(
    upload: Upload, parts: tuple[str, ...], lesson: str, lessons: Collection[str]
) -> tuple[Owner, Attempt] | None:
    for position, part in enumerate(upload.parts, 1):
        if match := _MOODLE.fullmatch(part):
            name = match["file"] if position == len(upload.parts) else upload.name
            return Owner("moodle", match["name"], match["number"]), Attempt(upload, name, (0, _version(name)))
    match = _CANVAS.fullmatch(upload.name)
    if match and (len(parts) == 1 or len(match["upload"]) > 4):  # and not ann/lab_1_2_final.ipynb
        order = (int(match["upload"]), _version(match["file"]))
        attempt = Attempt(upload, match["file"], order, bool(match["late"]))
        return Owner("canvas", match["name"], match["number"]), attempt
    if len(parts) > 1:
        if parts[1] in lessons and parts[1] != lesson:  # nbgrader's submitted/<student>/<another lesson>/
            return None
        return Owner("file", parts[0]), Attempt(upload, upload.name, (0, _version(upload.name)))
    if stem(upload.name) == upload.name:
        return None
    name = _ATTEMPT.sub("", stem(upload.name))
    name = (name.replace(lesson, "").strip("-_ ") or name) if lesson in name else name
    return Owner("file", name), Attempt(upload, "", (0, _version(upload.name, bare=False)))


def _version(name: str, bare: bool = True) -> int:
    """2 for ``work (2)``, ``work_v2`` and, unless the name is a student's, ``work-2``."""
    match = _ATTEMPT.search(stem(name)) or (re.search(r"[-_ ](\d{1,2})$", stem(name)) if bare else None)
    found = next(filter(None, match.groups())) if match else "0"
    return int(found) if found.isdigit() else 1


def _wrappers(uploads: list[Upload], lessons: Collection[str]) -> int:
    """How many folders enclose the whole class, as when a folder has been zipped."""
    paths = [upload.parts for upload in uploads if stem(upload.name) != upload.name]
    depth = 0
    while paths and all(len(path) > depth + 1 and path[depth] == paths[0][depth] for path in paths):
        inside = {path[depth + 1] for path in paths}
        named_for_lessons = all(name.startswith(tuple(lessons)) for name in inside)
        if named_for_lessons and not paths[0][depth].startswith(tuple(lessons)):
            bare = {_ATTEMPT.sub("", stem(name)) for name in inside}
            depth += not bare & set(lessons)  # otherwise it is one student's folder
            break
        depth += 1
    return depth
