"""Parity Twine (Dreier et al., arXiv:2501.14020), cut short where no edge is left.

In each round one vertex runs from the first wire of a tree to the last that is still active, and
comes to rest there. On the way it meets all the active vertices: for one CX if the wire is next
to its path, and otherwise two. Wires are numbered in the order of `QubitTree.qubits`.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from qiskit_gpn.core.gf2 import Gate, Term, made_terms
from qiskit_gpn.core.graph import Graph, breadth_first
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.routing.combs import QubitTree


def twine_network(
    graph: Graph, tree: QubitTree, start: Sequence[int], order: Sequence[int] = ()
) -> Network:
    """The tree has one qubit a vertex. `start`, unless FREE, puts the vertices on those qubits.

    Otherwise they take their rounds in `order`, if one is given.
    """
    gates = _rounds(tree.parents, 1)
    terms = made_terms(graph.n, gates)[0]
    if start == FREE:
        wire_of = dict(zip(order or _vertex_order(graph), _wire_order(terms), strict=True))
        wires = [wire_of[v] for v in range(graph.n)]
    else:
        wires = [tree.qubits.index(q) for q in start]
    needed = _needed(gates, terms, {frozenset((wires[u], wires[v])) for u, v in graph.edges})
    spine = set(_path(tree.parents, graph.n - 1))
    finish = _finish_comb if spine.issuperset(tree.parents[1:]) else _finish_tree
    gates = finish(tree.parents, gates, needed)
    return Network.by("twine", gates, wires, Build.ENCODED).moved(tree.qubits)


def _rounds(parents: list[int], lowest: int) -> list[Gate]:
    lasts = range(len(parents) - 1, lowest - 1, -1)
    return [gate for last in lasts for gate in _round(parents, last)]


def _round(parents: list[int], last: int) -> Iterator[Gate]:
    for here, onward in pairwise(_path(parents, last)):
        yield from _fan_out(here, [(parents[wire], wire) for wire in range(here + 1, onward)])
        yield from ((onward, here), (here, onward))


def _path(parents: list[int], wire: int) -> list[int]:
    """The wires from the first to this one."""
    path = [wire]
    while path[-1] > 0:
        path.append(parents[path[-1]])
    return path[::-1]


def _fan_out(source: int, links: list[Gate]) -> list[Gate]:
    """Add the source into every other wire of a tree, whose links are given from the top down."""
    return [link for link in reversed(links) if link[0] != source] + links


def _wire_order(terms: list[Term]) -> list[int]:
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


def _needed(gates: list[Gate], terms: list[Term], wanted: set[Term]) -> list[int]:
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


def _finish_tree(parents: list[int], gates: list[Gate], needed: list[int]) -> list[Gate]:
    """Whole rounds, then their decoding: each resting wire holds its vertex and the one before."""
    n, lowest, size = len(parents), len(parents), 0
    while size <= needed[-1]:
        lowest -= 1
        size += len(list(_round(parents, lowest)))
    gates = gates[:size]
    for wire in range(n - 1, lowest, -1):
        down = _path(parents, wire - 1)
        links = list(pairwise([wire, *down[down.index(parents[wire]) :]]))
        gates += _fan_out(wire, links) + _fan_out(wire, links[:-1])
    active = Graph.from_edges(lowest + 1, ((parents[wire], wire) for wire in range(1, lowest + 1)))
    return gates + _fan_out(lowest, [*breadth_first(active.neighbours.__getitem__, lowest)])


def _finish_comb(parents: list[int], gates: list[Gate], needed: list[int]) -> list[Gate]:
    """The needed gates, then their decoding."""
    n, spine = len(parents), set(_path(parents, len(parents) - 1))
    # Vertices at rest on pendants decode cheaply only once their spine wire is at rest too.
    lowest = min((gates[i][1] for i in needed if gates[i][0] not in spine), default=n)
    size = len(_rounds(parents, lowest))
    gates = gates[:size] + [gates[i] for i in needed if i >= size]
    for pendant in range(lowest, n):
        if pendant not in spine:
            gates += [(pendant, parents[pendant]), (parents[pendant], pendant)]
    return gates + _decoding(gates, n)


def _decoding(gates: list[Gate], n: int) -> list[Gate]:
    """Leave one vertex on each wire, with at most two CX a wire.

    Each wire holds a vertex or a vertex and its parent, and the wires that hold any one vertex
    are connected. First hang each wire from a neighbour, leaves first; then close from the top.
    """
    held = made_terms(n, gates)[1]
    beside: list[set[int]] = [set() for _ in range(n)]
    for control, target in gates:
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
