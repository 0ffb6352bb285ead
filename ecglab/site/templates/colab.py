"""Installs ecglab from the course's site, and changes no package that is there.

Colab breaks if its ipykernel, IPython or ipywidgets is upgraded. So pip resolves nothing: it is given the
wheels of those packages that are missing. A notebook's first cell runs this, with the site's address in SITE.
"""

import importlib
import subprocess
import sys
from importlib import metadata, util

WHEELS: dict[str, str] = {}  # by name
#: Compiled packages, which the site cannot carry, by the name that imports them. Colab has them all.
COMPILED = {"matplotlib": "matplotlib", "numpy": "numpy", "pywt": "PyWavelets", "scipy": "scipy"}


def is_installed(name: str) -> bool:
    try:
        return bool(metadata.version(name))
    except metadata.PackageNotFoundError:
        return False


def install(site: str) -> None:
    missing = [f"{site}/{path}" for name, path in WHEELS.items() if not is_installed(name)]
    missing += [name for module, name in COMPILED.items() if util.find_spec(module) is None]
    print("Installing ecglab. Nothing that is here is upgraded.", flush=True)
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--disable-pip-version-check"]
    done = subprocess.run([*command, *missing], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"ecglab could not be installed from {site}. pip said:\n{done.stderr}")
    importlib.invalidate_caches()
    print("Ready. Colab forgets it with the runtime, so run this cell each time that you come back.")


if address := globals().get("SITE"):
    install(address)
