"""Putting a new site in the place of the old one: all of it or none, and never over anybody else's file."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ecglab.errors import InputError

#: Marks a folder as a site, and lists the files that the build made.
MARK = ".ecglab-site.json"
FORMAT = 1

Move = tuple[Path, Path]


@contextmanager
def replacing(out: Path) -> Iterator[tuple[Path, Path]]:
    """A folder to build in, and one for scratch. If all goes well, the first one's content goes to ``out``.

    Files that were added to an earlier site, such as ``CNAME`` or ``.git``, stay where they are.
    """
    _made_before(out)
    out.parent.mkdir(parents=True, exist_ok=True)
    # Beside the site, so that moving is renaming. Scratch is elsewhere: the tools read [ and * as patterns.
    with (
        tempfile.TemporaryDirectory(prefix=f".{out.name}-", dir=out.parent) as beside,
        tempfile.TemporaryDirectory(prefix="ecglab-site-", ignore_cleanup_errors=True) as scratch,
    ):
        site = Path(scratch, "site")
        site.mkdir()
        yield site, Path(scratch)
        new = Path(shutil.move(site, Path(beside, "new")))
        made = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
        (new / MARK).write_text(json.dumps({"format": FORMAT, "files": made}), encoding="utf-8")
        _swap(out, new, Path(beside, "old"), [MARK, *made])


def _made_before(out: Path) -> list[str]:
    """The files of the site that is there. Anything but a site or an empty folder is refused."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return []
    if not out.is_dir():
        raise InputError(f"{out} is a file. Name a new folder for the site.")
    try:
        mark = json.loads((out / MARK).read_bytes())
        names = [MARK, *mark["files"]] if mark["format"] == FORMAT else []
        if names and all((out / name).parent.resolve().is_relative_to(out) for name in names):
            return names
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise InputError(
        f"{out} holds files that `ecglab site` did not make, so it is left alone. Name a new folder."
    )


def _swap(out: Path, new: Path, old: Path, names: list[str]) -> None:
    before = _made_before(out)
    for name in sorted(set(names) - set(before)):
        if os.path.lexists(out / name):
            raise InputError(
                f"{out / name} is not from `ecglab site`, and is in its way. Move it, and build again."
            )
    moves = [(out / name, old / name) for name in reversed(before) if (out / name).is_file()]
    _move_all(moves + [(new / name, out / name) for name in names])
    for folder in sorted({out / parent for name in before for parent in Path(name).parents}, reverse=True):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def _move_all(moves: list[Move]) -> None:
    """Make every move, or undo those that were made."""
    done: list[Move] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            shutil.move(target, source)
        raise
