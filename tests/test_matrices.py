"""The tests' own way to a circuit's matrix agrees with Qiskit's."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import GlobalPhaseGate, PauliEvolutionGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, SparsePauliOp, random_unitary
from qiskit.transpiler import CouplingMap

from tests.matrices import laid_out_matrix_of, matrix_of


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits_before_and_after_routing(seed):
    circuit = QuantumCircuit(5, global_phase=0.3).compose(random_circuit(5, 3, seed=seed))
    circuit.barrier()
    for angle in (0.2, 0.9):
        circuit.append(GlobalPhaseGate(angle), [])
    circuit.swap(0, 3)
    circuit.unitary(random_unitary(4, seed=seed), [2, 0])
    circuit.append(PauliEvolutionGate(SparsePauliOp(["XYZ", "IIZ"], [0.4, 1.1]), 0.7), [1, 3, 2])
    line = CouplingMap.from_line(6) if seed < 6 else None
    how = {"coupling_map": line, "optimization_level": seed % 4, "seed_transpiler": seed}
    for one in circuit, transpile(circuit, basis_gates=["cx", "u"], **how):
        for found, expected in (matrix_of, Operator), (laid_out_matrix_of, Operator.from_circuit):
            np.testing.assert_allclose(found(one), expected(one).data, atol=1e-12)
