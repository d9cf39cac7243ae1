"""Turn a compiled circuit into the content of a file, losing nothing silently."""

from qiskit import QuantumCircuit

from qiskit_gpn.files.errors import as_file_error
from qiskit_gpn.files.placement import placement_of, without_layout
from qiskit_gpn.files.qasm2.writer import write_qasm2
from qiskit_gpn.files.qasm3.writer import write_qasm3
from qiskit_gpn.files.qpy import write_qpy
from qiskit_gpn.files.registers import register_notes
from qiskit_gpn.files.remarks import layout_remarks


def dump(circuit: QuantumCircuit, format: str, *, on_device: bool) -> tuple[bytes, list[str]]:
    """The content, and notes for the user on what the format could not hold as it was."""
    with as_file_error("cannot write the result: "):
        if format == "qpy":
            return write_qpy(circuit), []
        if format == "qasm2":
            text, notes = write_qasm2(circuit)
        else:
            text, notes = write_qasm3(circuit if on_device else without_layout(circuit))
        notes += register_notes(circuit, text)
        remarks = layout_remarks(placement_of(circuit))
        if remarks:
            notes.append("OpenQASM has no layout: the qubit permutation is recorded in a comment")
        version, rest = text.split("\n", 1)
        return "\n".join([version, *remarks, rest]).encode(), notes
