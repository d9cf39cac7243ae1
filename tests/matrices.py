"""A circuit's matrix, as Qiskit's `Operator` gives it, but several times faster."""

import numpy as np
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator
from scipy.linalg import expm


def matrix_of(circuit):
    """With the global phase, and without regard to a layout."""
    n = circuit.num_qubits
    matrix = np.exp(1j * float(circuit.global_phase)) * np.eye(2**n).reshape([2] * n + [-1])
    for gate, qubits in _merged_gates(circuit):
        # The last qubit is the first axis, both in the gate and in the matrix.
        first = [n - 1 - qubit for qubit in reversed(qubits)]
        axes = [*first, *(axis for axis in range(n + 1) if axis not in first)]
        turned = matrix.transpose(axes)
        product = gate @ turned.reshape(len(gate), -1)
        matrix = product.reshape(turned.shape).transpose(np.argsort(axes))
    return matrix.reshape(2**n, 2**n)


def laid_out_matrix_of(circuit):
    """On the qubits that the circuit had before it was compiled, and then its ancillas."""
    matrix, n, layout = matrix_of(circuit), circuit.num_qubits, circuit.layout
    if layout is None:
        return matrix
    ends = layout.final_index_layout(filter_ancillas=False)
    rows, columns = (
        [n - 1 - qubit for qubit in reversed(places)]
        for places in (ends, layout.initial_index_layout())
    )
    axes = [*rows, *(n + axis for axis in columns)]
    return matrix.reshape([2] * 2 * n).transpose(axes).reshape(matrix.shape)


def _merged_gates(circuit):
    """Each run of gates on one qubit comes as one matrix."""
    number, runs = {qubit: i for i, qubit in enumerate(circuit.qubits)}, {}
    for item in (item for item in circuit.data if item.name != "barrier"):
        gate, qubits = _matrix_of_gate(item), [number[qubit] for qubit in item.qubits]
        if len(qubits) == 1:
            runs[qubits[0]] = gate @ runs[qubits[0]] if qubits[0] in runs else gate
        else:
            yield from ((runs.pop(qubit), [qubit]) for qubit in qubits if qubit in runs)
            yield gate, qubits
    yield from ((gate, [qubit]) for qubit, gate in runs.items())


def _matrix_of_gate(item):
    if item.is_standard_gate():
        return item.matrix
    gate = item.operation
    if isinstance(gate, PauliEvolutionGate) and hasattr(gate.operator, "to_matrix"):
        return expm(-1j * float(gate.time) * gate.operator.to_matrix())
    return Operator(gate).data
