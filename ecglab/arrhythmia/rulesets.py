"""The three sets of rules that come with the kit. ``MEASURES`` explains each measure."""

from dataclasses import replace

from ecglab.arrhythmia.rules import Rule, RuleSet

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

REVISED = RuleSet(
    "revised",
    (
        Rule("tachycardia", "rate > 100", lasting=8),
        Rule("bradycardia", "rate < 60", lasting=8),
        Rule("odd and early", "oddness >= 0.2 and RR_ratio <= 0.9", finding=VENTRICULAR, label="V"),
        Rule(IRREGULAR, "irregularity >= 0.06", lasting=8),
        Rule("early", "RR_ratio <= 0.85", finding=ATRIAL, label="S", unless=(VENTRICULAR, IRREGULAR)),
        Rule("sinus block", "pause >= 1.7", unless=IRREGULAR),
        Rule("long pause", "RR >= 3", finding=PACEMAKER),
        Rule("very slow", "rate < 40", finding=PACEMAKER, lasting=8),
    ),
)

#: For athletes, sleepers and other hearts that are slow and well.
ATHLETE = replace(REVISED.change("bradycardia", rate=35).change("very slow", rate=30), name="athlete")

RULE_SETS = {rules.name: rules for rules in (PUBLISHED, REVISED, ATHLETE)}
