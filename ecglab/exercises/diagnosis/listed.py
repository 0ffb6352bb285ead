"""The mistakes that an exercise's author foresaw."""

from ecglab.exercises.attempt import Attempt, complaint
from ecglab.exercises.diagnosis.bench import Bench, run
from ecglab.exercises.model import Case, Finding, Mistake


def listed(bench: Bench) -> list[Finding]:
    """Each listed mistake that behaves just as the answer does. An exercise's judge may also name one."""
    said = complaint(bench.exercise, bench.shown, bench.tried[bench.shown])
    mistakes = [mistake for mistake in bench.exercise.mistakes if mistake.message == said]
    mistakes = mistakes or [mistake for mistake in bench.exercise.mistakes if _made(bench, mistake)]
    return [Finding("listed", mistake.message) for mistake in mistakes]


def _made(bench: Bench, mistake: Mistake) -> bool:
    """It must hold on the further cases too, since a few outputs can agree by chance."""
    if not all(_agrees(bench, mistake, case, tried) for case, tried in bench.tried.items()):
        return False
    return all(_agrees(bench, mistake, case, tried) for case, tried in bench.everything.items())


def _agrees(bench: Bench, mistake: Mistake, case: Case, theirs: Attempt) -> bool:
    ours = run(mistake.solution, case, bench.allowance(case))
    if ours.error or theirs.error:  # many slips raise the same type of error
        return repr(ours.error) == repr(theirs.error)
    return bench.alike(theirs, ours)
