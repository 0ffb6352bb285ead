"""The check engine, and each lesson's inputs, reference outputs and known mistakes."""

from ecglab.exercises.checking import check, check_hidden, yours
from ecglab.exercises.levels import level_signals
from ecglab.exercises.model import Case, CheckFailed, Exercise, Mistake
from ecglab.exercises.ranking import scoreboard

__all__ = [
    "Case",
    "CheckFailed",
    "Exercise",
    "Mistake",
    "check",
    "check_hidden",
    "level_signals",
    "scoreboard",
    "yours",
]
