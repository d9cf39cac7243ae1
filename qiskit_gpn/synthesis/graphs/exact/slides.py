"""A search for perfect networks that no ordering gives, such as those of K(1,3,3).

Open the wires into a rooted spanning tree, wire v holding {v, parent(v)}. A *slide* adds one tree
edge into another that it touches, which leaves a spanning tree again. If every slide makes a new
edge of the graph, and in the end each wire again holds its own vertex's parent edge, last the
tree gives m + n − 1 gates. Unlike in Algorithm 1, a vertex may leave its wire on the way.
"""

import random
from collections.abc import Iterator
from itertools import permutations

import rustworkx as rx

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget

# Some start trees lead nowhere, slowly, so each gets only this many states.
_STATES_PER_START = 2_000

_Tree = tuple[int, ...]
"""The edge on each of n − 1 wires, as the set of its two ends."""


def sliding_gates(graph: Graph, budget: Budget) -> list[Gate]:
    """A perfect network for a connected graph. It runs until it has one or the budget ends."""
    rng = random.Random(budget.seed)
    flags = {1 << u | 1 << v: 1 << i for i, (u, v) in enumerate(graph.edges)}
    while True:
        start = _random_tree(graph, rng)
        for end, slides in _complete_slides(start, flags, rng, budget):
            budget.spend(graph.n**2)
            for root in range(graph.n):
                first, last = _rooted(start, root), _rooted(end, root)
                wires = {i: child for i, (_, child) in first.items()}
                if all(wires[i] == child for i, (_, child) in last.items()):
                    middle = [(wires[control], wires[target]) for control, target in slides]
                    return [*reversed(first.values()), *middle, *last.values()]


def _random_tree(graph: Graph, rng: random.Random) -> _Tree:
    edges = rx.minimum_spanning_edges(graph.to_rustworkx(), lambda _: rng.random())
    return tuple(1 << u | 1 << v for u, v, _ in edges)


def _complete_slides(
    start: _Tree, flags: dict[int, int], rng: random.Random, budget: Budget
) -> Iterator[tuple[_Tree, tuple[Gate, ...]]]:
    """Ways to slide through every edge, each with the tree that it ends in."""
    pairs = list(permutations(range(len(start)), 2))
    rng.shuffle(pairs)
    missing = sum(flags.values()) - sum(flags[edge] for edge in start)
    stack: list[tuple[_Tree, int, tuple[Gate, ...]]] = [(start, missing, ())]
    seen: set[tuple[_Tree, int]] = set()
    while stack and len(seen) < _STATES_PER_START:
        tree, missing, slides = stack.pop()
        budget.spend(3 + len(pairs) // 8)
        if not missing:
            yield tree, slides
        for control, target in pairs:
            edge = tree[control] ^ tree[target]
            if flag := flags.get(edge, 0) & missing:
                state = (*tree[:target], edge, *tree[target + 1 :]), missing ^ flag
                if state not in seen:
                    seen.add(state)
                    stack.append((*state, (*slides, (control, target))))


def _rooted(tree: _Tree, root: int) -> dict[int, Gate]:
    """The (parent, child) of each wire's edge, from the root down."""
    edges: dict[int, Gate] = {}
    reached = [root]
    for parent in reached:
        for i, edge in enumerate(tree):
            if edge >> parent & 1 and i not in edges:
                (child,) = members(edge ^ 1 << parent)
                edges[i] = parent, child
                reached.append(child)
    return edges
