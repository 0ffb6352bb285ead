"""The programs and templates that the site is built with."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2

from ecglab.errors import EcglabError

HERE = Path(__file__).parent
EXTRA = (
    "sphinx",
    "myst_nb",
    "furo",
    "sphinx-mathjax-offline",
    "jupyterlite_core",
    "jupyterlite_pyodide_kernel",
)
LAST_LINES = 15  #: of a failed program's output, which is where it names the cause

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(HERE / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


def require_extra() -> None:
    if missing := [name for name in EXTRA if find_spec(name) is None]:
        raise EcglabError(
            f"Building a site needs the `site` extra, and {', '.join(missing)} cannot be found. "
            'In ecglab\'s folder, run: pip install ".[site]"'
        )


def run(module: str, *arguments: str | Path, folder: Path) -> str:
    """Run ``python -m module`` in a folder, and give what it wrote to stderr."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1", "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        said = "\n".join((done.stdout + done.stderr).splitlines()[-LAST_LINES:])
        raise EcglabError(f"{module} failed, and the site is as it was. It said:\n{said}")
    return done.stderr


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


def put(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
