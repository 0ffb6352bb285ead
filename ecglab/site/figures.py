"""Running each student notebook as it is handed out, unsolved, to get the figures for the book."""

import base64
import copy
import os
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ecglab.errors import EcglabError
from ecglab.site.lectures import Lecture
from ecglab.site.syllabus import Chapter, Syllabus
from ecglab.site.tools import put

CELL_SECONDS = 600
MOST_KERNELS = 4  #: at a time; each takes some hundred megabytes
#: What a book can show, the best first. Widgets and scripts need a kernel or another host.
SHOWN = ("image/png", "image/jpeg", "image/svg+xml", "text/html", "text/markdown", "text/latex", "text/plain")
#: How ``ecglab.yours`` says that an exercise is unsolved, as all are here.
STAND_IN = "does not pass its check yet"
LIST_IMPORTS = (
    """__import__("builtins").print(*[x for x in [*__import__("sys").modules] if x.count(".") < 2])"""
)
#: Settings of the instructor's shell that a student's run does not have.
NOT_INHERITED = ("ECGLAB_COURSE_SEED", "NBGRADER_EXECUTION", "MPLBACKEND")


def run_all(
    plan: Syllabus, lectures: list[Lecture], scratch: Path, say: Callable[[str], None]
) -> tuple[dict[Chapter, NotebookNode], dict[Lecture, bytes]]:
    """Each lesson with its outputs, and a PNG of each lecture moment."""
    cells = [nbformat.v4.new_code_cell(lecture.code) for lecture in lectures]
    moments = Chapter("lectures", nbformat.v4.new_notebook(cells=cells))
    chapters = [moments, *plan.chapters]
    pool = ThreadPoolExecutor(min(MOST_KERNELS, os.cpu_count() or 1))
    try:
        ran = dict(zip(chapters, pool.map(lambda x: run(x, scratch / x.name, say), chapters), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    stills = zip(lectures, map(picture, ran.pop(moments).cells), strict=True)
    return ran, {lecture: still for lecture, still in stills if still}


def run(chapter: Chapter, folder: Path, say: Callable[[str], None]) -> NotebookNode:
    """The notebook with its outputs. Its ``metadata.imports`` are the modules loaded up to its first explorer."""
    from jupyter_client import AsyncKernelManager
    from jupyter_client.kernelspec import KernelSpecManager
    from nbclient import NotebookClient

    folder.mkdir(parents=True)
    for name, content in chapter.companions.items():
        put(folder / name, content)
    notebook = copy.deepcopy(chapter.notebook)
    place = next(
        (n + 1 for n, cell in enumerate(notebook.cells) if shows_explorer(cell)), len(notebook.cells)
    )
    notebook.cells.insert(place, nbformat.v4.new_code_cell(LIST_IMPORTS))
    # With no folders to look in, "python3" is this very Python, whatever kernels the user has installed.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        manager,
        timeout=CELL_SECONDS,
        allow_errors=True,
        store_widget_state=False,
        record_timing=False,
    )
    environment = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    environment |= {
        "ECGLAB_OFFLINE": "1",
        "IPYTHONDIR": str(folder / ".ipython"),
        "OPENBLAS_NUM_THREADS": "1",
    }
    try:
        with open(os.devnull, "wb") as nowhere:
            client.execute(cwd=str(folder), env=environment, cleanup_kc=True, stderr=nowhere)
    except (RuntimeError, TimeoutError) as error:
        cause = str(error).strip().splitlines()[0]
        raise EcglabError(
            f"{chapter.name} did not run to its end, and the site is as it was: {cause}"
        ) from None
    listed = "".join(output.get("text", "") for output in notebook.cells.pop(place).outputs)
    notebook.metadata.imports = sorted(set(listed.split()))
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code":
            if failure := _failure(cell):
                say(f"{chapter.name}: cell {number} failed, and the book shows what it could: {failure}")
            cell.outputs = [] if is_graded(cell) else [kept for x in cell.outputs if (kept := _shown(x))]
    say(f"  {chapter.name}")
    return notebook


def shows_explorer(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(re.search(r"\bexplore\.\w+\(", cell.source))


def is_graded(cell: NotebookNode) -> bool:
    """Whether a cell is a check, or the place for a written answer."""
    return bool(cell.metadata.get("nbgrader", {}).get("grade"))


def picture(cell: NotebookNode) -> bytes | None:
    found = (output.get("data", {}).get("image/png") for output in cell.get("outputs", ()))
    return next((base64.b64decode(image) for image in found if image), None)


def _failure(cell: NotebookNode) -> str | None:
    """An error other than those which an unsolved exercise must cause."""
    errors = [x for x in cell.outputs if x.output_type == "error" and x.ename != "NotImplementedError"]
    return f"{errors[0].ename}: {errors[0].evalue}" if errors and not is_graded(cell) else None


def _shown(output: NotebookNode) -> NotebookNode | None:
    """An output in the one form that the book shows. Tracebacks and warnings would give away paths and code."""
    if output.output_type == "stream":
        return output if output.name == "stdout" else None
    data = output.get("data", {})
    text = data.get("text/plain", "")
    kind = next((kind for kind in SHOWN if kind in data), None)
    is_widget = any("widget" in each for each in data)
    if (
        kind is None
        or STAND_IN in text
        or (kind == "text/plain" and (is_widget or re.match(r"\[?<\w", text)))
    ):
        return None
    output.data = nbformat.from_dict({kind: data[kind]})
    output.metadata = nbformat.from_dict({kind: output.metadata[kind]} if kind in output.metadata else {})
    return output
