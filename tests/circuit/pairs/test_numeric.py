import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.quantum_info import random_unitary

from qiskit_gpn.circuit.placeholders import Placeholders
from qiskit_gpn.circuit.swaps import recover_permutations, recover_swaps, without_idle_frames
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.pairs import in_native_pairs
from tests.circuits import CX, CZ, circuits, qaoa
from tests.oracles import assert_equal, two_qubit_gates
from tests.transpiler.entries import stock

ANGLES = st.sampled_from([0, 0, math.pi / 2, 1e-5, 0.3, -1.1, 2.5])


def rewritten(circuit, rewrite):
    result = dag_to_circuit(rewrite(circuit_to_dag(circuit)))
    assert_equal(circuit, result, atol=1e-9)
    return result


@pytest.mark.parametrize("gates", [CX, [*CZ, "rzz"]])
@given(st.tuples(ANGLES, ANGLES, ANGLES), st.integers(0, 10**6))
def test_a_run_takes_no_more_gates_than_its_coordinates_need(gates, angles, seed):
    circuit = QuantumCircuit(2)
    for qubit in (0, 1):
        circuit.unitary(random_unitary(2, seed + qubit), qubit)
    for _ in range(2):
        for rotate, angle in zip((circuit.rxx, circuit.ryy, circuit.rzz), angles, strict=True):
            rotate(angle / 2, 1, 0)
    result = rewritten(circuit, lambda dag: in_native_pairs(dag, Hardware(gates), numeric=True))
    needed = np.count_nonzero(angles)
    is_one_cx = needed == 1 and math.pi / 2 in angles
    assert two_qubit_gates(result) <= (
        2 if needed == 1 and gates is CX and not is_one_cx else needed
    )


@given(circuits)
def test_placeholders_bind_back_to_the_same_circuit(circuit):
    placeholders = Placeholders()
    rewritten(circuit, lambda dag: placeholders.bind(placeholders.put_in(dag, fuses=True)))


@given(circuits)
def test_recovering_swaps_keeps_the_unitary(circuit):
    rewritten(circuit, lambda dag: recover_permutations(recover_swaps(dag)))


@given(st.permutations(range(4)))
def test_a_block_that_permutes_its_wires_gets_swaps_to_say_so(order):
    circuit = stock(qaoa([(0, 1), (1, 2), (2, 3), (0, 3)]), 0, basis_gates=CX).reverse_ops()
    circuit.unitary(np.eye(2), 0)
    held = list(order)
    for wire in range(4):
        while (home := held[wire]) != wire:
            circuit.cx([wire, home, wire], [home, wire, home])
            held[wire], held[home] = held[home], home
    circuit.rzz(0.3, [0, 1, 2], [1, 2, 3])
    result = rewritten(circuit, recover_permutations)
    assert ("swap" in result.count_ops()) == (list(order) != sorted(order))


@pytest.mark.parametrize(
    ("gates", "left"), [("hh", 0), ("xzxz", 0), ("ssss", 0), ("hx", 2), ("ss", 2)]
)
def test_a_spare_wire_is_cleared_only_if_its_gates_do_nothing(gates, left):
    circuit = QuantumCircuit(2)
    for name in gates:
        getattr(circuit, name)(1)
    assert rewritten(circuit, lambda dag: without_idle_frames(dag, [1])).size() == left
