"""Choose a network for terms of any size, ending in any linear map."""

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit_gpn.networks.chooser import Request, choose_networks
from qiskit_gpn.networks.network import Gate, ParityNetwork, Term
from qiskit_gpn.networks.options import Options
from qiskit_gpn.orderings.graph import Graph


@dataclass(frozen=True)
class TermRequest:
    """Terms of two or more variables that must appear on wires 0..n-1.

    Wire w must end with `ending[w]`, or with {w} if there is no ending. With `free_start` the
    wires may start with whatever replaying the gates backwards from that end gives.
    """

    n: int
    terms: tuple[Term, ...]
    ending: tuple[Term, ...] | None = None
    free_start: bool = False


def choose_for_terms(requests: Sequence[TermRequest], options: Options) -> list[ParityNetwork]:
    """One network for each request. Call it once a circuit: the requests share one budget."""
    graphs = [Request(_two_body_part(r), r.free_start) for r in requests]
    networks = choose_networks(graphs, options)
    return [_extended(network, r) for network, r in zip(networks, requests, strict=True)]


def _two_body_part(request: TermRequest) -> Graph:
    return Graph.from_edges(request.n, ((min(t), max(t)) for t in request.terms if len(t) == 2))


def _extended(network: ParityNetwork, request: TermRequest) -> ParityNetwork:
    extra: list[Gate] = []
    for term in request.terms:
        if len(term) > 2:
            *controls, target = sorted(term)
            extra += [(control, target) for control in controls + controls[::-1]]
    extra += _eliminated(list(request.ending or ()))[::-1]
    if not extra:
        return network
    return ParityNetwork((*network.gates, *extra), lower_bound=0, method=network.method)


def _eliminated(rows: list[Term]) -> list[Gate]:
    gates = []
    for v in range(len(rows)):
        if v not in rows[v]:
            source = next(w for w in range(v, len(rows)) if v in rows[w])
            rows[v] ^= rows[source]
            gates.append((source, v))
        for w, row in enumerate(rows):
            if w != v and v in row:
                rows[w] ^= rows[v]
                gates.append((v, w))
    return gates
