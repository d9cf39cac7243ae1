"""Compile a circuit with and without us, and keep the better result."""

import copy
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, TransformationPass
from qiskit.transpiler.passes import ElidePermutations, HighLevelSynthesis, Split2QUnitaries

from qiskit_gpn.circuit.high_level import RandomFormula
from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.circuit.wrappers import sees_all_qubits
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.compiled import CompiledCircuit, describe_race
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED, REPORT, NotApplicable, Report
from qiskit_gpn.transpiler.fallback import falling_back
from qiskit_gpn.transpiler.preparation import RecoverSwaps

logger = logging.getLogger(__name__)

_LAYOUTS = ("layout", "final_layout", "virtual_permutation_layout")
_MOVING_PASSES = (RecoverSwaps, ElidePermutations, Split2QUnitaries)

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
        mends: Whether the target allows of faults that `repair` could mend.
        finish: What will run after the race. It is run on copies, only to judge them.
    """

    stock: Steps
    opening: Steps
    challengers: Sequence[Challenger]
    repair: Steps
    mends: bool
    finish: Steps
    hardware: Hardware
    objective: Objective


@dataclass
class _Progress:
    dag: DAGCircuit
    properties: PropertySet

    def copied(self) -> "_Progress":
        properties = self.properties.items()
        own = {k: v.copy() if isinstance(v, Layout) else v for k, v in properties}
        return _Progress(copy.copy(self.dag), PropertySet(own))

    def moves_qubits(self) -> bool:
        index = {qubit: i for i, qubit in enumerate(self.dag.qubits)}
        index |= self.properties["original_qubit_indices"] or {}
        layouts = (self.properties[key] for key in _LAYOUTS if self.properties[key])
        return any(index.get(q) != i for one in layouts for q, i in one.get_virtual_bits().items())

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
        with falling_back(failures):
            opened = self._opened(start)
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

    def _opened(self, start: _Progress) -> _Progress:
        """A random formula is drawn once for all, in `start`, by Qiskit's own pass."""
        steps = (*self._race.stock, *self._race.finish)
        for synthesis in (step for step in steps if isinstance(step, HighLevelSynthesis)):
            with suppress(RandomFormula):
                return start.copied().after(self._race.opening)
            start.dag = start.copied().after([synthesis]).dag
        try:
            return start.copied().after(self._race.opening)
        except RandomFormula:
            raise NotApplicable("a product formula may be random") from None


class _Judge:
    """Runs the challengers on one circuit, and compares them with Qiskit's result."""

    def __init__(
        self, race: Race, stock: _Progress, opened: _Progress, failures: list[str]
    ) -> None:
        self._race, self._stock, self._opened, self._failures = race, stock, opened, failures
        self._rivals: dict[CompiledCircuit, _Progress] = {}
        self._reports: list[Report] = []
        self._keeps_order = sees_all_qubits(opened.dag)

    def decide(self) -> tuple[_Progress, Report]:
        for challenger in self._race.challengers:
            with falling_back(self._failures):
                self._attempt(challenger)
        faulty = (self._race.mends or self._keeps_order) and any(self._leader().faults)
        if faulty:
            with falling_back(self._failures):
                self._enter(self._opened.copied().after(self._allowed(self._race.repair)))
        first = next((report for report in self._reports if report.blocks), Report())
        if not self._rivals and not faulty:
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
        progress = self._opened.copied().after(self._allowed(challenger.attempt))
        self._reports.append(progress.properties[REPORT] or Report())
        if progress.properties[CHANGED]:
            self._enter(progress.after(self._allowed(challenger.rest)))

    def _enter(self, rival: _Progress) -> None:
        self._rivals[self._compiled(rival, self._theirs)] = rival

    def _leader(self) -> CompiledCircuit:
        return self._race.objective.winner(self._theirs, list(self._rivals))

    @cached_property
    def _theirs(self) -> CompiledCircuit:
        return self._compiled(self._stock, None)

    def _compiled(self, progress: _Progress, stock: CompiledCircuit | None) -> CompiledCircuit:
        finished = progress.copied().after(self._race.finish) if self._race.finish else progress
        circuit = dag_to_circuit(finished.dag, copy_operations=False)
        misplaced = self._keeps_order and finished.moves_qubits()
        return CompiledCircuit(circuit, self._race.hardware, stock, misplaced)

    def _allowed(self, steps: Steps) -> Steps:
        return [s for s in steps if not (self._keeps_order and isinstance(s, _MOVING_PASSES))]


def _announce(report: Report) -> None:
    logger.debug("%s", report)
    if report.advice:
        _explain_once(report.advice)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)
