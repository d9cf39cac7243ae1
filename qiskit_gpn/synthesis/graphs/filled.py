"""Algorithm 1 on a near miss: add fill edges, at one gate each, until there is an ordering."""

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph, biconnected_components
from qiskit_gpn.synthesis.graphs.perfect import linked_gates
from qiskit_gpn.synthesis.orderings.fill import BestFill


def filled_gates(graph: Graph, effort: float) -> list[Gate] | None:
    """A network of fewer than 2m gates, or None if no fill that small was found."""
    gates: list[Gate] = []
    for component, vertices in biconnected_components(graph):
        gates += [(vertices[c], vertices[t]) for c, t in _component_gates(component, effort)]
    return gates if len(gates) < 2 * graph.m else None


def _component_gates(graph: Graph, effort: float) -> list[Gate]:
    # m + n − 1 + fill is below 2m only for a fill of up to m − n.
    best = BestFill(graph, graph.m - graph.n)
    best.search(effort)
    if best.ordering is None:
        return [edge for edge in graph.edges for _ in range(2)]
    return linked_gates(Graph.from_edges(graph.n, [*graph.edges, *best.fill]), best.ordering)
