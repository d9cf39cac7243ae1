"""The simple graph that every algorithm here works on."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import rustworkx as rx

from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.edge_lists import edge_rows

Edge = tuple[int, int]


@dataclass(frozen=True)
class Graph:
    """Vertices 0..n-1 and sorted edges (u, v) with u < v, so equal graphs hash alike."""

    n: int
    edges: tuple[Edge, ...]

    @classmethod
    def from_edges(cls, n: int, edges: Iterable[Edge]) -> "Graph":
        """Parallel edges count once. A self-loop has no term, so it is dropped."""
        return cls(n, tuple(sorted({(u, v) if u < v else (v, u) for u, v in edges if u != v})))

    @property
    def m(self) -> int:
        return len(self.edges)

    @property
    def density(self) -> float:
        """The share of all pairs that are edges."""
        return 2 * self.m / (self.n * (self.n - 1))

    @cached_property
    def neighbours(self) -> list[set[int]]:
        neighbours: list[set[int]] = [set() for _ in range(self.n)]
        for u, v in self.edges:
            neighbours[u].add(v)
            neighbours[v].add(u)
        return neighbours

    @cached_property
    def neighbour_masks(self) -> list[int]:
        return list(map(mask_of, self.neighbours))

    def to_rustworkx(self) -> rx.PyGraph:
        graph: rx.PyGraph = rx.PyGraph()
        graph.add_nodes_from(range(self.n))
        graph.add_edges_from_no_data(self.edges)
        return graph


def relabelled(edges: Iterable[Edge], names: Sequence[int]) -> frozenset[Edge]:
    return frozenset((min(names[u], names[v]), max(names[u], names[v])) for u, v in edges)


def spanned_by(edges: Iterable[Edge]) -> tuple[Graph, list[int]]:
    """The graph of these edges alone, and the old number of each of its vertices."""
    edges = list(edges)
    vertices = sorted({v for edge in edges for v in edge})
    number = {v: i for i, v in enumerate(vertices)}
    return Graph.from_edges(len(vertices), ((number[u], number[v]) for u, v in edges)), vertices


def components(graph: Graph) -> list[list[int]]:
    """The connected components, largest first."""
    found = map(sorted, rx.connected_components(graph.to_rustworkx()))
    return sorted(found, key=lambda component: (-len(component), component))


def breadth_first(neighbours: Callable[[int], Iterable[int]], source: int) -> Iterator[Edge]:
    """The (parent, child) links of a breadth-first tree, nearest to the source first."""
    order, seen = [source], {source}
    for parent in order:
        for child in sorted(set(neighbours(parent)) - seen):
            yield parent, child
            order.append(child)
            seen.add(child)


def biconnected_components(graph: Graph) -> list[tuple[Graph, list[int]]]:
    """Each biconnected component (a bridge is one), with its vertices' numbers in `graph`."""
    native = graph.to_rustworkx()
    if graph.m and rx.is_connected(native) and not rx.articulation_points(native):
        return [(graph, list(range(graph.n)))]
    groups: dict[int, list[Edge]] = defaultdict(list)
    for edge, component in rx.biconnected_components(native).items():
        groups[component].append(edge)
    return sorted(map(spanned_by, groups.values()), key=lambda component: component[1])


def read_graph(graph: Any) -> tuple[Graph, list[Hashable]]:
    """A user's rustworkx graph, networkx graph or edge list, and the label of each vertex.

    A rustworkx vertex is labelled by its node index. Directions and weights are ignored.
    """
    if isinstance(graph, rx.PyGraph | rx.PyDiGraph):
        labels, pairs = list(graph.node_indices()), list(graph.edge_list())
    elif hasattr(graph, "nodes") and hasattr(graph, "edges"):
        labels, pairs = list(graph.nodes), list(graph.edges())
    else:
        pairs = [row[:2] for row in edge_rows(graph)]
        labels = list(dict.fromkeys(v for pair in pairs for v in pair))
    number = {label: i for i, label in enumerate(labels)}
    return Graph.from_edges(len(labels), ((number[u], number[v]) for u, v in pairs)), list(labels)
