"""Other toolkits' gates, against the matrices in those toolkits' documentation."""

import numpy as np
import pytest
from numpy import cos, diag, exp, pi, sin, sqrt
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, expm

from tests.files.reading import HEAD2, HEAD3, loaded, read, refusal

A, B, C = 0.3, 0.7, 1.9
ONE, X, Y, Z = np.eye(2), np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), diag([1, -1])
XX, YY, ZZ = np.kron(X, X), np.kron(Y, Y), np.kron(Z, Z)
V = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
QUANTINUUM = 'OPENQASM 2.0;\ninclude "hqslib1.inc";\n'


def rotation(angle, axis):
    return expm(-0.5j * angle * axis)


def equator(angle):
    return cos(angle) * X + sin(angle) * Y


def controlled(matrix):
    return block_diag(np.eye(len(matrix)), matrix)


def in_the_middle(matrix):
    return block_diag(1, matrix, 1)


# The first operand is the most significant qubit.
BRAKET = {
    "i": ONE,
    "x": X,
    "y": Y,
    "z": Z,
    "h": (X + Z) / sqrt(2),
    "s": diag([1, 1j]),
    "si": diag([1, -1j]),
    "t": diag([1, exp(1j * pi / 4)]),
    "ti": diag([1, exp(-1j * pi / 4)]),
    "v": V,
    "vi": V.conj(),
    f"rx({A})": rotation(A, X),
    f"ry({A})": rotation(A, Y),
    f"rz({A})": rotation(A, Z),
    f"phaseshift({A})": diag([1, exp(1j * A)]),
    f"U({A}, {B}, {C})": exp(0.5j * (B + C)) * rotation(B, Z) @ rotation(A, Y) @ rotation(C, Z),
    f"gpi({A})": equator(A),
    f"gpi2({A})": (ONE - 1j * equator(A)) / sqrt(2),
    f"prx({A}, {B})": rotation(A, equator(B)),
    "cnot": controlled(X),
    "cy": controlled(Y),
    "cz": controlled(Z),
    "cv": controlled(V),
    "swap": in_the_middle(X),
    "iswap": in_the_middle(1j * X),
    f"pswap({A})": in_the_middle(exp(1j * A) * X),
    f"xy({A})": in_the_middle(rotation(-A, X)),
    f"cphaseshift({A})": diag([1, 1, 1, exp(1j * A)]),
    f"cphaseshift00({A})": diag([exp(1j * A), 1, 1, 1]),
    f"cphaseshift01({A})": diag([1, exp(1j * A), 1, 1]),
    f"cphaseshift10({A})": diag([1, 1, exp(1j * A), 1]),
    "ecr": (np.kron(X, ONE) - np.kron(Y, X)) / sqrt(2),
    f"xx({A})": rotation(A, XX),
    f"yy({A})": rotation(A, YY),
    f"zz({A})": rotation(A, ZZ),
    f"ms({A}, {B}, {C})": rotation(C, np.kron(equator(A), equator(B))),
    "ccnot": controlled(controlled(X)),
    "cswap": controlled(in_the_middle(X)),
}
HQSLIB1 = {
    f"Rz({A})": rotation(A, Z),
    f"U1q({A}, {B})": rotation(A, equator(B)),
    "ZZ": rotation(pi / 2, ZZ),
    "ZZ()": rotation(pi / 2, ZZ),
    f"RZZ({A})": rotation(A, ZZ),
    f"Rxxyyzz({A}, {B}, {C})": rotation(1, A * XX + B * YY + C * ZZ),
    "csdg": diag([1, 1, 1, -1j]),
}


def assert_call_is(head, call, matrix):
    """After translation too, which goes by the gates' names."""
    width = len(matrix).bit_length() - 1
    operands = ", ".join(f"q[{i}]" for i in reversed(range(width)))
    circuit = read(f"{head}qreg q[{width}];\n{call} {operands};\n")
    circuit = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    np.testing.assert_allclose(Operator(circuit).data, matrix, atol=1e-9)


@pytest.mark.parametrize("call", BRAKET)
def test_a_gate_of_braket(call):
    assert_call_is("OPENQASM 3.0;\n", call, BRAKET[call])
    assert_call_is("OPENQASM 3.0;\n", f"ctrl @ inv @ {call}", controlled(BRAKET[call].conj().T))


@pytest.mark.parametrize("call", HQSLIB1)
def test_a_gate_of_quantinuum(call):
    assert_call_is(QUANTINUUM, call, HQSLIB1[call])


def test_a_files_own_gate_neither_yields_to_brakets_nor_changes_it():
    own = HEAD3 + "gate rxx(t) a, b { cz a, b; } gate v a { z a; }"
    assert_call_is(own, "v", Z)
    assert_call_is(own, f"xx({A})", rotation(A, XX))
    assert_call_is(own, f"xy({A})", in_the_middle(rotation(-A, X)))


def test_brakets_free_parameters_may_have_the_names_of_gates():
    text = "OPENQASM 3.0; input float p; input float t; qubit q; rx(t**2) q; t q; gpi(p/2) q;"
    circuit = read(text).assign_parameters({"p": A, "t": B})
    assert Operator(circuit) == Operator(equator(A / 2) @ BRAKET["t"] @ rotation(B**2, X))


def test_the_user_is_told_of_brakets_gates_and_result_pragmas():
    text = "OPENQASM 3.0;\nqubit[2] q;\ncnot q[0], q[1];\n#pragma braket result state_vector\n"
    result = loaded(text)
    assert dict(result.circuit.count_ops()) == {"cx": 1}
    pragmas, gates = result.notes
    assert "result pragmas were left out" in pragmas
    assert gates.endswith("Braket's: cnot")


@pytest.mark.parametrize(
    "calls",
    [
        "gphase(0.3) ;",
        "gphase(0.3) q[0],q[1];",
        "gphase((0.1)*3)\nq;",
        "gphase(0.1) q[1]; gphase(0.2) q[0];",
        "gate g(t) a { gphase(t) a; } g(0.15) q;",
    ],
)
def test_pennylanes_global_phase_has_a_minus_sign(calls):
    assert Operator(read(f"{HEAD2}qreg q[2];\n{calls}")) == Operator(exp(-0.3j) * np.eye(4))


def test_gphase_of_version_3_and_a_files_own_keep_their_meaning():
    assert_call_is(HEAD3, f"gphase({A})", exp(1j * A) * np.eye(4))
    assert_call_is("", f"gphase({A})", exp(1j * A) * ONE)
    assert_call_is(HEAD2 + "gate gphase(t) a { rx(t) a; }", f"gphase({A})", rotation(A, X))


def test_a_condition_on_one_bit_in_version_2():
    text = """qreg q[2]; creg c[1]; creg m[2]; measure q[0] -> m[1];
        if(m[1]==1) x q[1]; if (m[0] == 0) measure q[1] -> c[0]; if(m==2) h q[0];"""
    c, m = ClassicalRegister(1, "c"), ClassicalRegister(2, "m")
    expected = QuantumCircuit(QuantumRegister(2, "q"), c, m)
    expected.measure(0, m[1])
    with expected.if_test((m[1], True)):
        expected.x(1)
    with expected.if_test((m[0], False)):
        expected.measure(1, c[0])
    with expected.if_test((m, 2)):
        expected.h(0)
    assert read(QUANTINUUM + text) == expected


def test_a_gate_on_which_the_libraries_disagree_gets_a_note():
    text = "qreg q[2]; cu3(1, 2, 3) q[0], q[1];"
    assert loaded(HEAD2 + text).notes == ()
    assert "'cu3' was read as Qiskit's" in loaded(QUANTINUUM + text).notes[0]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("U1q(1) q[0];", "'U1q' takes 2 parameters"),
        ("RZZ q[0], q[1];", "'RZZ' takes angles"),
        ("Rxxyyzz_zphase(1, 2, 3, 4, 5) q[0], q[1];", "no definition"),
        ("if(c[2]==1) x q[0];", "c[2] is not a classical bit"),
        ("H q[0];", "'H' is not known"),
        ("Rz(π) q[0];", "not 'π'"),
        ("if(c>=1) x q[0];", "not with '>='"),
        ("c[0] = c[0] ^ c[1];", "assignments to classical bits"),
    ],
)
def test_what_is_refused_of_quantinuums_dialect(statement, words):
    error = refusal(f"{QUANTINUUM}qreg q[2]; creg c[2];\nif(c[0]\n==1) ZZ q[0], q[1];\n{statement}")
    assert error.line == 6
    assert words in error.reason
