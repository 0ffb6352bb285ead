"""Every exercise: its frozen outputs, its solution on many seeds, and its known mistakes."""

import ast
from concurrent.futures import ThreadPoolExecutor

import pytest

from ecglab.course.lessons import all_lessons
from ecglab.exercises.cases import draw
from ecglab.exercises.compare import difference
from ecglab.exercises.judging import judge
from ecglab.exercises.registry import find, visible_cases

LESSON_OF = {name: lesson for lesson in all_lessons() for name in lesson.exercises}
each_exercise = pytest.mark.parametrize(
    "name", LESSON_OF, ids=lambda name: f"{LESSON_OF[name].number}-{name}"
)


def solution_alone(name):
    """The lesson's solution, with the lesson's imports and no other exercise: marks must not depend on each other."""
    cells = [cell for cell in LESSON_OF[name].instructor_notebook().cells if cell.cell_type == "code"]
    imports = [
        node for node in ast.parse(cells[0].source).body if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    (check,) = (cell for cell in cells if cell.id == f"{name}_check")
    answer = ast.parse(check.source).body[0].value.args[1].id
    (definition,) = (
        cell for cell in cells if f"def {answer}(" in cell.source and "nbgrader" in cell.metadata
    )
    space = {}
    exec("\n".join([*map(ast.unparse, imports), definition.source]), space)
    assert space[answer].__doc__
    return space[answer]


@each_exercise
def test_reference_still_gives_the_frozen_outputs(name):
    exercise, cases = find(name), visible_cases(name)
    assert len(cases) >= 2
    for case in cases:
        output = exercise.reference(*case.arguments.values())
        complaint = (
            exercise.judge(output, case) if exercise.judge else difference(output, case.expected, 1e-8, 1e-10)
        )
        assert complaint is None


@each_exercise
def test_solution_passes_on_any_seed_and_memory_does_not(name):
    exercise, answer, visible = find(name), solution_alone(name), visible_cases(name)

    def memorised(*arguments):
        same = (c for c in visible if not difference(arguments, tuple(c.arguments.values()), 0, 0))
        return next(same, visible[0]).expected

    assert judge(exercise, memorised, visible).passed
    for cases in (visible, *(draw(exercise, f"seed {seed}") for seed in range(4))):
        verdict = judge(exercise, answer, cases)
        assert verdict.passed, verdict.message
        assert not verdict.notes
        assert cases is visible or not judge(exercise, memorised, cases).passed


@each_exercise
def test_each_mistake_gets_its_own_message(name):
    exercise, cases = find(name), visible_cases(name)
    assert len({mistake.message for mistake in exercise.mistakes}) == len(exercise.mistakes) >= 2
    # On another thread the check cannot see that this "student" runs the catalogue's own code.
    with ThreadPoolExecutor(1) as pool:
        for mistake in exercise.mistakes:
            verdict = judge(exercise, lambda *a, m=mistake: pool.submit(m.solution, *a).result(), cases)
            assert (verdict.outcome, verdict.message) == ("mistake", mistake.message)


@each_exercise
def test_calling_the_reference_is_refused(name):
    exercise = find(name)
    assert judge(exercise, lambda *a: exercise.reference(*a), visible_cases(name)).outcome == "borrowed"
