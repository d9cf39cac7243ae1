import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Pauli, random_clifford

from qiskit_gpn.circuit.compiled.reading import CompiledRuns, ends_of
from qiskit_gpn.circuit.compiled.runs import NativeRuns
from qiskit_gpn.core.signal.runs import Tableau
from tests.circuits import CX, CZ, ECR

BASES = st.sampled_from([CX, CZ, ECR, ["rz", "rx", "iswap"], ["rz", "rx", "ry", "rxx"]])


def optimized(circuit, basis):
    return transpile(circuit, basis_gates=basis, optimization_level=3, routing_method="none")


@settings(max_examples=25)
@given(st.integers(0, 10**6), BASES)
def test_the_linear_map_is_found_through_any_synthesis(seed, basis):
    rng, circuit, linear = random.Random(seed), QuantumCircuit(5), QuantumCircuit(5)
    for _ in range(14):
        gate = rng.sample(range(5), 2)
        linear.cx(*gate)
        circuit.cx(*gate)
        circuit.rz(rng.uniform(0.2, 1.3) * (rng.random() < 0.6), gate[1])
    read = QuantumCircuit(5)
    for run in next(CompiledRuns(NativeRuns(optimized(circuit, basis))).readings()):
        for gate in run.gates:
            read.cx(*gate)
    assert np.array_equal(LinearFunction(read).linear, LinearFunction(linear).linear)


@settings(max_examples=25)
@given(st.integers(0, 10**6), BASES)
def test_a_clifford_circuit_is_read_exactly(seed, basis):
    clifford, tableau = random_clifford(4, seed), Tableau()
    _, runs = CompiledRuns(NativeRuns(optimized(clifford.to_circuit(), basis))).readings()
    tableau.z.update({wire: 1 << wire for wire in range(4)})
    for run in reversed(runs):
        tableau.undo(run)
    for v in range(4):
        image = Pauli((np.arange(4) == v, [False] * 4)).evolve(clifford)
        assert [bool((tableau.x[w] | tableau.z[w]) >> v & 1) for w in range(4)] == list(
            image.x | image.z
        )


@pytest.mark.parametrize("angle", [0.01, 0.9, 1.5, 2.5])
def test_a_swap_is_told_from_a_rotation_of_any_size(angle):
    circuit = QuantumCircuit(3)
    circuit.rzz(angle, 0, 1)
    circuit.rzz(angle, 1, 2)
    circuit.swap(1, 2)
    circuit.swap(0, 1)
    runs = next(CompiledRuns(NativeRuns(optimized(circuit, CZ))).readings())
    assert ends_of(runs, range(3)) == [1, 2, 0]
    assert [run.rotates for run in runs] == [True, True, False]
