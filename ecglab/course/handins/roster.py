"""The course's students: which row the owner of a hand-in has, from one export and one lesson to the next."""

from collections.abc import Callable, Collection

from ecglab.course import files, names
from ecglab.course.folder import Course
from ecglab.course.handins import naming
from ecglab.course.handins.classlist import ClassList
from ecglab.course.handins.owners import ATTEMPT, Attempt, Owner, Unsure, is_blind, stem
from ecglab.course.handins.platforms import Context
from ecglab.course.records import Records
from ecglab.course.sheets.listing import Entry

MOST_NAMED = 10  #: in one message
Placed = list[tuple[Owner, str]]  #: owners with their rows


class Roster:
    """For one lesson. Nothing is stored until ``save``."""

    def __init__(self, course: Course, lesson: str) -> None:
        self.course, self.lesson, self.records = course, lesson, Records(course, lesson)
        self.known: dict[str, str] = files.read_json(course.private / "students.json")
        stored = files.read_json(course.private / "class.json")
        self.list = ClassList(stored, lesson, self.known)
        self._absent: dict[str, list[str]] = stored.get("absent", {})

    @property
    def absent(self) -> list[str]:
        """Those on the class list who have handed in nothing."""
        present = set(self.records.students())
        return [student for student in self._absent.get(self.lesson, []) if student not in present]

    def context(self) -> Context:
        ids = {each for person in self.list.people for each in person.ids}
        ids |= {person.number for person in self.list.people if self.list.system == "canvas"}
        return Context(self.lesson, self.course.lessons, self.known, ids)

    def owners(self, students: Collection[str]) -> Placed:
        """What the platforms call these students of the lesson. One student may have several numbers."""
        found = []
        for key, student in self.known.items():
            system = key.partition("/")[0]
            scope = Owner(system, "").scope(self.lesson)
            if student in students and key.startswith(scope):
                number, _, name = key.removeprefix(scope).partition("/")
                origin = self.records.load(student).origin
                name = (
                    origin["name"] if origin.get("system") == system and origin["number"] == number else name
                )
                found.append((Owner(system, name or student.removesuffix(f" ({number})"), number), student))
        return found

    def ids(self, student: str) -> set[str]:
        """The addresses and numbers that class lists have given for a student."""
        keys = (key for key, each in self.known.items() if each == student)
        return {key.removeprefix("person/") for key in keys if key.startswith("person/")}

    def settle(
        self, export: dict[Owner, list[Attempt]], confirmed: bool, say: Callable[[str], None]
    ) -> dict[Owner, str]:
        """Give each owner a row. ``confirmed`` is whether the instructor has named the layout."""
        earlier = self.owners(set(self.records.students()))
        everyone = [*(owner for owner, _ in earlier), *export]
        for system in ("moodle", "brightspace"):
            new = [owner for owner in export if owner.system == system and owner.number]
            self._check_numbers(new, [each for each in earlier if each[0].system == system], confirmed)
        for owner, attempts in export.items():
            self._recognise(owner, attempts, earlier)
        if not self.list.check_numbers(everyone):
            say(
                "The class list's numbers are not those of these hand-ins, so only its names and addresses are used."
            )
        self.list.enrol()
        matches = {owner: self.list.candidates(owner) for owner in everyone}
        for owner in (owner for owner in export if owner.key(self.lesson) not in self.known):
            self._link(owner, matches, earlier)
        students, before = naming.student_names(export, self.lesson, self.known), {row for _, row in earlier}
        called = [owner.name for owner in everyone]
        if namesakes := [
            row
            for owner, row in students.items()
            if owner.system == "moodle"
            and row.endswith(f" ({owner.number})")
            and not is_blind(owner.name, called)
        ]:
            say(
                f"Namesakes, told apart by this assignment's numbers: {names.some(namesakes, MOST_NAMED)}."
                + (
                    ""
                    if self.list.people
                    else " With its worksheet as --class-list, each keeps one name all term."
                )
            )
        if self.list.people:
            self._call_the_roll(matches, before | set(students.values()), say)
        return students

    def save(self) -> None:
        files.write_json(self.course.private / "students.json", self.known)
        if self.list.people:
            files.write_json(
                self.course.private / "class.json", self.list.stored() | {"absent": self._absent}
            )

    def _check_numbers(self, new: list[Owner], earlier: Placed, confirmed: bool) -> None:
        """Stop a download of another assignment, in which Moodle's numbers mean other people."""
        old = {owner.number: owner.name for owner, _ in earlier}
        before, now = list(old.values()), [owner.name for owner in new]
        for owner in (owner for owner in new if owner.number in old):
            was = old[owner.number]
            if names.same(owner.name, was) or is_blind(was, before) or is_blind(owner.name, now):
                continue
            if owner.name in before or not confirmed:
                renamed = f" If they have changed their name, add `--layout {owner.system}`."
                raise Unsure(
                    f"Number {owner.number} was {was} in {self.lesson}, and is {owner.name} in this download, so it "
                    f"seems to be of another assignment. Nothing was graded.{'' if owner.name in before else renamed}"
                )
        if any(owner.system != "moodle" or owner.key(self.lesson) in self.known for owner in new):
            return
        moved = [
            each
            for each in new
            if before.count(each.name) == now.count(each.name) == 1 and not is_blind(each.name)
        ]
        if confirmed and len(moved) > 1:
            rows = {owner.name: row for owner, row in earlier}
            self.known |= {owner.key(self.lesson): rows[owner.name] for owner in moved}
        elif len(moved) > 1:
            raise Unsure(
                f"{names.some(owner.name for owner in moved)} had other numbers in {self.lesson}, so this download is "
                "of another assignment. Nothing was graded. Check the lesson. If it is a second hand-in of the same "
                "one, add `--layout moodle`, and students are matched by name."
            )

    def _recognise(self, owner: Owner, attempts: list[Attempt], earlier: Placed) -> None:
        """Keep the row of a Canvas user with a new name, and of a file that was once graded under its whole name."""
        keys = [
            key
            for key in self.known
            if owner.system == "canvas" and key.startswith(f"canvas/{owner.number}/")
        ]
        for attempt in sorted(attempts, key=lambda attempt: attempt.order, reverse=True):
            whole = [
                attempt.entry,
                ATTEMPT.sub("", stem(attempt.entry)).replace(self.lesson, "").strip("-_ "),
            ]
            keys += [Owner("file", name).key(self.lesson) for name in whole if attempt.entry]
        if rows := [self.known[key] for key in keys if key in self.known]:
            self.known.setdefault(owner.key(self.lesson), rows[0])
        elif owner.system == "file" and any(
            row == owner.name and each.number in row for each, row in earlier if each.number
        ):
            self.known.setdefault(owner.key(self.lesson), owner.name)  # such as "Bo Li (4821)"

    def _link(self, owner: Owner, matches: dict[Owner, list[Entry]], earlier: Placed) -> None:
        """Give a new owner the row of the one person who they can be."""
        people = matches[owner]
        rows = [self.list.rows[person] for person in people]
        if owner.system == "file":  # perhaps late work, sent by mail
            alike = names.closest(
                owner.name, (each for each in earlier if each[0].number), lambda each: [each[0].name]
            )
            rows = rows or list(dict.fromkeys(row for _, row in alike))
            if len(rows) > 1:
                raise Unsure(
                    f"{owner.name} may be {' or '.join(rows[:3])}, so nothing was graded. Give the notebook "
                    "that student's address or number from the class list, or that whole name with `--layout files`."
                )
        elif len(rows) > 1 and owner.system == "moodle":
            raise Unsure(
                f"The class list has {len(rows)} students named {owner.name}, and Moodle numbers them anew in each "
                "assignment, so nothing was graded. Give this assignment's grading worksheet as --class-list."
            )
        elif len(rows) == 1:
            rivals = [
                each for each, theirs in matches.items() if theirs == people and each.system == owner.system
            ]
            rows = rows if rivals == [owner] and not self.list.is_held(rows[0], owner.system) else []
        if len(rows) == 1:
            self.known[owner.key(self.lesson)] = rows[0]

    def _call_the_roll(
        self, matches: dict[Owner, list[Entry]], present: set[str], say: Callable[[str], None]
    ) -> None:
        seen = {person for people in matches.values() for person in people}
        absent = [row for person, row in self.list.rows.items() if person not in seen and row not in present]
        if matches and len(absent) == len(self.list.people):
            say(
                "Nobody who handed in is on the class list, as with groups or anonymous marking. It adds no rows."
            )
            absent = []
        else:
            size = names.counted(len(self.list.people), "student")
            say(f"Class list: {size}. Nothing handed in: {names.some(absent, MOST_NAMED) or 'none'}.")
            unlisted = {
                self.known.get(owner.key(self.lesson), owner.name) for owner in matches if not matches[owner]
            }
            if strangers := sorted(unlisted - set(self.list.rows.values())):
                say(f"Handed in, but not on the class list: {names.some(strangers, MOST_NAMED)}.")
        self._absent[self.lesson] = absent
