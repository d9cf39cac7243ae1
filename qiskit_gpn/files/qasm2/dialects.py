"""The gates that PennyLane and Quantinuum add to OpenQASM 2."""

import math
import re
from collections.abc import Set

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import Gate
from qiskit.circuit.library import RGate, RZGate, RZZGate

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.source import line_ends
from qiskit_gpn.files.text import line_at

_QUANTINUUM = re.compile(r'\binclude\s*"hqslib1(_dev)?\.inc"')
# The parser takes no name that begins with a capital, so Quantinuum's get this in front.
_PREFIX = "hqslib1__"
_REFUSED = {
    r"\bRxxyyzz_zphase\b": "hqslib1.inc gives 'Rxxyyzz_zphase' no definition to compile",
    r"(?<![=!<>])=(?!=)": "assignments to classical bits are not supported",
}
_OPERAND = r"\w+(?:\s*\[\s*\d+\s*\])?"
_PHASE_CALL = re.compile(rf"(\bgphase\s*\([^;{{}}]*\))(\s*{_OPERAND}(?:\s*,\s*{_OPERAND})*\s*);")


def _global_phase(angle: float) -> Gate:
    """PennyLane's is exp(-iφ), unlike the `gphase` of OpenQASM 3."""
    gate = Gate("gphase", 0, [angle])
    gate.definition = QuantumCircuit(global_phase=-angle)
    return gate


def _xxyyzz(*angles: float) -> Gate:
    gate = Gate("Rxxyyzz", 2, list(angles))
    body = QuantumCircuit(2)
    for rotate, angle in zip((body.rxx, body.ryy, body.rzz), angles, strict=True):
        rotate(angle, 0, 1)
    gate.definition = body
    return gate


DIALECT_GATES = [
    qasm2.CustomInstruction("gphase", 1, 0, _global_phase),
    qasm2.CustomInstruction(f"{_PREFIX}Rz", 1, 1, RZGate),
    qasm2.CustomInstruction(f"{_PREFIX}U1q", 2, 1, RGate),
    qasm2.CustomInstruction(f"{_PREFIX}ZZ", 0, 2, lambda: RZZGate(math.pi / 2)),
    qasm2.CustomInstruction(f"{_PREFIX}RZZ", 1, 2, RZZGate),
    qasm2.CustomInstruction(f"{_PREFIX}Rxxyyzz", 3, 2, _xxyyzz),
]


def with_plain_calls(code: str) -> str:
    """The code with the calls of `DIALECT_GATES` in the form that the parser takes."""
    if "gphase" in code and not re.search(r"\b(gate|opaque)\s+gphase\b", code):
        code = _PHASE_CALL.sub(lambda call: f"{call[1]};{line_ends(call[2])}", code)
    if not _QUANTINUUM.search(code):
        return code
    for pattern, reason in _REFUSED.items():
        if found := re.search(pattern, code):
            raise FileError(reason, line_at(code, found.start()))
    return re.sub(r"\b(?=(?:Rz|U1q|ZZ|RZZ|Rxxyyzz)\b)", _PREFIX, code)


def as_in_the_file(message: str) -> str:
    return message.replace(_PREFIX, "")


def dialect_notes(code: str, borrowed: Set[str]) -> list[str]:
    """`borrowed` are the gates that the file uses without defining them."""
    return [
        f"'{name}' was read as Qiskit's gate, from which the definition in hqslib1.inc differs"
        for name in ("cu3", "c3sqrtx")
        if name in borrowed and _QUANTINUUM.search(code)
    ]
