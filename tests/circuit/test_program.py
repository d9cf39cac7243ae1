import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import random_unitary
from qiskit.synthesis import synth_qft_full

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.program import read_program
from tests.circuits import SPELLINGS, clique, qaoa, ring
from tests.ordered_circuits import constrained, three_sat


def read(circuit, **options):
    return read_program(circuit_to_dag(circuit), **options)


@pytest.mark.parametrize("spelling", [*SPELLINGS, "evolution"])
def test_qaoa_in_any_spelling_is_a_block_for_each_layer(spelling):
    program = read(qaoa(clique(4), 3, spelling))
    assert program.shape is Shape.GRAPHS
    assert [len(block.polynomial.terms) for block in program.blocks] == [6, 6, 6]


def opaque():
    circuit = QuantumCircuit(2)
    circuit.append(UnitaryGate(random_unitary(4, seed=1)), [0, 1])
    return circuit


@pytest.mark.parametrize(
    ("circuit", "shape"),
    [
        (opaque(), Shape.OPAQUE),
        (three_sat(5, 4), Shape.TERMS),
        (synth_qft_full(4), Shape.ORDERED),
        (constrained(4, clique(4), ring(4)), Shape.ORDERED),
    ],
)
def test_a_program_knows_its_shape(circuit, shape):
    assert read(circuit).shape is shape


def test_bodies_are_nested_and_count_towards_the_shape():
    circuit = qaoa(clique(6))
    with circuit.for_loop(range(2)):
        circuit.compose(three_sat(3, 1), [5, 1, 3], inplace=True)
    program = read(circuit)
    (_, outer), (body, qubits) = program.with_bodies()
    assert (program.shape, body.shape) == (Shape.TERMS, Shape.TERMS)
    assert (list(outer), sorted(qubits)) == (list(range(6)), [1, 3, 5])


def test_stretches_are_read_only_for_the_shapes_that_are_asked_for():
    circuit = qaoa(clique(4), 2)
    assert read(circuit, stretches_for={Shape.ORDERED}).stretches == []
    (stretch,) = read(circuit).stretches
    assert stretch.gates.total() == 12
