"""What kind of circuit this is, so that only the methods that suit it spend their budget."""

import math
from collections import Counter
from collections.abc import Container
from enum import Enum, auto

from qiskit.circuit import Qubit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.blocks.finder import linked_groups, read_pieces
from qiskit_gpn.circuit.blocks.pieces import Piece
from qiskit_gpn.circuit.blocks.polynomial import extract
from qiskit_gpn.circuit.frames import TOLERANCE
from qiskit_gpn.circuit.listing import Listing

_CLIFFORDS = frozenset({"h", "s", "sdg", "sx", "sxdg", "x", "y", "z", "id", "cx", "cz", "swap"})
_WIDE = 22


class Shape(Enum):
    OPAQUE = auto()
    """No gate on several qubits is one that a block can hold."""
    GRAPHS = auto()
    """Layers of two-body terms, with one-qubit gates or other operations between them."""
    TERMS = auto()
    """The same with longer terms."""
    ORDERED = auto()
    """Rotations that fall into no such layers, as in the QFT, arithmetic or an XY mixer."""
    CLIFFORD = auto()
    """A wide and deep Clifford circuit. Its masks are dense, and no router of ours gains on it."""


def shape_of(dag: DAGCircuit, sealed: Container[str]) -> Shape:
    """The most general shape among the circuit and its bodies."""
    if _is_plain_qaoa(dag):
        return Shape.GRAPHS
    top = Listing(dag, sealed)
    names = Counter(
        op.source.name for op in top.ops if op.source.name not in ("measure", "barrier")
    )
    qubits = len({qubit for op in top.ops for qubit in op.qubits})
    if names.keys() <= _CLIFFORDS and qubits >= _WIDE and names["h"] > 3 * qubits:
        return Shape.CLIFFORD
    shapes: list[Shape] = []
    for listing, _ in top.with_bodies():
        pieces = read_pieces(listing)
        shapes += map(_shape_of_block, linked_groups(pieces))
        for piece in pieces:
            piece.unwire()
    return max(shapes, key=lambda shape: shape.value, default=Shape.OPAQUE)


def _is_plain_qaoa(dag: DAGCircuit) -> bool:
    """The commonest case, without reading any frame: each Rzz has its qubits in the same layer."""
    names = dag.count_ops().keys()
    if "rzz" not in names or not names <= {"h", "rzz", "rz", "rx", "measure", "barrier"}:
        return False
    layer: dict[Qubit, int] = {}
    for node in dag.topological_op_nodes():
        if node.name == "rzz":
            first, second = node.qargs
            if layer.setdefault(first, 0) != layer.setdefault(second, 0):
                return False
        elif node.name in ("h", "rx") and node.qargs[0] in layer:
            if node.name == "h" or not (
                node.is_parameterized() or abs(math.cos(node.params[0])) > TOLERANCE
            ):
                return False
            layer[node.qargs[0]] += 1
    return True


def _shape_of_block(pieces: list[Piece]) -> Shape:
    inside, sides = set(pieces), [side for piece in pieces for side in piece.sides]
    if any(side.link and side.previous and side.previous.piece not in inside for side in sides):
        return Shape.ORDERED
    if any(piece.sides[0].link is None and piece.crossed() for piece in pieces):
        return Shape.ORDERED
    if all(piece.target is None for piece in pieces):
        return Shape.GRAPHS if len(sides) == 2 * len(pieces) else Shape.TERMS
    polynomial = extract(pieces, sorted({side.wire for side in sides}))
    if polynomial is None or not polynomial.keeps_wires:
        return Shape.ORDERED
    return Shape.GRAPHS if all(len(term) < 3 for term in polynomial.angles) else Shape.TERMS
