"""Compile a circuit with and without us, and keep the better result."""

import copy
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, TransformationPass
from qiskit.transpiler.passes import (
    ElidePermutations,
    HighLevelSynthesis,
    Split2QUnitaries,
    VF2PostLayout,
)

from qiskit_gpn.circuit.blocks.shape import Shape, shape_of
from qiskit_gpn.circuit.high_level import RandomFormula
from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.circuit.wrappers import sees_all_qubits
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.compiled import CompiledCircuit, describe_race
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import CHANGED, REPORT, NotApplicable, Report, discarded
from qiskit_gpn.transpiler.fallback import falling_back
from qiskit_gpn.transpiler.passes import EFFORT_SHARE, GATES_TO_BEAT, SHAPE, move_qubits
from qiskit_gpn.transpiler.preparation import RecoverSwaps

logger = logging.getLogger(__name__)

_LAYOUTS = ("layout", "final_layout", "virtual_permutation_layout")
_MOST_GAIN_BY_MOVING = 0.5
_HOPELESS_ERROR = 20
_MOVING_PASSES = (RecoverSwaps, ElidePermutations, Split2QUnitaries)

Steps = Sequence[Any]
"""Passes and flow controllers, in order."""


@dataclass(frozen=True, eq=False)
class Challenger:
    """`attempt` holds our passes. If they change nothing, `rest` is not run.

    `shares` has its share of the effort for each shape of circuit on which it takes part.
    """

    attempt: Steps
    rest: Steps = ()
    shares: Mapping[Shape, float] = field(default_factory=lambda: dict.fromkeys(Shape, 1.0))


@dataclass(frozen=True, eq=False)
class Race:
    """Who takes part, and how they are judged.

    Attributes:
        opening: What all the challengers begin with.
        repairs: The first that applies runs if Qiskit's result has faults and no rival is as small.
        mends: Whether the target allows of faults that `repairs` could mend.
        finish: What will run after the race. It is run on copies, only to judge them.
        choosing: Moves each finished rival to better qubits, if that is allowed.
    """

    stock: Steps
    opening: Steps
    challengers: Sequence[Challenger]
    repairs: Sequence[Steps]
    mends: bool
    finish: Steps
    choosing: Steps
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
        for key in (CHANGED, SHAPE, EFFORT_SHARE, GATES_TO_BEAT):
            self.property_set.pop(key, None)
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
        self._keeps_order = sees_all_qubits(opened.dag)
        self._choosing = [] if self._keeps_order else race.choosing
        self._entries: dict[CompiledCircuit, tuple[_Progress, _Progress]] = {}
        self._rivals: list[CompiledCircuit] = []
        self._reports: list[Report] = []

    def decide(self) -> tuple[_Progress, Report]:
        for challenger in self._race.challengers:
            with falling_back(self._failures):
                self._attempt(challenger)
        faulty = (self._race.mends or self._keeps_order) and self._needs_repair()
        for steps in self._race.repairs if faulty else ():
            with falling_back(self._failures):
                self._enter(self._run(self._opened.copied(), steps))
                break
        if self._choosing and self._race.hardware.counts_errors(self._race.objective):
            with falling_back(self._failures):
                self._move_stock()
        if self._race.finish and not (self._rivals or faulty or self._choosing):
            return self._stock, self._first_report()
        leader = self._leader()
        return self._result(leader), self._report(leader)

    def _needs_repair(self) -> bool:
        """A rival that leads only for being sound may lose to Qiskit's way made sound."""
        return any(self._leader().faults) or self._leader().size > self._theirs.size

    def _attempt(self, challenger: Challenger) -> None:
        if self._shape not in challenger.shares:
            return
        progress = self._opened.copied()
        progress.properties[SHAPE] = self._shape
        progress.properties[EFFORT_SHARE] = challenger.shares[self._shape]
        if self._shape is not Shape.GRAPHS and not any(self._leader().faults):
            progress.properties[GATES_TO_BEAT] = self._leader().size
        progress = self._run(progress, challenger.attempt)
        self._reports.append(progress.properties[REPORT] or Report())
        if progress.properties[CHANGED]:
            self._enter(self._run(progress, challenger.rest))

    @cached_property
    def _shape(self) -> Shape:
        return shape_of(self._opened.dag, self._race.hardware.gates)

    def _enter(self, rival: _Progress) -> None:
        finished = self._run(rival.copied(), [*self._race.finish, *self._choosing])
        self._rivals.append(self._compiled(rival, finished, self._theirs))

    def _move_stock(self) -> None:
        """Qiskit's own gates on better qubits, unless they would still be lost, or beaten."""
        if self._theirs.error > _HOPELESS_ERROR and not any(self._theirs.faults):
            return
        if not self._rivals or self._leader().error > _MOST_GAIN_BY_MOVING * self._theirs.error:
            _, finished = self._entries[self._theirs]
            moved = finished.copied().after(self._choosing)
            self._rivals.append(self._compiled(self._stock, moved, self._theirs))

    def _run(self, progress: _Progress, steps: Steps) -> _Progress:
        if self._keeps_order:
            steps = [step for step in steps if not isinstance(step, _MOVING_PASSES)]
        if self._choosing:
            steps = [step for step in steps if not is_post_layout(step)]
            # An earlier stage's verdict would have the layout applied a second time.
            progress.properties.pop("VF2PostLayout_stop_reason", None)
        return progress.after(steps)

    def _leader(self) -> CompiledCircuit:
        return self._race.objective.winner(self._theirs, self._rivals)

    @cached_property
    def _theirs(self) -> CompiledCircuit:
        finish = self._race.finish
        finished = self._stock.copied().after(finish) if finish else self._stock
        return self._compiled(self._stock, finished, None)

    def _compiled(
        self, raced: _Progress, finished: _Progress, stock: CompiledCircuit | None
    ) -> CompiledCircuit:
        circuit = dag_to_circuit(finished.dag, copy_operations=False)
        misplaced = self._keeps_order and finished.moves_qubits()
        compiled = CompiledCircuit(circuit, self._race.hardware, stock, misplaced)
        self._entries[compiled] = raced, finished
        return compiled

    def _result(self, winner: CompiledCircuit) -> _Progress:
        """Where later stages finish the circuit, it takes only its choice of qubits along."""
        raced, finished = self._entries[winner]
        if not self._race.finish:
            return finished
        if self._choosing:
            old, new = raced.properties["layout"], finished.properties["layout"]
            places = [new[old[qubit]] for qubit in range(raced.dag.num_qubits())]
            return _Progress(move_qubits(raced.dag, places, raced.properties), raced.properties)
        return raced

    def _first_report(self) -> Report:
        return next((report for report in self._reports if report.blocks), Report())

    def _report(self, winner: CompiledCircuit) -> Report:
        raced, _ = self._entries[winner]
        report = None if raced is self._stock else raced.properties[REPORT]
        if report is None:
            report = self._first_report()
            report = discarded(report, "Qiskit's own result is as good") if self._rivals else report
        report = replace(report, note=describe_race(winner, self._theirs, self._rivals))
        if not self._race.hardware.calibration.exists:
            return report
        ours, theirs = winner.expected_error, self._theirs.expected_error
        return replace(report, expected_error=ours, qiskit_expected_error=theirs)


def _announce(report: Report) -> None:
    logger.debug("%s", report)
    if report.advice:
        _explain_once(report.advice)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)


def is_post_layout(step: Any) -> bool:
    """Qiskit's last choice of qubits, which can take dead ones."""
    return any(isinstance(task, VF2PostLayout) for task in getattr(step, "tasks", [step]))
