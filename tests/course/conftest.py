import shutil

import pytest

from ecglab.cli import main


@pytest.fixture(scope="session")
def ecglab():
    """The real command, in this process so that nbgrader is imported once."""
    return lambda *arguments: main([str(argument) for argument in arguments])


@pytest.fixture(scope="session")
def new_course(ecglab, tmp_path_factory):
    """Makes copies of one course with lesson 01, since a new gradebook takes seconds."""
    first = tmp_path_factory.mktemp("first") / "course"
    assert ecglab("course", "init", first, "--lessons", 1) == 0
    return lambda folder: shutil.copytree(first, folder / "my cöurse")


@pytest.fixture
def course(new_course, tmp_path):
    return new_course(tmp_path)
