import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Parameter, ParameterVector
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_gpn.files.dump import dump
from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.placement import StoredLayout, placement_of, with_placement
from tests.files.reading import assert_same_matrix, loaded, read, refusal

FORMATS = ["qasm2", "qasm3", "qpy"]


def written(circuit, format, on_device=False):
    return dump(circuit, format, on_device=on_device)


@pytest.mark.parametrize("format", FORMATS)
def test_every_standard_gate_and_the_global_phase_survive(format):
    circuit = QuantumCircuit(4, global_phase=0.3)
    for index, gate in enumerate(STANDARD_GATES.values()):
        if gate.num_qubits:
            angles = [0.1 * index + offset for offset in range(len(gate.params))]
            circuit.append(gate.base_class(*angles), range(gate.num_qubits))
    assert_same_matrix(read(written(circuit, format)[0]), circuit)


def test_qiskits_readers_get_the_phase_or_a_note_says_where_it_is():
    circuit = QuantumCircuit(2, global_phase=0.3)
    circuit.ecr(0, 1)
    content, notes = written(circuit, "qasm3")
    assert_same_matrix(qasm3.loads(content.decode()), circuit)
    assert notes == []
    content, [note] = written(circuit, "qasm2")
    assert Operator(
        qasm2.loads(content.decode(), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    ).equiv(circuit)
    assert "global phase" in note


def test_parameters_keep_their_order_and_the_phase_stays_symbolic():
    gammas, beta = ParameterVector("γ", 12), Parameter("β")
    circuit = QuantumCircuit(2, global_phase=gammas[10] / 3 - beta)
    for gamma in gammas:
        circuit.rzz((gamma + 1) / 3, 0, 1)
        circuit.rx(beta, 0)
    content, [note] = written(circuit, "qasm3")
    values = [0.1 * i for i in range(13)]
    again = qasm3.loads(content.decode())
    assert_same_matrix(again.assign_parameters(values), circuit.assign_parameters(values))
    assert "'γ[0]' is γ_00" in note


def test_the_phases_of_loop_bodies_are_summed():
    index = Parameter("i")
    body = QuantumCircuit(1, global_phase=0.1 * index + 0.01)
    body.rz(index, 0)
    circuit = QuantumCircuit(1)
    circuit.for_loop(range(4), index, body, [0], [])
    circuit.for_loop(range(3), None, QuantumCircuit(1, global_phase=0.002), [0], [])
    text = written(circuit, "qasm3")[0].decode()
    assert float(re.search(r"gphase\((.*)\);\n\Z", text)[1]) == pytest.approx(0.646)


def test_qubits_outside_registers_and_aliases_keep_their_order():
    text = "qubit[3] q; qubit w; let a = q[1:2]; x w; h a[0]; cx a[1], q[0];"
    for format in FORMATS:
        assert_same_matrix(read(written(read(text), format)[0]), read(text))


def test_names_that_look_like_code_stay_names():
    name = "a;\nx q[0]; //"
    circuit = QuantumCircuit(QuantumRegister(1, "q"), ClassicalRegister(1, name), name=name)
    circuit.measure(0, 0)
    for format in ("qasm2", "qasm3"):
        content, [note] = written(circuit, format)
        assert dict(read(content).count_ops()) == {"measure": 1}
        assert repr(name) in note
    circuit = QuantumCircuit(1, global_phase=Parameter(name) + Parameter("t"))
    again = read(written(circuit, "qasm3")[0])
    assert (len(again), again.assign_parameters([1, 2]).global_phase) == (0, 3)


@pytest.mark.parametrize("format", FORMATS)
def test_a_register_named_like_a_gate(format):
    circuit = QuantumCircuit(QuantumRegister(1, "x"), ClassicalRegister(1, "h"))
    circuit.h(0)
    with circuit.if_test((circuit.cregs[0], 1)):
        circuit.x(0)
    assert [step.name for step in read(written(circuit, format)[0]).data] == ["h", "if_else"]


def test_a_branch_of_several_gates_becomes_several_ifs():
    circuit = QuantumCircuit(3, 1)
    body = QuantumCircuit(2, 1)
    body.h(0)
    body.cx(0, 1)
    circuit.if_test((circuit.clbits[0], True), body, [2, 0], [0])
    assert written(circuit, "qasm2")[0].decode().splitlines()[-2:] == [
        "if (c == 1) h q[2];",
        "if (c == 1) cx q[2],q[0];",
    ]


def _changes_its_condition(circuit):
    with circuit.if_test((circuit.cregs[0], 0)):
        circuit.measure(0, 0)
        circuit.x(0)


def _has_else(circuit):
    with circuit.if_test((circuit.cregs[0], 0)) as otherwise:
        circuit.x(0)
    with otherwise:
        circuit.h(0)


def _delays_in_a_branch(circuit):
    with circuit.if_test((circuit.cregs[0], 0)):
        circuit.delay(3, 0, "us")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda circuit: circuit.rz(Parameter("t"), 0), "unbound parameters"),
        (lambda circuit: circuit.delay(3, 0, "us"), "a delay in seconds"),
        (_delays_in_a_branch, "a delay in seconds"),
        (_changes_its_condition, "changes its own condition"),
        (_has_else, "an else branch"),
    ],
)
def test_what_version_2_cannot_hold_is_refused(build, words):
    circuit = QuantumCircuit(1, 2)
    build(circuit)
    with pytest.raises(FileError, match=f"{words}; write OpenQASM 3"):
        written(circuit, "qasm2")


@pytest.mark.parametrize("format", FORMATS)
def test_a_layout_survives(format):
    circuit = QuantumCircuit(3)
    for angle, (a, b) in enumerate([(0, 1), (1, 2), (0, 2), (0, 1)]):
        circuit.cry(angle + 1, a, b)
    routed = transpile(
        circuit,
        coupling_map=CouplingMap.from_line(5),
        basis_gates=["cx", "u"],
        initial_layout=[2, 0, 1],
        seed_transpiler=0,
    )
    content, notes = written(routed, format, on_device=True)
    again = loaded(content)
    assert list(again.placement.start[:3]) == [2, 0, 1]
    assert list(again.placement.end[:3]) == routed.layout.final_index_layout() != [2, 0, 1]
    assert any("permutation" in note for note in notes) == (format != "qpy")


def test_a_damaged_layout_comment_is_not_ignored():
    text = "// qiskit-gpn initial layout: [0, 0]\n// qiskit-gpn final layout: [0, 1]\nqreg q[2];"
    assert "not a permutation" in refusal(text).reason


def _placed(circuit, placement):
    """`circuit` on the wires `start`, followed by the swaps that take them to `end`."""
    width = len(placement.start)
    result = QuantumCircuit(width).compose(circuit, placement.start[: circuit.num_qubits])
    wires = list(placement.start)
    for qubit, goal in enumerate(placement.end):
        if wires[qubit] != goal:
            result.swap(wires[qubit], goal)
            wires[wires.index(goal)], wires[qubit] = wires[qubit], goal
    return result


def placements(used, width):
    wires = st.permutations(range(width)).map(tuple)
    return st.builds(StoredLayout, wires, wires, st.just(used))


@settings(max_examples=20)
@given(placements(3, 4), placements(4, 5))
def test_chained_placements_mean_to_qiskit_what_they_mean_to_us(first, second):
    circuit = QuantumCircuit(3)
    circuit.cry(1, 0, 1)
    circuit.crx(2, 1, 2)
    result = with_placement(_placed(_placed(circuit, first), second), first.then(second))
    assert Operator.from_circuit(result) == Operator(QuantumCircuit(5).compose(circuit))
    assert placement_of(result) == placement_of(result.copy()) == first.then(second)
    assert result.layout.final_index_layout() == list(first.then(second).end[:3])


def test_classical_aliases_are_written_so_that_qiskit_reads_them():
    text = """qubit[2] q; bit[2] a; bit[1] b; let m = a[1:1] ++ b;
        m = measure q; if (m == 2) x q[0]; a[0] = measure q[0];"""
    circuit = read(text)
    again = qasm3.loads(written(circuit, "qasm3")[0].decode())
    indices = {r.name: [again.find_bit(bit).index for bit in r] for r in again.cregs}
    assert indices == {"a": [0, 1], "b": [2], "m": [1, 2]}
    measured = [again.find_bit(step.clbits[0]).index for step in again if step.name == "measure"]
    assert (measured, again[2].operation.condition) == ([1, 2, 0], (again.cregs[2], 2))
    circuit.add_bits(ClassicalRegister(1, "loose")[:])
    with pytest.raises(FileError, match="registers that overlap"):
        written(circuit, "qasm3")
