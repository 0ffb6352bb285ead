"""Run a course: hand out the lessons, grade a class, and send marks and feedback back.

The folder is an ordinary nbgrader course, in which nbgrader's own commands and Formgrader work too.
"""

import argparse
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

#: The keys of ``naming.LAYOUTS``, which is too slow to import for ``--help``.
LAYOUTS = ("moodle", "brightspace", "blackboard", "canvas-anonymous", "canvas", "files", "folders")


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
        help="a platform's export, or <student>.ipynb files, as a folder or zip; "
        "without it, the hand-ins already in the course",
    )
    grade.add_argument(
        "--class-list",
        type=Path,
        metavar="FILE",
        help="Moodle's grading worksheet, Canvas's gradebook or a table of names; it is kept for later lessons",
    )
    grade.add_argument("--layout", choices=LAYOUTS, help="of UPLOADS, where that is not certain")
    grade.add_argument(
        "--jobs", type=_count, metavar="N", help="kernels at a time; default: one for each core"
    )
    grade.add_argument("--timeout", type=_count, metavar="SECONDS", help="for one cell; default: 30")
    grade.add_argument(
        "--memory", type=_count, default=2048, metavar="MB", help="for one kernel; default: 2048"
    )
    grade.add_argument("--run-all", action="store_true", help="also run the cells on which no marks depend")
    grade.add_argument("--force", action="store_true", help="also regrade what has not changed")
    export = action("export", _export)
    export.add_argument("lesson", metavar="LESSON", help="its number or name")
    export.add_argument(
        "sheet",
        nargs="?",
        type=Path,
        metavar="SHEET",
        help="Moodle's grading worksheet or Canvas's gradebook; without it, marks.csv is a plain table",
    )
    export.add_argument(
        "--out", type=Path, required=True, metavar="FOLDER", help="where to write the two files"
    )
    export.add_argument("--column", metavar="TITLE", help="the column to fill in, where that is not certain")
    export.add_argument(
        "--out-of", type=_positive, metavar="POINTS", help="the platform's maximum, if the sheet gives none"
    )
    export.add_argument(
        "--scale",
        nargs="+",
        type=_positive,
        default=[],
        metavar="PERCENT",
        help="for a Moodle scale of words: where each step after the lowest begins",
    )
    export.add_argument(
        "--checked-only", action="store_true", help="leave the written answers out of the marks"
    )
    export.add_argument("--force", action="store_true", help="replace files that FOLDER already holds")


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
    chosen = Options(
        options.jobs,
        options.timeout,
        options.memory,
        options.run_all,
        options.force,
        options.layout,
        options.class_list,
    )
    done = grade_class(course, course.find(options.lesson), options.uploads, chosen)
    print(f"Marks:    {done.sheet}\nSummary:  {done.summary}\nFeedback: {course.folder('feedback', '.')}")
    return 0 if done.complete else 1


def _export(options: argparse.Namespace) -> int:
    """Write marks.csv and feedback.zip, to upload to the platform.

    marks.csv is SHEET with this lesson's totals filled in. A student who has no whole mark yet gets none.
    """
    from ecglab.course.folder import Course
    from ecglab.course.returning.exporting import Choices, export

    course = Course(options.folder)
    chosen = Choices(
        options.column, options.out_of, tuple(options.scale), options.checked_only, options.force
    )
    export(course, course.find(options.lesson), options.sheet, options.out, chosen)
    return 0


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < (value := float(text.replace(",", ".").removesuffix("%"))) < float("inf"):
            return value
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
