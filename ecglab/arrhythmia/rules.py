"""A rule is data: a name, and conditions on the measures of a beat, all of which must hold."""

from __future__ import annotations

import operator
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ecglab.beats.nearby import shifted
from ecglab.errors import InputError
from ecglab.recording import Mask, Samples
from ecglab.sampling import PUBLISHED_FS
from ecglab.validate import as_choice, as_number

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
#: How many of each unit make a second. The paper's samples are those of 360 Hz, whatever the recording's rate.
UNITS = {"s": 1.0, "ms": 1000.0, "samples": PUBLISHED_FS}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_COMPARISON = re.compile(
    rf"(?:(?P<low>{_NUMBER})(?P<left>[<>]=?))?"
    r"(?P<measure>[A-Za-z_]\w*)(?:\(t(?P<shift>[-+]\d{1,4})?\))?"
    rf"(?:(?P<right>[<>]=?)(?P<high>{_NUMBER}))?"
)


@dataclass(frozen=True)
class Condition:
    """One comparison, such as ``PP >= 340``. It never holds where the measure is NaN."""

    measure: str
    sign: str
    threshold: float
    shift: int = 0  #: -1 reads the beat before, as in ``QRS(t-1)``; 1 reads the next

    def __post_init__(self) -> None:
        as_choice(self.sign, "sign", SIGNS)
        as_number(self.threshold, f"The threshold of {self.measure}")

    @property
    def subject(self) -> str:
        return f"{self.measure}(t{self.shift:+d})" if self.shift else self.measure

    def values(self, measures: Mapping[str, Samples]) -> Samples:
        """What is compared, for each beat."""
        return shifted(measures[as_choice(self.measure, "measure", measures)], self.shift)

    def holds(self, measures: Mapping[str, Samples]) -> Mask:
        # Rounded, so that 340 samples are still 340 after the trip through seconds.
        return SIGNS[self.sign](np.round(self.values(measures), 9), self.threshold)

    def explain(self, value: float, unit: str = "") -> str:
        """The comparison with a beat's own value in it, to as many digits as it takes to read true."""
        for digits in range(3, 13):
            shown = float(f"{value:.{digits}g}") if abs(value) < 1000 or digits > 3 else float(np.rint(value))
            if SIGNS[self.sign](shown, self.threshold):
                break
        return f"{self.subject} {shown:.12g}{unit} {self.sign} {self.threshold:.12g}"

    def __str__(self) -> str:
        return f"{self.subject} {self.sign} {self.threshold:.12g}"


def parse(text: str) -> tuple[Condition, ...]:
    """Read conditions such as ``QRS >= 390 and 0 < QRS(t-1) <= 5``. The text is never run as code."""
    conditions = []
    for part in re.split(r"\band\b|,", text):
        found = _COMPARISON.fullmatch(re.sub(r"\s*([<>=()+-])\s*", r"\1", part.strip()))
        if found is None or not (found["left"] or found["right"]):
            raise InputError(
                f"Cannot read the condition {part.strip()!r}. Compare one measure with a number, as in "
                "'HR > 100' or 'RR(t-1) <= 0.6', and join conditions with 'and'. For 'or', write two rules."
            )
        measure, shift = found["measure"], int(found["shift"] or 0)
        if found["left"]:
            mirrored = found["left"].translate(str.maketrans("<>", "><"))
            conditions.append(Condition(measure, mirrored, float(found["low"]), shift))
        if found["right"]:
            conditions.append(Condition(measure, found["right"], float(found["high"]), shift))
    return tuple(conditions)


@dataclass(frozen=True, init=False, repr=False)
class Rule:
    """What to report, and when.

    >>> Rule("long PR", "PR > 0.2", lasting=10)
    long PR: PR > 0.2, for 10 s

    finding
        What the rule reports, if not its ``name``. Rules that report the same finding are alternatives.
    label
        ``"S"`` or ``"V"`` gives that class to the beats on which it fires.
    lasting
        None reports each beat. A number reports episodes in which the conditions hold for that many seconds.
    unless
        Findings of earlier rules that silence this one. An episode also silences a short scrap beside it.
    """

    name: str
    conditions: tuple[Condition, ...]
    finding: str
    label: str
    lasting: float | None
    unless: tuple[str, ...]

    def __init__(
        self,
        name: str,
        conditions: str | Iterable[Condition],
        *,
        finding: str = "",
        label: str = "",
        lasting: float | None = None,
        unless: str | Iterable[str] = (),
    ) -> None:
        written = conditions if isinstance(conditions, Iterable) else [conditions]
        fields = {
            "name": str(name),
            "conditions": parse(written if isinstance(written, str) else " and ".join(map(str, written))),
            "finding": str(finding or name),
            "label": label and as_choice(label, "label", ("S", "V")),
            "lasting": None if lasting is None else as_number(lasting, "lasting", 0),
            "unless": (unless,) if isinstance(unless, str) else tuple(unless),
        }
        vars(self).update(fields)

    def with_thresholds(self, thresholds: Iterable[float]) -> Rule:
        """The same rule with new thresholds, one for each condition."""
        values = list(thresholds)
        if len(values) != len(self.conditions):
            raise InputError(f"{self.name!r} needs {len(self.conditions)} thresholds, not {len(values)}.")
        pairs = zip(self.conditions, values, strict=True)
        return replace(self, conditions=tuple(replace(old, threshold=value) for old, value in pairs))

    def __repr__(self) -> str:
        title = self.name if self.finding == self.name else f"{self.finding} ({self.name})"
        lasting = "" if self.lasting is None else f", for {self.lasting:g} s"
        unless = f", unless {' or '.join(self.unless)}" if self.unless else ""
        return f"{title}: {' and '.join(map(str, self.conditions))}{lasting}{unless}"


@dataclass(frozen=True, repr=False)
class RuleSet:
    """Rules, applied in order. Every method returns a new set and leaves this one as it is."""

    name: str
    rules: tuple[Rule, ...]
    unit: str = "s"  #: of the thresholds on durations: one of ``UNITS``
    #: Where beats and waves come from: the ``"default"`` detector and delineator, or the paper's ``"difference"``.
    points: str = "default"

    def __post_init__(self) -> None:
        as_choice(self.unit, "unit", UNITS)
        as_choice(self.points, "points", ("default", "difference"))
        rules = tuple(self.rules) if isinstance(self.rules, list | tuple | RuleSet) else (self.rules,)
        object.__setattr__(self, "rules", rules)
        for i, rule in enumerate(rules):
            if not isinstance(rule, Rule):
                raise InputError(f"A rule is written as Rule('fast', 'HR > 100'), not as {rule!r}.")
            if any(rule.name == earlier.name for earlier in rules[:i]):
                raise InputError(f"Two rules are named {rule.name!r}. Rename one, or use change().")
            for finding in rule.unless:
                if all(finding != earlier.finding for earlier in rules[:i]):
                    raise InputError(f"{rule.name!r} says unless {finding!r}, which no earlier rule reports.")

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def __getitem__(self, name: str) -> Rule:
        by_name = {rule.name: rule for rule in self}
        return by_name[as_choice(name, "rule", by_name)]

    @property
    def findings(self) -> tuple[str, ...]:
        """The names of all that these rules can report."""
        return tuple(dict.fromkeys(rule.finding for rule in self))

    def reporting(self, finding: str) -> tuple[Rule, ...]:
        """The rules that report this finding."""
        as_choice(finding, "finding", self.findings)
        return tuple(rule for rule in self if rule.finding == finding)

    def change(self, name: str, conditions: str | None = None, /, **thresholds: float) -> RuleSet:
        """Give one rule new conditions, new thresholds or a new ``lasting``: ``change("bradycardia", rate=50)``."""
        rule = self[name] if conditions is None else replace(self[name], conditions=parse(conditions))
        rule = replace(rule, lasting=thresholds.pop("lasting", rule.lasting))
        subjects = [condition.subject for condition in rule.conditions]
        for subject in thresholds:
            if subjects.count(as_choice(subject, f"threshold of {name!r},", subjects)) > 1:
                raise InputError(f"{name!r} compares {subject} twice: pass its new conditions as text.")
        rule = rule.with_thresholds(thresholds.get(c.subject, c.threshold) for c in rule.conditions)
        return replace(self, rules=tuple(rule if old.name == name else old for old in self))

    def add(self, *rules: Rule) -> RuleSet:
        """With more rules at the end."""
        return replace(self, rules=(*self.rules, *rules))

    def without(self, name: str) -> RuleSet:
        """Without the rule of this name, or all the rules that report it."""
        as_choice(name, "rule", dict.fromkeys([*(rule.name for rule in self), *self.findings]))
        kept = [rule for rule in self if name not in (rule.name, rule.finding)]
        left = {rule.finding for rule in kept}
        return replace(
            self, rules=tuple(replace(r, unless=tuple(x for x in r.unless if x in left)) for r in kept)
        )

    def read_as(self, unit: str) -> RuleSet:
        """The same numbers, taken to mean another unit: ``"s"``, ``"ms"`` or ``"samples"`` at 360 Hz."""
        return replace(self, unit=unit)

    def __repr__(self) -> str:
        unit = "samples at 360 Hz" if self.unit == "samples" else self.unit
        lines = [
            textwrap.fill(repr(rule), 92, initial_indent="  ", subsequent_indent=" " * 6) for rule in self
        ]
        return "\n".join([f"The {self.name} rules (durations in {unit}):", *lines])
