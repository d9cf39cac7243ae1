"""A circuit's matrix, as Qiskit's `Operator` gives it, but several times faster."""

from functools import reduce

import numpy as np
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator
from scipy.linalg import expm

_MOST_MERGED = 4  # Gates are multiplied together on so many qubits before they meet the matrix.


def matrix_of(circuit):
    """With the global phase, and without regard to a layout."""
    number = {qubit: i for i, qubit in enumerate(circuit.qubits)}
    items = (item for item in circuit.data if item.name != "barrier")
    gates = [(_matrix_of_gate(item), [number[q] for q in item.qubits]) for item in items]
    phase = np.prod([gate.item() for gate, qubits in gates if not qubits])
    gates = [(gate, qubits) for gate, qubits in gates if qubits]
    for width in (1, 2, _MOST_MERGED):
        gates = list(_merged(gates, width))
    phase *= np.exp(1j * float(circuit.global_phase))
    return phase * _product(gates, range(circuit.num_qubits))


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


def _merged(gates, width):
    """Each group of gates on at most `width` qubits comes as one matrix."""
    groups = {}
    for gate, qubits in gates:
        met = [on for on in groups if not on.isdisjoint(qubits)]
        if len(joined := frozenset(qubits).union(*met)) > width:
            yield from (_as_one(groups.pop(on), on) for on in met)
            met, joined = [], frozenset(qubits)
        groups[joined] = [*(step for on in met for step in groups.pop(on)), (gate, qubits)]
    yield from (_as_one(group, on) for on, group in groups.items())


def _as_one(gates, qubits):
    return gates[0] if len(gates) == 1 else (_product(gates, sorted(qubits)), sorted(qubits))


def _product(gates, qubits):
    """The last qubit is the first axis, both in a gate and in the product."""
    if len(qubits) == 1:
        return reduce(np.matmul, (gate for gate, _ in reversed(gates)), np.eye(2))
    n, axis_of = len(qubits), {qubit: axis for axis, qubit in enumerate(reversed(qubits))}
    matrix = np.eye(2**n).reshape([2] * n + [-1])
    for gate, on in gates:
        first = [axis_of[qubit] for qubit in reversed(on)]
        axes = [*first, *(axis for axis in range(n + 1) if axis not in first)]
        turned = matrix.transpose(axes)
        product = (gate @ turned.reshape(len(gate), -1)).reshape(turned.shape)
        matrix = product.transpose([axes.index(axis) for axis in range(n + 1)])
    return matrix.reshape(2**n, 2**n)


def _matrix_of_gate(item):
    if item.is_standard_gate():
        return item.matrix
    gate = item.operation
    if isinstance(gate, PauliEvolutionGate) and hasattr(gate.operator, "to_matrix"):
        return expm(-1j * float(gate.time) * gate.operator.to_matrix())
    return Operator(gate).data
