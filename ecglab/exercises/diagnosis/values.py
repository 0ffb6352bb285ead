"""Record the value of every expression while a program runs."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ecglab.exercises.diagnosis.program import Source
from ecglab.exercises.diagnosis.splicing import Splice, around, spliced

MOST_VALUES = 3000  #: of one expression in a loop that are kept
_SILENT = (ast.JoinedStr, ast.Assert, ast.Raise, ast.arg, ast.Import, ast.ImportFrom)


def expressions(source: Source, node: ast.AST | None = None) -> Iterator[ast.expr]:
    """The expressions that compute a value, each after its parts. Printing and drawing are left out."""
    node = node or source.tree
    if isinstance(node, _SILENT) or is_remark(node):
        return
    for name, field in ast.iter_fields(node):
        for child in field if isinstance(field, list) else [field]:
            if isinstance(child, ast.AST) and name not in ("returns", "annotation"):
                yield from expressions(source, child)
    parent = source.parents.get(node)
    if (
        isinstance(node, ast.expr)
        and isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        and not isinstance(node, ast.Slice | ast.Starred | ast.Lambda | ast.GeneratorExp | ast.Yield)
        and not (isinstance(node, ast.Tuple) and isinstance(parent, ast.Subscript))
        and not (isinstance(parent, ast.Call) and parent.func is node)
    ):
        yield node


def is_remark(node: ast.AST) -> bool:
    """Whether this statement is a docstring, or only prints or draws."""
    if not isinstance(node, ast.Expr):
        return False
    called = ast.unparse(node.value.func) if isinstance(node.value, ast.Call) else ""
    return isinstance(node.value, ast.Constant) or called.split(".")[0] in (
        "print",
        "display",
        "plt",
        "plots",
    )


class Recorder:
    """``text`` is the source with a call of ``_keep`` round each expression. ``values`` fills as that runs."""

    def __init__(self, source: Source) -> None:
        self.nodes = list(expressions(source))
        splices: list[Splice] = []
        for number, node in enumerate(self.nodes):
            splices += around(source.span(node), f"_keep({number}, (", "))")
        self.text = spliced(source.text, splices)
        self.values: dict[ast.expr, list[Any]] = defaultdict(list)

    def start(self) -> dict[ast.expr, list[Any]]:
        self.values = defaultdict(list)
        return self.values

    def keep(self, number: int, value: Any) -> Any:
        kept = self.values[self.nodes[number]]
        if len(kept) < MOST_VALUES:
            kept.append(snapshot(value))
        return value


def snapshot(value: Any) -> Any:
    return value.copy() if isinstance(value, np.ndarray | list) else value


def sort_of(value: Any) -> str:
    """``flag``, ``int``, ``float`` or ``text``; with ``s`` added for several of them; or ``other``."""
    if isinstance(value, list | tuple | range | set):
        first = sort_of(next(iter(value), 0.0))
        return "floats" if first == "other" else first.removesuffix("s") + "s"
    if not isinstance(value, np.ndarray | np.generic | int | float | str):
        return "other"
    array = np.asarray(value)
    sort = {"b": "flag", "i": "int", "u": "int", "f": "float", "c": "float", "U": "text"}.get(
        array.dtype.kind
    )
    return "other" if not sort else sort + "s" * bool(array.ndim)


def fingerprint(values: list[Any]) -> bytes | None:
    """The same for two runs of equal numbers, whether they came one by one in a loop or as one array."""
    try:
        flat = np.concatenate([np.asarray(value, dtype=float).ravel() for value in values])
    except (TypeError, ValueError, OverflowError):
        return None
    return (flat.round(9) + 0.0).astype(np.float32).tobytes()
