"""Recognition in linear time at fixed width (Cao et al., section 3.2 and its appendix).

A bag vertex v and its later neighbours in the bag form a *sequence*, with a *gap* after each one.
A gap is *sealed* if it holds a forgotten later neighbour of v; nothing more may enter it. A state
is the order of the bag and the set of sealed gaps. A gap is *good* if it is sealed, the first, the
last, or its ends are adjacent.

States name a vertex by its *slot*, a number that no other vertex in a bag with it has. Bags that
look alike then have equal tables, so each distinct step is worked out once.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.orderings.decomposition import Node

MOST_WIDTH = 7  # A bag has a state for each of its orders, so a wider one is out of reach.
_SLOTS = MOST_WIDTH + 1
_WORK_PER_STATE = 4  # What making one state takes off the budget.

_State = tuple[tuple[int, ...], int]
_Table = dict[_State, tuple[_State, ...]]
"""Each state of a node, with states of its children that lead to it."""
_Adjacency = tuple[int, ...]
"""For each slot, a bit for each adjacent slot."""


def treewidth_ordering(graph: Graph, nodes: list[Node], budget: Budget) -> list[int] | None:
    """An ordering of a biconnected graph, or None if there is none, given a decomposition."""
    # The widest bag alone has a state for each of its orders.
    budget.require(_WORK_PER_STATE * math.factorial(max(len(node.bag) for node in nodes)))
    slots = _assign_slots(nodes)
    tables: list[_Table] = []
    states: list[frozenset[_State]] = []
    known: dict[object, tuple[_Table, frozenset[_State]]] = {}
    interned: dict[frozenset[_State], frozenset[_State]] = {}
    for node in nodes:
        budget.spend(10)
        adjacency = _adjacency(graph, node, slots)
        below = tuple(states[child] for child in node.children)
        step = node.kind, slots.get(node.vertex, 0), adjacency, below
        if step not in known:
            table = _fill_table(*step, budget)
            if not table:
                return None
            found = frozenset(table)
            known[step] = table, interned.setdefault(found, found)
        tables.append(known[step][0])
        states.append(known[step][1])
    return _trace_back(nodes, tables, slots)


def _assign_slots(nodes: list[Node]) -> dict[int, int]:
    slots: dict[int, int] = {}
    for node in reversed(nodes):
        if node.kind == "forget":
            slots[node.vertex] = min(set(range(_SLOTS)) - {slots[v] for v in node.bag})
    return slots


def _adjacency(graph: Graph, node: Node, slots: dict[int, int]) -> _Adjacency:
    """Among the vertices of the node's bag and its child's. Other kinds of node need none."""
    adjacency = [0] * _SLOTS
    if node.kind in ("introduce", "forget"):
        bag = node.bag | {node.vertex}
        for v in bag:
            adjacency[slots[v]] = sum([1 << slots[u] for u in graph.neighbours[v] & bag])
    return tuple(adjacency)


def _fill_table(
    kind: str,
    slot: int,
    adjacency: _Adjacency,
    below: tuple[frozenset[_State], ...],
    budget: Budget,
) -> _Table:
    if kind == "leaf":
        return {((), 0): ()}
    if kind == "join":
        return _join(below[0], below[1], budget)
    step = _introduce if kind == "introduce" else _forget
    table: _Table = {}
    for order, seals in _by_order(below[0]).items():
        size = len(table)
        for state, sealed in step(order, seals, slot, adjacency):
            table[state] = ((order, sealed),)
        budget.spend(2 * len(order) + len(seals) + _WORK_PER_STATE * (len(table) - size))
    return table


def _by_order(states: frozenset[_State]) -> dict[tuple[int, ...], list[int]]:
    seals = defaultdict(list)
    for order, sealed in sorted(states):
        seals[order].append(sealed)
    return seals


def _gap(owner: int, after: int) -> int:
    """The bit of the gap that follows `after` in the sequence of `owner`."""
    return 1 << owner * _SLOTS + after


def _introduce(
    order: tuple[int, ...], seals: list[int], new: int, adjacency: _Adjacency
) -> Iterator[tuple[_State, int]]:
    """Put the vertex anywhere but in a sealed gap of an earlier neighbour."""
    tails: dict[int, int] = {}  # Where the sequence of each earlier neighbour has got to.
    for place in range(len(order) + 1):
        entered = sum(_gap(owner, tail) for owner, tail in tails.items())
        longer = (*order[:place], new, *order[place:])
        yield from (((longer, sealed), sealed) for sealed in seals if not sealed & entered)
        for passed in order[place : place + 1]:
            tails.update({owner: passed for owner in tails if adjacency[owner] >> passed & 1})
            if adjacency[new] >> passed & 1:
                tails[passed] = passed


def _forget(
    order: tuple[int, ...], seals: list[int], old: int, adjacency: _Adjacency
) -> Iterator[tuple[_State, int]]:
    """Drop the vertex if every gap of its own or beside it is good, and seal where it stood."""
    place = order.index(old)
    needed = merged = dropped = 0
    for i, owner in enumerate(order[: place + 1]):
        sequence = [v for v in order[i + 1 :] if adjacency[owner] >> v & 1]
        for a, b in pairwise(sequence):
            if old in (owner, a, b) and not adjacency[a] >> b & 1:
                needed |= _gap(owner, a)
        if old in sequence:
            merged |= _gap(owner, [owner, *sequence][sequence.index(old)])
    for slot in order:
        dropped |= _gap(old, slot) | _gap(slot, old)
    shorter = order[:place] + order[place + 1 :]
    for sealed in seals:
        if sealed & needed == needed:
            yield (shorter, sealed & ~dropped | merged), sealed


def _join(left: frozenset[_State], right: frozenset[_State], budget: Budget) -> _Table:
    """Pair the states of equal order that seal no gap twice."""
    table: _Table = {}
    partners = _by_order(right)
    for order, sealed in sorted(left):
        fitting = [other for other in partners[order] if not sealed & other]
        budget.spend(2 + len(partners[order]) // 8 + _WORK_PER_STATE * len(fitting))
        for other in fitting:
            table[order, sealed | other] = (order, sealed), (order, other)
    return table


def _trace_back(nodes: list[Node], tables: list[_Table], slots: dict[int, int]) -> list[int]:
    """Walk down from the root, putting each vertex just after the one before it in its bag."""
    front = -1
    successor = {front: front}
    chosen: dict[int, _State] = {len(nodes) - 1: ((), 0)}
    for index, node in reversed(list(enumerate(nodes))):
        below = tables[index][chosen.pop(index)]
        chosen.update(zip(node.children, below, strict=True))
        if node.kind == "forget":
            vertices = {slots[v]: v for v in (*node.bag, node.vertex)}
            order = [front, *(vertices[slot] for slot in below[0][0])]
            before = order[order.index(node.vertex) - 1]
            successor[node.vertex], successor[before] = successor[before], node.vertex
    ordering = [successor[front]]
    while successor[ordering[-1]] != front:
        ordering.append(successor[ordering[-1]])
    return ordering
