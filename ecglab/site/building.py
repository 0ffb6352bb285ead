"""The steps of ``ecglab site``, in order."""

from collections.abc import Callable
from pathlib import Path

from ecglab.site import book, colab, figures, lite, recordings, runtime, syllabus, tools, wheels
from ecglab.site.lectures import lectures_of
from ecglab.site.replacing import replacing


def build_site(
    out: Path, course: Path | None = None, pyodide: Path | None = None, say: Callable[[str], None] = print
) -> Path:
    """Build the site in ``out``, and give that folder's full path. A failure leaves it as it was."""
    tools.require_extra()
    out = out.expanduser().resolve()
    plan = syllabus.of_course(course) if course else syllabus.built_in()
    lectures = lectures_of(plan)
    pyodide_files = runtime.files_of(pyodide) if pyodide else []
    for name in plan.left_out:
        say(f"Left out, because its lesson does not name it: {name}")

    with replacing(out) as (site, scratch):
        say("Gathering the recordings.")
        patients = recordings.gather(plan, lectures)
        if patients.missing:
            say(
                f"These recordings could not be had, so the site goes without: {', '.join(patients.missing)}."
            )
            say(patients.cause)

        say("Running the lessons, for their figures.")
        shown, stills = figures.run_all(plan, lectures, scratch / "runs", say)

        say("Writing the book.")
        book.write(site, scratch / "book", plan, shown, stills, patients, say)

        say("Adding JupyterLite.")
        lite.write(site / lite.FOLDER, scratch / "lite", plan, pyodide_files)
        own = site / lite.FOLDER / lite.OWN
        packed = wheels.write_all(own / "wheels", plan)
        imports = {chapter.name: ran.metadata.imports for chapter, ran in shown.items()}
        parts = runtime.write_parts(own / "wheels", pyodide_files)
        runtime.write_manifest(
            own, packed, parts, imports, recordings.write(own / "recordings", patients), lectures
        )
        colab.write_installer(site, packed)
        (site / ".nojekyll").touch()  # or GitHub Pages would drop the folders whose names start with _
    return out
