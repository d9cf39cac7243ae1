"""Compile a circuit with and without us, and keep the better result."""

import copy
import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, TransformationPass, TranspilerError

from qiskit_gpn.circuit.cost import CircuitCost
from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.report import CHANGED, REPORT, Report
from qiskit_gpn.planning.routed.layers import NotApplicable

logger = logging.getLogger(__name__)

Steps = Sequence[Any]
"""Passes and flow controllers, in order."""


@dataclass(frozen=True, eq=False)
class Challenger:
    """`attempt` holds our passes. If they change nothing, `rest` is not run."""

    attempt: Steps
    rest: Steps = ()


@dataclass(frozen=True, eq=False)
class Race:
    """`finish` is what will run after the race. It is run on copies, only to count gates."""

    stock: Steps
    challengers: Sequence[Challenger]
    finish: Steps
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
        start = _Progress(dag, self.property_set)
        stock = start.copied().after(self._race.stock)
        reports: list[Report] = []
        rivals = [
            self._attempt(start, challenger, reports) for challenger in self._race.challengers
        ]
        winner, report = self._judge(stock, [rival for rival in rivals if rival], reports)
        self.property_set.clear()
        self.property_set.update(winner.properties)
        self.property_set.pop(CHANGED, None)
        self.property_set[REPORT] = report
        _announce(report)
        return winner.dag

    def _attempt(
        self, start: _Progress, challenger: Challenger, reports: list[Report]
    ) -> _Progress | None:
        try:
            state = start.copied().after(challenger.attempt)
            reports.append(state.properties[REPORT] or Report())
            return state.after(challenger.rest) if state.properties[CHANGED] else None
        except (NotApplicable, TranspilerError) as error:
            logger.debug("an attempt was dropped: %s", error)
            return None

    def _judge(
        self, stock: _Progress, rivals: list[_Progress], reports: list[Report]
    ) -> tuple[_Progress, Report]:
        first = next((report for report in reports if report.blocks), Report())
        if not rivals:
            return stock, first
        costs = {self._cost(state): state for state in (stock, *rivals)}
        theirs, *ours = costs
        objective = self._race.objective
        better = [cost for cost in ours if objective.improves(cost, theirs)]
        if not better:
            least = min(cost.size for cost in ours)
            note = f"Qiskit's result was kept: {theirs.size} two-qubit gates, to our {least}."
            return stock, replace(first.discarded("Qiskit's own result is as good"), note=note)
        best = objective.best(better)
        note = f"Two-qubit gates: {best.size}, where Qiskit alone needs {theirs.size}."
        return costs[best], replace(costs[best].properties[REPORT] or Report(), note=note)

    def _cost(self, state: _Progress) -> CircuitCost:
        finished = state.copied().after(self._race.finish) if self._race.finish else state
        return CircuitCost(dag_to_circuit(finished.dag, copy_operations=False))


def _announce(report: Report) -> None:
    logger.debug("%s", report)
    if report.advice:
        _explain_once(report.advice)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)
