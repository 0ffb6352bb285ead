"""Which of a notebook's cells its marks depend on."""

from collections.abc import Collection, Iterable

from nbformat import NotebookNode

from ecglab.course.handins import code
from ecglab.course.handins.repair import plain, role


def cells_to_run(cells: list[NotebookNode], optional: Collection[str]) -> list[NotebookNode]:
    """Every code cell, but for those with a text in ``optional`` that give nothing to a cell that runs."""
    cells = [cell for cell in cells if cell.cell_type == "code"]
    found = [code.names(cell.source) for cell in cells]
    modules = frozenset().union(*(names.imports for names in found))
    chosen = {
        i for i, cell in enumerate(cells) if role(cell) != "lesson" or plain(cell.source) not in optional
    }
    while True:
        last = max(chosen, default=0)
        used = frozenset().union(*(found[i].uses for i in chosen))
        more = {i for i in range(last) if used & (found[i].binds | (found[i].changes - modules))} - chosen
        if not more:
            return [cells[i] for i in sorted(chosen)]
        chosen |= more


def needs(source: str, others: Iterable[str]) -> frozenset[str]:
    """The names that this code uses, and those that their definitions among ``others`` use in turn."""
    found, used = [code.names(other) for other in others], code.names(source).uses
    while (more := used.union(*(names.uses for names in found if names.binds & used))) != used:
        used = more
    return used
