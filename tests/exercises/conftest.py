import itertools
import linecache
import logging
import textwrap

import pytest

import ecglab
from ecglab.exercises import CheckFailed
from ecglab.exercises.diagnosis import program

_cells = itertools.count()


@pytest.fixture
def cell():
    """Runs text as a notebook runs a cell, in one namespace for the whole test, and gives that namespace."""
    space = {"__name__": "__main__"}
    exec("import numpy as np", space)

    def run(text, source=True):
        text, name = textwrap.dedent(text).strip() + "\n", f"<cell {next(_cells)}>"
        if source:
            linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
        exec(compile(text, name, "exec"), space)
        return space

    return run


@pytest.fixture
def failure(cell, caplog, monkeypatch):
    """The verdict on a cell that defines a wrong answer. A diagnosis that breaks down fails the test."""

    def verdict(exercise, text, check=ecglab.check, source=True):
        if not source:  # as at Python's own prompt, where the text is gone for good
            monkeypatch.setattr(program, "text_of", lambda code: "")
        with caplog.at_level(logging.DEBUG, "ecglab"), pytest.raises(CheckFailed) as caught:
            check(exercise, cell(text, source)[getattr(exercise, "name", exercise)])
        assert not caplog.text
        return caught.value.verdict

    return verdict
