"""Whose file is this? The layout is decided from the whole export, and where that leaves a doubt, nothing is graded."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from ecglab.course.handins import loose
from ecglab.course.handins.owners import Attempt, Owner, Unsure, is_blind, is_work, shown
from ecglab.course.handins.platforms import PLATFORMS, Context, Reading
from ecglab.course.handins.uploads import Upload
from ecglab.course.names import safe_name, some

LAYOUTS = {**PLATFORMS, "files": loose.files, "folders": loose.folders}
_NUMBERED = ("moodle", "canvas", "anonymous", "blackboard", "brightspace")
_BY_FILE = "`--layout files` makes each notebook a student of its own"


@dataclass(frozen=True)
class Export:
    layout: str  #: in words
    owners: dict[Owner, list[Attempt]]
    unowned: list[Upload]


def sort_out(uploads: list[Upload], context: Context, layout: str | None = None) -> Export:
    """Give each file to its owner. ``layout`` is the instructor's word, which settles any doubt."""
    reading = LAYOUTS[layout](uploads, context) if layout else _decide(uploads, context)
    if reading.fault:
        raise _unsure(
            reading.fault, "Grade one download at a time, or rename the files after their students."
        )
    owners = defaultdict(list)
    for owner, attempt in reading.claims:
        owners[owner].append(attempt)
    return Export(reading.title, dict(owners), _unclaimed(uploads, reading))


def by_owner(uploads: list[Upload], lesson: str, lessons: Collection[str]) -> dict[Owner, list[Attempt]]:
    return sort_out(uploads, Context(lesson, lessons)).owners


def student_names(owners: Collection[Owner], lesson: str, known: dict[str, str]) -> dict[Owner, str]:
    """A name for each owner that is safe as a folder. ``known`` keeps it the same from one export to the next."""
    counts = Counter((owner.system, safe_name(owner.name).casefold()) for owner in owners)
    for owner in owners:
        if owner.key(lesson) in known:
            continue
        # A file named after a platform's student is their late work. Two platforms' students are never one.
        systems = ["file"] if owner.system == "file" else _NUMBERED
        scopes = tuple(Owner(system, "").scope(lesson) for system in systems)
        taken = {each.casefold() for key, each in known.items() if key.startswith(scopes)}
        name = base = safe_name(owner.name)
        namesake = counts[owner.system, name.casefold()] > 1 or name.casefold() in taken
        if owner.number and (namesake or is_blind(name)):
            name = f"{base} ({safe_name(owner.number)})"
        count = 1
        while name.casefold() in taken:
            name = f"{base} ({(count := count + 1)})"
        # Windows and macOS would give two spellings of a name one folder.
        known[owner.key(lesson)] = next(
            (
                each
                for key, each in known.items()
                if each.casefold() == name.casefold() and f"/{lesson}/" in key
            ),
            name,
        )
    return {owner: known[owner.key(lesson)] for owner in owners}


def _decide(uploads: list[Upload], context: Context) -> Reading:
    work = [upload for upload in uploads if is_work(upload)]
    readings = {layout: read(uploads, context) for layout, read in PLATFORMS.items()}
    if not _may_be_canvas(readings["canvas"], work):
        del readings["canvas"]
    strays = {layout: _unclaimed(work, reading) for layout, reading in readings.items() if reading.claims}
    layout = min(strays, key=lambda each: (len(strays[each]), _depth(each, readings[each])), default=None)
    if layout is None or (work and len(strays[layout]) == len(work) and layout.startswith("canvas")):
        reading = loose.loose(uploads, context)
        if reading.doubt:
            raise _unsure(
                reading.doubt,
                f"Name each file or folder after its student. Or say which it is: {_BY_FILE}, "
                "and `--layout folders` takes a folder's notebooks as one student's attempts.",
            )
        return reading
    reading = readings[layout]
    if strays[layout]:
        raise _unsure(
            f"Some files are named as by {reading.title}, but not {some(map(shown, strays[layout]))}.",
            f"Grade those in a run of their own: `--layout {layout}` leaves them out. "
            f"If no platform named these files, {_BY_FILE}.",
        )
    if reading.doubt:
        raise _unsure(
            reading.doubt,
            f"If that is right, add `--layout {layout}`. If no platform named these files, {_BY_FILE}.",
        )
    return reading


def _may_be_canvas(reading: Reading, work: list[Upload]) -> bool:
    """Not if only the odd file has that shape, nor if each lies in what may be a student's folder."""
    claimed = [(owner, attempt.upload) for owner, attempt in reading.claims if is_work(attempt.upload)]
    if 2 * len(claimed) < len(work):
        return False
    folders = {upload.parts[:-1] for upload in work}
    return len(folders) < 2 or len({(owner, upload.parts[:-1]) for owner, upload in claimed}) > len(folders)


def _depth(layout: str, reading: Reading) -> tuple[int, bool, int]:
    """How far into a path its naming reaches. What a platform wrote comes before what a student called the file."""
    return max(
        (
            attempt.upload.parts.index(attempt.entry),
            layout == "canvas",
            len(attempt.entry.removesuffix(attempt.given_name)),
        )
        for _, attempt in reading.claims
    )


def _unclaimed(uploads: list[Upload], reading: Reading) -> list[Upload]:
    claimed = {id(attempt.upload) for _, attempt in reading.claims}
    return [upload for upload in uploads if id(upload) not in claimed]


def _unsure(why: str, remedy: str) -> Unsure:
    return Unsure(f"It is not certain whose these files are, so nothing was graded.\n{why}\n{remedy}")
