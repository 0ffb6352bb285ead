"""How well failed checks name the mistake, and how long checks take, on a file of answers.

Each line of the file is a JSON object: ``exercise``, ``right`` (true or false), ``what`` (the mistake, in its
writer's words) and ``source`` (one cell that defines the function). Whether a message misleads takes a reader:
``--messages`` prints each beside its ``what``.
"""

import argparse
import ast
import io
import json
import linecache
import logging
import os
import statistics
import time
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import ecglab
from benchmarks.common import print_table
from ecglab.exercises import CheckFailed


def defined(answer: dict[str, Any], number: int, with_source: bool = True) -> Any:
    """The answer's function, made as a notebook makes a cell's: its text is known to ``linecache`` alone."""
    source, filename = answer["source"], f"<cell {number}>"
    if with_source:
        linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    space: dict[str, Any] = {"__name__": "__main__"}
    with redirect_stdout(io.StringIO()):
        exec(compile(source, filename, "exec"), space)
    last = [node.name for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)][-1:]
    return next(space[name] for name in (answer["exercise"], "my_detector", *last) if name in space)


def checked(exercise: str, function: Any) -> tuple[str, str, float]:
    """The outcome, the message, and the processor seconds that the check took."""
    start = time.process_time()
    try:
        with redirect_stdout(io.StringIO()):
            ecglab.check(exercise, function)
        outcome, message = "passed", ""
    except CheckFailed as failure:
        outcome, message = failure.verdict.outcome, failure.verdict.message
    return outcome, message, time.process_time() - start


def main() -> None:
    shared = Path(os.environ.get("ECGLAB_DATA", ".")).parent / "cases" / "answers.jsonl"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("answers", type=Path, nargs="?", default=shared)
    parser.add_argument(
        "--messages", action="store_true", help="print each answer's `what` beside its message"
    )
    parser.add_argument("--no-source", action="store_true", help="define the answers as a plain `exec` does")
    options = parser.parse_args()
    logging.basicConfig()
    logging.getLogger("ecglab").setLevel(logging.DEBUG)  # a diagnosis that breaks down says so

    lines = options.answers.read_text(encoding="utf-8").splitlines()
    right, wrong = list[tuple[str, float]](), list[tuple[str, float]]()
    for number, answer in enumerate(map(json.loads, filter(str.strip, lines)), 1):
        function = defined(answer, number, not options.no_source)
        outcome, message, seconds = checked(answer["exercise"], function)
        (right if answer["right"] else wrong).append((outcome, seconds))
        if options.messages and not (answer["right"] and outcome == "passed"):
            print(
                f"{number} {answer['exercise']} ({outcome}, {seconds:.2f} s): {answer['what']}\n    {message}"
            )

    named = sum(outcome in ("mistake", "borrowed") for outcome, _ in wrong)
    rows = [
        ["wrong answers", len(wrong)],
        ["  named", f"{named} ({100 * named / max(len(wrong), 1):.0f}%)"],
        ["  accepted", sum(outcome == "passed" for outcome, _ in wrong)],
        ["right answers", len(right)],
        ["  refused", sum(outcome != "passed" for outcome, _ in right)],
    ]
    for title, passing in (("passing", True), ("failing", False)):
        if times := [seconds for outcome, seconds in right + wrong if (outcome == "passed") == passing]:
            rows.append(
                [
                    f"{title} check, median and longest",
                    f"{statistics.median(times):.3f} s, {max(times):.2f} s",
                ]
            )
    print_table(["", options.answers.name], rows)


if __name__ == "__main__":
    main()
