"""The three sets of rules that come with the kit. ``MEASURES`` explains each measure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ecglab.arrhythmia.rules import Rule, RuleSet
from ecglab.validate import as_choice

VENTRICULAR, ATRIAL = "premature ventricular beat", "premature atrial beat"
IRREGULAR, PACEMAKER = "irregular rhythm", "pacemaker indication"

#: The paper's table. It writes "ms" but computes on indices, so we read samples at 360 Hz.
PUBLISHED = RuleSet(
    "published",
    (
        Rule("tachycardia", "HR > 100"),
        Rule("bradycardia", "HR <= 60"),
        Rule(VENTRICULAR, "QRS(t) >= 390 and 0 < QRS(t-1) <= 5", label="V"),
        Rule(ATRIAL, "PP >= 340 and RP <= 550 and PR <= 400", label="S"),
        Rule("sinus block", "PP >= 350 and HR <= 50"),
        Rule(PACEMAKER, "PP >= 350 and HR <= 40 and RP <= 530"),
    ),
    unit="samples",
    points="difference",
)

_ventricular = partial(Rule, finding=VENTRICULAR, label="V")
_irregular = partial(Rule, finding=IRREGULAR)
_atrial = partial(Rule, finding=ATRIAL, label="S", unless=(VENTRICULAR, IRREGULAR))

#: Every beat is held against the patient's own rhythm and usual beat. The thresholds of the ventricular, atrial
#: and irregular rules were chosen on the DS1 half of the MIT-BIH Arrhythmia Database, and on the
#: hand-held recordings. Breathing makes early beats too, so a slightly early one must also have another P wave.
REVISED = RuleSet(
    "revised",
    (
        Rule("tachycardia", "rate > 100", lasting=6),
        Rule("bradycardia", "rate < 60", lasting=6),
        _ventricular("very odd", "contrast >= 25 and twins_P <= 0.8 and RR_ratio <= 1.15"),
        _ventricular("wide and early", "breadth >= 1.08 and oddness >= 0.1 and RR_ratio <= 0.82"),
        _ventricular(
            "wide without P", "breadth >= 1.2 and oddness >= 0.05 and twins >= 8 and twins_P <= 0.45"
        ),
        Rule(IRREGULAR, "irregularity >= 0.05 and P_share <= 0.25", lasting=6),
        _irregular("jerky", "jerk >= 10 and 0.01 <= irregularity <= 0.1 and P_share <= 0.4", lasting=6),
        _atrial("early", "RR_ratio <= 0.88 and surprise >= 3 and rebound >= 1.2 and P_change >= 0.2"),
        _atrial("early with a wait", "RR_ratio <= 0.85 and surprise >= 5 and rebound >= 1.3"),
        _atrial("early run", "rest_ratio <= 0.76 and suddenness >= 1.15 and run <= 30 and P_change >= 0.25"),
        Rule(
            "sinus block",
            "RR_ratio >= 1.7 and contrast(t-1) <= 15 and unrest <= 0.5 and drift <= 1",
            unless=IRREGULAR,
        ),
        Rule("long pause", "RR >= 3 and unrest <= 0.5 and drift <= 1", finding=PACEMAKER),
        Rule("very slow", "rate < 40", finding=PACEMAKER, lasting=6),
    ),
)

#: For athletes, sleepers and other hearts that are slow and well.
ATHLETE = replace(REVISED.change("bradycardia", rate=35).change("very slow", rate=30), name="athlete")

RULE_SETS = {rules.name: rules for rules in (PUBLISHED, REVISED, ATHLETE)}
AnyRules = str | RuleSet | Rule | Sequence[Rule]


def as_rules(rules: AnyRules) -> RuleSet:
    """From the name of a set, a set, or rules of one's own with durations in seconds."""
    if isinstance(rules, str):
        return RULE_SETS[as_choice(rules, "rules", RULE_SETS)]
    return rules if isinstance(rules, RuleSet) else RuleSet("custom", rules)  # type: ignore[arg-type]
