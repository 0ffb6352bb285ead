"""What a code cell defines and needs, found without running it."""

import ast
import re
import symtable
import threading
import warnings
from dataclasses import dataclass
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager

LONGEST = 200_000  #: characters of a cell that is still analysed
_MANAGER = r"(?:pip[\d.]*|conda|mamba|uv|apt(?:-get)?)"
_INSTALL_LINE = re.compile(
    rf"^([ \t]*)(?:[!%].*?)?\b{_MANAGER} +(?:-\S+ +)*(?:pip +)?(?:un)?install\b.*$", re.M
)
_INSTALL = re.compile(rf"^[^#\n]*\b{_MANAGER}\b[^\n]{{0,40}}\b(?:un)?install\b", re.M)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)
_parsing = threading.Lock()  # neither ast.parse nor catch_warnings is safe in two threads at once


@dataclass(frozen=True)
class Names:
    binds: frozenset[str] = frozenset()  #: globals that it assigns, defines or imports
    changes: frozenset[str] = frozenset()  #: globals that it may alter in place
    uses: frozenset[str] = frozenset()  #: globals that it needs from other cells
    functions: frozenset[str] = frozenset()
    imports: frozenset[str] = frozenset()


def parse(source: str) -> ast.Module | None:
    """The cell's syntax tree, with magics as calls; None if it is not Python."""
    if len(source) > LONGEST:
        return None
    try:
        with _parsing, warnings.catch_warnings(action="ignore"):
            return ast.parse(TransformerManager().transform_cell(source))
    except Exception:  # IPython's tokenizer raises more than SyntaxError
        return None


@lru_cache(maxsize=256)
def names(source: str) -> Names:
    tree = parse(source)
    if tree is None:
        defined = frozenset(re.findall(r"^def +(\w+)", source, re.M))
        return Names(binds=defined, functions=defined)
    binds: set[str] = set()
    uses, changes, imports = binds.copy(), binds.copy(), binds.copy()
    for statement in tree.body:
        try:
            table = symtable.symtable(ast.unparse(statement), "cell", "exec")
        except (SyntaxError, RecursionError, ValueError):
            continue
        uses |= _globals_read(table) - binds
        if isinstance(statement, ast.AugAssign):
            uses |= {ast.unparse(statement.target)} - binds
        binds |= {s.get_name() for s in table.get_symbols() if s.is_local()}
        imports |= {s.get_name() for s in table.get_symbols() if s.is_imported()}
        if not isinstance(statement, _FUNCTIONS):
            changes |= {name for node in ast.walk(statement) if (name := _altered(node))}
    functions = {statement.name for statement in tree.body if isinstance(statement, _FUNCTIONS)}
    return Names(*map(frozenset, (binds, changes, uses, functions, imports)))


def definitions(source: str, assignments: bool = True) -> list[str]:
    """The statements that are worth running one by one when the cell as a whole has failed."""
    kinds = (*_FUNCTIONS, *_IMPORTS, *((ast.Assign, ast.AnnAssign) if assignments else ()))
    tree = parse(source)
    try:
        return [ast.unparse(each) for each in (tree.body if tree else []) if isinstance(each, kinds)]
    except RecursionError:
        return []


def installs(source: str) -> bool:
    return bool(_INSTALL.search(source[:LONGEST]))


def without_installs(source: str) -> str:
    """The cell without its ``!pip install`` lines and their kin."""
    return _INSTALL_LINE.sub(r"\1pass", source) if len(source) <= LONGEST else source


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    top = table.get_type() == "module"
    read = {s.get_name() for s in table.get_symbols() if s.is_referenced() and (top or s.is_global())}
    return read.union(*map(_globals_read, table.get_children()))


def _altered(node: ast.AST) -> str | None:
    """``x`` for ``x[0] = 1``, ``x.a = 1`` and the statement ``x.append(1)``."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        node = node.value.func
    elif not isinstance(getattr(node, "ctx", None), ast.Store):
        return None
    if not isinstance(node, ast.Attribute | ast.Subscript):
        return None
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else None
