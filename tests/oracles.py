"""Checks on compiled circuits, built on Qiskit's matrices for their gates alone."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Statevector

from tests.matrices import laid_out_matrix_of, matrix_of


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
    return matrix_of(padded), laid_out_matrix_of(bound(result))


def assert_equal(source, result, atol=1e-7):
    """The same matrix, global phase included, once the layout is applied."""
    expected, found = _pair(source, result)
    np.testing.assert_allclose(found, expected, atol=atol)


def assert_same_state(source, result):
    expected, found = _pair(source, result)
    np.testing.assert_allclose(found[:, 0], expected[:, 0], atol=1e-7)


def assert_runs_on(circuit, target):
    for item in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in item.qubits)
        assert item.name == "barrier" or target.instruction_supported(item.name, qubits), item


def error_of(circuit, target):
    """Expected error on a tidy calibration, from the start times of a late schedule."""
    steps = [(item, tuple(circuit.find_bit(q).index for q in item.qubits)) for item in circuit.data]
    deadline, spans, total = {}, {}, 0.0
    for item, qubits in reversed(steps):
        end = min((deadline.get(q, 0.0) for q in qubits), default=0.0)
        known = None if item.name == "barrier" else target[item.name][qubits]
        start = end - (known.duration if known else 0.0)
        deadline.update(dict.fromkeys(qubits, start))
        if known:
            dimension = 2 ** len(qubits)
            scale = 1 if item.name == "measure" else (dimension + 1) / dimension
            total -= np.log(1 - min(0.999, scale * known.error))
            for q in qubits:
                spans.setdefault(q, []).append((start, end))
    for q, busy in spans.items():
        idle = busy[0][1] - busy[-1][0] - sum(end - start for start, end in busy)
        lives = target.qubit_properties[q]
        total += idle * (0.25 / lives.t1 + 0.5 / lives.t2)
    return total


def inlined(circuit):
    """With boxes opened, and loops unrolled up to any jump."""
    if circuit.count_ops().keys().isdisjoint(("box", "for_loop")):
        return circuit.copy()
    flat = circuit.copy_empty_like()
    for item in circuit.data:
        if item.name not in ("box", "for_loop"):
            flat.append(item)
            continue
        body = inlined(item.operation.blocks[0])
        names = [step.name for step in body.data]
        jumps = [i for i, name in enumerate(names) if name in ("break_loop", "continue_loop")]
        trips = len(item.operation.params[0]) if item.name == "for_loop" else 1
        if jumps:
            trips = min(trips, 1) if names[jumps[0]] == "break_loop" else trips
            del body.data[jumps[0] :]
        for _ in range(trips):
            flat.global_phase += body.global_phase
            for step in body.data:
                flat.append(
                    step.operation, [item.qubits[body.find_bit(q).index] for q in step.qubits]
                )
    return flat


def assert_same_on_used_qubits(source, result, atol=1e-6):
    """For a device too wide for a matrix: from a random product state, global phase included."""
    assert list(result.parameters) == list(source.parameters)
    source, result, layout = inlined(bound(source)), inlined(bound(result)), result.layout
    starts, ends = layout.initial_index_layout(), layout.final_index_layout(filter_ancillas=False)
    busy = {result.find_bit(q).index for i in result.data if i.name != "barrier" for q in i.qubits}
    used = [v for v, q in enumerate(starts) if v < source.num_qubits or q in busy]
    wire = {starts[v]: i for i, v in enumerate(used)}
    prepared = QuantumCircuit(len(used))
    for i, angles in enumerate(np.random.default_rng(1).uniform(0, 6, (len(used), 3))):
        prepared.u(*angles, i)
    expected, found = prepared.compose(source, range(source.num_qubits)), prepared.copy()
    found.global_phase = result.global_phase
    for item in result.data:
        if item.name != "barrier":
            found.append(item.operation, [wire[result.find_bit(q).index] for q in item.qubits])
    found.append(PermutationGate([wire[ends[v]] for v in used]), found.qubits)
    np.testing.assert_allclose(Statevector(found).data, Statevector(expected).data, atol=atol)
