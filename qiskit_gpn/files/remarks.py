"""Comments that carry what OpenQASM cannot: a layout and, in version 2, the global phase."""

import re

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.limits import check_bits
from qiskit_gpn.files.placement import StoredLayout
from qiskit_gpn.files.text import line_at

_PREFIX = "// qiskit-gpn "
_WIRES = r"\[(\d{1,9}(?:, \d{1,9})*)\]"
_LAYOUT = re.compile(rf"{_PREFIX}initial layout: {_WIRES}\s*{_PREFIX}final layout: {_WIRES}")
_PHASE = re.compile(rf"{_PREFIX}global phase: (-?\d+(?:\.\d+)?(?:e-?\d+)?)")


def layout_remarks(placement: StoredLayout | None) -> list[str]:
    if placement is None or placement.is_identity:
        return []
    return [
        "// Qubit permutation: entry i is the wire on which the original's qubit i starts or ends.",
        f"{_PREFIX}initial layout: {list(placement.start[: placement.used])}",
        f"{_PREFIX}final layout: {list(placement.end[: placement.used])}",
    ]


def phase_remark(phase: float) -> str:
    return f"{_PREFIX}global phase: {phase!r}"


def read_placement(text: str, width: int) -> StoredLayout | None:
    """It may be wider than `width`: a file of physical qubits does not declare idle ones."""
    found = _LAYOUT.search(text)
    if found is None:
        return None
    line = line_at(text, found.start())
    start, end = ([int(wire) for wire in wires.split(",")] for wires in found.groups())
    if not len(start) == len(set(start)) == len(end) == len(set(end)):
        raise FileError("the layout in this comment is not a permutation; delete it", line)
    width = max(width, max(start + end) + 1)
    check_bits(width, "qubits", line)
    return StoredLayout.padded(start, end, width)


def read_phase(text: str) -> float:
    found = _PHASE.search(text)
    return 0.0 if found is None else float(found[1])
