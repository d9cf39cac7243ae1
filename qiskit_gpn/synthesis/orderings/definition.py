"""The definition of a perfect cancellation ordering (Cao et al., section 2.2).

For each vertex v and each component of G − v, the later neighbours of v in that component must be
*linked*: every two that are consecutive in the ordering are adjacent. Two neighbours of v share a
component of G − v exactly when their edges to v share a biconnected component, so the condition
is checked on each biconnected component alone.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from qiskit_gpn.core.graph import Graph, biconnected_components, read_graph


def is_perfect_cancellation_ordering(graph: Any, ordering: Iterable[Hashable]) -> bool:
    """Whether `ordering` is a perfect cancellation ordering of `graph`, in near-linear time.

    Args:
        graph: A rustworkx graph, a networkx graph or a list of edges.
        ordering: Every vertex once, the first to be cancelled first.

    Raises:
        ValueError: `ordering` repeats a vertex, misses one or names one that is not in the graph.
    """
    numbered, labels = read_graph(graph)
    return _find_fault(numbered, read_ordering(ordering, labels)) is None


def read_ordering(ordering: Iterable[Hashable], labels: Sequence[Hashable]) -> list[int]:
    """The numbers of a user's vertices, checked to hold each vertex once."""
    if not isinstance(ordering, Iterable):
        raise TypeError(f"an ordering is a list of vertices, got {type(ordering).__name__}")
    unseen = {label: v for v, label in enumerate(labels)}
    numbers = []
    for label in ordering:
        if not isinstance(label, Hashable) or label not in unseen:
            fault = "twice" if label in labels else "but the graph does not"
            raise ValueError(f"the ordering has vertex {label!r} {fault}")
        numbers.append(unseen.pop(label))
    if unseen:
        raise ValueError(f"the ordering misses vertex {next(iter(unseen))!r}")
    return numbers


def check_ordering(graph: Graph, ordering: Sequence[int], labels: Sequence[Hashable]) -> None:
    """Raise a ValueError that names the vertex and the pair that break the definition, if any."""
    if fault := _find_fault(graph, ordering):
        vertex, first, second = (labels[v] for v in fault)
        raise ValueError(
            f"not a perfect cancellation ordering: {first!r} and {second!r} are consecutive "
            f"among the later neighbours of vertex {vertex!r}, but are not adjacent"
        )


def unlinked_pairs(graph: Graph, ordering: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    """Each (v, a, b) where a and b are consecutive later neighbours of v and not adjacent.

    A biconnected graph has none exactly when the ordering is a perfect cancellation ordering.
    """
    neighbours = graph.neighbours
    latest: dict[int, int | None] = {}
    for b in ordering:
        around = neighbours[b]
        for v in around:
            if v in latest:
                a = latest[v]
                if a is not None and a not in around:
                    yield v, a, b
                latest[v] = b
        latest[b] = None


def is_linked(graph: Graph, ordering: Iterable[int]) -> bool:
    """Whether the later neighbours of every vertex are linked."""
    return next(unlinked_pairs(graph, ordering), None) is None


def ordered_components(
    graph: Graph, ordering: Sequence[int]
) -> Iterator[tuple[Graph, list[int], list[int]]]:
    """Each biconnected component, its vertices' numbers in `graph`, and the ordering on it."""
    position = {v: i for i, v in enumerate(ordering)}
    for component, vertices in biconnected_components(graph):
        positions = [position[v] for v in vertices]
        yield component, vertices, sorted(range(component.n), key=positions.__getitem__)


def _find_fault(graph: Graph, ordering: Sequence[int]) -> list[int] | None:
    for component, vertices, suborder in ordered_components(graph, ordering):
        if fault := next(unlinked_pairs(component, suborder), None):
            return [vertices[v] for v in fault]
    return None


def earlier_neighbours(graph: Graph, order: Sequence[int]) -> list[list[int]]:
    earlier: list[list[int]] = [[] for _ in range(graph.n)]
    unplaced = set(order)
    for v in order:
        unplaced.remove(v)
        for k in graph.neighbours[v] & unplaced:
            earlier[k].append(v)
    return earlier
