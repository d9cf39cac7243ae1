"""Parity Twine (Dreier et al., arXiv:2501.14020) on a comb, cut short where no edge is left.

In each round one vertex runs along the spine and meets every later vertex: for two CX if that is
on the spine, and one if it is on a pendant. Wires are numbered in the order of `Comb.qubits`.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from qiskit_gpn.networks.network import Gate
from qiskit_gpn.orderings.graph import Graph
from qiskit_gpn.routing.combs import Comb
from qiskit_gpn.routing.routed import Draft


def twine_draft(graph: Graph, comb: Comb, start: Sequence[int] | None) -> Draft:
    """The comb has one qubit a vertex. `start`, if given, puts the vertices on those qubits."""
    qubits = comb.qubits
    spine = list(accumulate((len(tooth) for tooth in comb.teeth), initial=0))
    gates = _rounds(spine, 1)
    terms = list(_terms(gates, graph.n))
    if start is None:
        wire_of = dict(zip(_vertex_order(graph), _wire_order(terms), strict=True))
        wires = [wire_of[v] for v in range(graph.n)]
    else:
        wires = [qubits.index(q) for q in start]
    kept = _needed(gates, terms, {frozenset((wires[u], wires[v])) for u, v in graph.edges})
    # Once a vertex has come to rest on a pendant, its tooth decodes cheaply only when it is full.
    resting = [gates[i][1] for i in kept if gates[i][0] not in spine]
    full = min(resting, default=graph.n)
    whole = len(_rounds(spine, full))
    gates = gates[:whole] + [gates[i] for i in kept if i >= whole] + _rehanging(spine, full)
    return Draft(wires, gates + _decoding(gates, graph.n), "twine").moved(qubits)


def _rounds(spine: list[int], lowest: int) -> list[Gate]:
    return [gate for last in range(spine[-1] - 1, lowest - 1, -1) for gate in _round(spine, last)]


def _round(spine: list[int], last: int) -> Iterator[Gate]:
    """Carry wire 0 to wire `last`. A tooth's wires run from one entry of `spine` to the next."""
    for here, following in pairwise(spine):
        if here >= last:
            return
        onward = min(following, last)
        yield from ((here, pendant) for pendant in range(here + 1, onward))
        yield from ((onward, here), (here, onward))


def _terms(gates: list[Gate], n: int) -> Iterator[frozenset[int]]:
    """The term that each gate makes."""
    held = [frozenset([wire]) for wire in range(n)]
    for control, target in gates:
        held[target] ^= held[control]
        yield held[target]


def _wire_order(terms: list[frozenset[int]]) -> list[int]:
    """The starting wires, in the order in which their vertices have met everyone."""
    pairs = dict.fromkeys(term for term in terms if len(term) == 2)
    done = {wire: time for time, term in enumerate(pairs) for wire in term}
    return sorted(done, key=lambda wire: (done[wire], wire))


def _vertex_order(graph: Graph) -> list[int]:
    """Built from the back, so that the pairs which would meet last are not edges."""
    order: list[int] = []
    left = sorted(range(graph.n), key=lambda v: len(graph.neighbours[v]))
    # Bits, the first vertex chosen highest: which of the chosen a vertex is adjacent to.
    clashes = [0] * graph.n
    while left:
        order.append(min(left, key=clashes.__getitem__))
        left.remove(order[-1])
        for v in graph.neighbours[order[-1]]:
            clashes[v] |= 1 << len(left)
    return order[::-1]


def _needed(
    gates: list[Gate], terms: list[frozenset[int]], wanted: set[frozenset[int]]
) -> list[int]:
    """Which gates first make a wanted term, or come before such a gate on a shared wire."""
    first_time = {term: i for i, term in reversed(list(enumerate(terms)))}
    firsts = {first_time[term] for term in wanted}
    busy: set[int] = set()
    kept = []
    for i in reversed(range(len(gates))):
        if i in firsts or not busy.isdisjoint(gates[i]):
            busy.update(gates[i])
            kept.append(i)
    return kept[::-1]


def _rehanging(spine: list[int], full: int) -> list[Gate]:
    """Make the pendants of the full teeth children of their spine wires. The last is a root."""
    return [
        gate
        for here, following in pairwise(spine)
        for pendant in range(here + 1, min(following, spine[-1] - 1))
        for gate in ((pendant, here), (here, pendant))
        if here >= full
    ]


def _decoding(gates: list[Gate], n: int) -> list[Gate]:
    """Leave one vertex on each wire, with at most two CX a wire.

    Each wire holds a vertex or a vertex and its parent, and the wires that hold any one vertex
    are connected. First hang each wire from a neighbour, leaves first; then close from the top.
    """
    held = [frozenset([wire]) for wire in range(n)]
    beside: list[set[int]] = [set() for _ in range(n)]
    for control, target in gates:
        held[target] ^= held[control]
        beside[control].add(target)
        beside[target].add(control)
    order = [wire for wire in range(n) if len(held[wire]) == 1]
    own = {wire: held[wire] for wire in order}
    links, far = [], []
    for wire in order:
        for other in sorted(beside[wire] - own.keys()):
            if shared := held[wire] & held[other]:
                own[other] = held[other] - shared
                order.append(other)
                links.append((wire, other))
                far += [(wire, other)] * (shared != own[wire])
    return far[::-1] + links
