"""A finding in words. Each measure has a clause, so a rule of one's own gets a sentence too."""

from collections.abc import Callable, Mapping

from ecglab.arrhythmia.rules import Condition


def _timing(ratio: float) -> str:
    if ratio < 0.95:
        return f"came {1 - ratio:.0%} early"
    return f"came after a wait of {ratio:.1f} usual intervals" if ratio > 1.2 else ""


def _breadth(ratio: float) -> str:
    return (
        "is wider than the others" if ratio > 1.07 else "is narrower than the others" if ratio < 0.9 else ""
    )


def _p_waves(share: float) -> str:
    return "showed no P waves" if share == 0 else "showed few P waves" if share < 0.5 else ""


def _over(limit: float, clause: str) -> Callable[[float], str]:
    return lambda value: clause if value > limit else ""


ODD = "differs from the usual beat"
#: For a measure's value, with durations in seconds, what it tells; nothing if it is ordinary. In order of telling.
CLAUSES: dict[str, Callable[[float], str]] = {
    "rate": lambda bpm: f"ran at {bpm:.0f} bpm",
    "HR": lambda bpm: f"came at a rate of {bpm:.0f} bpm",
    "RR": lambda seconds: f"came {seconds:.2f} s after the beat before",
    "RR_ratio": _timing,
    "rest_ratio": lambda ratio: f"came {1 - ratio:.0%} sooner than at rest" if ratio < 0.95 else "",
    "suddenness": _over(1.1, "belongs to a run that starts and stops suddenly"),
    "rebound": _over(1.1, "was followed by a longer interval"),
    "PP": lambda seconds: f"has its P wave {1000 * seconds:.0f} ms after the one before",
    "RP": lambda seconds: f"waited {1000 * seconds:.0f} ms for its P wave",
    "PR": lambda seconds: f"takes {1000 * seconds:.0f} ms from P to R",
    "QRS": lambda seconds: f"has a QRS of {1000 * seconds:.0f} ms",
    "breadth": _breadth,
    "oddness": _over(0.2, ODD),
    "contrast": _over(8, ODD),
    "twins_P": lambda share: (
        "has no P wave" if share == 0 else "is of a kind that mostly lacks P" * (share < 0.5)
    ),
    "P_change": _over(0.15, "has an unusual P wave"),
    "irregularity": lambda share: f"changed its interval by {share:.0%} or so at each beat" * (share >= 0.05),
    "jerk": _over(5, "sped up and slowed down abruptly"),
    "P_share": _p_waves,
}


def sentence(values: Mapping[Condition, float], is_episode: bool, **besides: float) -> str:
    """What the values of a rule's conditions say about its beat, or about the heart during its episode.

    ``besides`` are measures to tell although the rule did not compare them.

    >>> sentence({Condition("breadth", ">", 1.1): 1.4, Condition("RR_ratio", "<", 0.8): 0.65}, False)
    'This beat came 35% early, and is wider than the others.'
    """
    own = besides | {condition.measure: value for condition, value in values.items() if condition.shift == 0}
    clauses = list(
        filter(None, dict.fromkeys(say(own[name]) for name, say in CLAUSES.items() if name in own))
    )
    clauses = clauses or list(dict.fromkeys(f"has {c.subject} {value:.3g}" for c, value in values.items()))
    listed = ", ".join(clauses[:-1]) + ", and " * (len(clauses) > 1) + clauses[-1]
    return f"{'The heart' if is_episode else 'This beat'} {listed}."
