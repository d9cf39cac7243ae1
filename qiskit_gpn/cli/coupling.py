"""The coupling map that `--coupling` names."""

import json
import os
import re
from pathlib import Path

from qiskit.transpiler import CouplingMap

from qiskit_gpn.cli.job import UsageError
from qiskit_gpn.files.disk import read_bytes
from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.text import decode

MAX_DEVICE_QUBITS = 5_000
_SHAPES = "line:N, ring:N, grid:ROWSxCOLUMNS, heavy-hex:DISTANCE"
# A spreadsheet's #N/A or #REF! is a broken edge, not a comment. networkx appends {attributes}.
_REMARK = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*|\{.*\}")
_NUMBER = re.compile(r"\d{1,18}(\.\d*)?(e\+?\d{1,2})?", re.IGNORECASE)


def coupling_named(name: str) -> CouplingMap:
    """Every coupler works in both directions."""
    shape = re.fullmatch(r"([a-z-]+):(\d{1,18})(?:x(\d{1,18}))?", name.lower().replace("_", "-"))
    try:
        if os.path.exists(name):
            return _from_edges(_edges(decode(read_bytes(Path(name)))))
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


def _edges(text: str) -> list[tuple[int, int]]:
    if re.match(r"\s*\[\s*\[", text):
        return _json_edges(text)
    edges: list[tuple[int, int]] = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = re.findall(r'[^\s,;"()\[\]]+', _REMARK.sub("", line))
        values = [float(cell) for cell in cells if _NUMBER.fullmatch(cell)]
        is_heading = not edges and not any(re.match(r"[-\d]", cell) for cell in cells)
        if len(cells) == len(values) == 2 and all(value.is_integer() for value in values):
            edges.append((int(values[0]), int(values[1])))
        elif cells and not is_heading:
            raise FileError("expected two qubit numbers, such as '0 1'", number)
    return edges


def _json_edges(text: str) -> list[tuple[int, int]]:
    try:
        pairs = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError("not valid JSON", getattr(error, "lineno", None)) from error
    for pair in pairs:
        if not isinstance(pair, list) or [type(q) for q in pair] != [int, int] or min(pair) < 0:
            raise FileError("expected a list of pairs of qubit numbers, such as [[0, 1], [1, 2]]")
    return [(u, v) for u, v in pairs]


def _from_edges(edges: list[tuple[int, int]]) -> CouplingMap:
    if not edges:
        raise FileError("holds no edges")
    for u, v in edges:
        if u == v:
            raise FileError(f"qubit {u} is coupled to itself")
    _check_size(max(map(max, edges)) + 1, 2)
    return CouplingMap(sorted({*edges, *((v, u) for u, v in edges)}))
