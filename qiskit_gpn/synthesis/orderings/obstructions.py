"""Cheap proofs that a biconnected graph has no perfect cancellation ordering.

In such an ordering a vertex with d later neighbours lies in d − 1 triangles with consecutive ones.
These m − n + 1 triangles are independent over GF(2), so every cycle is a sum of triangles.
"""

from collections.abc import Iterator

from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.core.work.budget import Budget


def has_split_neighbourhood(graph: Graph) -> bool:
    """Whether some vertex's neighbours induce a disconnected graph.

    A cycle through that vertex and two of the parts is then no sum of triangles.
    """
    neighbours = graph.neighbours
    for around in sorted(neighbours, key=len):
        unreached = set(around)
        stack = [unreached.pop()]
        while stack and unreached:
            found = unreached & neighbours[stack.pop()]
            unreached -= found
            stack += found
        if unreached:
            return True
    return False


def has_hole(graph: Graph, budget: Budget) -> bool:
    """Whether some cycle is no sum of triangles, by Gaussian elimination."""
    basis: dict[Edge, set[Edge]] = {}
    for cycle in _triangles(graph):
        budget.spend(2)
        while cycle and (pivot := max(cycle)) in basis:
            budget.spend(1 + len(cycle) // 8)
            cycle ^= basis[pivot]
        if cycle:
            basis[pivot] = cycle
            if len(basis) == graph.m - graph.n + 1:
                return False
    return len(basis) < graph.m - graph.n + 1


def _triangles(graph: Graph) -> Iterator[set[Edge]]:
    for u, v in graph.edges:
        for w in graph.neighbours[u] & graph.neighbours[v]:
            if w > v:
                yield {(u, v), (u, w), (v, w)}
