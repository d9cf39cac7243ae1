"""Compile a circuit with and without us, and keep the better result."""

import copy
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, PassManager, TransformationPass, TranspilerError

from qiskit_gpn.circuit.listing import has_control_flow
from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.planning.plan import NATIVE
from qiskit_gpn.planning.report import CHANGED, REPORT, Report

logger = logging.getLogger(__name__)

Steps = Sequence[Any]
"""Passes and pass managers, in order. A stage that Qiskit leaves empty is None."""


@dataclass(frozen=True, eq=False)
class Challenger:
    """`attempt` holds our passes. If they change nothing, `rest` is not run."""

    attempt: Steps
    rest: Steps = ()


@dataclass(frozen=True, eq=False)
class Course:
    """`finish` is what will run after the race. It is run on copies, only to count gates."""

    stock: Steps
    challengers: Sequence[Challenger]
    finish: Steps = ()
    objective: str = field(default="size", kw_only=True)


class _State(NamedTuple):
    dag: DAGCircuit
    properties: PropertySet

    def copied(self) -> "_State":
        properties = self.properties.items()
        own = {k: v.copy() if isinstance(v, Layout) else v for k, v in properties}
        return _State(copy.copy(self.dag), PropertySet(own))

    def after(self, steps: Steps) -> "_State":
        dag, state = self.dag, PassManagerState(WorkflowStatus(), self.properties)
        phase = ParkedPhase()
        for step in steps:
            if step is not None:
                phase.take_from(dag)
                task = step.to_flow_controller() if isinstance(step, PassManager) else step
                dag, state = task.execute(dag, state)
        phase.return_to(dag)
        return _State(dag, state.property_set)


class KeepBest(TransformationPass):
    """Never worse than Qiskit alone, because Qiskit alone is always in the race and wins ties."""

    def __init__(self, course: Course) -> None:
        super().__init__()
        self._course = course

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        start = _State(dag, self.property_set)
        stock = start.copied().after(self._course.stock)
        reports: list[Report] = []
        rivals = [
            self._attempt(start, challenger, reports) for challenger in self._course.challengers
        ]
        winner, report = self._judge(stock, [rival for rival in rivals if rival], reports)
        self.property_set.clear()
        self.property_set.update(winner.properties)
        self.property_set.pop(CHANGED, None)
        self.property_set[REPORT] = report
        _announce(report)
        return winner.dag

    def _attempt(
        self, start: _State, challenger: Challenger, reports: list[Report]
    ) -> _State | None:
        try:
            state = start.copied().after(challenger.attempt)
            reports.append(state.properties[REPORT] or Report())
            return state.after(challenger.rest) if state.properties[CHANGED] else None
        except TranspilerError as error:  # Such as a placement that Qiskit's router cannot use.
            logger.debug("an attempt was dropped: %s", error)
            return None

    def _judge(
        self, stock: _State, rivals: list[_State], reports: list[Report]
    ) -> tuple[_State, Report]:
        first = next((report for report in reports if report.blocks), Report())
        if not rivals:
            return stock, first
        states = [stock, *rivals]
        finish = self._course.finish
        circuits = [
            dag_to_circuit((state.copied().after(finish) if finish else state).dag, False)
            for state in states
        ]
        counts = [count_gates(circuit) for circuit in circuits]
        best = self._best(circuits, counts)
        if best == 0:
            note = (
                f"Qiskit's result was kept: {counts[0]} two-qubit gates, to our {min(counts[1:])}."
            )
            return stock, replace(first.discarded("Qiskit's own result is as good"), note=note)
        note = f"Two-qubit gates: {counts[best]}, where Qiskit alone needs {counts[0]}."
        return states[best], replace(states[best].properties[REPORT] or Report(), note=note)

    def _best(self, circuits: list[QuantumCircuit], counts: list[int]) -> int:
        if self._course.objective == "size":
            return counts.index(min(counts))
        allowed = [i for i, count in enumerate(counts) if count <= counts[0]]
        return min(allowed, key=lambda i: (circuits[i].depth(_is_joint), counts[i]))


def count_gates(circuit: QuantumCircuit) -> int:
    """Gates on several qubits. Those in a control-flow body count once."""
    total = circuit.num_nonlocal_gates()
    if has_control_flow(circuit):
        for item in circuit.data:
            if item.is_control_flow():
                total += sum(map(count_gates, item.operation.blocks)) - (len(item.qubits) > 1)
    return total


def _is_joint(item: Any) -> bool:
    return len(item.qubits) > 1 and not item.is_directive()


def _announce(report: Report) -> None:
    logger.debug("%s", report)
    native = NATIVE.format("rzz")
    if report.blocks and all(block.reason == native for block in report.blocks):
        _explain_once(native)


@cache
def _explain_once(reason: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning(
        "qiskit-gpn saved nothing here: %s. To see savings, compile for a device, or "
        "for basis gates such as cx, rz, sx and x.",
        reason,
    )
