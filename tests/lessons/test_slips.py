"""Common slips need no entry in the catalogue."""

import tomllib
from pathlib import Path

import pytest

from benchmarks.checks import defined
from ecglab.exercises.diagnosis import explaining
from ecglab.exercises.judging import judge
from ecglab.exercises.registry import find, visible_cases

SLIPS = tomllib.loads((Path(__file__).parent / "answers" / "slips.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", SLIPS)
def test_a_common_slip_is_named_without_being_listed(name, monkeypatch):
    monkeypatch.setattr(explaining, "SECONDS", 20)  # so that a slow machine finds the same
    monkeypatch.setattr(explaining, "SEVERAL", 0)
    cases = visible_cases(name)
    for number, (kind, body) in enumerate(SLIPS[name]):
        *steps, result = body.split("; ")
        lines = [
            f"import numpy as np\ndef {name}({', '.join(cases[0].arguments)}):",
            *steps,
            f"return {result}",
        ]
        answer = defined({"exercise": name, "source": "\n    ".join(lines)}, number)
        verdict = judge(find(name), answer, cases)
        assert [finding.kind for finding in verdict.findings][:1] == [kind], f"{body}\n{verdict.message}"
