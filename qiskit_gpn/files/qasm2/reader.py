"""Read OpenQASM 2, in the dialects of every Qiskit release."""

import dataclasses
import re

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import IGate

from qiskit_gpn.files.errors import FileError, describe
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.qasm2.outline import Outline, outline_of
from qiskit_gpn.files.source import line_ends

_LIBRARY = {
    **{
        name: qasm2.CustomInstruction(name, len(gate.params), gate.num_qubits, gate.base_class)
        for name, gate in STANDARD_GATES.items()
        if gate.num_qubits
    },
    **{gate.name: gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS},
    # Qiskit's u0(n) builds n identity gates, however large n is.
    "u0": qasm2.CustomInstruction("u0", 1, 1, lambda _: IGate()),
}


def read_qasm2(code: str) -> QuantumCircuit:
    """A name means the library's gate unless the file gives it a meaning of its own."""
    outline = outline_of(code)
    borrowed = outline.called - outline.gate_sizes.keys() - outline.registers.keys()
    library = [
        dataclasses.replace(gate, builtin=True)
        for name, gate in _LIBRARY.items()
        if name in borrowed
    ]
    _check_angles_given(outline, library)
    code = re.sub(r'\binclude\s*"(qelib1|stdgates)\.inc"\s*;', lambda m: line_ends(m[0]), code)
    try:
        return qasm2.loads(
            code,
            include_path=(),
            custom_instructions=library,
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except qasm2.QASM2ParseError as error:
        message = describe(error)
        found = re.fullmatch(r"<input>:(\d+),\d+: (.*)", message)
        raise (FileError(found[2], int(found[1])) if found else FileError(message)) from error


def _check_angles_given(outline: Outline, library: list[qasm2.CustomInstruction]) -> None:
    """The parser counts a gate's angles only if the call has brackets."""
    takes_angles = outline.take_angles | {gate.name for gate in library if gate.num_params}
    for name, line in outline.called_bare.items():
        if name in takes_angles:
            raise FileError(f"'{name}' takes angles, but got none", line)
