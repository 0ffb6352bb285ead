"""Apply rules to measured beats, and say why each one fired."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecglab.arrhythmia.measures import DURATIONS, Beats
from ecglab.arrhythmia.rules import Rule, RuleSet
from ecglab.arrhythmia.rulesets import AnyRules, as_rules
from ecglab.errors import InputError
from ecglab.recording import Indices, Labels, Mask, Samples
from ecglab.sampling import runs

DISCLAIMER = "This is a teaching tool, not a diagnosis."


@dataclass(frozen=True)
class Finding:
    """A beat or an episode. It starts with the interval that leads to its first beat, and stops at its last."""

    name: str
    start: float  #: seconds
    stop: float
    reason: str  #: each condition with its value; for an episode, the median value
    rule: str  #: the name of the rule that fired
    beats: range  #: which beats, as indices into ``peaks``

    def when(self, offset: float = 0.0) -> str:
        start, stop = self.start + offset, self.stop + offset
        return f"at {stop:.1f} s" if len(self.beats) == 1 else f"from {start:.1f} to {stop:.1f} s"

    def __str__(self) -> str:
        return f"{self.name} {self.when()}: {self.reason}"


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """What a set of rules makes of a recording."""

    beats: Beats
    rules: RuleSet
    labels: Labels  #: ``N``, ``S`` or ``V`` for each beat
    spans: dict[str, Indices]  #: by rule, a row ``(first, stop)`` of beat indices for each of its findings

    @property
    def peaks(self) -> Indices:
        return self.beats.peaks

    @property
    def measures(self) -> dict[str, Samples]:
        """One value per beat under each name, with durations in seconds whatever the rules' unit."""
        return self.beats.measures

    @cached_property
    def findings(self) -> list[Finding]:
        """All of them, in order of time."""
        found = [self.explain(name, *span) for name, spans in self.spans.items() for span in spans.tolist()]
        return sorted(found, key=lambda finding: finding.start)

    @property
    def counts(self) -> dict[str, int]:
        """How many findings there are of each kind that the rules know."""
        counts: Counter[str] = Counter()
        for rule in self.rules:
            counts[rule.finding] += len(self.spans[rule.name])
        return dict(counts)

    def spans_of(self, finding: str) -> Indices:
        """A row ``(first, stop)`` of beat indices for each finding of this name, in order."""
        spans = np.vstack([self.spans[rule.name] for rule in self.rules.reporting(finding)])
        return spans[np.argsort(spans[:, 0], kind="stable")]

    def where(self, finding: str) -> Mask:
        """Which beats belong to a finding of this name."""
        return _covered(self.spans_of(finding), len(self.peaks))

    def explain(self, name: str, first: int, stop: int) -> Finding:
        """The finding that the rule of this ``name`` made from beat ``first`` up to ``stop``."""
        rule, reasons = self.rules[name], []
        for condition in rule.conditions:
            values, holds = self._compared[name][condition]
            value = values[first] if stop - first == 1 else np.median(values[first:stop][holds[first:stop]])
            has_unit = condition.measure in DURATIONS and self.rules.unit != "samples"
            reasons.append(condition.explain(float(value), f" {self.rules.unit}" if has_unit else ""))
        times = float(self.beats.starts[first]), float(self.beats.times[stop - 1])
        return Finding(rule.finding, *times, ", ".join(reasons), name, range(first, stop))

    @cached_property
    def _compared(self) -> dict[str, dict]:
        measures = self.beats.in_unit(self.rules.unit)
        return {
            r.name: {c: (c.values(measures), c.holds(measures)) for c in r.conditions} for r in self.rules
        }

    def summary(self, offset: float = 0.0) -> list[str]:
        """A line for the beats and one for each kind of finding, without ``DISCLAIMER``."""
        classes = ", ".join(f"{np.sum(self.labels == label):,} {label}" for label in "NSV")
        lines = [f"{len(self.peaks):,} beats by the {self.rules.name} rules: {classes}."]
        for finding, count in self.counts.items():
            if count:
                rules, spans = self.rules.reporting(finding), self.spans_of(finding)
                name = next(r.name for r in rules if self.spans[r.name][:1].tolist() == spans[:1].tolist())
                amount = f"{count:,}"
                if all(rule.lasting is not None for rule in rules):
                    seconds = np.sum(self.beats.times[spans[:, 1] - 1] - self.beats.starts[spans[:, 0]])
                    amount += f" episode{'s' * (count > 1)}, {seconds:,.0f} s"
                one = self.explain(name, *spans[0].tolist())
                first = f" {one.when(offset)}: {one.reason}"
                lines.append(f"{finding}: {amount}; {'the first' if count > 1 else 'found'}{first}")
        return lines if len(lines) > 1 else [*lines, "No findings."]

    def __repr__(self) -> str:
        return "\n  ".join(self.summary()) + f"\n{DISCLAIMER}"


def apply_rules(beats: Beats, rules: AnyRules) -> Assessment:
    """Go through the rules in order. A beat takes the label of the first rule that gives it one."""
    if not isinstance(beats, Beats):
        raise InputError("beats must be what arrhythmia.measure returns, or the .beats of an assessment.")
    rules = as_rules(rules)
    measures, count = beats.in_unit(rules.unit), len(beats.peaks)
    reported = {finding: np.zeros(count, bool) for finding in rules.findings}
    labels, spans = np.full(count, "N"), {}
    for rule in rules:
        allowed = ~np.logical_or.reduce([reported[finding] for finding in (rule.finding, *rule.unless)])
        holds = np.logical_and.reduce(
            [allowed, *(condition.holds(measures) for condition in rule.conditions)]
        )
        if rule.lasting is None:
            spans[rule.name] = np.flatnonzero(holds)[:, None] + np.array([0, 1])
        else:
            spans[rule.name] = episodes(beats, rule, holds, allowed)
            holds = _covered(spans[rule.name], count)
        reported[rule.finding] |= holds
        if rule.label:
            labels[holds & (labels == "N")] = rule.label
    return Assessment(beats, rules, labels, spans)


def episodes(beats: Beats, rule: Rule, holds: Mask, allowed: Mask) -> Indices:
    """The runs of beats that last long enough, joined over any shorter lapse, but never over a gap."""
    allowed = allowed & (beats.starts < beats.times)
    first, stop = runs(holds & allowed).T
    lasts = np.round(beats.times[stop - 1] - beats.starts[first], 9) >= (rule.lasting or 0)
    first, stop = first[lasts], stop[lasts]
    barriers = np.cumsum(~allowed)
    lapse = beats.starts[first[1:]] - beats.times[stop[:-1] - 1]
    joined = np.flatnonzero((lapse < (rule.lasting or 0)) & (barriers[first[1:]] == barriers[first[:-1]]))
    return np.column_stack([np.delete(first, joined + 1), np.delete(stop, joined)])


def _covered(spans: Indices, count: int) -> Mask:
    opened, closed = (np.bincount(edges, minlength=count + 1) for edges in spans.T)
    return np.cumsum(opened - closed)[:count] > 0
