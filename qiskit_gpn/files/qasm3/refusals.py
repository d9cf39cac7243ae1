"""Say in the language's own terms why a part of an OpenQASM 3 program cannot be read."""

import re

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.own_gates import OWN_MARK
from qiskit_gpn.files.qasm3.library import STDGATES

# By class name, as older parsers lack some of the classes.
_STATEMENTS = {
    "SubroutineDefinition": "subroutines ('def') are not supported; use 'gate'",
    "ExternDeclaration": "'extern' functions are not supported",
    "ExpressionStatement": "an expression or function call as a statement is not supported",
    "ClassicalAssignment": "assignments other than measurements are not supported",
    "SwitchStatement": "'switch' is not supported; use 'if'",
    "EndStatement": "'end' is not supported",
    "QuantumNop": "'nop' is not supported",
    "CalibrationGrammarDeclaration": "pulse calibrations ('defcalgrammar') are not supported",
    "CalibrationDefinition": "pulse calibrations ('defcal') are not supported",
    "CalibrationStatement": "pulse calibrations ('cal') are not supported",
}
_PRAGMAS = {
    "braket verbatim": "Braket's verbatim pragma forbids compiling its box; remove it and the box",
    "braket noise": "Braket's noise pragma is not a gate, and cannot be compiled; remove it",
    "braket unitary": "Braket's unitary pragma is not supported; write the matrix as gates",
}
_IMPORTER = {
    "type error": (
        "Qiskit cannot import this expression, such as a product of two angles or gate arguments"
    ),
    "'FunctionCall' cannot": "only built-in functions of constants are supported",
    "'Cast' cannot": "only casts of constant numbers are supported",
    "'ImaginaryLiteral' cannot": "complex numbers are not supported",
    "measurements must save": "a measurement needs a bit for its result: write c = measure q",
    "register size error": "the measurement's qubits and bits differ in number",
    "unsupported binary operation '^'": "'^' is not supported; a power is written '**'",
    "duplicate": "the same qubit or bit is named twice",
}


def check_supported(node: ast.Statement) -> None:
    if reason := _STATEMENTS.get(type(node).__name__):
        raise FileError(reason)
    if isinstance(node, ast.Box) and node.annotations:
        raise FileError("annotations on a box are not supported")


def pragma_note(pragma: ast.Pragma) -> str:
    """Only a pragma that leaves the circuit as it is can be passed over."""
    kind = " ".join(re.findall(r"\w+", pragma.command)[:2])
    if kind == "braket result":
        return "Braket's result pragmas were left out; add them again, on the result's qubits"
    raise FileError(_PRAGMAS.get(kind, "a pragma may change what the circuit does; remove it"))


def name_taken(name: str) -> FileError:
    owner = "a standard gate" if name in STDGATES else "something else"
    return FileError(f"'{name}' already names {owner}; rename it")


def reworded(message: str, line: int | None) -> FileError:
    """An error of Qiskit's importer, which arose in the statement that begins on `line`."""
    if found := re.fullmatch(r"(\d+),\d+: (.*)", message):
        line, message = int(found[1]), found[2]
    message = re.sub(rf"{OWN_MARK}+'", "'", message)
    if found := re.search(r"'(\w+)' (already inserted|is already defined)", message):
        return FileError(name_taken(found[1]).reason, line)
    reasons = (reason for start, reason in _IMPORTER.items() if message.startswith(start))
    return FileError(next(reasons, message), line)
