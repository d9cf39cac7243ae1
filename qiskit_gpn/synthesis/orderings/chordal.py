"""The chordal case: a perfect elimination ordering is a perfect cancellation ordering."""

from collections import deque

from qiskit_gpn.core.graph import Graph

_PLACED = -1


def maximum_cardinality_ordering(graph: Graph) -> list[int]:
    """A perfect elimination ordering if the graph is chordal, in O(m + n).

    This is Tarjan and Yannakakis's search: fill the ordering from its end, each time with a vertex
    that has the most neighbours already placed. Taking the oldest of equals spreads the search
    outwards from the first vertex, which keeps the network shallow.
    """
    neighbours = graph.neighbours
    placed_neighbours = [0] * graph.n
    buckets = [deque(sorted(range(graph.n), key=lambda v: -len(neighbours[v])))]
    ordering = []
    while buckets:
        if not buckets[-1]:
            buckets.pop()
            continue
        v = buckets[-1].popleft()
        if placed_neighbours[v] == _PLACED:
            continue
        placed_neighbours[v] = _PLACED
        ordering.append(v)
        buckets.append(deque())
        for u in neighbours[v]:
            if placed_neighbours[u] != _PLACED:
                placed_neighbours[u] += 1
                buckets[placed_neighbours[u]].append(u)
    return ordering[::-1]
