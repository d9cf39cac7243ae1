import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector

from tests.circuits import STANDARD, clique, run_pass
from tests.oracles import assert_equal, bound

GATES = [
    name
    for name, gate in STANDARD.items()
    if name not in ("measure", "reset", "delay") and gate.num_qubits <= 4
]
# Frames in which the terms around the gate are diagonal, so that some of them absorb it.
FRAMES = [np.eye(2), STANDARD["h"].to_matrix(), STANDARD["sx"].to_matrix()]


@pytest.mark.parametrize("name", GATES)
def test_every_standard_gate_inside_a_layer(name):
    gate = STANDARD[name]
    if gate.params:
        gate = gate.base_class(*ParameterVector("p", len(gate.params)))
    for frame in FRAMES:
        circuit = QuantumCircuit(4)
        for edge in clique(4):
            circuit.rzz(0.7, *edge)
        turned = [max(gate.num_qubits - 1, 0)]
        circuit.unitary(frame, turned)
        circuit.append(gate, range(gate.num_qubits))
        circuit.unitary(frame.conj().T, turned)
        for edge in clique(4):
            circuit.rzz(0.2, *edge)
        for source in (circuit, bound(circuit)):
            result, report = run_pass(source, effort=0)
            assert_equal(source, result)
            assert any(block.method for block in report.blocks)
