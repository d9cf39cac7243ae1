import math

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.converters import circuit_to_dag

from qiskit_gpn.circuit.program import read_program
from tests.circuits import CX, CZ, ECR, SPELLINGS, clique, qaoa, ring
from tests.oracles import bound


def terms_found(circuit):
    """The set of terms of each block, on the circuit's qubits."""
    blocks = read_program(circuit_to_dag(circuit)).blocks
    return [{tuple(b.qubits[i] for i in sorted(t)) for t in b.polynomial.terms} for b in blocks]


@pytest.mark.parametrize("spelling", [*SPELLINGS, "evolution"])
@pytest.mark.parametrize("basis", [None, CX, CZ, ECR])
@pytest.mark.parametrize("bind", [False, True])
def test_each_layer_is_one_block(spelling, basis, bind):
    circuit = qaoa(clique(4), 2, spelling)
    circuit = bound(circuit) if bind else circuit
    if basis:
        circuit = transpile(circuit, basis_gates=basis, optimization_level=1)
    assert terms_found(circuit) == [set(clique(4))] * 2


@pytest.mark.parametrize("basis", [CX, CZ, ECR])
@pytest.mark.parametrize("bind", [False, True])
def test_higher_order_terms_stay_in_their_layer(basis, bind):
    terms = [(0, 1, 2, 3), *clique(5)[:5], (1, 3, 4), *clique(5)[5:], (0, 2, 4)]
    circuit = qaoa(terms, 2, "evolution")
    circuit = transpile(
        bound(circuit) if bind else circuit, basis_gates=basis, optimization_level=1
    )
    assert terms_found(circuit) == [set(terms)] * 2


def test_a_pair_in_the_same_place_on_both_sides_of_a_mixer_is_two_terms():
    circuit = transpile(bound(qaoa([(0, 1)], 3)), basis_gates=CZ, optimization_level=1)
    assert terms_found(circuit) == [{(0, 1)}] * 3


def test_wires_with_different_pasts_still_share_a_block():
    circuit = QuantumCircuit(4)
    for _ in range(3):
        circuit.barrier(0)
        circuit.reset(0)
    circuit.compose(qaoa(clique(4)[::-1]), inplace=True)
    assert terms_found(circuit) == [set(clique(4))]


@pytest.mark.parametrize(
    "stop",
    [
        lambda c: c.barrier(4),
        lambda c: c.measure(4, 0),
        lambda c: c.reset(4),
        lambda c: c.delay(10, 4),
        lambda c: c.append(Gate("mystery", 1, []), [4]),
    ],
)
def test_a_stop_ends_the_block_on_its_own_wire_only(stop):
    circuit = QuantumCircuit(6, 1)
    for i, edge in enumerate([(3, 4), *clique(4)]):
        circuit.rzz(0.3, *edge)
        if i == 3:
            stop(circuit)
    circuit.rzz(0.3, 4, 5)
    assert terms_found(circuit) == [{(3, 4), *clique(4)}, {(4, 5)}]


def test_a_rotation_spelled_with_three_cx_is_one_term():
    circuit = QuantumCircuit(3)
    for u, v in ring(3):
        circuit.cx(u, v)
        circuit.rz(0.4, v)
        circuit.cz(u, v)
        circuit.cx(u, v)
    assert terms_found(circuit) == [set(clique(3))]


def test_angles_rounded_to_eight_digits_are_understood_but_a_small_rotation_is_not_ignored():
    def layer(error):
        circuit = QuantumCircuit(3)
        for u, v in ring(3):
            circuit.rzz(0.3, u, v)
            circuit.ry(math.pi + error, v)
        return circuit

    assert len(terms_found(layer(3.1415927 - math.pi))) == 1
    assert len(terms_found(layer(1e-6))) > 1


def test_half_turns_and_cancelled_terms_need_no_network():
    t, circuit = Parameter("t"), QuantumCircuit(4)
    for angle, edge in [(math.pi, (0, 1)), (t, (1, 2)), (-t, (1, 2)), (0.3, (2, 3))]:
        circuit.rzz(angle, *edge)
    assert terms_found(circuit) == [{(2, 3)}]
