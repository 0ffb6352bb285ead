"""Repair search for a function whose source is gone: one operator, constant or name of its compiled code is changed."""

import dis
from collections.abc import Iterator
from functools import cache, partial
from types import CodeType
from typing import Any

from ecglab.exercises.attempt import Attempt
from ecglab.exercises.diagnosis.bench import Bench, run
from ecglab.exercises.diagnosis.edits.calls import FAMILIES
from ecglab.exercises.diagnosis.edits.operators import CONFUSIONS
from ecglab.exercises.model import Case, Finding

#: Changed code, the kind of slip, what to say, and the instruction that it is about.
Change = tuple[CodeType, str, str, dis.Instruction]


def repaired(bench: Bench, until: float) -> list[Finding]:
    """The one change that makes every case pass, if there is one."""
    assert bench.program
    for name, function in bench.program.functions.items():
        for code, kind, says, step in _changes(function.__code__):
            if bench.spent() > until:
                return []
            if bench.score(partial(_run, bench, name, code))[1] is None:
                line = step.positions.lineno if step.positions else None
                return [Finding(kind, says, (bench.program.place(function.__code__, line),) if line else ())]
    return []


def _run(bench: Bench, name: str, code: CodeType, case: Case) -> Attempt:
    assert bench.sandbox and bench.program
    space = bench.sandbox.space()
    space[name].__code__ = code
    return run(space[bench.program.entry], case, bench.allowance(case))


def _changes(code: CodeType) -> Iterator[Change]:
    steps = list(dis.get_instructions(code))
    yield from _operators(code, steps)
    for step in {step.argval: step for step in steps if step.opcode in dis.hasname}.values():
        for family in (family for family in FAMILIES if step.argval in family):
            says = f"`{step.argval}` gives {family[step.argval]}, and that is not what is needed here."
            for other in family:
                names = tuple(other if name == step.argval else name for name in code.co_names)
                yield code.replace(co_names=names), "function", says, step
    for step in (step for step in steps if step.opname == "LOAD_CONST"):
        if isinstance(step.argval, CodeType):
            for inner, *told in _changes(step.argval):
                yield (_with_constant(code, step, inner), *told)  # type: ignore[misc]
        elif type(step.argval) is int:
            for number in (step.argval + 1, step.argval - 1):
                yield (
                    _with_constant(code, step, number),
                    "by one",
                    f"A `{step.argval}` here is off by one.",
                    step,
                )


def _operators(code: CodeType, steps: list[dis.Instruction]) -> Iterator[Change]:
    """Each alone, and then all that are the same together."""
    operators = [(step, _sign(step)) for step in steps if step.opname in ("BINARY_OP", "COMPARE_OP")]
    for step, old in operators:
        options = {
            new: (kind, says.replace(" in {x}", "").replace("{x}", "this line"))
            for (sign, new), (kind, says) in CONFUSIONS.items()
            if sign == old
        }
        if old in ("<", "<=", ">", ">="):
            says = f"The `{old}` here goes the wrong way when both sides are exactly equal."
            options = {old[0] + "=" * (len(old) == 1): ("tie", says)}
        for new, (kind, says) in options.items():
            for group in ([step], [other for other, sign in operators if sign == old]):
                changed = bytearray(code.co_code)
                for each in group:  # the bits that differ; others may say what is done with the result
                    changed[each.offset + 1] ^= _argument(old) ^ _argument(new)
                yield code.replace(co_code=bytes(changed)), kind, says[0].upper() + says[1:], step


def _sign(step: dis.Instruction) -> str:
    return step.argrepr.removeprefix("bool(").removesuffix(")")


@cache
def _argument(sign: str) -> int:
    """How this version of Python encodes an operator."""
    steps = dis.get_instructions(compile(f"a {sign} b", "<operator>", "eval"))
    return next(step.arg or 0 for step in steps if step.opname in ("BINARY_OP", "COMPARE_OP"))


def _with_constant(code: CodeType, step: dis.Instruction, value: Any) -> CodeType:
    """The code with another constant at this one instruction."""
    changed = bytearray(code.co_code)
    if len(code.co_consts) > 255:  # its number would not fit in the instruction
        return code
    changed[step.offset + 1] = len(code.co_consts)
    return code.replace(co_code=bytes(changed), co_consts=(*code.co_consts, value))
