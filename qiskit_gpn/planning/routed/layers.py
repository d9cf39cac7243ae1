"""A circuit as layers of blocks that can be routed together, and what lies between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from qiskit_gpn.circuit.blocks.finder import Block, find_blocks
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.states import starting_from_plus
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.routed.program import Program, may_need_routing, wires_of, with_spans

_LEAST_SHARE = 0.125
"""With fewer two-body terms than this for each two-qubit gate, Qiskit's router does better."""


_MOST_FANS = 8


@dataclass(eq=False)
class Layer:
    """Blocks on separate qubits. With `from_plus`, their frames put every qubit in |+>."""

    blocks: dict[Block, PhasePolynomial] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    from_plus: bool = False


def split_into_layers(listing: Listing, *, from_zero: bool) -> Program[Layer]:
    program = Program.of(listing, _layers_and_ops, from_zero)
    edges = sum(len(layer.edges) for layer, _ in program.sections())
    gates = sum(len(op.qubits) > 1 for body, _ in listing.with_bodies() for op in body.ops)
    if edges < max(3, _LEAST_SHARE * gates):
        raise NotApplicable("the circuit has too few two-body terms to route it by them")
    fans = sum(_is_fan(layer.edges) for layer, _ in program.sections())
    if fans > max(_MOST_FANS, len(program.sections()) / 2):
        raise NotApplicable("the layers are the fans of a QFT, which is better routed whole")
    return program


def _is_fan(edges: list[Edge]) -> bool:
    return bool(set(edges[0]).intersection(*edges))


def _layers_and_ops(listing: Listing, from_zero: bool) -> list[Op | Layer]:
    blocks = [part for block in find_blocks(listing) for part in _routable(block)]
    # A lone pair among a larger block's qubits, as in an XY mixer, must not make a layer.
    crowded = {qubit for block in blocks if len(block.qubits) > 2 for qubit in block.qubits}
    blocks = [b for b in blocks if len(b.qubits) > 2 or crowded.isdisjoint(b.qubits)]
    items, final = with_spans(listing, blocks)
    stack = _stack(listing, items)
    first = stack[0][1]
    free = starting_from_plus(listing, list(first.blocks)) if from_zero else {}
    if free and len(free) == len(first.blocks):
        first.blocks, first.from_plus = {block: free[block] for block in first.blocks}, True
    found: list[Op | Layer] = []
    for lead, layer in stack:
        found += [*lead, layer] if layer.blocks else lead
    return [*found, *final]


def searches_needed(program: Program[Layer]) -> int:
    """A layer can run the last one backwards if it has its graph and no qubit moved between."""
    searches, last = 0, None
    for item, qubits in program.walk():
        if isinstance(item, Op):
            last = None if may_need_routing(item) else last
            continue
        edges = relabelled(item.edges, qubits)
        searches += edges != last
        last = None if item.from_plus else edges  # A layer from |+> has no way back.
    return searches


def relabelled(edges: Iterable[Edge], place: Sequence[int]) -> frozenset[Edge]:
    return frozenset((min(place[u], place[v]), max(place[u], place[v])) for u, v in edges)


def _routable(block: Block) -> list[Block]:
    whole = block.polynomial is not None and block.polynomial.keeps_wires
    return [part for part in ([block] if whole else block.parts) if _edges(part)]


def _edges(block: Block) -> list[Edge]:
    terms = block.polynomial.terms if block.polynomial else []
    return [(block.qubits[min(term)], block.qubits[max(term)]) for term in terms if len(term) == 2]


def _stack(listing: Listing, items: list[Op | Block]) -> list[tuple[list[Op], Layer]]:
    """Each layer after its operations, with every item as early as it can be. The last is empty."""
    stack = [(list[Op](), Layer())]
    earliest: dict[int, int] = {}
    for item in items:
        wires = wires_of(listing, item)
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
