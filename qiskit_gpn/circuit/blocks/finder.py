"""Group pieces into maximal blocks, wire by wire."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import rustworkx as rx

from qiskit_gpn.circuit.blocks.gadgets import fuse_gadgets
from qiskit_gpn.circuit.blocks.pieces import Piece, cut_into_pieces
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial, extract
from qiskit_gpn.circuit.blocks.roles import assign_roles
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.gf2 import Term


@dataclass(eq=False, repr=False)
class Block:
    """Operations that can be taken out together, and what they do.

    Attributes:
        qubits: The qubit of each of the polynomial's variables, in ascending order.
        gates: How often each (name, CX count) of a gate on several qubits occurs.
        polynomial: None if its terms are too long to track.
        parts: Unless the wires end as they began, the blocks between this one's lone CX gates.
    """

    ops: list[Op]
    qubits: list[int]
    gates: Counter[tuple[str, int]]
    polynomial: PhasePolynomial | None
    parts: list["Block"] = field(default_factory=list)

    @cached_property
    def variables(self) -> dict[int, int]:
        return {qubit: i for i, qubit in enumerate(self.qubits)}

    def term(self, qubits: Iterable[int]) -> Term:
        return frozenset([self.variables[qubit] for qubit in qubits])


class Span(Protocol):
    """Operations that can be taken out of a circuit together: a block or a stretch."""

    ops: list[Op]
    qubits: list[int]
    gates: Counter[tuple[str, int]]

    def __hash__(self) -> int: ...


def read_pieces(listing: Listing) -> list[Piece]:
    """The pieces in time order, with gadgets fused and each entangler's reading chosen."""
    pieces = fuse_gadgets(cut_into_pieces(listing))
    assign_roles(pieces)
    return pieces


def linked_groups(pieces: list[Piece]) -> list[list[Piece]]:
    """The pieces of each block."""
    for piece in pieces:
        for side in piece.sides:
            side.link = side.find_link()
    return [group for group in _group(pieces) if not group[0].opaque]


def ops_of(pieces: list[Piece]) -> tuple[list[Op], list[int]]:
    """The operations of these pieces and between them, and their qubits in ascending order."""
    ops: list[Op] = []
    qubits: set[int] = set()
    for piece in pieces:
        for side in piece.sides:
            ops += side.run.ops if side.wire in qubits else ()
            qubits.add(side.wire)
        ops += piece.ops
    return ops, sorted(qubits)


def block_of(pieces: list[Piece]) -> Block:
    ops, qubits = ops_of(pieces)
    gates = Counter(gate for piece in pieces for gate in piece.gates)
    block = Block(ops, qubits, gates, extract(pieces, qubits))
    if len(pieces) > 1 and (block.polynomial is None or not block.polynomial.keeps_wires):
        block.parts = _parts(pieces)
    return block


def _parts(pieces: list[Piece]) -> list[Block]:
    for piece in pieces:
        if piece.target is not None:
            for side in piece.sides:
                side.link = None
                if side.following is not None:
                    side.following.link = None
    return [block_of(group) for group in _group(pieces) if group[0].target is None]


def _group(pieces: list[Piece]) -> list[list[Piece]]:
    """Linked pieces go together, except where a group would have to run around another."""
    number = {piece: i for i, piece in enumerate(pieces)}
    arcs = [
        (number[side.previous.piece], i, side.link is not None)
        for i, piece in enumerate(pieces)
        for side in piece.sides
        if side.previous is not None and side.previous.piece in number
    ]
    level = _levels(len(pieces), arcs)
    graph: rx.PyGraph = rx.PyGraph()
    graph.add_nodes_from(pieces)
    graph.add_edges_from_no_data([(i, j) for i, j, link in arcs if link and level[i] == level[j]])
    groups = sorted(sorted(group) for group in rx.connected_components(graph))
    return [[pieces[i] for i in group] for group in groups]


def _levels(count: int, arcs: list[tuple[int, int, bool]]) -> list[int]:
    """How many broken links lie before each piece, within its strongly connected component.

    Such a component is a set of linked groups that all wait for each other. Counting from the
    start of the circuit would cut a layer whose wires have different pasts.
    """
    graph: rx.PyDiGraph = rx.PyDiGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from_no_data([(i, j) for i, j, _ in arcs])
    graph.add_edges_from_no_data([(j, i) for i, j, link in arcs if link])
    groups = enumerate(rx.strongly_connected_components(graph))
    component = {node: number for number, nodes in groups for node in nodes}
    level = [0] * count
    for i, j, link in arcs:
        if component[i] == component[j]:
            level[j] = max(level[j], level[i] + (not link))
    return level
