"""Run a course: hand out the lessons, grade a class and write feedback.

The folder is an ordinary nbgrader course, in which nbgrader's own commands and Formgrader work too.
"""

import argparse
from collections.abc import Callable
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    def action(name: str, function: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        added = actions.add_parser(
            name, help=(function.__doc__ or "").splitlines()[0], description=function.__doc__
        )
        added.add_argument("folder", type=Path, metavar="DIR", help="the course folder")
        added.set_defaults(action=function)
        return added

    init = action("init", _init)
    init.add_argument(
        "--lessons", nargs="+", default=[], metavar="LESSON", help="numbers or names; a new course gets all"
    )
    init.add_argument(
        "--isolate",
        action=argparse.BooleanOptionalAction,
        help="wall in each hand-in while it is graded; a new course does",
    )
    action("release", _release).add_argument("lessons", nargs="*", metavar="LESSON", help="by default all")
    grade = action("grade", _grade)
    grade.add_argument("lesson", metavar="LESSON", help="its number or name")
    grade.add_argument(
        "uploads",
        nargs="?",
        type=Path,
        metavar="UPLOADS",
        help="a Moodle or Canvas export, or <student>.ipynb files, as a folder or zip; "
        "without it, the hand-ins already in the course",
    )
    grade.add_argument(
        "--jobs", type=_count, metavar="N", help="kernels at a time; default: one for each core"
    )
    grade.add_argument("--timeout", type=_count, metavar="SECONDS", help="for one cell; default: 30")
    grade.add_argument(
        "--memory", type=_count, default=2048, metavar="MB", help="for one kernel; default: 2048"
    )
    grade.add_argument("--run-all", action="store_true", help="also run the cells on which no marks depend")
    grade.add_argument("--force", action="store_true", help="also regrade what has not changed")


def run(options: argparse.Namespace) -> int:
    return options.action(options)


def _init(options: argparse.Namespace) -> int:
    """Make a course, or add what it lacks. Nothing of yours is overwritten."""
    from ecglab.course.releasing import init_course, release

    lessons = [name for given in options.lessons for name in given.split(",") if name]
    course = init_course(options.folder, lessons, options.isolate)
    with course.locked():
        for lesson in course.lessons:
            print(f"{lesson}: {'released' if release(course, lesson) else 'unchanged'}", flush=True)
    if options.isolate is not None:
        print(f"Isolation is now {'on' if options.isolate else 'off'} for this course.")
    print(f"Hand out the notebooks in {course.root / 'release'}, and nothing else from the course folder.")
    return 0


def _release(options: argparse.Namespace) -> int:
    """Make the students' copies again, after you have edited a lesson in source/."""
    from ecglab.course.folder import Course
    from ecglab.course.releasing import release

    course = Course(options.folder)
    with course.locked():
        for lesson in [course.find(name) for name in options.lessons] or course.lessons:
            release(course, lesson, force=True)
            print(f"Released {course.file('release', lesson)}", flush=True)
    return 0


def _grade(options: argparse.Namespace) -> int:
    """Grade a lesson, and write grades.csv, feedback pages and a class summary.

    This runs the students' code: walled in where it can be, and otherwise with your rights. It says which.
    """
    from ecglab.course.folder import Course
    from ecglab.course.grading import Options, grade_class

    course = Course(options.folder)
    chosen = Options(options.jobs, options.timeout, options.memory, options.run_all, options.force)
    done = grade_class(course, course.find(options.lesson), options.uploads, chosen)
    print(f"Marks:    {done.sheet}\nSummary:  {done.summary}\nFeedback: {course.folder('feedback', '.')}")
    return 0 if done.complete else 1


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
