"""JupyterLite, with the lessons at its top level and ecglab's scripts in its pages."""

import json
import shutil
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat

from ecglab.errors import EcglabError
from ecglab.site import colab, runtime, tools
from ecglab.site.syllabus import Syllabus
from ecglab.site.tools import put

FOLDER = "lite"
OWN = "ecglab"  #: the folder, inside JupyterLite's, of the scripts, wheels and recordings
APPS = ("consoles", "edit", "lab", "notebooks", "repl", "tree")
#: The packages whose JupyterLab extensions go in. Others that are installed, such as nbgrader's, need a server.
EXTENSIONS = ("anywidget", "jupyterlab_widgets", "jupyterlite-pyodide-kernel")
#: The kernel installs these itself, one after another, unless it is told that they are there. Jedi is not there:
#: it would slow every start, and IPython completes names without it.
PROVIDED = ("comm", "ipython", "jedi", "micropip")
OVERRIDES = {
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},  # browser/work.js saves after each change
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}
#: Notebook asks for these as its kernel works and rests, and JupyterLite does not have them.
FAVICONS = ("favicon-busy-1.ico", "favicon-notebook.ico")
SCRIPTS = (
    '<link rel="icon" href="../../_static/icon.svg">'
    f'<link rel="stylesheet" href="../{OWN}/page.css"><script type="module" src="../{OWN}/page.js"></script>'
)


def write(folder: Path, source: Path, plan: Syllabus, pyodide: list[Path]) -> None:
    for chapter in plan.notebooks:
        put(
            source / "files" / f"{chapter.name}.ipynb",
            nbformat.writes(colab.with_setup(chapter.notebook)) + "\n",
        )
        for name, content in chapter.companions.items():
            put(source / "files" / name, content)
    build = {
        "output_dir": str(folder),
        "no_sourcemaps": True,
        "ignore_sys_prefix": True,
        "ignore_contents": [],  # by default, files with names like "lib" or "output" are dropped in silence
        "federated_extensions": [str(path) for name in EXTENSIONS for path in _extensions(name)],
    }
    put(source / "jupyter_lite_config.json", json.dumps({"LiteBuildConfig": build}))
    put(source / "jupyter-lite.json", json.dumps(_settings("./pyodide/" if pyodide else runtime.CDN)))
    put(source / "overrides.json", json.dumps(OVERRIDES))
    tools.run("jupyterlite_core", "build", folder=source)

    shutil.copytree(tools.HERE / "browser", folder / OWN, ignore=shutil.ignore_patterns("__pycache__"))
    for app in APPS:
        page = folder / app / "index.html"
        put(page, page.read_text(encoding="utf-8").replace("</head>", f"{SCRIPTS}</head>", 1))
    for name in FAVICONS:
        put(folder / "static" / "favicons" / name, (folder / "icon-120x120.png").read_bytes())
    for path in pyodide:
        (folder / "pyodide").mkdir(exist_ok=True)
        shutil.copyfile(path, folder / "pyodide" / path.name)


def _settings(pyodide: str) -> dict[str, Any]:
    kernel = {
        "pyodideUrl": f"./{OWN}/boot.js",  # which starts the real one, at indexURL
        "loadPyodideOptions": {"indexURL": pyodide, "packages": PROVIDED},
    }
    settings = {
        "appName": "ecglab",
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }
    return {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings}


def _extensions(package: str) -> list[Path]:
    listed = metadata.files(package) or []
    found = [
        Path(file.locate()).resolve().parent
        for file in listed
        if file.name == "package.json" and "labextensions" in file.parts[-4:-2]
    ]
    if not found:
        raise EcglabError(
            f"The JupyterLab extension of {package} cannot be found. Install it again with pip."
        )
    return found
