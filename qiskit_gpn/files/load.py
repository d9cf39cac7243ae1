"""Read circuits in whichever format the content shows."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qiskit import QuantumCircuit
from qiskit.circuit import Qubit

from qiskit_gpn.files.errors import FileError, as_file_error, in_circuit
from qiskit_gpn.files.locate import with_line_numbers
from qiskit_gpn.files.own_gates import open_own_gates
from qiskit_gpn.files.placement import StoredLayout, placement_of, without_layout
from qiskit_gpn.files.qasm2.reader import read_qasm2
from qiskit_gpn.files.qpy import MAGIC, check_size, read_qpy, unzipped
from qiskit_gpn.files.registers import plain_qregs
from qiskit_gpn.files.remarks import read_phase, read_placement
from qiskit_gpn.files.source import code_of, version_of
from qiskit_gpn.files.text import decode

_SIGNS_OF_OPENQASM = re.compile(r"OPENQASM|\b(qreg\s|qubit\s*(\[|\w+\s*;)|include\s*[\"'])|\$\d")
_NOT_A_CIRCUIT = (
    "holds no circuit: it is neither OpenQASM nor QPY. For a graph or an optimization model, "
    "build the circuit in Python with qiskit_gpn.qaoa_circuit"
)


@dataclass(frozen=True)
class Loaded:
    """The circuit has no layout and no gates of its own; `placement` is the layout it came with."""

    circuit: QuantumCircuit
    format: str
    placement: StoredLayout | None
    notes: tuple[str, ...] = ()
    included: tuple[Path, ...] = ()


def load_all(data: bytes, path: Path) -> list[Loaded]:
    """`data` is the content of `path`, beside which included files are looked for."""
    with as_file_error():
        data = unzipped(data)
        if not data.startswith(MAGIC):
            return [_load_text(decode(data), path)]
        circuits = read_qpy(data)
    loaded = []
    for index, circuit in enumerate(circuits):
        with in_circuit(index, len(circuits)), as_file_error():
            loaded.append(_not_empty(_load_qpy(circuit)))
    return loaded


def load(data: bytes, path: Path) -> Loaded:
    """The circuit of a file that must hold just one."""
    first, *others = load_all(data, path)
    if others:
        raise FileError(f"holds {1 + len(others)} circuits, where one is expected")
    return first


def _not_empty(loaded: Loaded) -> Loaded:
    if not loaded.circuit.num_qubits:
        raise FileError("holds no circuit: it declares no qubits")
    return loaded


def _load_text(text: str, path: Path) -> Loaded:
    try:
        return _not_empty(_load_qasm(text, path))
    except FileError as error:
        if _SIGNS_OF_OPENQASM.search(text):
            raise
        raise FileError(_NOT_A_CIRCUIT) from error


def _load_qpy(circuit: QuantumCircuit) -> Loaded:
    check_size(circuit)
    return Loaded(open_own_gates(without_layout(circuit)), "qpy", placement_of(circuit))


def _load_qasm(text: str, path: Path) -> Loaded:
    code, included = code_of(text, path)
    version = version_of(code)
    circuit, notes = with_line_numbers(partial(_read_qasm, version), code)
    placement = read_placement(text, circuit.num_qubits)
    if placement is None and re.search(r"\$\d", code):
        wires = range(circuit.num_qubits)
        placement = StoredLayout.padded(wires, wires, len(wires))
    if placement is not None:
        circuit.add_bits([Qubit() for _ in placement.start[circuit.num_qubits :]])
        if not circuit.qregs:
            circuit.add_register(*plain_qregs(circuit))
    circuit.name = path.stem.encode(errors="replace").decode()
    circuit.global_phase += read_phase(text)
    return Loaded(circuit, f"qasm{version}", placement, tuple(notes), tuple(included))


def _read_qasm(version: int, code: str) -> tuple[QuantumCircuit, list[str]]:
    if version == 2:
        circuit, notes = read_qasm2(code)
    else:
        from qiskit_gpn.files.qasm3.reader import read_qasm3  # Its parser is slow to import.

        circuit, notes = read_qasm3(code)
    return open_own_gates(without_layout(circuit)), notes
