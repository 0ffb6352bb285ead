"""A change that passes is not yet an explanation: what is said of it must be true, and at the right place."""

from itertools import combinations

import numpy as np
import pytest

import ecglab
from ecglab.exercises import CheckFailed, Exercise, Mistake
from ecglab.exercises.cases import frozen_files
from ecglab.exercises.diagnosis import explaining, sandbox
from ecglab.exercises.diagnosis.relations import Pair, relation
from ecglab.exercises.registry import find


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(explaining, "SECONDS", 20)  # so that a slow machine finds the same
    monkeypatch.setattr(explaining, "SEVERAL", 0)


def own(reference, *mistakes):
    def cases(rng):
        return [{"x": np.r_[0, rng.integers(-9, 30, n)]} for n in (3, 5, 7, 8)]

    return Exercise("f", reference, cases, mistakes)


def body(*lines):
    return "\n    ".join(["def f(x):", *lines])


@pytest.mark.parametrize(
    ("reference", "lines", "said", "unsaid"),
    [
        (
            lambda x: x / np.sqrt(7),
            ["y = np.sort(x)", "y[:] = x / np.sqrt(7)", "return y"],
            "integers",
            "root",
        ),
        (lambda x: np.sign(x) * 3, ["return x / abs(x) * 3"], "NaN", "integers"),
        (lambda x: x * 1.5, ["return (x - 1 / (2 + x.size)) * 1.5"], "does not belong", "whole number"),
        (lambda x: x // 4, ["return [round(v / 4) for v in x]"], "round", "float"),
        (lambda x: np.c_[x, -x].ravel(), ["return np.concatenate([x, -x])"], "take turns", "columns"),
        (lambda x: np.diff(x).size, ["return len(x)"], "one too large", "differences"),
        (lambda x: np.arange(len(x)), ["return list(range(1, len(x) + 1))"], "Both ends", "twice"),
    ],
)
def test_a_side_effect_is_not_told_as_the_edit_that_had_it(failure, reference, lines, said, unsaid):
    message = failure(own(reference), body(*lines)).message
    assert said in message and unsaid not in message


def blamed(verdict):
    return [x.text[x.start : x.stop] for finding in verdict.findings for x in finding.places]


def test_a_later_value_is_not_asked_of_an_input(failure):
    exercise = own(lambda x: np.median(np.abs(x)) * 3 + len(x))
    lines = ["s = sorted(abs(v) for v in x)", "middle = s[len(s) // 2]", "return middle * 3 + len(x)"]
    assert blamed(failure(exercise, body(*lines))) == ["s[len(s) // 2]"]


def test_the_result_is_not_asked_of_a_starting_value(failure):
    lines = ["y = np.zeros(len(x))", "for n in range(3, len(x)):", "    y[n] = x[: n + 1].std()", "return y"]
    exercise = own(lambda x: np.array([np.std(x[: n + 1]) if n > 2 else 5 + x[n] for n in range(len(x))]))
    assert "np.zeros(len(x))" not in blamed(failure(exercise, body(*lines)))


def test_an_edit_that_takes_over_its_neighbours_job_blames_both(failure):
    exercise = own(lambda x: np.mean(x[1:] > -99) / np.mean(x < 99) * np.mean(x[1:] ** 2) / np.mean(x**2))
    lines = ["def power(y):", "    return np.sum(y**2) / x.size", "return power(x[1:]) / power(x)"]
    assert "np.sum" not in blamed(failure(exercise, body(*lines)))


def test_two_edits_that_undo_each_other_are_not_two_slips(failure, monkeypatch):
    monkeypatch.setattr(explaining, "SEVERAL", 0.1)
    exercise = Exercise(
        "f", lambda x: np.diff(x), lambda rng: [{"x": rng.normal(size=n)} for n in (1, 3, 4, 6)]
    )
    lines = ["(d,) = zip(*[(x[k] - x[k - 1],) for k in range(1, len(x))])", "return np.array(d)"]
    message = failure(exercise, body(*lines)).message
    assert "slips" not in message and "right on every input, except" in message


def test_a_listed_mistake_follows_the_line_without_a_joint(failure):
    exercise = own(lambda x: x / 4, Mistake("Fractions count.", lambda x: x // 4))
    assert failure(exercise, body("return x // 4")).message.endswith("the fraction away. Fractions count.")


def test_no_listed_message_dictates_an_index_or_a_division():
    for message in (mistake.message for name in frozen_files() for mistake in find(name).mistakes):
        assert "//" not in message and not any("[" in code for code in message.split("`")[1::2])


def test_the_text_of_a_plain_exec_is_found_and_an_older_version_is_not():
    versions = {"old": [body("return x - 1 / 8")], "new": [body("return x - 1 / 4")]}
    space = {}
    exec(versions["new"][0], space)
    with pytest.raises(CheckFailed) as caught:
        ecglab.check(own(lambda x: (x - 1) / 4), space["f"])
    assert caught.value.verdict.message.startswith("Line 2: Brackets are missing in `x - 1 / 4`")


def test_a_value_that_should_be_zero_is_not_off_by_a_factor():
    pairs = [Pair(np.arange(1.0, n), np.zeros(n - 1), {}) for n in (4, 5, 6)]
    with np.errstate(all="ignore"):
        found = relation(pairs, lambda a, b: np.shape(a) == np.shape(b) and np.allclose(a, b))
    assert not found or "times" not in found.text


def test_a_sign_is_not_made_up_for_in_a_line_that_is_right(failure, monkeypatch):
    def unlucky(search, until):
        """Which of two pairs the search meets first is chance. This is the one that blames a right line."""
        edits = [x for x in search.edits if "upside down" in x.says or "throws the sign" in x.says]
        return [next(pair for pair in combinations(edits, 2) if search.proved(pair))]

    monkeypatch.setattr(explaining.Search, "several", unlucky)
    exercise = own(lambda x: np.log((x[1] + 10) / 41) - np.log((x[2] + 10) / 42))
    lines = ["def phi(k):", "    return np.log((x[k] + 10) / (40 + k))", "return abs(phi(2) - phi(1))"]
    assert blamed(failure(exercise, body(*lines))) == ["abs(phi(2) - phi(1))"]


@pytest.mark.parametrize("store", ["y.append({})", "y.insert(0, [1, {}])", "y[0] = {}", "y += [{}]"])
def test_no_edit_may_put_a_list_inside_itself(store):
    assert sandbox.compiled(body("y = [0]", store.format("len(y)"), store.format("x"), "return y"))
    with pytest.raises(sandbox.TooLarge):
        sandbox.compiled(body("y = [0]", store.format("y"), "return np.array(y)"))


@pytest.mark.parametrize(
    ("reference", "lines", "said"),
    [
        (lambda x: x.sum(), ["return sum(x[n] for n in range(4) if n < len(x))"], "too small a limit"),
        (
            lambda x: np.where(x > 0, 1, 2),
            [
                "y = []",
                "for v in x:",
                "    if v > 0:",
                "        y.append(1)",
                "    elif v < -50:",
                "        y.append(2)",
                "return y",
            ],
            "`v < -50` leaves out cases",
        ),
        (lambda x: -(-len(x) // 4), ["n = len(x)", "return int(n / 4) + 1"], "exact edge"),
        (lambda x: np.arange(-(-len(x) // 4)), ["return np.arange(int(len(x) / 4))"], "rounds down"),
        (lambda x: np.diff(1 * (x > 3)), ["high = x > 3", "return np.diff(high)"], "True and False"),
        (
            lambda x: len(x) % 3 + 1 if len(x) > 5 else -1,
            ["first = len(x) % 3", "if first and len(x) > 5:", "    return first + 1", "return -1"],
            "The `first` in `first and len(x) > 5` leaves out cases",
        ),
        (
            lambda x: 1 if len(x) > 5 else -1,
            ["uneven = len(x) not in (6, 9)", "return 1 if uneven and len(x) > 5 else -1"],
            "The `uneven` in `uneven and len(x) > 5` is a condition",
        ),
    ],
)
def test_an_edit_that_passes_by_luck_is_told_as_what_it_did(failure, reference, lines, said):
    assert said in failure(own(reference), body(*lines)).message
