"""Networks that are proven to be minimum."""

from contextlib import suppress

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph, biconnected_components
from qiskit_gpn.core.work.budget import Budget, SearchBudgetError
from qiskit_gpn.synthesis.graphs.bounds import best_bound
from qiskit_gpn.synthesis.graphs.exact.exhaustive import gates_within
from qiskit_gpn.synthesis.graphs.exact.slides import sliding_gates
from qiskit_gpn.synthesis.graphs.filled import filled_gates
from qiskit_gpn.synthesis.graphs.perfect import perfect_gates
from qiskit_gpn.synthesis.orderings.obstructions import has_hole
from qiskit_gpn.synthesis.orderings.recognition import decide_ordering

# Work for each search. Effort above 1 multiplies it.
_WORK = 8_000_000
_MOST_EXHAUSTIVE_VERTICES = 6  # On more, there are too many circuits to try them all.
_MOST_SLIDING_VERTICES = 12  # On more, the search over slides would not end within its budget.


def minimum_gates(graph: Graph, budget: Budget) -> list[Gate]:
    """Raises SearchBudgetError if no minimum is proven, which takes over five vertices."""
    work = budget.allot(_WORK * max(1.0, budget.effort), compiled=False)
    search = _gates_at_floor if graph.n > _MOST_EXHAUSTIVE_VERTICES else _least
    try:
        return search(graph, work)
    except SearchBudgetError:
        raise SearchBudgetError(
            f"cannot prove a minimum for this graph of {graph.n} vertices and {graph.m} edges: "
            f"no network was found that meets the lower bound of {best_bound(graph)}, and there "
            "are too many circuits to rule out. method='auto' gives a small one without a proof"
        ) from None


def _least(graph: Graph, budget: Budget) -> list[Gate]:
    # The whole graph at once: minima of its parts are not known to add up.
    known = filled_gates(graph, 1) or [edge for edge in graph.edges for _ in range(2)]
    for size in range(best_bound(graph), len(known)):
        if gates := gates_within(graph, size, budget):
            return gates
    return known


def _gates_at_floor(graph: Graph, budget: Budget) -> list[Gate]:
    """A perfect network for each biconnected component. Together they meet m + n − c."""
    return [
        (vertices[control], vertices[target])
        for component, vertices in biconnected_components(graph)
        for control, target in _component_at_floor(component, budget)
    ]


def _component_at_floor(graph: Graph, budget: Budget) -> list[Gate]:
    with suppress(SearchBudgetError):
        if ordering := decide_ordering(graph):
            return perfect_gates(graph, ordering)
    # Each slide crosses a triangle, so slides too need every cycle to be a sum of triangles.
    if graph.n > _MOST_SLIDING_VERTICES or has_hole(graph, budget):
        raise SearchBudgetError
    return sliding_gates(graph, budget)
