"""Decide whether an answer is right and, if it is not, why."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ecglab.exercises.attempt import Attempt, attempt
from ecglab.exercises.compare import difference
from ecglab.exercises.model import Case, Exercise, Mistake, Verdict

UNSOLVED = (
    "Not started yet. Replace `raise NotImplementedError()` with your code, run that cell, then this one."
)
BORROWED = "Your answer calls a library's own function for this step. Write your own."
FRESH = (
    "Your function fails on fresh inputs, which differ from those of the visible check. "
    "It must work on any input of this kind, and not only on the examples."
)


def judge(exercise: Exercise, answer: Any, cases: Sequence[Case], diagnose: bool = True) -> Verdict:
    """Run the answer on every case. Without ``diagnose``, stop at the first that fails, and do not ask why."""
    name = exercise.name
    if not callable(answer):
        return Verdict(
            name, "error", f'Give the function itself, without calling it: `ecglab.check("{name}", {name})`.'
        )
    attempts: list[Attempt] = []
    for case in cases:
        tried = attempt(answer, case, forbidden=[exercise.reference, *exercise.library])
        if isinstance(tried.error, NotImplementedError) and not str(tried.error):
            return Verdict(name, "unsolved", UNSOLVED)
        if tried.borrowed:
            return Verdict(name, "borrowed", BORROWED)
        if tried.stopped:
            return Verdict(name, "mistake", f"The loop at line {tried.stopped.line} never ends.", case=case)
        if exercise.keeps_input and tried.changed and not _complaint(exercise, case, tried):
            message = f"Your function changes its argument `{tried.changed[0]}`. Work on a copy."
            return Verdict(name, "mistake", message, case=case)
        if not diagnose and (complaint := _complaint(exercise, case, tried)):
            return Verdict(name, "error" if tried.error else "wrong", complaint, False, case, tried.output)
        attempts.append(tried)

    notes = tuple(dict.fromkeys(note for tried in attempts for note in tried.notes))[:3]
    for case, tried in zip(cases, attempts, strict=True):
        if complaint := _complaint(exercise, case, tried):
            known = next(
                (
                    m
                    for m in exercise.mistakes
                    if m.message == complaint or _made(m, exercise, cases, attempts)
                ),
                None,
            )
            outcome = "mistake" if known else "error" if tried.error else "wrong"
            return Verdict(
                name, outcome, known.message if known else complaint, False, case, tried.output, notes
            )
    return Verdict(name, "passed", f"Right on all {len(cases)} inputs.", notes=notes)


def conceal(verdict: Verdict) -> Verdict:
    """The verdict of a hidden check, with nothing in it that could give its inputs away."""
    message = FRESH if verdict.outcome in ("wrong", "error") else verdict.message
    return replace(verdict, message=message, hidden=True, case=None, got=None, notes=())


def _complaint(exercise: Exercise, case: Case, tried: Attempt) -> str | None:
    if tried.error:
        where = f" The line was `{tried.line}`." if tried.line else ""
        return (
            f"Your function raised {type(tried.error).__name__}: {str(tried.error)[:300].rstrip('.')}.{where}"
        )
    if exercise.judge and tried.output is not None:
        return exercise.judge(tried.output, case)
    return difference(tried.output, case.expected, exercise.rtol, exercise.atol)


def _made(mistake: Mistake, exercise: Exercise, cases: Sequence[Case], attempts: Sequence[Attempt]) -> bool:
    """Whether the answer behaves as this mistake does on every case."""
    for case, theirs in zip(cases, attempts, strict=True):
        ours = attempt(mistake.solution, case)
        if type(ours.error) is not type(theirs.error):
            return False
        if not ours.error and difference(theirs.output, ours.output, exercise.rtol, exercise.atol):
            return False
    return True
