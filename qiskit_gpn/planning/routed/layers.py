"""A circuit as layers of blocks that can be routed together, and what lies between them."""

from dataclasses import dataclass, field
from itertools import pairwise

from qiskit_gpn.circuit.assembly import in_time_order
from qiskit_gpn.circuit.blocks.finder import Block, find_blocks
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.states import starting_from_plus
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.planning.report import NotApplicable

_LEAST_SHARE = 0.125
"""With fewer two-body terms than this for each two-qubit gate, Qiskit's router does better."""


@dataclass(eq=False)
class Layer:
    """Blocks on separate qubits, after the operations in `lead`.

    With `from_plus`, the polynomials' frames put every qubit in |+>.
    """

    lead: list[Op] = field(default_factory=list)
    blocks: dict[Block, PhasePolynomial] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    from_plus: bool = False


def split_into_layers(listing: Listing, *, from_zero: bool) -> tuple[list[Layer], list[Op]]:
    """The layers and what follows the last."""
    blocks = [part for block in find_blocks(listing) for part in _routable(block)]
    # A lone pair among a larger block's qubits, as in an XY mixer, must not make a layer.
    crowded = {qubit for block in blocks if len(block.qubits) > 2 for qubit in block.qubits}
    blocks = [b for b in blocks if len(b.qubits) > 2 or crowded.isdisjoint(b.qubits)]
    edges = sum(len(_edges(block)) for block in blocks)
    if edges < max(3, _LEAST_SHARE * sum(len(op.qubits) > 1 for op in listing.ops)):
        raise NotApplicable("the circuit has too few two-body terms to route it by them")
    items = in_time_order(listing, {op: block for block in blocks for op in block.ops})
    assert items is not None, "blocks never wait for each other"
    items, final = without_final_measurements(listing, items)
    *layers, last = _stack(listing, items)
    free = starting_from_plus(listing, list(layers[0].blocks)) if from_zero else {}
    if len(free) == len(layers[0].blocks):
        layers[0].blocks, layers[0].from_plus = {b: free[b] for b in layers[0].blocks}, True
    return layers, last.lead + final


def searches_needed(layers: list[Layer]) -> int:
    """A layer can run the last one backwards if it has its graph and no qubit moved between."""
    repeats = sum(
        sorted(last.edges) == sorted(layer.edges) and not any(map(may_need_routing, layer.lead))
        for last, layer in pairwise(layers)
    )
    # A layer from |+> has no way back.
    return len(layers) - repeats + (layers[0].from_plus and repeats > 0)


def may_need_routing(op: Op) -> bool:
    return len(op.qubits) > 1 and not op.source.is_directive()


def _routable(block: Block) -> list[Block]:
    whole = block.polynomial is not None and block.polynomial.keeps_wires
    return [part for part in ([block] if whole else block.parts) if _edges(part)]


def _edges(block: Block) -> list[Edge]:
    terms = block.polynomial.terms if block.polynomial else []
    return [(block.qubits[min(term)], block.qubits[max(term)]) for term in terms if len(term) == 2]


def without_final_measurements(
    listing: Listing, items: list[Op | Block]
) -> tuple[list[Op | Block], list[Op]]:
    """They go last, or a later swap through a measured qubit would make them mid-circuit."""
    busy: set[int] = set()
    rest: list[Op | Block] = []
    final: list[Op] = []
    for item in reversed(items):
        wires = _wires(listing, item)
        is_passive = isinstance(item, Op) and item.source.name in ("measure", "barrier")
        if isinstance(item, Op) and is_passive and busy.isdisjoint(wires):
            final.append(item)
        else:
            busy.update(wires)
            rest.append(item)
    return rest[::-1], final[::-1]


def _stack(listing: Listing, items: list[Op | Block]) -> list[Layer]:
    """Each item goes in the earliest layer that it can. The last layer has no blocks."""
    layers = [Layer()]
    earliest: dict[int, int] = {}
    for item in items:
        wires = _wires(listing, item)
        level = max((earliest.get(wire, 0) for wire in wires), default=0)
        if isinstance(item, Op):
            layers[level].lead.append(item)
        else:
            assert item.polynomial is not None
            layers[level].blocks[item] = item.polynomial
            layers[level].edges += _edges(item)
            level += 1
            layers += [Layer()] if level == len(layers) else []
        earliest.update(dict.fromkeys(wires, level))
    return layers


def _wires(listing: Listing, item: Op | Block) -> tuple[int, ...]:
    return listing.wires(item) if isinstance(item, Op) else tuple(item.qubits)
