"""Arrhythmia rules that a student can read, change and add to. For teaching, not diagnosis.

``measure`` turns a recording into numbers per beat, ``apply_rules`` holds them against a ``RuleSet``, and
``assess`` does both. Nothing here is trained: every finding comes with the comparisons that caused it.
"""

from numpy.typing import ArrayLike

from ecglab.arrhythmia.assessment import DISCLAIMER, Assessment, Finding, apply_rules
from ecglab.arrhythmia.classes import CLASSES, Confusion, classes_of, confusion
from ecglab.arrhythmia.measures import MEASURES, Beats, measure
from ecglab.arrhythmia.rhythm import irregularity
from ecglab.arrhythmia.rules import Condition, Rule, RuleSet
from ecglab.arrhythmia.rulesets import ATHLETE, PUBLISHED, REVISED, RULE_SETS, AnyRules, as_rules
from ecglab.recording import Labels, Waves

__all__ = [
    "ATHLETE",
    "CLASSES",
    "DISCLAIMER",
    "MEASURES",
    "PUBLISHED",
    "REVISED",
    "RULE_SETS",
    "Assessment",
    "Beats",
    "Condition",
    "Confusion",
    "Finding",
    "Rule",
    "RuleSet",
    "apply_rules",
    "assess",
    "classes_of",
    "classify_beats",
    "confusion",
    "irregularity",
    "measure",
]


def assess(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike | None = None,
    waves: Waves | None = None,
    rules: AnyRules = "revised",
) -> Assessment:
    """The class of every beat, and the findings with their reasons.

    ``rules`` is ``"revised"``, ``"athlete"``, ``"published"``, a ``RuleSet``, or rules of your own with
    durations in seconds. Give ``peaks`` and ``waves`` if you have them already.
    """
    chosen = as_rules(rules)
    return apply_rules(measure(signal, fs, peaks, waves, points=chosen.points), chosen)


def classify_beats(signal: ArrayLike, fs: float, peaks: ArrayLike | None = None) -> Labels:
    """``"N"``, ``"S"`` (premature, from above the ventricles) or ``"V"`` (ventricular) for each beat.

    The labels go with ``peaks``, or else with ``ecglab.detect(signal, fs)``. ``assess`` gives the reasons.
    """
    return assess(signal, fs, peaks).labels
