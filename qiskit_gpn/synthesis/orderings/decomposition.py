"""Nice tree decompositions, from a greedy elimination ordering."""

from dataclasses import dataclass
from typing import Literal

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.orderings.elimination import least_fill_elimination


@dataclass(frozen=True, slots=True)
class Node:
    """`vertex` is the one introduced or forgotten. `children` are indices of earlier nodes."""

    kind: Literal["leaf", "introduce", "forget", "join"]
    bag: frozenset[int]
    children: tuple[int, ...] = ()
    vertex: int = -1


def nice_decomposition(graph: Graph, most_width: int, budget: Budget) -> list[Node] | None:
    """The nodes for a connected graph, root last, or None if it comes out above `most_width`.

    The root and the leaves have empty bags. The width is a heuristic's, so it can be above the
    treewidth. There are O(width · n) nodes.
    """
    if graph.m > most_width * graph.n:
        return None
    bags = {}
    for v, around, _ in least_fill_elimination(graph, budget):
        if len(around) > most_width:
            return None
        bags[v] = frozenset([v, *around])

    position = {v: i for i, v in enumerate(bags)}
    subtrees: dict[int, list[int]] = {v: [] for v in bags}
    nodes: list[Node] = []
    for v, bag in bags.items():
        if not subtrees[v]:
            subtrees[v].append(_add(nodes, Node("leaf", frozenset())))
        top, *others = [_introduce_all(nodes, below, bag) for below in subtrees[v]]
        for other in others:
            top = _add(nodes, Node("join", bag, (top, other)))
        rest = bag - {v}
        top = _add(nodes, Node("forget", rest, (top,), v))
        if rest:
            subtrees[min(rest, key=position.__getitem__)].append(top)
    return nodes


def _introduce_all(nodes: list[Node], top: int, bag: frozenset[int]) -> int:
    for v in sorted(bag - nodes[top].bag):
        top = _add(nodes, Node("introduce", nodes[top].bag | {v}, (top,), v))
    return top


def _add(nodes: list[Node], node: Node) -> int:
    nodes.append(node)
    return len(nodes) - 1
