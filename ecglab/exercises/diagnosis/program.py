"""An answer as a whole: the function, the student's helpers that it uses, and their source if it can be had."""

import ast
import dis
import inspect
import linecache
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from types import CodeType, FunctionType
from typing import Any

from ecglab.exercises.diagnosis.texts import nested, text_of
from ecglab.exercises.model import Place
from ecglab.exercises.watchdog import is_students

LONGEST_QUOTE = 70  #: characters of a student's code that a sentence repeats
Definition = ast.FunctionDef | ast.Lambda


class Program:
    """``functions`` are the student's own, and ``outside`` is all else that they take from the notebook."""

    def __init__(self, answer: FunctionType, belongs: Callable[[str], bool] = is_students) -> None:
        self.answer, self._belongs = answer, belongs
        self.entry = answer.__code__.co_name if answer.__code__.co_name.isidentifier() else "_answer"
        self.functions: dict[str, FunctionType] = {}
        self.outside: dict[str, Any] = {}
        self._gather(self.entry, answer)
        self.source = Source.of(self)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.answer.__code__.co_varnames[: self.answer.__code__.co_argcount]

    @property
    def codes(self) -> list[CodeType]:
        return [code for function in self.functions.values() for code in nested(function.__code__)]

    def place(self, code: CodeType, number: int) -> Place:
        """A whole line of running code."""
        owner = next((name for name, f in self.functions.items() if code in nested(f.__code__)), self.entry)
        found = definition(self.functions[owner])
        lines = found[1].split("\n") if found else []
        own = code in nested(self.functions[owner].__code__) and 0 < number <= len(lines)
        text = (lines[number - 1] if own else linecache.getline(code.co_filename, number)).strip()
        return Place("" if owner == self.entry else owner, number, text)

    def _gather(self, name: str, function: FunctionType) -> None:
        self.functions[name] = function
        known = dict(function.__globals__)
        for free, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # not yet assigned
                known[free] = cell.cell_contents
        used = [*function.__code__.co_freevars, *global_names(function.__code__)]
        if found := definition(function):
            used += [n.id for n in ast.walk(found[0].args) if isinstance(n, ast.Name)]
        for other in used:
            if other in known and other not in self.functions:
                if helper := own_function(known[other], self._belongs):
                    self._gather(other, helper)
                else:
                    self.outside[other] = known[other]


class Source:
    """The definitions of a program as one text, with the way back to the student's lines."""

    def __init__(self, text: str, origins: list[tuple[str, int]]) -> None:
        self.text, self.tree, self._origins = text, ast.parse(text), origins
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]
        self.parents = {child: node for node in ast.walk(self.tree) for child in ast.iter_child_nodes(node)}

    @classmethod
    def of(cls, program: Program) -> "Source | None":
        lines: list[str] = []
        origins: list[tuple[str, int]] = []
        for name, function in program.functions.items():
            if not (found := definition(function)):
                return None
            node, whole = found
            if isinstance(node, ast.Lambda):
                own = f"{name} = ({ast.get_source_segment(whole, node)})".split("\n")
            else:
                margin = re.compile(rf"^[ \t]{{0,{node.col_offset}}}")
                own = [margin.sub("", x) for x in whole.split("\n")[node.lineno - 1 : node.end_lineno]]
                own += [f"{name} = {node.name}"] * (name != node.name)
            lines += own
            origins += [("" if name == program.entry else name, node.lineno + n) for n in range(len(own))]
        try:
            return cls("\n".join(lines) + "\n", origins)
        except SyntaxError:
            return None

    def span(self, node: Any) -> tuple[int, int]:
        return self._offset(node.lineno, node.col_offset), self._offset(node.end_lineno, node.end_col_offset)

    def line_span(self, node: Any) -> tuple[int, int]:
        """The whole lines that a statement stands on."""
        return self._starts[node.lineno - 1], self._starts[node.end_lineno]

    def code(self, node: ast.AST) -> str:
        return self.text[slice(*self.span(node))]

    def quote(self, node: ast.AST) -> str:
        """A piece of the code as a sentence shows it. Of a loop or an ``if``, that is its head."""
        text = self.code(node)
        text = " ".join((text.split("\n")[0] if isinstance(node, ast.stmt) else text).split()).replace(
            "`", "'"
        )
        half = LONGEST_QUOTE // 2
        return f"`{text}`" if len(text) <= LONGEST_QUOTE else f"`{text[:half]} … {text[-half:]}`"

    def place(self, node: Any) -> Place:
        line, (start, stop) = self._lines[node.lineno - 1], self.span(node)
        hidden = re.match(r"\s*(\w+ = \((?=lambda))?", line)  # the margin, and the name that we gave a lambda
        assert hidden
        text = line[hidden.end() :].rstrip().removesuffix(")" if hidden[1] else "")
        first = self._starts[node.lineno - 1] + hidden.end()
        helper, number = self._origins[node.lineno - 1]
        return Place(helper, number, text, max(0, start - first), min(stop - first, len(text)))

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parents:
            node = self.parents[node]
            yield node

    def context(self, node: ast.AST) -> ast.AST:
        """The smallest piece of code round a name or a number that can be quoted on its own."""
        whole = (x for x in self.ancestors(node) if isinstance(x, ast.expr | ast.stmt))
        return next(x for x in whole if not isinstance(x, ast.Slice | ast.UnaryOp | ast.Attribute))

    def _offset(self, line: int, column: int) -> int:
        """Python counts columns in bytes."""
        return self._starts[line - 1] + len(self._lines[line - 1].encode()[:column].decode())


def own_function(value: Any, belongs: Callable[[str], bool] = is_students) -> FunctionType | None:
    """The student's function that this is, under any decorators."""
    if not isinstance(value, FunctionType) and not hasattr(type(value), "cache_info"):
        return None
    function = inspect.unwrap(value)
    return function if isinstance(function, FunctionType) and belongs(function.__code__.co_filename) else None


def global_names(code: CodeType) -> list[str]:
    steps = (step for inner in nested(code) for step in dis.get_instructions(inner))
    return list(dict.fromkeys(step.argval for step in steps if step.opname.endswith("_GLOBAL")))


def definition(function: FunctionType) -> tuple[Definition, str] | None:
    """A function's node, and the text of its file or cell."""
    code = function.__code__
    texts = ["".join(linecache.getlines(code.co_filename, function.__globals__))]
    if (
        not texts[0] and "IPython" in sys.modules
    ):  # a cell under a magic such as %%time is only in the history
        history = getattr(sys.modules["IPython"].get_ipython(), "history_manager", None)
        cells = getattr(history, "input_hist_raw", [])
        texts = [cell.partition("\n")[2] for cell in reversed(cells) if cell.startswith("%%")]
    return next(filter(None, (_found(text, code) for text in texts)), None) or _found(text_of(code), code)


def _found(text: str, code: CodeType) -> tuple[Definition, str] | None:
    nodes = [node for node in _definitions(text) if _defines(node, code)]
    return (nodes[-1], text) if nodes else None


@lru_cache(8)
def _definitions(text: str) -> list[Definition]:
    try:
        return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
    except (SyntaxError, ValueError):
        return []


def _defines(node: Definition, code: CodeType) -> bool:
    if isinstance(node, ast.FunctionDef):
        first = node.decorator_list[0] if node.decorator_list else node
        return node.name == code.co_name and first.lineno == code.co_firstlineno
    if code.co_name != "<lambda>" or node.lineno != code.co_firstlineno:
        return False
    # One line may hold several lambdas.
    body = node.body
    start, stop = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    spots = [(line, column) for line, _, column, end in code.co_positions() if line and column and end]
    return any(start <= spot <= stop for spot in spots) or not spots
