import pytest

from ecglab.exercises.cases import draw
from ecglab.exercises.judging import judge
from ecglab.exercises.registry import find, visible_cases


@pytest.fixture
def passes():
    """Whether an answer passes the visible check and a hidden one."""

    def both(name, answer):
        return all(
            judge(find(name), answer, cases, diagnose=False).passed
            for cases in (visible_cases(name), draw(find(name), "other"))
        )

    return both
