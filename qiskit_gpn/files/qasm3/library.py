"""Gates that files use without defining them: `stdgates.inc`, Qiskit's older ones and Braket's."""

from functools import cache
from typing import Any

from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.qasm3.parser import parse

Signature = tuple[int, int]
"""How many angles and qubits a gate takes."""

STDGATES = {
    *("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "id", "rx", "ry", "rz", "p", "phase"),
    *("u1", "u2", "u3", "cx", "CX", "cy", "cz", "ch", "cp", "cphase", "crx", "cry", "crz", "cu"),
    *("swap", "ccx", "cswap"),
}
_QISKIT_NAMES = {"phase": "p", "cphase": "cp", "CX": "cx", "U": "u"}
_OLDER_GATES = {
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
BRAKET_SYNONYMS = {
    **{"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "phaseshift": "p"},
    **{"cnot": "cx", "ccnot": "ccx", "cv": "csx", "cphaseshift": "cp"},
    **{"xx": "rxx", "yy": "ryy", "zz": "rzz"},
}
_BRAKET_GATES = {
    "gpi": "(f) a { rz(-f) a; x a; rz(f) a; }",
    "gpi2": "(f) a { prx(pi/2, f) a; }",
    "prx": "(t, f) a { U(t, f - pi/2, pi/2 - f) a; }",
    "cphaseshift00": "(f) a, b { gphase(f); p(-f) a; p(-f) b; cp(f) a, b; }",
    "cphaseshift01": "(f) a, b { p(f) b; cp(-f) a, b; }",
    "cphaseshift10": "(f) a, b { p(f) a; cp(-f) a, b; }",
    "iswap": " a, b { s a; s b; h a; cx a, b; cx b, a; h b; }",
    "pswap": "(f) a, b { cx a, b; p(f) b; cx b, a; cx a, b; }",
    "xy": "(t) a, b { rxx(-t/2) a, b; ryy(-t/2) a, b; }",
    "ms": "(f, g, t) a, b { rz(-f) a; rz(-g) b; rxx(t) a, b; rz(f) a; rz(g) b; }",
}
BRAKET_NAMES = {*BRAKET_SYNONYMS, *_BRAKET_GATES}
# Qiskit gets a phase wrong in `inv @ ctrl @ cu`, and 2.0 when it controls a gate that uses `sx`.
UNSAFE_UNDER_CONTROL = {
    "cu": "(t, f, l, g) a, b { p(g) a; ctrl @ U(t, f, l) a, b; }",
    "sx": " a { h a; s a; h a; }",
}
DEFINED_HERE = _OLDER_GATES | _BRAKET_GATES | UNSAFE_UNDER_CONTROL


@cache
def definition_of(name: str) -> Any:
    return parse(f"gate {name}{DEFINED_HERE[name]}")[0]


@cache
def standard_signature(name: str) -> Signature:
    """For `U` and the gates of `stdgates.inc`."""
    gate = STANDARD_GATES[_QISKIT_NAMES.get(name, name)]
    return len(gate.params), gate.num_qubits
