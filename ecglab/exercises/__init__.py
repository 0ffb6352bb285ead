"""The check engine, and each lesson's inputs, reference outputs and known mistakes."""

from ecglab.exercises.checking import check, check_hidden, yours
from ecglab.exercises.model import Case, CheckFailed, Exercise, Mistake

__all__ = ["Case", "CheckFailed", "Exercise", "Mistake", "check", "check_hidden", "yours"]
