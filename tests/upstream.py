"""Faults of Qiskit's own, which would hide or fake ours."""

from unittest.mock import patch

from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import CommutativeCancellation


def without_qiskits_phase_fault(test):
    """Before Qiskit 2.2 one pass loses a global phase. Switch it off there; ours must be exact."""
    circuit = QuantumCircuit(1)
    circuit.x(0)
    circuit.rx(0.3, 0)
    if Operator(CommutativeCancellation()(circuit)) == Operator(circuit):
        return test
    return patch.object(CommutativeCancellation, "run", lambda self, dag: dag)(test)
