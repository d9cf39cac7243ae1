import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction, PauliEvolutionGate, quantum_volume
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import SparsePauliOp, random_clifford

from qiskit_gpn.circuit.angles import build_angle
from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.frames import to_array
from qiskit_gpn.circuit.program import read_program
from qiskit_gpn.core.network import Network
from qiskit_gpn.planning.parts import StretchPart
from tests.circuits import clique, qaoa, ring
from tests.oracles import assert_equal
from tests.ordered_circuits import adder, constrained, random_rotations, three_sat


def stretches(circuit):
    return read_program(circuit_to_dag(circuit)).stretches


def spelt_out(stretch, model):
    """By Qiskit's own evolutions and linear functions."""
    circuit, n = model.copy_empty_like(), model.num_qubits
    circuit.global_phase += build_angle(stretch.phase) + sum(0 * p for p in model.parameters)
    for qubit, frame in enumerate(stretch.before):
        circuit.unitary(to_array(frame), qubit)
    for (axis, mask), angle in zip(stretch.ordered.rotations, stretch.angles, strict=True):
        qubits = [q for q in range(n) if mask >> q & 1]
        pauli = SparsePauliOp.from_sparse_list([("ZX"[axis] * len(qubits), qubits, 0.5)], n)
        circuit.compose(PauliEvolutionGate(pauli, build_angle(angle)).definition, inplace=True)
    rows = [[mask >> q & 1 for q in range(n)] for mask in stretch.ordered.outputs]
    circuit.append(LinearFunction(rows), range(n))
    for qubit, frame in enumerate(stretch.after):
        circuit.unitary(to_array(frame), qubit)
    return circuit


@given(st.integers(0, 10**6))
def test_a_stretch_is_the_circuit_that_it_was_read_from(seed):
    circuit = QuantumCircuit(4)
    circuit.cx([0, 2], [1, 3])
    circuit.compose(random_rotations(seed), inplace=True)
    circuit.cx([0, 2], [1, 3])
    (stretch,) = stretches(circuit)
    assert_equal(circuit, spelt_out(stretch, circuit))


def test_equal_rotations_merge_across_those_that_commute_with_them():
    circuit = QuantumCircuit(3)
    circuit.rzz(0.2, 0, 1)
    circuit.rzz(0.5, 1, 2)
    circuit.rx(0.3, 2)
    circuit.x(0)
    circuit.rzz(0.2, 0, 1)
    circuit.rzz(0.5, 1, 2)
    (stretch,) = stretches(circuit)
    assert stretch.ordered.rotations == ((0, 0b110), (1, 0b100), (0, 0b110))


@pytest.mark.parametrize("ending", ["barrier", "measure_all", "reset"])
def test_what_ends_a_stretch(ending):
    circuit = adder(1)
    getattr(circuit, ending)(*[1] * (ending == "reset"))
    assert len(stretches(circuit.compose(adder(1)))) == 2


def test_the_emitter_refuses_a_network_that_is_not_the_stretchs():
    (stretch,) = stretches(qaoa(ring(3), 1))
    with pytest.raises(AssertionError, match="every rotation"):
        list(StretchPart(stretch, Network.by("", [(0, 1), (0, 1)], range(3))).replay())
    with pytest.raises(AssertionError, match="start with another term"):
        list(StretchPart(stretch, Network.by("", [(0, 1), (0, 2), (1, 2)], range(3))).replay())


@pytest.mark.parametrize(
    ("circuit", "shape"),
    [
        (qaoa(clique(5), 2, "cx-rz-cx"), Shape.GRAPHS),
        (qaoa(clique(5), 2), Shape.GRAPHS),
        (quantum_volume(4, seed=1), Shape.OPAQUE),
        (random_clifford(24, 1).to_circuit(), Shape.CLIFFORD),
        (three_sat(6, 5, 2), Shape.TERMS),
        (adder(2), Shape.ORDERED),
        (constrained(4, clique(4), ring(4)), Shape.ORDERED),
    ],
)
def test_shapes(circuit, shape):
    assert read_program(circuit_to_dag(circuit)).shape is shape
