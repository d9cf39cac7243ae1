from itertools import product

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import QAOAAnsatz, efficient_su2, qaoa_ansatz, zz_feature_map
from qiskit.converters import circuit_to_dag
from qiskit.synthesis import adder_qft_d00, adder_ripple_c04, synth_qft_full

import qiskit_gpn as gpn
from qiskit_gpn.circuit.program import read_program
from tests.circuits import CZ
from tests.costs import operator, xy_ring

WEIGHTS = {(0,): 0.5, (4,): -1.0, (0, 1): 1.0, (1, 2): -2.0, (0, 3): 3.0, (2, 3): 1.5}
CUBIC = WEIGHTS | {(0, 2, 3): 0.7}


def cost_of(circuit):
    return read_program(circuit_to_dag(circuit)).cost


def boxed(circuit):
    outer = QuantumCircuit(circuit.num_qubits)
    with outer.box():
        outer.compose(circuit, inplace=True)
    return outer


SPELLINGS = {
    "ours": lambda cost: gpn.qaoa_circuit(cost, reps=2),
    "Qiskit's": lambda cost: qaoa_ansatz(cost, reps=3),
    "wrapped": lambda cost: qaoa_ansatz(cost, flatten=False),
    "blueprint": lambda cost: QAOAAnsatz(cost, reps=2),
    "bound": lambda cost: gpn.qaoa_circuit(cost).assign_parameters([0.3, 0.1]),
    "negative γ": lambda cost: gpn.qaoa_circuit(cost).assign_parameters([0.3, -0.1]),
    "boxed": lambda cost: boxed(gpn.qaoa_circuit(cost, reps=2)),
    "XY": lambda cost: gpn.qaoa_circuit(cost, reps=2, **xy_ring(6)),
}


@pytest.mark.parametrize("weights", [WEIGHTS, CUBIC], ids=["graph", "cubic"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_weights_are_read_up_to_a_factor(spelling, weights):
    found, has_mixer = cost_of(SPELLINGS[spelling](operator(weights, 6)))
    unit, expected = dict(found)[0b11], {sum(1 << v for v in t): w for t, w in weights.items()}
    assert has_mixer
    assert unit > 0
    assert {term: weight / unit for term, weight in found} == pytest.approx(expected)


def test_a_translated_circuit_is_still_recognized():
    circuit = transpile(gpn.qaoa_circuit(operator(WEIGHTS)), basis_gates=CZ, optimization_level=1)
    weights, has_mixer = cost_of(circuit)
    assert has_mixer
    assert {term for term, _ in weights if term.bit_count() == 2} == {3, 6, 9, 12}


@pytest.mark.parametrize(
    "circuit",
    [
        *(
            synth_qft_full(n, s, inverse=i)
            for n in (3, 5, 14)
            for s, i in product([False, True], repeat=2)
        ),
        adder_qft_d00(3),
        adder_ripple_c04(3),
        efficient_su2(5),
        zz_feature_map(4),
    ],
)
def test_other_circuits_are_not_taken_for_qaoa(circuit):
    assert not cost_of(circuit).has_mixer
