"""Remove vertices one at a time, each time making the removed vertex's neighbours a clique."""

import heapq
from collections.abc import Iterator

from qiskit_gpn.core.graph import Graph, spanned_by
from qiskit_gpn.core.work.budget import Budget


def peel(graph: Graph, *, smooth: bool = False) -> tuple[list[int], Graph, list[int]]:
    """Remove the simplicial vertices of a biconnected graph, until none is left.

    The core that remains has a perfect cancellation ordering exactly when the graph has. Such a
    vertex can go first, and dropping it from an ordering leaves all later neighbours linked.

    Args:
        smooth: Also replace each vertex of degree two by a fill edge between its neighbours.

    Returns:
        The removed vertices in order, the core, and the number in `graph` of each core vertex.
    """
    closed = {v: around | {v} for v, around in enumerate(graph.neighbours)}
    # Lowest degree first, or a hub would be looked at again after each of its neighbours.
    heap = sorted((len(around), v) for v, around in closed.items())
    peeled = []
    while heap:
        size, v = heapq.heappop(heap)
        around = closed.get(v)
        if around is None or len(around) != size:
            continue
        if (smooth and size == 3) or all(around <= closed[u] for u in around):
            peeled.append(v)
            del closed[v]
            around.remove(v)
            for u in around:
                closed[u].remove(v)
                if size == 3:
                    closed[u] |= around
                heapq.heappush(heap, (len(closed[u]), u))
    if not peeled:
        return [], graph, list(range(graph.n))
    return peeled, *spanned_by((u, v) for u, around in closed.items() for v in around if u < v)


def least_fill_elimination(graph: Graph, budget: Budget) -> Iterator[tuple[int, set[int], int]]:
    """Each vertex, its neighbours when it goes, and how many edges they lack to be a clique.

    The next to go is always one whose neighbours lack the fewest.
    """
    degrees = list(map(len, graph.neighbours))
    budget.spend(graph.m + sum(min(degrees[u], degrees[v]) for u, v in graph.edges) // 32)
    remaining = _Remaining(graph)
    heap = sorted(map(remaining.rank, range(graph.n)))
    while heap:
        rank = heapq.heappop(heap)
        lacking, degree, v = rank
        if v in remaining.neighbours and rank == remaining.rank(v):
            yield v, remaining.neighbours[v], lacking
            budget.spend(2 + degree + lacking * (2 + degree // 4))
            for u in remaining.eliminate(v, lacking):
                heapq.heappush(heap, remaining.rank(u))


class _Remaining:
    """The graph that is left, and the number of triangles at each of its vertices."""

    def __init__(self, graph: Graph) -> None:
        self.neighbours = {v: set(around) for v, around in enumerate(graph.neighbours)}
        twice = [0] * graph.n
        for u, v in graph.edges:
            common = len(graph.neighbours[u] & graph.neighbours[v])
            twice[u] += common
            twice[v] += common
        self.triangles = [count // 2 for count in twice]

    def rank(self, v: int) -> tuple[int, int, int]:
        degree = len(self.neighbours[v])
        return degree * (degree - 1) // 2 - self.triangles[v], degree, v

    def eliminate(self, v: int, lacking: int) -> set[int]:
        """Returns the vertices whose rank may have changed."""
        around = self.neighbours[v]
        changed = set(around)
        for u in around if lacking else ():
            for w in around - self.neighbours[u] - {u}:
                changed |= self._add_edge(u, w)
        for u in self.neighbours.pop(v):
            self.neighbours[u].remove(v)
            self.triangles[u] -= len(around) - 1
        return changed - {v}

    def _add_edge(self, u: int, v: int) -> set[int]:
        common = self.neighbours[u] & self.neighbours[v]
        for w in common:
            self.triangles[w] += 1
        for end, other in ((u, v), (v, u)):
            self.triangles[end] += len(common)
            self.neighbours[end].add(other)
        return common
