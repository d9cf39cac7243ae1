"""Constants, aliases and ranges mean what the OpenQASM 3 specification says."""

from math import pi

import pytest

from tests.files.reading import HEAD3, read, refusal

FOUR_BITS = "const angle[4] a = 7 * (pi / 8); const angle[4] b = pi / 8;"


@pytest.mark.parametrize(
    ("declarations", "expression", "expected"),
    [
        ("const angle a = 5 * pi / 2;", "a", pi / 2),
        ("const angle a = -pi / 2;", "a", 3 * pi / 2),
        ("const angle a = tau - 1e-15;", "a", 0),
        ("const angle[64] a = 7;", "a", 7 - 2 * pi),
        ("const float a = 5 * pi / 2;", "a", 5 * pi / 2),
        ("const angle a = 3 * pi;", "a / 2", pi / 2),
        ("const angle a = 3 * pi / 2;", "a + a", pi),
        ("const angle a = 3 * pi / 2;", "a + pi", pi / 2),
        ("const angle a = 3 * pi / 2;", "a * 2.0", 3 * pi),
        ("const angle a = 3 * pi; const float f = a;", "3 * f", 3 * pi),
        ("const angle[2] a = 1;", "a", pi / 2),
        ("const angle[2] a = pi / 4;", "a", 0),
        ("const angle[2] a = 3 * pi / 4;", "a", pi),
        ("const int n = 3; const angle[n] a = 6.2;", "a", 0),
        (FOUR_BITS, "b - a", 5 * pi / 4),
        (FOUR_BITS, "-b", 15 * pi / 8),
        (FOUR_BITS, "a / 2", 3 * pi / 8),
        (FOUR_BITS, "3 * a", 5 * pi / 8),
        (FOUR_BITS, "a << 2", 3 * pi / 2),
        (FOUR_BITS, "a / b", 7),
        ("", "angle[3](7)", pi / 4),
        ("", "float(1) / 2 + int(2.9)", 2.5),
        ("for angle a in {-pi}", "a", pi),
        ("for float a in {1}", "a / 4", 0.25),
    ],
)
def test_the_value_of_a_constant(declarations, expression, expected):
    [step] = read(f"{HEAD3}qubit[2] q; {declarations} crz({expression}) q[0], q[1];").data
    assert step.params == [pytest.approx(expected, abs=1e-12)]


def test_an_integer_may_be_added_to_a_gates_argument():
    [step] = read(HEAD3 + "gate g(a) t { rz(1 - a) t; } qubit q; g(0.25) q;").data
    assert step.params == [0.75]


@pytest.mark.parametrize(
    ("statements", "wires"),
    [
        ("h q[-2:-1];", [2, 3]),
        ("h q[3:-1:0];", [3, 2, 1, 0]),
        ("h q[1:];", [1, 2, 3]),
        ("h q[2:1];", []),
        ("let a = q[2]; h a;", [2]),
        ("let a = q[{3, 1}] ++ r; h a[1:];", [1, 4, 5]),
        ("let a = w ++ q[1]; h a[0]; h a[1];", [6, 1]),
        ("for int i in [0:2] { let a = q[i:i + 1]; h a[1]; }", [1, 2, 3]),
        ("for int i in [0:1] { let a = r[i:i] ++ q[i:i]; let b = a[1:-1:0]; h b; }", [0, 4, 1, 5]),
        ("for int i in [0:1] { let q = q[2:3]; h q[i]; } h q[0];", [2, 3, 0]),
        ("let a = r; for int i in [0:1] { { let a = q; h a[i]; } h a[i]; }", [0, 4, 1, 5]),
    ],
)
def test_the_qubits_of_an_operand(statements, wires):
    circuit = read(f"{HEAD3}qubit[4] q; qubit[2] r; qubit w; {statements}")
    assert [circuit.find_bit(step.qubits[0]).index for step in circuit.data] == wires


def test_an_alias_in_a_loop_or_branch_adds_no_register():
    circuit = read(
        HEAD3
        + """qubit[2] q; bit[2] c;
        for int i in [0:1] { let b = c[1 - i]; b = measure q[i]; if (b == 1) { let a = q; x a; } }
        for int i in [1:9] { let a = q[1:1]; h a; }"""
    )
    assert [register.name for register in circuit.qregs + circuit.cregs] == ["q", "c"]
    first, branch, second, _, loop = circuit.data
    assert [first.clbits[0], second.clbits[0]] == circuit.clbits[::-1]
    assert branch.operation.condition == (circuit.clbits[1], True)
    assert loop.qubits == (circuit.qubits[1],)


def test_a_break_in_an_inner_loop_leaves_the_outer_one_to_unroll():
    text = "qubit[2] q; bit c; for int i in [0:1] { while (c) { h q[i]; break; } }"
    assert [step.name for step in read(HEAD3 + text).data] == ["while_loop"] * 2


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("const uint[2] n = 4;", "4 does not fit in the type uint[2]"),
        ("const uint n = -1;", "does not fit"),
        ("const int n = 1; const int n = 2;", "'n' already names"),
        ("const bool b = true;", "'b' must be set to a number"),
        ("for int i in [0:1] { let a = q[i]; } h a;", "'a' is not a qubit"),
        ("for int i in [0:2] h q[i];", "index 2 is out of range"),
        ("for int i in [0:1] { bit b; h q[i]; }", "outside loops"),
        ("for int i in [0:3] { rz(i / 2) q; if (c) break; }", "integer division"),
        ("for int i in [0:1] { h q[i]; if (c) break; }", "must be a constant integer"),
        ("h q[0, 1];", "one index"),
        ("h q[0][0];", "only a register can be indexed"),
        ("cx q[0], q[0];", "named twice"),
        ("ctrl @ x q[0];", "'x' takes 2 qubits here, not 1"),
        ("ms(1, 2) q[0], q[1];", "'ms' takes 3 angles"),
        ("gate g a { } gate g a { }", "'g' is defined twice"),
        ("gate g(a, b) w { rz(a * b) w; }", "product of two angles"),
        ("gate g(a) w { rz(sin(a)) w; }", "functions of constants"),
        ("float x = 0.5;", "use 'const'"),
        ("c = 1;", "assignments"),
        ("measure q;", "needs a bit"),
        ("switch (1) { default { } }", "'switch'"),
        ("#pragma braket verbatim", "forbids compiling"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "noise"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "unitary pragma"),
    ],
)
def test_a_refusal_has_the_line_and_the_cause(statement, words):
    error = refusal(f"{HEAD3}qubit[2] q; bit c;\nh q[0];\n{statement}\nh q[1];\n")
    assert error.line == 5
    assert words in error.reason


def test_a_constant_condition_picks_its_branch():
    text = """qubit[4] q;
        for int i in [0:3] if (i % 2 == 0 && !(i > 1) || i == 3) x q[i]; else h q[i];"""
    assert [step.name for step in read(HEAD3 + text).data] == ["x", "h", "h", "x"]


def test_a_qubit_named_twice_in_a_branch_has_its_own_line():
    assert refusal(HEAD3 + "qubit[2] q; bit c;\nif (c) {\ncx q[1], q[-1];\n}").line == 5
