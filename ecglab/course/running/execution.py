"""Run one repaired notebook, in two acts.

First its cells and visible checks, whose output the student will see. Only then is the seed set and are the hidden
tests run, each on the variables that its visible check found; of that act nothing is kept but the verdicts.
"""

import shutil
import threading
from collections.abc import Callable, Collection, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from ecglab.course import verdicts
from ecglab.course.handins import code
from ecglab.course.handins.repair import grade_id, role
from ecglab.course.running import kernel, plan
from ecglab.course.running.inside import call
from ecglab.course.running.kernel import Kernel, Limits, Stopped
from ecglab.course.running.outputs import Outputs
from ecglab.course.running.places import OpenPlace, Place
from ecglab.exercises.diagnosis.kinds import KINDS

MOST_TRIALS = 4  #: of one check, when later cells define its function again
MOST_STOPS = 6  #: after this many, only the definitions in a student's own cells are run

_SIGNS = {
    "StdinNotImplementedError": "Calls input(), which nobody can answer",
    "SystemExit": "Calls exit()",
    "MemoryError": "Ran out of memory",
    "Your code warned": "Warnings, which cost no marks",
}


@dataclass(frozen=True)
class Setting:
    """What is the same for every hand-in of a lesson."""

    limits: Limits = field(default_factory=Limits)
    seed: str = ""
    tests: Mapping[str, str] = field(default_factory=dict)  #: each check's text, hidden part included
    optional: Collection[str] = ()  #: the texts of the cells that may be skipped
    data: Path | None = None  #: a folder whose files the notebook may read
    withheld: Collection[str] = ()  #: patterns of the files in ``data`` that it may not, beside notebooks
    walls: Callable[[Callable[[Path], None]], Place] | None = (
        None  #: makes a walled place; None for an open one
    )
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass
class Outcome:
    notes: list[str] = field(default_factory=list)
    stops: int = 0


@dataclass
class _Check:
    cell: NotebookNode
    trials: int = 0
    stopped: bool = False
    passes: list[tuple[int, list[NotebookNode]]] = field(default_factory=list)  #: a saved state, and outputs


def execute(notebook: NotebookNode, setting: Setting) -> Outcome:
    """Fill in the notebook's outputs, and put the hidden tests into its check cells."""

    def furnish(work: Path) -> None:
        if setting.data:
            ignored = shutil.ignore_patterns("*.ipynb", ".ipynb_checkpoints", *setting.withheld)
            shutil.copytree(setting.data, work, ignore=ignored, dirs_exist_ok=True)

    place = setting.walls(furnish) if setting.walls else OpenPlace(furnish, kernel.START_METHOD)
    with closing(Kernel(place, setting.limits, setting.cancel)) as running:
        outcome = _Run(running, setting, plan.cells_to_run(notebook.cells, setting.optional)).play()
    notebook.metadata[verdicts.VETTED] = True
    return outcome


class _Run:
    def __init__(self, kernel: Kernel, setting: Setting, cells: list[NotebookNode]) -> None:
        self.kernel, self.setting, self.cells = kernel, setting, cells
        self.checks: list[_Check] = []
        self.troubles: dict[str, dict[str, None]] = {}  #: what happened, and where
        self.stops = self.states = 0

    def play(self) -> Outcome:
        theirs = [cell.source for cell in self.cells if role(cell) in ("answer", "own")]
        for cell in self.cells:
            if role(cell) == "check":
                self.checks.append(_Check(cell))
                self._visible(self.checks[-1])
                continue
            self._ordinary(cell)
            if role(cell) != "lesson":
                for check in self.checks:
                    if _deserves_another(check, cell.source, theirs):
                        self._visible(check)
        for check in self.checks:
            self._hidden(check)
        notes = [f"{what}: {', '.join(where)}." for what, where in self.troubles.items()]
        return Outcome(notes, self.stops)

    def _ordinary(self, cell: NotebookNode) -> None:
        if code.installs(cell.source):
            self._note("Installs packages, which grading does not do", cell)
        source = code.without_installs(cell.source)
        if role(cell) == "own" and self.stops >= MOST_STOPS:
            self._quietly(*code.definitions(source, assignments=False))
            return
        cell.outputs, stopped = self._watch(source, cell)
        if stopped or (verdicts.failed(cell.outputs) and code.names(source).binds):
            self._quietly(*code.definitions(source))  # a right function counts, whatever stands beside it

    def _visible(self, check: _Check) -> None:
        check.trials += 1
        self._quietly(call("before_check"))
        outputs, check.stopped = self._watch(check.cell.source, check.cell)
        credit = [] if verdicts.failed(outputs) else verdicts.concealed(outputs, check.cell.source)
        outputs = [out for out in outputs if out.output_type != "execute_result"] + credit
        if check.stopped:
            self._quietly(call("lend", verdicts.exercises_in(check.cell.source)))
        if not verdicts.failed(outputs):
            self.states += 1
            self._quietly(call("remember", self.states))
            check.passes.append((self.states, outputs))
        if check.trials == 1 or not check.passes or not verdicts.failed(outputs):
            check.cell.outputs = outputs

    def _hidden(self, check: _Check) -> None:
        cell = check.cell
        whole = self.setting.tests.get(grade_id(cell), cell.source)
        hidden = _hidden_part(whole, cell.source)
        for state, shown in reversed(check.passes) if hidden else ():
            self._quietly(call("before_hidden", state, self.setting.seed))
            outputs = Outputs()
            try:
                self.kernel.run(hidden, outputs)
                result = verdicts.concealed(outputs.kept, whole)
            except Stopped as stop:
                result = self._stopped(stop, cell, hidden=True)
            cell.outputs = [out for out in shown if out.output_type != "execute_result"] + result
            if not verdicts.failed(result):
                break
        cell.source = whole
        found = verdicts.diagnosis(cell.outputs)
        if found["outcome"] == "borrowed":
            self._note("Only calls the library's own function", cell)
        elif found["kind"] == KINDS["endless"]:
            self._note("An endless loop", cell)
        elif found["hidden"] and found["outcome"] in ("wrong", "mistake"):
            self._note("Fails only on fresh inputs, so it is memorised or not general", cell)

    def _watch(self, source: str, cell: NotebookNode) -> tuple[list[NotebookNode], bool]:
        """Run visible code. Give its outputs, and whether it had to be stopped."""
        outputs, ending = Outputs(), []
        try:
            self.kernel.run(source, outputs)
        except Stopped as stop:
            ending = self._stopped(stop, cell, hidden=False)
        said = " ".join(
            out.get("ename", "") + out.get("data", {}).get("text/plain", "") for out in outputs.kept
        )
        said += "Your code warned" if outputs.warned else ""
        for sign, meaning in _SIGNS.items():
            if sign in said:
                self._note(meaning, cell)
        if outputs.cut or "Your code printed (and more)" in said:
            self._note("Too much output, cut short", cell)
        return outputs.kept + ending, bool(ending)

    def _stopped(self, stop: Stopped, cell: NotebookNode, hidden: bool) -> list[NotebookNode]:
        self.stops += 1
        self._note(f"Stopped because it {stop}", cell)
        return verdicts.failure("stopped", f"This code {stop}, so it was stopped.", hidden)

    def _quietly(self, *sources: str) -> None:
        for source in sources:
            with suppress(Stopped):
                self.kernel.run(source)

    def _note(self, what: str, cell: NotebookNode) -> None:
        place = grade_id(cell).removesuffix("_check") or (
            "own cell" if role(cell) == "own" else "lesson cell"
        )
        self.troubles.setdefault(what, {})[place] = None


def _deserves_another(check: _Check, source: str, theirs: list[str]) -> bool:
    """Whether this later cell defines the checked function again, or something that a failed one lacked."""
    if check.trials >= MOST_TRIALS:
        return False
    names = code.names(source)
    if (names.binds - names.imports) & code.names(check.cell.source).uses:
        return True
    return (
        not check.passes and not check.stopped and bool(names.binds & plan.needs(check.cell.source, theirs))
    )


def _hidden_part(whole: str, visible: str) -> str:
    """What is left to run of a check: its hidden end if that can stand alone, and otherwise all of it."""
    if not whole.startswith(visible.rstrip()):
        return whole
    rest = whole.removeprefix(visible.rstrip())
    lines = [line for line in rest.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    if not lines:
        return ""
    return rest if not lines[0][0].isspace() and code.parse(rest) else whole
