"""Importing in the browser's Python: packages are fetched when they are wanted, and compiled only once."""

import importlib
import marshal
import sys
import zipimport
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import source_hash
from types import CodeType
from typing import Any

INSTALLED = "/lib/"  #: where Python and its packages are, and no file of the student's


class Fetcher:
    """The last of the finders. ``holders`` names each module's package, or has "" for one that cannot be had."""

    def __init__(self, holders: dict[str, str], install: Callable[[str], None]) -> None:
        self.holders, self.install = holders, install

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.holders:
            return None
        if not self.holders[name]:
            raise ModuleNotFoundError(
                f"This needs {name}, which this site's copy of Python lacks. "
                "Save the file as CSV, or open it with ecglab on your own computer.",
                name=name,
            )
        try:
            self.install(self.holders[name])
        except Exception:
            raise ImportError(
                f"{self.holders[name]} could not be downloaded. Check the connection, and try again.",
                name=name,
            ) from None
        importlib.invalidate_caches()
        return PathFinder.find_spec(name, path)


def fetch_on_import(holders: dict[str, str], install: Callable[[str], None]) -> None:
    sys.meta_path.append(Fetcher(holders, install))


def keep_bytecode(get: Callable[[str], Any], put: Callable[[str, bytes], None]) -> None:
    """Let the browser keep each module's code, under a hash of its source and of Python's version."""

    def compiled(path: str, source: bytes) -> CodeType:
        digest, kept = source_hash(source), get(path)
        if kept is not None and (content := kept.to_bytes()).startswith(digest):
            return marshal.loads(content[len(digest) :])
        code = compile(source, path, "exec", dont_inherit=True)
        put(path, digest + marshal.dumps(code))
        return code

    plain = SourceFileLoader.source_to_code

    def source_to_code(loader: Any, source: Any, path: Any, *rest: Any, **named: Any) -> CodeType:
        is_installed = isinstance(source, bytes) and str(path).startswith(INSTALLED)
        return compiled(str(path), source) if is_installed else plain(loader, source, path, *rest, **named)

    SourceFileLoader.source_to_code = source_to_code  # type: ignore[method-assign, assignment]
    zipimport._compile_source = compiled  # type: ignore[attr-defined]  # for the standard library
