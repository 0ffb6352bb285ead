"""Read as much of a notebook file as is there, whatever saved it. Nothing in it is trusted to be valid."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ecglab.errors import FormatError

MOST_CELLS = 2000
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]+")


@dataclass(frozen=True, eq=False)
class Cell:
    kind: str  #: ``code`` or ``markdown``
    source: str
    grade_id: str = ""
    id: str = ""
    pictures: tuple[str, ...] = ()  #: the PNG outputs that it was saved with
    attachments: dict[str, dict[str, str]] = field(default_factory=dict)
    grading: dict[str, Any] = field(default_factory=dict)  #: its nbgrader metadata


@dataclass(frozen=True)
class Handed:
    cells: list[Cell]
    notes: list[str]
    whole: bool = True


def read_notebook(content: bytes) -> Handed:
    """The cells of a notebook. Of one that is cut short, those before the cut."""
    text = content.decode(json.detect_encoding(content), "replace")
    if not text.strip("\0 \t\r\n"):
        raise FormatError("the file is empty")
    notes, whole = [], True
    try:
        notebook = _mapping(json.loads(text, strict=False))
    except (ValueError, RecursionError):
        notebook, whole = {"cells": _whole_cells(text)}, False
        if not notebook["cells"]:
            cause = "cut short, and no cell is whole" if text.lstrip()[:1] == "{" else "not a notebook"
            raise FormatError(f"the file is {cause}") from None
        notes.append(f"The file is cut short or damaged; its first {len(notebook['cells'])} cells were read.")
    cells = notebook.get("cells")
    if not isinstance(cells, list):
        raise FormatError("the file is not a notebook")
    if len(cells) > MOST_CELLS:
        raise FormatError(f"the notebook has more than {MOST_CELLS} cells")
    notes += _origin(_mapping(notebook.get("metadata")))
    return Handed([_cell(cell) for cell in cells if isinstance(cell, dict)], notes, whole)


def png(value: Any) -> str | None:
    """Base64 text, if that is all this is."""
    text = _text(value)
    return "".join(text.split()) if _BASE64.fullmatch(text) else None


def _whole_cells(text: str) -> list[Any]:
    cells, decoder, comma = [], json.JSONDecoder(strict=False), re.compile(r"\s*,\s*")
    before = re.search(r'"cells"\s*:\s*\[\s*', text)
    with suppress(ValueError, RecursionError):
        while before:
            cell, end = decoder.raw_decode(text, before.end())
            cells.append(cell)
            before = comma.match(text, end)
    return cells


def _origin(metadata: dict[str, Any]) -> list[str]:
    if "colab" in metadata:
        return ["Saved by Colab."]
    kernel = _text(_mapping(metadata.get("kernelspec")).get("name"))
    if kernel not in ("", "python3", "python"):  # the last is JupyterLite's
        return [f"Saved with the kernel {kernel[:40]!r}; run with the course's."]
    return ["Saved by VS Code."] if "vscode" in metadata else []


def _cell(raw: dict[str, Any]) -> Cell:
    metadata, outputs = _mapping(raw.get("metadata")), raw.get("outputs")
    grading = _mapping(metadata.get("nbgrader"))
    shown = [_mapping(_mapping(out).get("data")) for out in outputs] if isinstance(outputs, list) else []
    attachments = {
        name: {kind: image for kind, data in _mapping(bundle).items() if (image := png(data))}
        for name, bundle in _mapping(raw.get("attachments")).items()
    }
    return Cell(
        kind="code" if raw.get("cell_type") == "code" else "markdown",
        source=_text(raw.get("source")).replace("\r\n", "\n"),
        grade_id=_text(grading.get("grade_id")),
        id=_text(raw.get("id") or metadata.get("id")),
        pictures=tuple(filter(None, (png(data.get("image/png")) for data in shown)))[:6],
        attachments=attachments,
        grading=grading,
    )


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    parts = value if isinstance(value, list) else [value]
    return "".join(part for part in parts if isinstance(part, str)).encode("utf-8", "replace").decode()
