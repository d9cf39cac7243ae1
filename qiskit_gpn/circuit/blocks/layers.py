"""A program as layers of blocks that can be routed together, and what lies between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qiskit_gpn.circuit.assembly import in_time_order
from qiskit_gpn.circuit.blocks.finder import Block, Span
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.states import starting_from_plus
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.graph import Edge


@dataclass(eq=False)
class Layer:
    """Blocks on separate qubits. With `from_plus`, their frames put every qubit in |+>."""

    blocks: dict[Block, PhasePolynomial] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    from_plus: bool = False


def layers_and_ops(program: Program, *, longer: bool = False) -> list[Op | Layer]:
    """The whole program in time order, without going into its bodies.

    A block joins a layer if it has two-body terms, if its terms have all cancelled or, with
    `longer`, in any case.
    """
    blocks = [part for block in program.blocks for part in _routable(block, longer)]
    # A lone pair among a larger block's qubits, as in an XY mixer, must not make a layer.
    crowded = {qubit for block in blocks if len(block.qubits) > 2 for qubit in block.qubits}
    blocks = [b for b in blocks if len(b.qubits) > 2 or crowded.isdisjoint(b.qubits)]
    items, final = with_final_measurements(program.listing, blocks)
    stack = _stack(program.listing, items)
    first = stack[0][1]
    free = starting_from_plus(program.listing, list(first.blocks)) if program.from_zero else {}
    if free and len(free) == len(first.blocks):
        first.blocks, first.from_plus = {block: free[block] for block in first.blocks}, True
    found: list[Op | Layer] = []
    for lead, layer in stack:
        found += [*lead, layer] if layer.blocks else lead
    return [*found, *final]


def with_final_measurements(listing: Listing, spans: Sequence[Span]) -> tuple[list[Any], list[Op]]:
    """The operations in time order with each span in place of its own, and the last measurements.

    Those go last, or a later swap through a measured qubit would make them mid-circuit.
    """
    items = in_time_order(listing, {op: span for span in spans for op in span.ops})
    assert items is not None, "spans never wait for each other"
    busy: set[int] = set()
    rest, final = [], []
    for item in reversed(items):
        wires = _wires_of(listing, item)
        is_passive = isinstance(item, Op) and item.source.name in ("measure", "barrier")
        if is_passive and busy.isdisjoint(wires):
            final.append(item)
        else:
            busy.update(wires)
            rest.append(item)
    return rest[::-1], final[::-1]


def _wires_of(listing: Listing, item: Op | Span) -> tuple[int, ...]:
    return listing.wires(item) if isinstance(item, Op) else tuple(item.qubits)


def _routable(block: Block, longer: bool) -> list[Block]:
    if block.polynomial is None or not block.polynomial.keeps_wires:
        return [part for part in block.parts if _edges(part)]
    return [block] if longer or _edges(block) or not block.polynomial.terms else []


def _edges(block: Block) -> list[Edge]:
    terms = block.polynomial.terms if block.polynomial else []
    return [(block.qubits[min(term)], block.qubits[max(term)]) for term in terms if len(term) == 2]


def _stack(listing: Listing, items: list[Op | Block]) -> list[tuple[list[Op], Layer]]:
    """Each layer after its operations, with every item as early as it can be. The last is empty."""
    stack = [(list[Op](), Layer())]
    earliest: dict[int, int] = {}
    for item in items:
        wires = _wires_of(listing, item)
        level = max((earliest.get(wire, 0) for wire in wires), default=0)
        lead, layer = stack[level]
        if isinstance(item, Op):
            lead.append(item)
        else:
            assert item.polynomial is not None
            layer.blocks[item] = item.polynomial
            layer.edges += _edges(item)
            level += 1
            stack += [([], Layer())] if level == len(stack) else []
        earliest.update(dict.fromkeys(wires, level))
    return stack
