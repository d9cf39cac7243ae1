"""Checks on compiled circuits, built on Qiskit's Operator and Statevector alone."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector


def two_qubit_gates(circuit):
    return circuit.size(lambda item: len(item.qubits) > 1 and item.name != "barrier")


def two_qubit_depth(circuit):
    return circuit.depth(lambda item: len(item.qubits) > 1 and item.name != "barrier")


def bound(circuit):
    """Bound by position, so a lost or reordered parameter shows."""
    values = np.random.default_rng(7).uniform(-3, 3, circuit.num_parameters)
    return circuit.assign_parameters(values)


def _pair(source, result):
    assert list(result.parameters) == list(source.parameters)
    padded = QuantumCircuit(result.num_qubits).compose(bound(source), range(source.num_qubits))
    return Operator(padded), Operator.from_circuit(bound(result))


def assert_equal(source, result, atol=1e-7):
    """The same matrix, global phase included, once the layout is applied."""
    expected, found = _pair(source, result)
    np.testing.assert_allclose(found.data, expected.data, atol=atol)


def assert_same_state(source, result):
    expected, found = (
        Statevector.from_int(0, op.dim[0]).evolve(op) for op in _pair(source, result)
    )
    np.testing.assert_allclose(found.data, expected.data, atol=1e-7)


def assert_runs_on(circuit, target):
    for item in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in item.qubits)
        assert item.name == "barrier" or target.instruction_supported(item.name, qubits), item
