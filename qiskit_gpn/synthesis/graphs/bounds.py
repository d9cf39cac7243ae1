"""Proven lower bounds on the size of a parity network. docs/paper.md has the arguments.

A network may mix the wires of different components, so bounds on parts of a graph do not add up
in general. `floor` is the exception: it is the sum of the floors of the biconnected components.
"""

from typing import Any

import rustworkx as rx

from qiskit_gpn.core.graph import Edge, Graph, read_graph
from qiskit_gpn.core.problem import GraphProblem, Start


def lower_bound(graph: Any) -> int:
    """A size that no parity network for `graph` can be below.

    It is the larger of m + n − c, for c components, and m + ⌈h/2⌉, where h edges lie on no cycle
    of three or four edges. At girth five or more, h is m.

    Args:
        graph: A rustworkx graph, a networkx graph or a list of edges.
    """
    return best_bound(read_graph(graph)[0])


def floor(graph: Graph) -> int:
    """m + n − c, for a graph of c components."""
    return graph.m + graph.n - rx.number_connected_components(graph.to_rustworkx())


def connected_floor(problem: GraphProblem) -> int:
    """The floor of a connected graph. From |+>, each gate still makes at most one new term."""
    return problem.graph.m + (0 if problem.start is Start.PLUS else problem.n - 1)


def best_bound(graph: Graph) -> int:
    """The best bound proven for the graph, in near-linear time."""
    least = floor(graph)
    # The girth argument wins only if more than 2(n − c) edges avoid the short cycles.
    short = _short_cycle_edges(graph, give_up=graph.m - 2 * (least - graph.m))
    return least if short is None else graph.m + (graph.m - len(short) + 1) // 2


def _short_cycle_edges(graph: Graph, give_up: int) -> set[Edge] | None:
    """The edges on cycles of three or four edges, or None if there are `give_up` or more.

    Each cycle is found from its vertex of highest degree, as Chiba and Nishizeki do.
    """
    if give_up <= 0:
        return None
    left = [set(around) for around in graph.neighbours]
    short: set[Edge] = set()
    for v in sorted(range(graph.n), key=lambda v: -len(left[v])):
        for u in left[v]:
            left[u].remove(v)
        reached = set(left[v])
        reached_twice: set[int] = set()
        for u in left[v]:
            reached_twice |= reached & left[u]
            reached |= left[u]
        for u in left[v]:
            for w in left[u] & reached_twice:
                short.add((u, v) if u < v else (v, u))
                short.add((u, w) if u < w else (w, u))
        if len(short) >= give_up:
            return None
    return short
