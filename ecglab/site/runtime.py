"""Python in the browser: where Pyodide comes from, and which packages are loaded when."""

import hashlib
import json
import re
import sys
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ecglab.errors import InputError
from ecglab.site.lectures import Lecture
from ecglab.site.tools import put
from ecglab.site.wheels import Wheel, zipped

VERSION = "314.0.3"  #: of Pyodide: the one that the lessons are tested on
CDN = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", LOCK)

#: Pyodide's packages that the lessons import. Each, and each that it depends on, is fetched when first imported.
NEEDED = (
    *("ipython", "micropip", "typing-extensions"),
    *("matplotlib", "numpy", "platformdirs", "pywavelets", "scipy", "tqdm"),
    *("fsspec", "jinja2", "pandas", "requests"),
)
#: Each reads one kind of file, so a copy of Pyodide may go without.
OPTIONAL = {"h5py": "h5py", "python-calamine": "python_calamine", "xlrd": "xlrd"}
#: What the kernel imports as it starts. These are fetched together with Python itself.
KERNEL = (
    *("asttokens", "comm", "decorator", "executing", "ipython", "micropip", "prompt-toolkit"),
    *("pure-eval", "pygments", "stack-data", "traitlets", "wcwidth"),
    "matplotlib-inline",  # matplotlib finds it by its entry point, which no import would fetch
)
CUT_UP = "scipy"  #: the largest package by far
#: Modules that a lesson's run here shows, and that the browser has no need to fetch for it.
NOT_AHEAD = sys.stdlib_module_names | {"charset_normalizer", "fontTools"}


def files_of(folder: Path) -> list[Path]:
    """The files to copy from a Pyodide distribution, which must be able to run the lessons."""
    folder = folder.expanduser().resolve()
    advice = f"Give the unpacked folder of pyodide-{VERSION}.tar.bz2."
    if lacking := [name for name in CORE if not (folder / name).is_file()]:
        raise InputError(f"{folder} is not a copy of Pyodide: it has no {lacking[0]}. {advice}")
    try:
        lock = json.loads((folder / LOCK).read_bytes())
        python = "".join(lock["info"]["python"].split(".")[:2])
        files = {name: folder / Path(about["file_name"]).name for name, about in lock["packages"].items()}
        needed = _with_dependencies(NEEDED, lock["packages"])
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{folder / LOCK} is damaged. {advice}") from None
    if python != VERSION.split(".")[0]:
        raise InputError(f"{folder} is a Pyodide for Python {lock['info']['python']}. {advice}")
    if lacking := sorted(name for name in needed if name not in files or not files[name].is_file()):
        raise InputError(f"{folder} lacks packages that the lessons need: {', '.join(lacking)}. {advice}")
    return [folder / name for name in CORE] + [
        path for name, path in files.items() if path.is_file() and not name.endswith("-tests")
    ]


def _with_dependencies(names: tuple[str, ...], packages: dict[str, Any]) -> set[str]:
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop().lower().replace("_", "-")) not in found:
            found.add(name)
            waiting += packages.get(name, {}).get("depends", [])
    return found


def write_parts(folder: Path, pyodide: list[Path]) -> dict[str, str]:
    """Cut a copy's SciPy into its subpackages, and give each one's file. Most lessons import few of them."""
    parts: dict[str, dict[str, bytes]] = {}
    for wheel in (path for path in pyodide if path.name.startswith(f"{CUT_UP}-")):
        with zipfile.ZipFile(wheel) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            inner = {
                name.split("/")[1] for name in names if re.fullmatch(rf"{CUT_UP}/[a-z]\w*/__init__.py", name)
            }
            for name in names:
                first, second, *_ = *name.split("/"), ""
                part = f"{first}.{second}" if first == CUT_UP and second in inner else CUT_UP
                parts.setdefault(part, {})[name] = archive.read(name)
    files = {}
    for part, content in parts.items():
        packed = zipped(content)
        files[part] = f"{part}-{hashlib.sha256(packed).hexdigest()[:12]}.zip"
        put(folder / files[part], packed)
    return files


def write_manifest(
    folder: Path,
    wheels: list[Wheel],
    parts: dict[str, str],
    imports: dict[str, list[str]],
    recordings: dict[str, Any],
    lectures: list[Lecture],
) -> None:
    """What the scripts in ``browser/`` need to know. ``imports`` are each lesson's, up to its first explorer."""
    modules = {
        f"{name}.ipynb": {x for x in found if x in parts or ("." not in x and x not in NOT_AHEAD)}
        for name, found in imports.items()
    }
    common = set.intersection(*modules.values())  # for a lecture, or a notebook of the student's own
    manifest = {
        "wheels": [asdict(wheel) for wheel in wheels],
        "parts": parts,
        "needed": NEEDED,
        "optional": OPTIONAL,
        "kernel": KERNEL,
        "ahead": {name: sorted(found) for name, found in {**modules, "": common}.items()},
        "recordings": recordings,
        "lectures": {
            x.name: {"title": x.title, "caption": x.caption, "code": x.code, "lesson": x.chapter.title}
            for x in lectures
        },
    }
    put(folder / "site.json", json.dumps(manifest))
