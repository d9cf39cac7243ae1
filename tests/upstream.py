"""Faults of Qiskit's own, which would hide or fake ours."""

from functools import partialmethod
from unittest.mock import patch

from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler.passes import CommutativeCancellation, UnitarySynthesis


def without_qiskits_phase_fault(test):
    """Two passes of older Qiskits lose a global phase. Avoid their faults; ours must be exact."""
    if _cancellation_loses_a_phase():
        test = patch.object(CommutativeCancellation, "run", lambda self, dag: dag)(test)
    if any(map(_synthesis_loses_a_sign, (0.5, 2))):
        plain = partialmethod(UnitarySynthesis.__init__, pulse_optimize=False)
        test = patch.object(UnitarySynthesis, "__init__", plain)(test)
    return test


def _cancellation_loses_a_phase():
    circuit = QuantumCircuit(1)
    circuit.x(0)
    circuit.rx(0.3, 0)
    return Operator(CommutativeCancellation()(circuit)) != Operator(circuit)


def _synthesis_loses_a_sign(angle):
    gates, block = QuantumCircuit(2), QuantumCircuit(2)
    gates.rzz(angle, 0, 1)
    gates.swap(0, 1)
    gates.x(0)
    block.unitary(Operator(gates), [0, 1])
    return Operator(UnitarySynthesis(["rz", "sx", "x", "cx"])(block)) != Operator(gates)
