"""Compile a circuit with and without us, and keep the better result."""

import copy
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, TransformationPass

from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.circuit.wrappers import sees_all_qubits
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.compiled import CompiledCircuit, describe_race
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED, REPORT, NotApplicable, Report
from qiskit_gpn.transpiler.fallback import falling_back

logger = logging.getLogger(__name__)

_LAYOUTS = ("layout", "final_layout", "virtual_permutation_layout")

Steps = Sequence[Any]
"""Passes and flow controllers, in order."""


@dataclass(frozen=True, eq=False)
class Challenger:
    """`attempt` holds our passes. If they change nothing, `rest` is not run."""

    attempt: Steps
    rest: Steps = ()


@dataclass(frozen=True, eq=False)
class Race:
    """Who takes part, and how they are judged.

    Attributes:
        opening: What all the challengers begin with.
        repair: Runs only if the best of the others has faults, whether it changes a block or not.
        finish: What will run after the race. It is run on copies, only to judge them.
    """

    stock: Steps
    opening: Steps
    challengers: Sequence[Challenger]
    repair: Steps
    finish: Steps
    hardware: Hardware
    objective: Objective


class _Progress(NamedTuple):
    dag: DAGCircuit
    properties: PropertySet

    def copied(self) -> "_Progress":
        properties = self.properties.items()
        own = {k: v.copy() if isinstance(v, Layout) else v for k, v in properties}
        return _Progress(copy.copy(self.dag), PropertySet(own))

    def after(self, steps: Steps) -> "_Progress":
        dag, state = self.dag, PassManagerState(WorkflowStatus(), self.properties)
        phase = ParkedPhase()
        for step in steps:
            phase.take_from(dag)
            dag, state = step.execute(dag, state)
        phase.return_to(dag)
        return _Progress(dag, state.property_set)


class KeepBest(TransformationPass):
    """Never worse than Qiskit alone, because Qiskit alone is always in the race and wins ties."""

    def __init__(self, race: Race) -> None:
        super().__init__()
        self._race = race

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        start, failures = _Progress(dag, self.property_set), list[str]()
        opened = None
        with falling_back(failures):  # Before Qiskit, which must draw the same product formulas.
            opened = start.copied().after(self._race.opening)
        winner = start.copied().after(self._race.stock)
        report = Report()
        if opened is not None:
            with falling_back(failures):
                winner, report = _Judge(self._race, winner, opened, failures).decide()
        self.property_set.clear()
        self.property_set.update(winner.properties)
        self.property_set.pop(CHANGED, None)
        self.property_set[REPORT] = replace(report, failures=tuple(failures))
        _announce(self.property_set[REPORT])
        return winner.dag


class _Judge:
    """Runs the challengers on one circuit, and compares them with Qiskit's result."""

    def __init__(
        self, race: Race, stock: _Progress, opened: _Progress, failures: list[str]
    ) -> None:
        self._race, self._stock, self._opened, self._failures = race, stock, opened, failures
        self._rivals: dict[CompiledCircuit, _Progress] = {}
        self._reports: list[Report] = []

    def decide(self) -> tuple[_Progress, Report]:
        for challenger in self._race.challengers:
            with falling_back(self._failures):
                self._attempt(challenger)
        if self._race.repair and any(self._leader().faults):
            with falling_back(self._failures):
                self._enter(self._opened.copied().after(self._race.repair))
        first = next((report for report in self._reports if report.blocks), Report())
        if not self._rivals:
            return self._stock, first
        leader = self._leader()
        note = describe_race(leader, self._theirs, list(self._rivals))
        if leader is self._theirs:
            return self._stock, replace(
                first.discarded("Qiskit's own result is as good"), note=note
            )
        winner = self._rivals[leader]
        report = winner.properties[REPORT] or first.discarded("only faults were mended")
        return winner, replace(report, note=note)

    def _attempt(self, challenger: Challenger) -> None:
        progress = self._opened.copied().after(challenger.attempt)
        self._reports.append(progress.properties[REPORT] or Report())
        if progress.properties[CHANGED]:
            self._enter(progress.after(challenger.rest))

    def _enter(self, rival: _Progress) -> None:
        moves = any(rival.properties[key] != self._stock.properties[key] for key in _LAYOUTS)
        if moves and sees_all_qubits(self._opened.dag):
            raise NotApplicable("an instruction must see the qubits where Qiskit leaves them")
        self._rivals[CompiledCircuit(self._finished(rival), self._race.hardware, self._theirs)] = (
            rival
        )

    def _leader(self) -> CompiledCircuit:
        return self._race.objective.winner(self._theirs, list(self._rivals))

    @cached_property
    def _theirs(self) -> CompiledCircuit:
        return CompiledCircuit(self._finished(self._stock), self._race.hardware)

    def _finished(self, progress: _Progress) -> QuantumCircuit:
        finished = progress.copied().after(self._race.finish) if self._race.finish else progress
        return dag_to_circuit(finished.dag, copy_operations=False)


def _announce(report: Report) -> None:
    logger.debug("%s", report)
    if report.advice:
        _explain_once(report.advice)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)
