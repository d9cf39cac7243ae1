"""Tell whether any pass has changed a circuit since one of our stages left it."""

from qiskit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState

INPUT, INITIALIZED, FINISHED = "gpn_input", "gpn_initialized", "gpn_finished"
"""Keys in the property set between our stages: the first `Draft`, and two snapshots."""


class Snapshot:
    def __init__(self, dag: DAGCircuit, state: PassManagerState) -> None:
        self._circuit, self._status = dag_to_circuit(dag), state.workflow_status
        self._passes = self._status.count

    def shows(self, dag: DAGCircuit) -> bool:
        """The gates are compared only if some pass has run in between."""
        if self._status.count == self._passes:
            return True
        return _are_same(self._circuit, dag_to_circuit(dag, copy_operations=False))


def _are_same(old: QuantumCircuit, new: QuantumCircuit) -> bool:
    """Qiskit's own comparison of circuits is slower, and ignores labels."""
    if len(old) != len(new) or old.copy_empty_like() != new.copy_empty_like():
        return False
    return all(a == b and a.label == b.label for a, b in zip(old.data, new.data, strict=True))
