"""Colab has no ecglab. Each of the site's notebooks gets a cell that installs it there, from the site."""

import copy
import json
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ecglab.site import tools
from ecglab.site.wheels import Wheel

INSTALLER = "colab.py"
WHEELS = "lite/ecglab/wheels"
#: The build cannot know the site's address. The pages write it into ``SITE`` when a notebook is opened or downloaded.
SETUP = f"""# @title On Colab, run this cell first. It installs ecglab, and anywhere else it does nothing.
SITE = ""  # @param {{type:"string"}}
import importlib.util

if importlib.util.find_spec("ecglab") is None:
    import urllib.request

    SITE = SITE or input("Paste the address of the course's front page: ")
    SITE = SITE.strip().split("#")[0].removesuffix("index.html").rstrip("/")
    exec(urllib.request.urlopen(SITE + "/{INSTALLER}", timeout=60).read(), {{"SITE": SITE}})"""


def with_setup(notebook: NotebookNode) -> NotebookNode:
    """A copy with the cell that sets it up, folded, before its first code."""
    notebook = copy.deepcopy(notebook)
    folded = {"cellView": "form", "jupyter": {"source_hidden": True}}
    cell = nbformat.v4.new_code_cell(SETUP, id="ecglab-setup", metadata=nbformat.from_dict(folded))
    if notebook.nbformat_minor < 5:  # before cells had ids
        del cell["id"]
    first = next((place for place, each in enumerate(notebook.cells) if each.cell_type == "code"), None)
    if first is not None:
        notebook.cells.insert(first, cell)
    return notebook


def write_installer(site: Path, wheels: list[Wheel]) -> None:
    listed = {wheel.name: f"{WHEELS}/{wheel.file}#sha256={wheel.sha256}" for wheel in wheels}
    script = (tools.HERE / "templates" / INSTALLER).read_text(encoding="utf-8")
    tools.put(site / INSTALLER, script.replace("= {}  # by name", f"= {json.dumps(listed, indent=4)}", 1))
