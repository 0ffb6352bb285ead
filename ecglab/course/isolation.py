"""Whether this run can wall in its hand-ins, said plainly either way."""

import sys
from collections.abc import Callable
from pathlib import Path

from ecglab.course.folder import Course
from ecglab.course.running.kernel import Limits
from ecglab.course.running.places import Place


def walls_for(
    course: Course, uploads: Path | None, limits: Limits, say: Callable[[str], None]
) -> Callable[[Callable[[Path], None]], Place] | None:
    """What makes a walled place for a hand-in, or None if they have to run in the open."""
    if sys.platform != "linux":
        why = "Isolation needs Linux and bubblewrap."
    elif not course.isolates:
        why = "This course has isolation off. `ecglab course init DIR --isolate` turns it on."
    else:
        from ecglab.course.running.walls.launching import Walls
        from ecglab.course.running.walls.sandbox import NoWalls

        try:
            walls = Walls([course.root, *([uploads] if uploads else [])], limits)
        except (NoWalls, OSError) as reason:
            why = f"The course asks for isolation, but {reason}. See Safety in docs/instructors.md."
        else:
            say("Isolated: each hand-in runs with no network, and sees only Python and the lesson's files.")
            return walls.place
    say(
        f"NOT ISOLATED: students' code runs with your rights, and can reach your files and the network.\n{why}"
    )
    return None
