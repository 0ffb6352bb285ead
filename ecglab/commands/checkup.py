"""Check a notebook before you hand it in, and repair a copy if it is damaged.

Your own file is never changed. The checks run in a fresh kernel, as they will when you are graded.
"""

import argparse
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK")
    parser.add_argument(
        "--original",
        type=Path,
        metavar="FILE",
        help="the blank notebook, if your course has edited the lesson",
    )
    parser.add_argument("--no-run", action="store_true", help="look for damage, and run no code")


def run(options: argparse.Namespace) -> int:
    from ecglab.course.checkup import check_notebook

    found = check_notebook(options.notebook, options.original, run=not options.no_run)
    print(
        f"{options.notebook.name} is lesson {found.lesson}. It is {'damaged:' if found.damage else 'whole.'}"
    )
    for fault in found.damage:
        print(f"  {fault}")
    if found.checks:
        passed = list(found.checks.values()).count(None)
        print(f"{passed} of {len(found.checks)} checks pass.")
    for name, message in found.checks.items():
        if message and name not in found.unanswered:
            print(f"  {name}: {message}")
    for remark in found.remarks:
        print(f"  {remark}")
    if found.unanswered:
        print(f"Not answered yet: {', '.join(found.unanswered)}.")
    if found.repaired:
        print(f"A repaired copy is in {found.repaired}. Open it, look it over, and hand that in.")
    return 1 if found.damage else 0
