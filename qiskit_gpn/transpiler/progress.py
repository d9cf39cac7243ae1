"""Run Qiskit's passes, and our small rewrites among them, on a circuit that is copied midway."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, PassManager

from qiskit_gpn.circuit.phase import ParkedPhase
from qiskit_gpn.transpiler.user_state import UserState, users_passes

Steps = Sequence[Any]
"""Passes, flow controllers, and functions from a DAG and its property set to a DAG."""

_LAYOUTS = ("layout", "final_layout", "virtual_permutation_layout")


def _own_copy(value: Any) -> Any:
    """Passes change Qiskit's objects in place. `UserState` sees to all the others."""
    if isinstance(value, DAGCircuit):
        return copy.copy(value)
    return value.copy() if isinstance(value, Layout | QuantumCircuit) else value


def tasks_of(stage: PassManager | None) -> list[Any]:
    return [] if stage is None else list(stage.to_flow_controller().tasks)


def run_steps(steps: Steps, dag: DAGCircuit, properties: PropertySet) -> DAGCircuit:
    """The steps may change both the DAG and the property set in place."""
    state, phase = PassManagerState(WorkflowStatus(), properties), ParkedPhase()
    for step in steps:
        (phase.return_to if users_passes([step]) else phase.take_from)(dag)
        if hasattr(step, "execute"):
            dag, state = step.execute(dag, state)
        else:
            dag = step(dag, properties)
    phase.return_to(dag)
    return dag


@dataclass
class Progress:
    """A circuit on its way through the stages."""

    dag: DAGCircuit
    properties: PropertySet
    user_state: UserState

    @classmethod
    def of(cls, dag: DAGCircuit, properties: PropertySet, passes: list[Any]) -> "Progress":
        """`passes` are those of the user that may yet run on it."""
        return cls(dag, properties, UserState(passes, [dag.metadata, *properties.values()]))

    def after(self, steps: Steps) -> "Progress":
        """A copy that has been through the steps. This one stays as it is."""
        if not steps:
            return self
        self.user_state.restore()
        own = {k: _own_copy(v) for k, v in self.properties.items()}
        dag = run_steps(steps, copy.copy(self.dag), properties := PropertySet(own))
        return Progress.of(dag, properties, self.user_state.passes)

    def with_circuit_of(self, later: "Progress") -> "Progress":
        """Only its layouts come along, or Qiskit's level 3 could go back to an older circuit."""
        layouts = {key: later.properties[key] for key in _LAYOUTS if key in later.properties}
        return replace(self, dag=later.dag, properties=PropertySet(self.properties | layouts))

    def moves_qubits(self) -> bool:
        index = {qubit: i for i, qubit in enumerate(self.dag.qubits)}
        index |= self.properties["original_qubit_indices"] or {}
        layouts = (self.properties[key] for key in _LAYOUTS if self.properties[key])
        return any(index.get(q) != i for one in layouts for q, i in one.get_virtual_bits().items())
