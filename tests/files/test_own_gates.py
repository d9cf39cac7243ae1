import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter

from tests.files.reading import HEAD2, HEAD3, as_qpy, assert_same_matrix, read


def compiled(circuit):
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
@pytest.mark.parametrize("name", ["rzz", "crz", "rzx", "mcx", "qft", "unitary"])
def test_a_gate_means_its_definition_whatever_its_name(head, name):
    text = f"""gate {name}(t) a, b {{ cx a, b; ry(t) a; }}
        gate outer a, b {{ {name}(0.2) b, a; }}
        qreg q[2]; {name}(0.4) q[0], q[1]; outer q[0], q[1];"""
    expected = QuantumCircuit(2)
    expected.cx(0, 1)
    expected.ry(0.4, 0)
    expected.cx(1, 0)
    expected.ry(0.2, 1)
    assert_same_matrix(compiled(read(head + text)), expected)


@pytest.mark.parametrize("head", [HEAD2, HEAD3])
def test_a_faithful_definition_becomes_the_library_gate_and_keeps_its_phase(head):
    text = "gate rzz(t) a, b { cx a, b; u1(t) b; cx a, b; } qreg q[2]; rzz(0.4) q[0], q[1];"
    expected = QuantumCircuit(2, global_phase=0.2)
    expected.rzz(0.4, 0, 1)
    assert read(head + text) == expected


@pytest.mark.parametrize(("inner", "gates"), [("rz(t)", 1), ("p(t)", 3), ("rz(2*t)", 3)])
def test_a_symbolic_definition_must_agree_at_every_angle(inner, gates):
    text = f"""input float g; qubit[2] q;
        gate rzz(t) a, b {{ cx a, b; {inner} b; cx a, b; }} rzz(g) q[0], q[1];"""
    assert len(read(HEAD3 + text)) == gates


def test_an_own_gate_with_a_standard_name_inside_a_branch():
    text = "gate swap a, b { cz a, b; } qreg q[2]; creg c[1]; if (c == 1) swap q[0], q[1];"
    [branch] = read(HEAD2 + text).data
    assert dict(branch.operation.blocks[0].count_ops()) == {"cz": 1}


def test_an_opaque_gate_with_a_standard_name_is_the_standard_gate():
    expected = QuantumCircuit(2)
    expected.ecr(1, 0)
    assert read(HEAD2 + "opaque ecr a, b; qreg q[2]; ecr q[1], q[0];") == expected


@pytest.mark.parametrize("annotated", [False, True])
def test_an_own_gate_with_a_standard_name_in_qpy(annotated):
    body = QuantumCircuit(2, global_phase=0.3)
    body.rxx(0.4, 0, 1)
    impostor = Gate("rzz", 2, [0.4])
    impostor.definition = body
    circuit, expected = QuantumCircuit(2), body.copy()
    circuit.append(impostor.power(2, annotated=True) if annotated else impostor, [0, 1])
    if annotated:
        expected.compose(body, inplace=True)
    assert_same_matrix(compiled(read(as_qpy(circuit))), expected)


def test_library_gates_name_and_parameters_of_a_qpy_circuit_are_kept():
    circuit = QuantumCircuit(4, name="mine", metadata={"p": 1}, global_phase=Parameter("a"))
    circuit.mcx([0, 1, 2], 3)
    circuit.cx(0, 1, ctrl_state=0)
    result = read(as_qpy(circuit))
    assert (result, result.name, result.metadata) == (circuit, "mine", {"p": 1})
