"""Choose the best construction for each biconnected component of each graph."""

from collections.abc import Sequence
from dataclasses import dataclass

import rustworkx as rx

from qiskit_gpn.networks.colouring import coloured_gates, open_coloured_gates
from qiskit_gpn.networks.network import Gate, ParityNetwork, depth
from qiskit_gpn.networks.options import Options
from qiskit_gpn.orderings.graph import Graph, biconnected_components, spanned_by


@dataclass(frozen=True)
class Request:
    """A graph to build a network for. With `free_start` the wires may start in any basis."""

    graph: Graph
    free_start: bool = False


def choose_networks(requests: Sequence[Request], options: Options) -> list[ParityNetwork]:
    """One network for each request."""
    networks = {request: _choose(request, options) for request in dict.fromkeys(requests)}
    return [networks[request] for request in requests]


def _choose(request: Request, options: Options) -> ParityNetwork:
    from qiskit_gpn.networks.bounds import best_bound
    from qiskit_gpn.networks.perfect import perfect_gates
    from qiskit_gpn.networks.randomized import randomized_gates
    from qiskit_gpn.orderings.recognition import find_ordering

    graph = request.graph
    if options.method == "exact":
        from qiskit_gpn.networks.exact import exact_network

        return exact_network(graph, options)
    if options.method == "randomized":
        gates = randomized_gates(graph, options.seed)
        bound = graph.m if request.free_start else best_bound(graph)
        return ParityNetwork(tuple(gates), lower_bound=bound, method="randomized")
    gates, methods = [], set()
    if request.free_start:
        parts = [
            spanned_by(e for e in graph.edges if e[0] in part)
            for part in rx.connected_components(graph.to_rustworkx())
            if len(part) > 1
        ]
    else:
        parts = biconnected_components(graph)
    for part, vertices in parts:
        found: dict[str, list[Gate]] = {}
        ordering = find_ordering(part, options.effort)
        if ordering is not None:
            found["perfect"] = perfect_gates(part, ordering)
        elif options.method == "perfect":
            raise ValueError("found no perfect cancellation ordering")
        else:
            found["randomized"] = randomized_gates(part, options.seed)
        if request.free_start:
            found = {name: _trim(part, g) for name, g in found.items()}
        if options.method != "perfect":
            found["colouring"] = (
                open_coloured_gates(part, 0) if request.free_start else coloured_gates(part)
            )
        name = min(found, key=lambda name: (len(found[name]), depth(found[name])))
        methods.add(name)
        gates += [(vertices[c], vertices[t]) for c, t in found[name]]
    if request.free_start:
        gates.reverse()
    bound = graph.m if request.free_start else best_bound(graph)
    return ParityNetwork(tuple(gates), lower_bound=bound, method="+".join(sorted(methods)))


def _trim(graph: Graph, gates: list[Gate]) -> list[Gate]:
    missing = {frozenset(edge) for edge in graph.edges}
    terms = [frozenset([v]) for v in range(graph.n)]
    for count, (control, target) in enumerate(gates):
        if not missing:
            return gates[:count]
        terms[target] ^= terms[control]
        missing.discard(terms[target])
    return gates
