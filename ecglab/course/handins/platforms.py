"""How each platform names the files of an export. A reader claims the files that it can, and may have a doubt."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ecglab.course import names
from ecglab.course.handins.owners import COURSEWORK, Attempt, Claim, Owner, is_work, stem, version
from ecglab.course.handins.uploads import Upload
from ecglab.errors import FormatError

#: ``Ana Díaz_4821_assignsubmission_file/work.ipynb``, or the same without a folder. The default group has no number.
_MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<number>\d+))?_+assignsubmission_[a-z]+_?(?P<file>.*)")
#: ``diazana_LATE_5512_90817_work-1.ipynb``
_CANVAS_END = r"_(?:(?P<upload>[1-9]\d*)_(?P<file>.+)|(?:text|link)\.html)"
_CANVAS = re.compile(r"(?P<name>.*?)_(?P<late>(?i:late)_)?(?P<number>[1-9]\d*)" + _CANVAS_END)
#: ``LATE_anon_x7Kq2_90817_work.ipynb``
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon_(?!LATE_)(?P<number>[A-Za-z0-9]+))" + _CANVAS_END)
#: ``Lab 1_adiaz_attempt_2026-09-24-21-26-05_work.ipynb``, and a receipt that ends in ``-05.txt``
_BLACKBOARD = re.compile(r"(?P<who>.+?_.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)")
#: ``5512-90817 - Ana Díaz - Sep 24, 2026 926 PM/work.ipynb``, or the same without a folder
_BRIGHTSPACE = re.compile(
    r"(\d+)-(\d+) - (?P<name>.+?) - (?P<time>(?:(?! - ).)*\d{4}.*?)(?: - (?P<file>.+))?"
)
_BRIGHTSPACE_TIME = re.compile(r"(\d\d?)\D+(\d{4}) (\d\d?)[:_]?(\d\d) ?([AP]M)?", re.I)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Context:
    lesson: str
    lessons: Collection[str] = ()
    known: Collection[str] = ()  #: the keys of the students whom the course knows
    ids: Collection[str] = ()  #: the identifiers and Canvas numbers in the class list


@dataclass
class Reading:
    title: str
    claims: list[Claim] = field(default_factory=list)
    doubt: str = ""  #: why these may not be the owners; ``--layout`` overrules it
    fault: str = ""  #: why they cannot be, and what to do


def moodle(uploads: list[Upload], context: Context) -> Reading:
    claims = [
        (
            Owner("moodle", match["name"], match["number"] or ""),
            Attempt(upload, name, (0, version(name)), entry=match[0]),
        )
        for upload, match, name in _matches(uploads, _MOODLE)
    ]
    return Reading("Moodle", claims, fault=_one_number_two_names(claims))


def canvas(uploads: list[Upload], context: Context) -> Reading:
    """Its names have no word of their own, and people's ``lab_1_20231234_a.ipynb`` has the same shape."""
    claims = list(_canvas_claims(uploads, _CANVAS, "canvas"))
    first = {owner.number: owner for owner, _ in reversed(claims)}
    doubt = _one_number_two_names(claims) or next(_unlike_canvas(claims, context), "")
    return Reading("Canvas", [(first[owner.number], attempt) for owner, attempt in claims], doubt)


def anonymous(uploads: list[Upload], context: Context) -> Reading:
    return Reading("Canvas, anonymous", list(_canvas_claims(uploads, _ANONYMOUS, "anonymous")))


def blackboard(uploads: list[Upload], context: Context) -> Reading:
    """Both the title and the user name may hold underscores. Together they tell students apart in any case."""
    found = list(_matches(uploads, _BLACKBOARD))
    scope = Owner("blackboard", "").scope(context.lesson)
    everyone = {match["who"] for _, match, _ in found}
    earlier = {key.removeprefix(scope) for key in context.known if key.startswith(scope)}
    titles = {
        title
        for upload, match, name in found
        if not name and (title := _title_in_receipt(upload, match["who"]))
    }
    one = min(everyone, default="")
    cuts = [one[: i + 1] for i, letter in enumerate(one[:-1]) if letter == "_"]
    cuts = [cut for cut in cuts if all(who.startswith(cut) for who in everyone | earlier)]
    title = min(titles, default=None) or max(
        reversed(cuts),
        key=lambda cut: sum(who[len(cut) :].casefold() in context.ids for who in everyone),
        default="",
    )
    users = {who: who.removeprefix(title) for who in everyone | earlier}
    claims = [
        (
            Owner("blackboard", users[match["who"]], match["who"]),
            Attempt(upload, name, (int(match["time"].replace("-", "")), version(name)), entry=match[0]),
        )
        for upload, match, name in found
    ]
    numbered = not titles and all(
        re.match(r"\d\d?_", user) for user in users.values()
    )  # Lab_1_ann, Lab_2_ann
    if claims and (
        len(titles) > 1 or numbered or not title or not all(who.startswith(title) for who in users)
    ):
        doubt = f"These seem to be of more than one assignment: {names.some(sorted(users))}."
        return Reading("Blackboard", claims, doubt)
    return Reading("Blackboard", claims)


def brightspace(uploads: list[Upload], context: Context) -> Reading:
    """The first number is the user's and the second the assignment's, unless the export shows the reverse."""
    found = list(_matches(uploads, _BRIGHTSPACE))
    readings = [
        [
            (
                Owner("brightspace", match["name"], match[side]),
                Attempt(upload, name, (_time(match["time"]), version(name)), entry=match[0]),
            )
            for upload, match, name in found
        ]
        for side in (1, 2)
    ]
    claims = min(readings, key=lambda claims: bool(_one_number_two_names(claims)))
    if not all(attempt.order[0] for _, attempt in claims):  # "Sep" is also German, and "Okt" is not English
        claims = [(owner, replace(attempt, order=(0, 0))) for owner, attempt in claims]
    return Reading("Brightspace", claims, fault=_one_number_two_names(claims))


PLATFORMS: dict[str, Callable[[list[Upload], Context], Reading]] = {
    "moodle": moodle,
    "brightspace": brightspace,
    "blackboard": blackboard,
    "canvas-anonymous": anonymous,
    "canvas": canvas,
}


def _matches(uploads: list[Upload], pattern: re.Pattern[str]) -> Iterator[tuple[Upload, re.Match[str], str]]:
    """Each file with the outermost part of its path that fits, and the name that its student gave it."""
    for upload in uploads:
        for depth, part in enumerate(upload.parts, 1):
            if match := pattern.fullmatch(part):
                yield upload, match, (match["file"] or "") if depth == len(upload.parts) else upload.name
                break


def _canvas_claims(uploads: list[Upload], pattern: re.Pattern[str], system: str) -> Iterator[Claim]:
    for upload in uploads:
        if match := pattern.fullmatch(upload.name):
            name = match["file"] or ""
            attempt = Attempt(
                upload, name, (int(match["upload"] or 0), version(name)), bool(match["late"]), match[0]
            )
            yield Owner(system, match["name"], match["number"]), attempt


def _one_number_two_names(claims: list[Claim]) -> str:
    seen: dict[str, str] = {}
    for owner, _ in claims:
        if owner.number and seen.setdefault(owner.number, owner.name) != owner.name:
            return f"The number {owner.number} stands with both {seen[owner.number]} and {owner.name}."
    return ""


def _unlike_canvas(claims: list[Claim], context: Context) -> Iterator[str]:
    theirs = defaultdict[Owner, list[Attempt]](list)
    for owner, attempt in claims:
        theirs[owner] += [attempt] if is_work(attempt.upload) else []
    known = {key.split("/")[1] for key in context.known if key.startswith("canvas/")}
    for owner, attempts in theirs.items():
        if owner.number in context.ids or any(attempt.late for attempt in attempts):
            continue
        # Canvas writes names in lower case, and calls a second work.ipynb work-1.ipynb.
        odd = int(owner.number) < 10 or owner.name != owner.name.lower()
        called = [stem(attempt.given_name) for attempt in attempts]
        series = len(set(called)) == len(called) and len({re.sub(r"-\d+$", "", name) for name in called}) == 1
        alone = len(theirs) == 1 and not (owner.number in known and len(known) > 1)
        impersonal = (
            re.fullmatch(rf"(?:{COURSEWORK}|[\W\d_])+", owner.name, re.I) and not owner.name.isdecimal()
        )
        if impersonal or (odd and alone) or (len(attempts) > 1 and not series and (odd or alone)):
            files = names.some(attempt.upload.name for attempt in attempts)
            yield f"Read as Canvas's, {files} would be by one student, {owner.name!r} with the number {owner.number}."


def _title_in_receipt(receipt: Upload, who: str) -> str:
    """A receipt begins ``Name: Ana Díaz (adiaz)``."""
    with suppress(FormatError):
        for user in re.findall(
            r"\(([^()]+)\)", receipt.read()[:300].decode(errors="replace").partition("\n")[0]
        ):
            if who.endswith(f"_{user}"):
                return who.removesuffix(user)
    return ""


def _time(text: str) -> int:
    """``Sep 24, 2026 926 PM`` as 202609242126; or 0 in another language, which leaves it to the file's time."""
    month = next((number for number, name in enumerate(_MONTHS, 1) if name in text.lower()), 0)
    if not month or not (match := _BRIGHTSPACE_TIME.search(text)):
        return 0
    day, year, hour, minute = map(int, match.groups()[:4])
    hour = hour % 12 + (12 if match[5].upper() == "PM" else 0) if match[5] else hour
    return int(f"{year}{month:02}{day:02}{hour:02}{minute:02}")
