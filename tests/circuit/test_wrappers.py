import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import QFTGate

import qiskit_gpn as gpn
from tests.circuits import CX, clique, qaoa, run_pass, target_of
from tests.oracles import assert_equal, bound, two_qubit_gates


def wrapped(circuit, name):
    outer = QuantumCircuit(circuit.num_qubits, global_phase=0.2)
    gate = circuit.to_gate()
    gate.name = name
    outer.append(gate, outer.qubits)
    return outer


def test_nested_wrappers_are_opened_with_their_phases():
    circuit = wrapped(wrapped(wrapped(qaoa(clique(4)), "inner"), "middle"), "outer")
    result, _ = run_pass(circuit)
    assert_equal(circuit, result)
    assert two_qubit_gates(result) == 9


def test_untouched_wrappers_and_library_gates_stay_closed():
    circuit = qaoa(clique(4))
    circuit.compose(wrapped(bound(qaoa([(0, 1)])), "mine"), [2, 3], inplace=True)
    circuit.append(QFTGate(3), [0, 1, 2])
    result, _ = run_pass(circuit)
    assert_equal(circuit, result)
    assert {"mine": 1, "qft": 1, "cx": 9}.items() <= result.count_ops().items()


def test_a_gate_that_the_target_runs_is_not_opened():
    circuit, target = wrapped(bound(qaoa(clique(4))), "layer"), target_of(CX)
    target.add_instruction(circuit.data[0].operation, name="layer")
    assert run_pass(circuit, target=target)[0] == circuit


@pytest.mark.parametrize("name", ["rzz", "cx", "ecr"])
def test_a_gate_that_borrows_a_standard_name_keeps_its_own_meaning(name):
    inner = QuantumCircuit(2)
    inner.rxx(0.4, 0, 1)
    circuit = qaoa(clique(4))
    circuit.compose(wrapped(inner, name), [0, 1], inplace=True)
    assert_equal(circuit, gpn.generate_pass_manager(basis_gates=CX).run(circuit))
    assert_equal(circuit, transpile(circuit, basis_gates=CX, init_method="gpn"))


def test_a_files_own_definition_of_ecr_is_read_as_ecr():
    source = transpile(bound(qaoa(clique(4))), basis_gates=["rz", "sx", "x", "ecr"])
    circuit = qasm2.loads(qasm2.dumps(source), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    result, report = run_pass(circuit)
    assert_equal(circuit, result)
    assert [(block.before, block.after) for block in report.blocks] == [(12, 9)]
