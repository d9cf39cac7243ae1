import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

import qiskit_gpn as gpn
from tests.circuits import CX, SPELLINGS, clique, run_pass
from tests.oracles import assert_equal, assert_same_state, bound, two_qubit_gates


def maxcut(n, layers):
    return gpn.qaoa_circuit([(u, v, 0.3 + 0.1 * u + 0.7 * v) for u, v in clique(n)], reps=layers)


@pytest.mark.parametrize("bind", [bound, QuantumCircuit.copy])
@pytest.mark.parametrize("n", [3, 4, 7])
def test_a_cliques_later_layers_cost_one_gate_more_than_their_edges(n, bind):
    circuit, m = bind(maxcut(n, 3)), len(clique(n))
    result, report = run_pass(circuit)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) == sum(block.after for block in report.blocks)
    assert all(block.lower_bound <= block.after for block in report.blocks)
    assert two_qubit_gates(result) == (m + n - 1) + 2 * (m + 1)


@pytest.mark.parametrize("mixer", ["ry", "reset", "barrier"])
def test_only_x_rotations_can_be_crossed(mixer):
    circuit = QuantumCircuit(5)
    for angle in (0.3, 0.4):
        for u, v in clique(5):
            circuit.rzz(angle, u, v)
        circuit.rx(0.2, circuit.qubits)
        getattr(circuit, mixer)(*([0.5] if mixer == "ry" else []), circuit.qubits)
    assert two_qubit_gates(run_pass(circuit)[0]) == 2 * (10 + 4)


def dense_layers(seed):
    """Near-cliques whose mixers are mostly X rotations, with a few gates that get in the way."""
    rng = random.Random(seed)
    n = rng.randint(3, 6)
    circuit, beta, gamma = QuantumCircuit(n), Parameter("b"), Parameter("g")
    spell = SPELLINGS[rng.choice(["rzz", "rzz", "cx-rz-cx", rng.choice(sorted(SPELLINGS))])]
    extras = [
        lambda q: circuit.rz(rng.choice([0.4, gamma]), q),
        lambda q: circuit.ry(beta, q),
        lambda q: circuit.barrier(q),
        *(getattr(circuit, name) for name in ("x", "y", "z", "sx", "h")),
    ]
    circuit.h(circuit.qubits)
    for _ in range(rng.randint(2, 4)):
        for u, v in rng.sample(clique(n), len(clique(n)) - rng.randint(0, 1)):
            spell(circuit, rng.choice([rng.uniform(0, 3), gamma]), u, v)
            if rng.random() < 0.1:
                rng.choice([extras[0], circuit.x])(u)
        for qubit in range(n):
            circuit.rx(rng.choice([rng.uniform(-3, 3), beta]), qubit)
            if rng.random() < 0.15:
                rng.choice(extras)(qubit)
    return circuit


@settings(max_examples=60)
@given(st.integers(0, 2**32).map(dense_layers))
def test_random_dense_layers_keep_their_unitary(circuit):
    assert_equal(circuit, run_pass(circuit, effort=0)[0])


@settings(max_examples=20)
@given(st.integers(0, 2**32).map(dense_layers))
def test_random_dense_layers_keep_their_state(circuit):
    manager = gpn.generate_pass_manager(0, basis_gates=CX, preserve="state", effort=0)
    assert_same_state(circuit, manager.run(circuit))
