"""Check that a repair passes for the reason that its sentence gives.

A root also turns integers into floats, a cast also cleans NaN away, and ``int`` can make a term zero. So each such
side effect is tried alone in the edit's place, as a control. If that passes too, the side effect is what is told.
"""

import ast
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ecglab.exercises.diagnosis.edits.draft import Draft, Edit
from ecglab.exercises.diagnosis.edits.steps import AS_FLOATS, WITHOUT_NAN
from ecglab.exercises.diagnosis.repair import Repair
from ecglab.exercises.diagnosis.splicing import spliced

Control = tuple[str, str, str]  #: how it is written round the ``@``, its kind, and its sentence


def controlled(repair: Repair, draft: Draft, passes: Callable[[Repair], bool]) -> Repair:
    """The repair, with the plainest edit that does as well in the place of each of its own."""
    for number, edit in enumerate(repair):
        for control in _controls(edit, draft):
            if passes(other := (*repair[:number], control, *repair[number + 1 :])):
                aimed_at_it = control.kind == edit.kind and not any("int" in x.text for x in edit.splices)
                repair = repair if aimed_at_it else other
                break
    return repair


def _controls(edit: Edit, draft: Draft) -> Iterator[Edit]:
    nodes = [
        draft.parent(x) if x is getattr(draft.parent(x), "func", None) else x
        for x in (edit.nodes[0], *edit.also)
    ]
    if not all(x in draft.expressions for x in nodes) or isinstance(nodes[0], ast.Constant):
        return

    def control(edits: list[Edit]) -> Edit:
        splices = [splice for each in edits for splice in each.splices]
        return replace(edits[0], splices=splices, also=tuple(each.nodes[0] for each in edits[1:]))

    adds_a_step = all(splice.start == splice.stop and edit.kind != "brackets" for splice in edit.splices)
    for form, kind, says in _side_effects(draft, nodes[0], adds_a_step):
        yield control([draft.wrap(node, form, edit.cost, kind, says) for node in nodes])
    if adds_a_step and edit.kind == "abs":
        yield control([draft.wrap(x, "-@", edit.cost, "sign", "{x} has the wrong sign.") for x in nodes])
    wholes = [draft.parent(node) for node in nodes]
    if all(map(_has_two_live_parts, wholes)) and edit.kind == "function":
        # If the other part no longer matters, the edit has taken over its job, and the slip may as well be there.
        says = "{x} does not work out the value that is needed there."
        pairs = zip(wholes, nodes, strict=True)
        yield control(
            [draft.put(x, _mended(draft, edit, node), edit.cost, "step", says) for x, node in pairs]
        )
    if adds_a_step:  # if any values of the mended shape will do, the step's arithmetic is beside the point
        says = "{x} has the wrong shape or type for what is done with it."
        codes = [f"_np.full(_np.shape({_mended(draft, edit, node)}), 0.37)" for node in nodes]
        yield control([draft.put(*each, edit.cost, "form", says) for each in zip(nodes, codes, strict=True)])


def _side_effects(draft: Draft, node: ast.AST, adds_a_step: bool) -> list[Control]:
    seen = (draft.values.get(node) or [None])[0]  # type: ignore[call-overload]
    controls: list[Control] = []
    if isinstance(seen, np.ndarray):
        says = "{x} is not a copy, so a change to its values also changes the array that it came from."
        controls += [("@.copy()", "in place", says)]
    elif isinstance(seen, list | tuple | set | range):
        says = f"{{x}} is a plain {type(seen).__name__}, where a NumPy array is needed."
        controls += [("_np.array(list(@))", "type", says)]
    controls += [AS_FLOATS, WITHOUT_NAN]
    if adds_a_step:
        says = "{x} is wrapped in an array or a list. The bare value is needed."
        controls += [("_np.array(@).item()", "form", says)]
    if isinstance(getattr(draft.parent(node), "op", None), ast.Add | ast.Sub):
        controls += [("0 * @", "extra", "The term {x} does not belong.")]
    elif adds_a_step:
        controls += [("0 * @", "extra", "{x} should be zero here, and it is not.")]
    return controls


def _has_two_live_parts(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and ast.Constant not in (type(node.left), type(node.right))


def _mended(draft: Draft, edit: Edit, node: ast.AST) -> str:
    start, stop = draft.source.span(node)
    inside = [x for x in edit.splices if start <= x.start <= stop]
    return spliced(draft.code(node), [x._replace(start=x.start - start, stop=x.stop - start) for x in inside])
