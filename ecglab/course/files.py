"""Writing a course's files so that an interruption never leaves half of one."""

import hashlib
import json
import os
import stat
from pathlib import Path
from typing import Any

from ecglab.errors import FormatError


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step. One that already holds this content is left alone."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if path.is_file():
        if path.read_bytes() == data:
            return
        path.chmod(path.stat().st_mode | stat.S_IWUSR)  # nbgrader makes its output read-only
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, content: Any) -> None:
    write(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """The object in a JSON file, or an empty one if there is no file."""
    try:
        return dict(json.loads(path.read_bytes()))
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError) as error:
        raise FormatError(f"{path} is damaged ({error}). Restore it from a backup.") from None
