"""Tell whether any pass has changed a circuit since one of our stages left it."""

from qiskit.circuit import CircuitInstruction
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState

from qiskit_gpn.circuit.wrappers import is_plain

INPUT, INITIALIZED, FINISHED = "gpn_input", "gpn_initialized", "gpn_finished"
"""Keys in the property set between our stages: the first `Draft`, and two snapshots."""


class Snapshot:
    def __init__(self, dag: DAGCircuit, state: PassManagerState) -> None:
        self._circuit = dag_to_circuit(dag, copy_operations=False)
        self._status, self._passes = state.workflow_status, state.workflow_status.count

    def shows(self, dag: DAGCircuit) -> bool:
        """The gates are compared only if some pass has run in between."""
        if self._status.count == self._passes:
            return True
        old, new = self._circuit, dag_to_circuit(dag, copy_operations=False)
        has_same_wires = len(old) == len(new) and old.copy_empty_like() == new.copy_empty_like()
        return has_same_wires and all(map(_is_same, old.data, new.data))


def _is_same(old: CircuitInstruction, new: CircuitInstruction) -> bool:
    """Qiskit's own comparison ignores labels, and asks other gates for their definitions."""
    if is_plain(old) and is_plain(new):
        return old == new and old.label == new.label
    return old.operation is new.operation and (old.qubits, old.clbits) == (new.qubits, new.clbits)
