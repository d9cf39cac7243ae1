"""Gates that files use without defining them, although `stdgates.inc` lacks them."""

from functools import cache

from openqasm3 import ast

from qiskit_gpn.files.qasm3.parser import parse

STDGATES = {
    *("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "id", "rx", "ry", "rz", "p", "phase"),
    *("u1", "u2", "u3", "cx", "CX", "cy", "cz", "ch", "cp", "cphase", "crx", "cry", "crz", "cu"),
    *("swap", "ccx", "cswap"),
}
OLDER_GATES = {
    "u": "(t, f, l) a { U(t, f, l) a; }",
    "sxdg": " a { h a; sdg a; h a; }",
    "cu1": "(l) a, b { cp(l) a, b; }",
    "cu3": "(t, f, l) a, b { cu(t, f, l, 0) a, b; }",
    "csx": " a, b { h b; cp(pi/2) a, b; h b; }",
    "rzz": "(t) a, b { cx a, b; rz(t) b; cx a, b; }",
    "rzx": "(t) a, b { h b; cx a, b; rz(t) b; cx a, b; h b; }",
    "rxx": "(t) a, b { cx a, b; rx(t) a; cx a, b; }",
    "ryy": "(t) a, b { cy a, b; ry(t) a; cy a, b; }",
    "ecr": " a, b { s a; sx b; cx a, b; x a; gphase(-pi/4); }",
}


@cache
def definition_of(name: str) -> ast.Statement:
    return parse(f"gate {name}{OLDER_GATES[name]}")[0]
