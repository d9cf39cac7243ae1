import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit.library import RXGate
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

from tests.files.reading import HEAD3, assert_same_matrix, read, refusal


def test_arguments_are_bound_in_the_order_declared():
    text = (
        "gate layer(gamma, unused, beta) a { rz(gamma) a; rx(beta) a; } qubit q; layer(1, 5, 2) q;"
    )
    assert [(step.name, step.params) for step in read(HEAD3 + text).data] == [
        ("rz", [1]),
        ("rx", [2]),
    ]


def test_constants_functions_and_loops_over_qubits():
    text = """const int n = 2**2; const float gamma = sqrt(4) * pi / 8;
        qubit[n] q;
        for int i in [0:n-2] { for int j in [i+1:n-1] { rzz(gamma * j) q[i], q[j]; } }
        for i in {3, 1} h q[i];
        for int n in [2:-2:0] { x q[n]; }
        cx q[0], q[n-1];"""
    expected = QuantumCircuit(4)
    for i in range(4):
        for j in range(i + 1, 4):
            expected.rzz(math.pi / 4 * j, i, j)
    expected.h([3, 1])
    expected.x([2, 0])
    expected.cx(0, 3)
    assert read(HEAD3 + text) == expected


def test_a_loop_that_only_repeats_stays_a_loop():
    [loop] = read(HEAD3 + "qubit q; for int i in [1:1000] { h q; }").data
    values, variable, body = loop.operation.params
    assert (len(values), variable, body.num_parameters) == (1000, None, 0)


def test_modifiers_apply_to_the_files_own_meaning():
    text = """gate x a { rx(0.3) a; gphase(0.2); } qubit[2] q;
        ctrl @ x q[0], q[1]; inv @ x q[0]; inv @ gphase(0.5); ctrl @ gphase(0.7) q[1];"""
    expected = QuantumCircuit(2, global_phase=-0.7)
    expected.append(RXGate(0.3).control(annotated=False), [0, 1])
    expected.p(0.2, 0)
    expected.rx(-0.3, 0)
    expected.p(0.7, 1)
    assert_same_matrix(read(HEAD3 + text), expected)


def test_a_gate_on_the_line_after_a_condition_stays_conditional():
    text = "qubit[2] q;\nbit c;\nif (c)\nx q[0];\nelse\nx q[1];\nh q[0];\nif (c) {\nh q[1];\n}\n"
    assert [step.name for step in read(HEAD3 + text).data] == ["if_else", "h", "if_else"]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("rz(1/2) q;", "write 1.0/2"),
        ("input float t; h q;", "'t' already names a standard gate"),
        ("def f() { }", "not supported"),
        ("pragma noise(0.1) q", "pragma"),
        ("for int i in [0:0:3] { h q; }", "step must not be 0"),
    ],
)
def test_what_cannot_be_read_safely_is_named(statement, words):
    error = refusal(f"{HEAD3}qubit q;\n{statement}\n")
    assert (error.line, words in error.reason) == (4, True)


ANGLES = st.recursive(
    st.sampled_from(["pi", "0.25", "1e-3", ".5", "2.", "g", "τ"]),
    lambda inner: st.one_of(
        st.builds("-{}".format, inner),
        st.builds("({})".format, inner),
        st.builds("{} / 3".format, inner),
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", " - ", "*"]), inner),
    ),
    max_leaves=4,
)
STATEMENTS = st.one_of(
    st.builds("rz({}) q[1];".format, ANGLES),
    st.builds("U({}, 0, {})q[0] ;".format, ANGLES, ANGLES),
    st.sampled_from(
        [
            "barrier q[0], q[2];",
            "cx q[2],q[0];",
            "h q;",
            "h q[-1];",
            "inv @ s q[0];",
            "cz q[0],\nq[1];",
        ]
    ),
)


@settings(max_examples=25)
@given(st.lists(st.tuples(STATEMENTS, st.sampled_from(["\n", "\n", " "])), max_size=4))
def test_agrees_with_qiskits_own_reader(statements):
    text = HEAD3 + "input float g;\nqubit[3] q;\n" + "".join(map("".join, statements))
    ours, theirs = read(text), qasm3.loads(text)
    assert ours.count_ops() == theirs.count_ops()
    assert_same_matrix(ours.assign_parameters([0.7]), theirs.assign_parameters([0.7]))


@pytest.mark.parametrize(
    "head",
    [
        "for int i in {4, 5}",
        "for int i in [0:1]",
        "for int i in {\n4,\n5\n}",
        "for int i in {4}\nfor int j in {6, 7}\n\n// a comment;",
        "for\ti\nin {4, 5}",
    ],
)
def test_a_loop_without_braces_keeps_the_body_on_the_next_line(head):
    [loop, after] = read(f"{HEAD3}qubit[2] q;\n{head}\nt q[0];\nh q[1];\n").data
    assert after.name == "h"
    while loop.name == "for_loop":
        [loop] = loop.operation.blocks[0].data
    assert loop.name == "t"


@pytest.mark.parametrize("head", ["while (c)", "if (c) { }\nelse", "if (c) for int i in {1}"])
def test_a_branch_without_braces_keeps_the_body_on_the_next_line(head):
    circuit = read(f"{HEAD3}qubit[2] q;\nbit c;\n{head}\nt q[0];\nh q[1];\n")
    assert [step.is_control_flow() for step in circuit.data] == [True, False]


def test_an_else_does_not_reach_over_a_gate():
    text = "qubit[2] q;\nbit c;\nif (c) x q[0];\nh q[1];\nelse y q[0];\n"
    assert refusal(HEAD3 + text).line == 7


@pytest.mark.parametrize("modifiers", ["inv @ ctrl @", "ctrl @ inv @"])
@pytest.mark.parametrize("gate", ["f", "cu(0.3, 0.7, 1.1, 0.5)"])
def test_a_phase_under_a_control_is_kept(modifiers, gate):
    text = "gate f a, b { sx a; cu(1, 2, 3, 4) a, b; } qubit[3] q;"
    text += f"{modifiers} {gate} q[2], q[0], q[1];"
    inner = QuantumCircuit(2)
    if gate == "f":
        inner.sx(0)
    inner.cu(*((1, 2, 3, 4) if gate == "f" else (0.3, 0.7, 1.1, 0.5)), 0, 1)
    assert_same_matrix(read(HEAD3 + text), block_diag(np.eye(4), Operator(inner).adjoint().data))
