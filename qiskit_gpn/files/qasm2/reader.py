"""Read OpenQASM 2, in the dialects of every Qiskit release, PennyLane and Quantinuum."""

import dataclasses
import re

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import IGate

from qiskit_gpn.files.errors import FileError, describe
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.qasm2.conditions import with_stand_ins, without_stand_ins
from qiskit_gpn.files.qasm2.dialects import (
    DIALECT_GATES,
    as_in_the_file,
    dialect_notes,
    with_plain_calls,
)
from qiskit_gpn.files.qasm2.outline import Outline, outline_of
from qiskit_gpn.files.source import without_libraries

_LIBRARY = {
    **{
        name: qasm2.CustomInstruction(name, len(gate.params), gate.num_qubits, gate.base_class)
        for name, gate in STANDARD_GATES.items()
        if gate.num_qubits
    },
    **{gate.name: gate for gate in (*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, *DIALECT_GATES)},
    # Qiskit's u0(n) builds n identity gates, however large n is.
    "u0": qasm2.CustomInstruction("u0", 1, 1, lambda _: IGate()),
}


def read_qasm2(code: str) -> tuple[QuantumCircuit, list[str]]:
    """The circuit, and notes on how the text was understood.

    A name means the library's gate unless the file gives it a meaning of its own.
    """
    code = with_plain_calls(code)
    outline = outline_of(code)
    borrowed = outline.called - outline.gate_sizes.keys() - outline.registers.keys()
    library = [
        dataclasses.replace(gate, builtin=True)
        for name, gate in _LIBRARY.items()
        if name in borrowed
    ]
    _check_angles_given(outline, library)
    notes = dialect_notes(code, borrowed)
    code, stand_ins = with_stand_ins(without_libraries(code))
    return without_stand_ins(_parsed(code, library), stand_ins), notes


def _parsed(code: str, library: list[qasm2.CustomInstruction]) -> QuantumCircuit:
    try:
        return qasm2.loads(
            code,
            include_path=(),
            custom_instructions=library,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except qasm2.QASM2ParseError as error:
        message = as_in_the_file(describe(error))
        found = re.fullmatch(r"<input>:(\d+),\d+: (.*)", message)
        if found is None:
            raise FileError(message) from error
        line = int(found[1])
        raise FileError(
            _naming_the_text(found[2], code.split("\n")[line - 1 : line]), line
        ) from error


def _naming_the_text(reason: str, lines: list[str]) -> str:
    """Two of the parser's errors do not show what it stumbled on."""
    text = "".join(lines)
    if "non-ASCII" in reason and (found := re.search(r"[^\0-\x7f]", text)):
        return f"OpenQASM 2 allows only ASCII outside comments, not '{found[0]}'"
    if "capital" in reason and (found := re.search(r"\b(?!U\b|CX\b|OPENQASM)[A-Z]\w*", text)):
        return f"'{found[0]}' is not known, and a name in OpenQASM 2 must begin in lower case"
    return reason


def _check_angles_given(outline: Outline, library: list[qasm2.CustomInstruction]) -> None:
    """The parser counts a gate's angles only if the call has brackets."""
    takes_angles = outline.take_angles | {gate.name for gate in library if gate.num_params}
    for name, line in outline.called_bare.items():
        if name in takes_angles:
            raise FileError(f"'{as_in_the_file(name)}' takes angles, but got none", line)
