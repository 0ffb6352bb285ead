"""Open the explorers as a page for a lecture, with large type and no code. It works offline."""

import argparse
import tempfile
from pathlib import Path

from ecglab.commands._serving import LOOPBACK, add_server_options, serve


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "explorer", nargs="?", default="decomposition", metavar="EXPLORER", help="the one to open with"
    )
    add_server_options(parser)


def run(options: argparse.Namespace) -> int:
    import nbformat

    from ecglab import explore
    from ecglab.course.lessons import METADATA
    from ecglab.validate import as_choice

    name = as_choice(options.explorer, "explorer", explore.NAMES)
    # The kernel moves to the lecturer's folder, so that saved pictures outlast the page.
    code = f"import os\nfrom ecglab.explorers.gallery import Gallery\nos.chdir({str(Path.cwd())!r})\nGallery({name!r}).widget"
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code)], metadata=nbformat.from_dict(METADATA)
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        nbformat.write(notebook, Path(folder) / "ecglab.ipynb")
        return serve("voila", ["ecglab.ipynb", f"--Voila.ip={LOOPBACK}", "--token"], options, Path(folder))
