"""The class list: who is expected, and the row that each of them keeps through the term."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import count
from typing import Any

from ecglab.course import names
from ecglab.course.handins.owners import Owner, is_blind
from ecglab.course.sheets.listing import Entry, Listing
from ecglab.errors import InputError


class ClassList:
    """For one lesson. ``known`` is the content of ``students.json``, to which ``enrol`` adds."""

    def __init__(self, stored: dict[str, Any], lesson: str, known: dict[str, str]) -> None:
        self.lesson, self.known = lesson, known
        self.system: str = stored.get("system", "")  #: the platform that it came from, if any
        self.people = [
            Entry(each["name"], tuple(each["ids"]), each["number"]) for each in stored.get("people", [])
        ]
        self.numbered = self.system == "canvas"  #: whether its numbers hold for this lesson
        self.rows: dict[Entry, str] = {}

    def stored(self) -> dict[str, Any]:
        people = [{"name": person.name, "ids": person.ids, "number": person.number} for person in self.people]
        return {"system": self.system, "people": people}

    def replace_with(self, listing: Listing) -> None:
        bare = Counter(person.name for person in listing.entries if not person.ids and not person.number)
        if twice := [name for name, times in bare.items() if times > 1]:
            raise InputError(
                f"{listing.table.name} lists {names.some(twice)} more than once. "
                "Add a column of addresses or student numbers, to tell them apart."
            )
        self.people = list(dict.fromkeys(replace(entry, row=0) for entry in listing.entries))
        self.system, self.numbered = listing.system, bool(listing.system)

    def check_numbers(self, owners: Collection[Owner]) -> bool:
        """Set a worksheet's numbers aside unless the hand-ins bear them out. False if they speak against it."""
        if self.system != "moodle" or not self.numbered:
            return True
        listed = {person.number: person.name for person in self.people}
        called = [owner.name for owner in owners if owner.system == "moodle"]
        fits = [
            not listed[owner.number]
            or is_blind(owner.name, called)
            or names.agrees(owner.name, listed[owner.number])
            for owner in owners
            if owner.system == "moodle" and owner.number in listed
        ]
        self.numbered = bool(fits) and all(fits)
        return self.numbered or not called

    def enrol(self) -> None:
        """Give everyone a row: the one that they already have, if they have one."""
        existing = set(self.known.values())
        for find in (self._by_number, self._by_id, lambda person: self._by_name(person, existing)):
            for person in (person for person in self.people if person not in self.rows):
                free = [
                    row for row in find(person) if row not in self.rows.values() and self._may_be(person, row)
                ]
                self.rows |= {person: free[0]} if free else {}
        taken = {row.casefold() for row in existing}
        for person in self.people:
            if person not in self.rows:
                self.rows[person] = self._new_row(person, taken)
                taken.add(self.rows[person].casefold())
            for each in person.ids:
                self.known.setdefault(f"person/{each}", self.rows[person])
            if self.numbered and not self._by_number(person):
                owner = Owner(self.system, names.squashed(person.name), person.number)
                self.known[owner.key(self.lesson)] = self.rows[person]

    def candidates(self, owner: Owner) -> list[Entry]:
        """Who on the list this owner may be."""
        if self.numbered and owner.system == self.system:
            return [person for person in self.people if person.number == owner.number]
        return self._called(owner.name)

    def is_held(self, row: str, system: str) -> bool:
        """Whether this platform already knows the row by some number."""
        scope = Owner(system, "").scope(self.lesson)
        return any(each == row and key.startswith(scope) for key, each in self.known.items())

    def _called(self, name: str) -> list[Entry]:
        """Those with this identifier, or else this name, or else whose address or student number is part of it."""
        wanted = names.identifier(name)
        numbers = {names.identifier(part) for part in re.findall(r"[^\W_]*\d{4}[^\W_]*", name)}
        return (
            [person for person in self.people if wanted in person.ids]
            or [person for person, row in self.rows.items() if row == name and row.endswith(")")]
            or names.closest(name, self.people, lambda person: [person.name])
            or [person for person in self.people if wanted in {each.partition("@")[0] for each in person.ids}]
            or [person for person in self.people if numbers & set(person.ids)]
        )

    def _by_number(self, person: Entry) -> list[str]:
        start = f"{Owner(self.system, '').scope(self.lesson)}{person.number}/"
        return [row for key, row in self.known.items() if self.numbered and f"{key}/".startswith(start)]

    def _by_id(self, person: Entry) -> list[str]:
        return [self.known[key] for each in person.ids if (key := f"person/{each}") in self.known]

    def _by_name(self, person: Entry, rows: Collection[str]) -> list[str]:
        found = [row for row in rows if names.identifier(row) in person.ids]
        found = found or names.closest(person.name, rows, lambda row: [row])
        return found if len(found) == 1 and self._called(found[0]) == [person] else []

    def _may_be(self, person: Entry, row: str) -> bool:
        return not self.numbered or row in self._by_number(person) or not self.is_held(row, self.system)

    def _new_row(self, person: Entry, taken: set[str]) -> str:
        name = names.safe_name(person.name or next(iter(person.ids), "Participant"))
        alone = sum(other.name.casefold() == person.name.casefold() for other in self.people) == 1
        if (alone if person.name else person.ids) and name.casefold() not in taken:
            return name
        label = names.safe_name(min(person.ids, key=len, default=person.number or "2"))
        rows = (f"{name} ({label}{f', {n}' if n > 1 else ''})" for n in count(1))
        return next(row for row in rows if row.casefold() not in taken)
