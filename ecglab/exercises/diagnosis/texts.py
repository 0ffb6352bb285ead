"""Find the text of a function that was defined by ``exec``.

Python keeps no source for it, but whoever called ``exec`` mostly still holds the string. A string is taken for the
source only if it compiles to the very same code.
"""

import __future__

import inspect
import sys
import textwrap
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from types import CodeType
from typing import Any

DEEPEST = 4  #: lists and dicts inside one another, below a variable
MOST_ITEMS = 2000  #: of one list or dict
MOST_VALUES = 100_000  #: that are looked at in all, which takes a few hundredths of a second


def nested(code: CodeType) -> list[CodeType]:
    return [code, *(x for inner in code.co_consts if isinstance(inner, CodeType) for x in nested(inner))]


@lru_cache(32)
def text_of(code: CodeType) -> str:
    """The string that this code was compiled from. Empty if no caller holds it any more."""
    head = "lambda" if code.co_name == "<lambda>" else f"def {code.co_name}"
    flags = code.co_flags & __future__.annotations.compiler_flag
    for string in (x for x in islice(_held(), MOST_VALUES) if head in x):
        for text in dict.fromkeys([string, textwrap.dedent(string), textwrap.dedent(string).strip()]):
            with suppress(SyntaxError, ValueError):
                if code in nested(compile(text, code.co_filename, "exec", flags, dont_inherit=True)):
                    return text
    return ""


def _held() -> Iterator[str]:
    """The callers' variables and constants, and what plain containers among them hold. The nearest come first."""
    waiting: deque[tuple[Any, int]] = deque([(getattr(sys, "orig_argv", []), 0)])  # as after `python -c`
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if not str(frame.f_globals.get("__name__")).startswith("ecglab."):
            waiting += [(x, 0) for x in (dict(frame.f_locals), frame.f_code.co_consts, frame.f_globals)]
    seen = set()
    while waiting:
        container, depth = waiting.popleft()
        for value in list(
            islice(container.values() if isinstance(container, dict) else container, MOST_ITEMS)
        ):
            if id(value) not in seen:
                seen.add(id(value))
                if type(value) is str:
                    yield value
                elif type(value) in (dict, list, tuple) and depth < DEEPEST:
                    yield ""  # it counts towards the limit
                    waiting.append((value, depth + 1))
