"""What kind of circuit this is, so that only the methods that suit it spend their budget."""

from collections import Counter
from enum import IntEnum, auto

from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.pieces import Piece
from qiskit_gpn.circuit.listing import Listing

_CLIFFORDS = frozenset({"h", "s", "sdg", "sx", "sxdg", "x", "y", "z", "id", "cx", "cz", "swap"})
_MOST_CLIFFORD_QUBITS, _LAYERS_OF_H = 21, 3
"""Past both, the search for rotations was slow on random Clifford circuits, and gained nothing."""

_REWRITTEN_SHARE = 0.02  # Earlier passes merge a few Clifford gates into others, such as matrices.


class Shape(IntEnum):
    """A circuit has the last of these that any of its blocks has."""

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


def is_wide_clifford(listing: Listing) -> bool:
    names = Counter(op.source.name for op in listing.ops)
    others = sum(names[name] for name in names.keys() - _CLIFFORDS - {"measure", "barrier"})
    if others > _REWRITTEN_SHARE * names.total():
        return False
    qubits = len({qubit for op in listing.ops for qubit in op.qubits})
    return qubits > _MOST_CLIFFORD_QUBITS and names["h"] > _LAYERS_OF_H * qubits


def is_interleaved(pieces: list[Piece]) -> bool:
    """Whether a block was cut because it runs around another, or follows a crossed rotation."""
    inside, sides = set(pieces), (side for piece in pieces for side in piece.sides)
    if any(side.link and side.previous and side.previous.piece not in inside for side in sides):
        return True
    return any(piece.sides[0].link is None and piece.crossed() for piece in pieces)


def shape_of(block: Block) -> Shape:
    polynomial = block.polynomial
    if polynomial is None or not polynomial.keeps_wires:
        return Shape.ORDERED
    return Shape.GRAPHS if all(len(term) < 3 for term in polynomial.angles) else Shape.TERMS
