"""The coupling map that `--coupling` names."""

import os
import re
from pathlib import Path

from qiskit.transpiler import CouplingMap

from qiskit_gpn.cli.edges import edges_in
from qiskit_gpn.cli.job import UsageError
from qiskit_gpn.files.disk import read_bytes
from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.text import decode

MAX_DEVICE_QUBITS = 5_000
_SHAPES = "line:N, ring:N, grid:ROWSxCOLUMNS, heavy-hex:DISTANCE"


def coupling_named(name: str) -> CouplingMap:
    """Every coupler works in both directions."""
    shape = re.fullmatch(r"([a-z-]+):(\d{1,18})(?:x(\d{1,18}))?", name.lower().replace("_", "-"))
    try:
        if os.path.exists(name):
            return _from_edges(edges_in(decode(read_bytes(Path(name)))))
        if shape is not None:
            return _shape(shape[1], [int(size) for size in shape.groups()[1:] if size])
        raise FileError(f"no such file, and not one of {_SHAPES}")
    except FileError as error:
        where = name if error.line is None else f"{name}:{error.line}"
        raise UsageError(f"--coupling {where}: {error.reason}") from error


def _shape(kind: str, sizes: list[int]) -> CouplingMap:
    match kind, sizes:
        case "line", [qubits]:
            _check_size(qubits, 2)
            return CouplingMap.from_line(qubits)
        case "ring", [qubits]:
            _check_size(qubits, 3)
            return CouplingMap.from_ring(qubits)
        case "grid", [rows, columns]:
            _check_size(rows * columns, 2)
            return CouplingMap.from_grid(rows, columns)
        case "heavy-hex", [distance]:
            if distance < 3 or distance % 2 == 0:
                raise FileError(
                    "the distance must be odd and 3 or more: 3, 5, 7 give 19, 57, 115 qubits"
                )
            _check_size((5 * distance**2 - 2 * distance - 1) // 2, 2)
            return CouplingMap.from_heavy_hex(distance)
    raise FileError(f"not one of {_SHAPES}")


def _check_size(qubits: int, least: int) -> None:
    if not least <= qubits <= MAX_DEVICE_QUBITS:
        raise FileError(f"a device needs {least} to {MAX_DEVICE_QUBITS:,} qubits, not {qubits:,}")


def _from_edges(edges: list[tuple[int, int]]) -> CouplingMap:
    if not edges:
        raise FileError("holds no edges")
    _check_size(max(map(max, edges)) + 1, 2)
    return CouplingMap(sorted({*edges, *((v, u) for u, v in edges)}))
