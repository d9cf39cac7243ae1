"""QPY, Qiskit's binary format, plain or gzipped."""

import gzip
import io
import math
import re
import struct
from itertools import pairwise

from qiskit import QuantumCircuit, qpy
from qiskit.circuit import AnnotatedOperation, ControlFlowOp, ForLoopOp, Operation
from qiskit.circuit.library import PauliEvolutionGate

from qiskit_gpn.files import limits
from qiskit_gpn.files.errors import FileError, as_file_error
from qiskit_gpn.files.memory import memory_allowance
from qiskit_gpn.files.own_gates import is_own

MAGIC = b"QISKIT"
# The version of the format and of Qiskit, and a count that is not 0: no name or text looks so.
_HEADER = re.compile(MAGIC + rb"[\x01-\x1f][\x00-\x1f]..\0{5}(?!\0{3})", re.DOTALL)


def unzipped(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    with as_file_error("broken gzip file: "), gzip.open(io.BytesIO(data)) as file:
        data = file.read(limits.MAX_BYTES + 1)
    limits.check_bytes(len(data))
    return data


def read_qpy(data: bytes) -> list[QuantumCircuit]:
    """Every circuit, also where `qpy.dump` was called several times on one file."""
    starts = [0, *(header.start() for header in _HEADER.finditer(data, 1)), len(data)]
    circuits = []
    # Circuits inside gates state sizes too, which only Qiskit's reader can reach.
    with as_file_error("cannot read this QPY file: "), memory_allowance(2**30 + 100 * len(data)):
        for start, end in pairwise(starts):
            _check_header(data[start:end])
            circuits += qpy.load(io.BytesIO(data[start:end]))
    return circuits


def check_size(circuit: QuantumCircuit) -> None:
    limits.check_bits(circuit.num_qubits, "qubits")
    limits.check_bits(circuit.num_clbits, "classical bits")
    _size(circuit, 0)


def write_qpy(circuits: QuantumCircuit | list[QuantumCircuit]) -> bytes:
    file = io.BytesIO()
    qpy.dump(circuits, file)
    return file.getvalue()


def _check_header(data: bytes) -> None:
    """Read the first circuit's counts, as laid out in `qiskit.qpy`'s documentation."""
    if data[10:18] == bytes(8) and data[6] <= qpy.QPY_VERSION:
        raise FileError("holds no circuit")
    if len(data) < 56:
        raise FileError("this QPY file is cut short")
    version, circuits = struct.unpack_from("!6xB3xQ", data)
    if version > qpy.QPY_VERSION:
        raise FileError(f"QPY version {version} needs a newer Qiskit than the one installed")
    start = 18 + (version >= 5) + (version >= 10) + 8 * circuits * (version >= 16)
    if start + 38 > len(data):
        raise FileError("this QPY file is cut short")
    layout = "!10xII12xQ" if version < 2 else "!5xII12xQ"
    qubits, clbits, operations = struct.unpack_from(layout, data, start)
    limits.check_bits(qubits, "qubits")
    limits.check_bits(clbits, "classical bits")
    limits.check_operations(operations)


def _size(circuit: QuantumCircuit, depth: int) -> int:
    """The number of operations once loops and definitions are expanded, within the limits."""
    limits.check_nesting(depth)
    total = 0
    for step in circuit.data:
        total += 1 if step.is_standard_gate() else 1 + _inner_size(step.operation, depth + 1)
        limits.check_operations(total)
    return total


def _inner_size(operation: Operation, depth: int) -> int:
    if isinstance(operation, AnnotatedOperation):
        powers = (abs(getattr(modifier, "power", 1)) for modifier in operation.modifiers)
        return math.ceil(math.prod(powers)) * (1 + _inner_size(operation.base_op, depth))
    if isinstance(operation, ControlFlowOp):
        trips = len(operation.params[0]) if isinstance(operation, ForLoopOp) else 1
        return trips * sum(_size(body, depth) for body in operation.blocks)
    if isinstance(operation, PauliEvolutionGate):
        parts = operation.operator if isinstance(operation.operator, list) else [operation.operator]
        return getattr(operation.synthesis, "reps", 1) * sum(map(len, parts))
    if is_own(operation) and operation.definition is not None:
        return _size(operation.definition, depth)
    return 0
