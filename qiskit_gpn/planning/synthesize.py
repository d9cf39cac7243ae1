"""`synthesize`: a user's graph in, a parity network on the user's labels out."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from qiskit_gpn.core.graph import Graph, read_graph
from qiskit_gpn.core.network import Network, ParityNetwork
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.planning.methods import solve_together
from qiskit_gpn.planning.options import read_options
from qiskit_gpn.synthesis.graphs.bounds import floor
from qiskit_gpn.synthesis.graphs.perfect import perfect_gates
from qiskit_gpn.synthesis.orderings.definition import check_ordering, read_ordering


def synthesize(
    graph: Any,
    *,
    method: str = "auto",
    ordering: Iterable[Hashable] | None = None,
    objective: str = "size",
    effort: float = 1.0,
    seed: int = 0,
) -> ParityNetwork:
    """Build CX gates in which every edge's term appears and every wire ends as it began.

    Args:
        graph: A rustworkx graph, a networkx graph or a list of edges.
        method: "auto" keeps the best construction for each biconnected component. "perfect" and
            "randomized" are the paper's Algorithms 1 and 2, "search" runs the heuristic
            searches, and "exact" returns a proven minimum.
        ordering: A perfect cancellation ordering of all the vertices, for Algorithm 1.
        objective: "size" for the fewest gates, or "depth" for the shallowest network of at
            most 2m gates. "auto" is "size", unless the last 2% of the gates would cost over 10%
            of the depth.
        effort: Scales the work of the searches. 0 runs only the linear-time constructions.
        seed: The same graph, options and seed always give the same network.

    Returns:
        The network. Its gates name vertices as `graph` does: by node index for rustworkx.

    Raises:
        ValueError: An option or `ordering` is invalid, or `method="perfect"` was asked for a
            graph that has no perfect cancellation ordering.
        SearchBudgetError: `method` is "perfect" or "exact", and its search gave up.
    """
    options = read_options(method=method, objective=objective, effort=effort, seed=seed)
    simple, labels = read_graph(graph)
    if ordering is None:
        problems = [GraphProblem(simple)]
        (network,) = solve_together(problems, options.objective, options.budget, method)
    else:
        network = _from_ordering(simple, read_ordering(ordering, labels), labels, method)
    gates = tuple((labels[control], labels[target]) for control, target in network.gates)
    return ParityNetwork(gates, lower_bound=network.lower_bound, method=network.method)


def _from_ordering(
    graph: Graph, ordering: list[int], labels: list[Hashable], method: str
) -> Network:
    if method not in ("auto", "perfect"):
        raise ValueError(f"ordering needs method 'auto' or 'perfect', got {method!r}")
    check_ordering(graph, ordering, labels)
    network = Network.by("perfect", perfect_gates(graph, ordering))
    return replace(network.rescheduled(), lower_bound=floor(graph))
