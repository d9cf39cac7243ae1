"""Choose the best construction for each piece of each graph, and where to spend the searches."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Gate, ParityNetwork
from qiskit_gpn.core.options import Options
from qiskit_gpn.synthesis.graphs.annealing.runs import search_forests, search_orders
from qiskit_gpn.synthesis.graphs.annealing.work import Demand, plan, shared_effort
from qiskit_gpn.synthesis.graphs.bounds import best_bound
from qiskit_gpn.synthesis.graphs.candidate import Candidate, shallowest, smallest
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from qiskit_gpn.synthesis.graphs.components import Piece, Split, join, promising_components, split
from qiskit_gpn.synthesis.graphs.exact.minimum import exact_network
from qiskit_gpn.synthesis.graphs.filled import filled_gates
from qiskit_gpn.synthesis.graphs.free_start import without_opening
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates
from qiskit_gpn.synthesis.graphs.perfect import linked_gates, perfect_gates
from qiskit_gpn.synthesis.graphs.randomized import randomized_gates
from qiskit_gpn.synthesis.orderings.recognition import decide_ordering, find_ordering

# When size is the objective, this part of the work is added for breaking ties by depth.
_TIE_BREAKING = 1 / 6


@dataclass(frozen=True)
class Request:
    """A graph to build a network for.

    With `free_start` the gates must still end with every wire v holding {v}, but they start from
    whatever undoing them gives, and the terms held there count as having appeared.
    """

    graph: Graph
    free_start: bool = False


def choose_networks(requests: Sequence[Request], options: Options) -> list[ParityNetwork]:
    """A network for each request. They share one budget, and equal ones share one search."""
    distinct = list(dict.fromkeys(requests))
    if options.method in ("auto", "search"):
        chosen = zip(distinct, _choose(distinct, options), strict=True)
        found = [_network(request, candidate, options) for request, candidate in chosen]
    else:
        found = [_prescribed(request, options) for request in distinct]
    networks = dict(zip(distinct, found, strict=True))
    return [networks[request] for request in requests]


def _network(request: Request, candidate: Candidate, options: Options) -> ParityNetwork:
    # Undone from the end, each gate makes at most one new term.
    bound = request.graph.m if request.free_start else best_bound(request.graph)
    method = "+".join(sorted(candidate.methods)) if options.method == "auto" else options.method
    return ParityNetwork(tuple(candidate.gates), lower_bound=bound, method=method)


def _prescribed(request: Request, options: Options) -> ParityNetwork:
    graph = request.graph
    if options.method == "exact":
        network = exact_network(graph, options)
        if not request.free_start:
            return network
        gates = list(network.gates)
    elif options.method == "randomized":
        gates = randomized_gates(graph, options.seed)
    elif (ordering := decide_ordering(graph)) is not None:
        gates = perfect_gates(graph, ordering)
    else:
        raise ValueError(
            f"method='perfect' needs a perfect cancellation ordering, and this graph of {graph.n} "
            f"vertices and {graph.m} edges has none; use method='auto'"
        )
    candidate = Candidate.named(options.method, _opened(request.free_start, gates))
    return _network(request, candidate.rescheduled(), options)


def _perfect(piece: Piece, effort: float, seed: int) -> list[Gate] | None:
    ordering = find_ordering(piece.graph, effort)
    if ordering is None:
        return None
    if piece.free_start:
        return ordered_gates(piece.graph, ordering[::-1], free_start=True)
    return linked_gates(piece.graph, ordering)


def _greedy(piece: Piece, effort: float, seed: int) -> list[Gate]:
    return ordered_gates(piece.graph, greedy_order(piece.graph), piece.free_start)


def _randomized(piece: Piece, effort: float, seed: int) -> list[Gate]:
    return _opened(piece.free_start, randomized_gates(piece.graph, seed))


def _filled(piece: Piece, effort: float, seed: int) -> list[Gate] | None:
    gates = filled_gates(piece.graph, effort)
    return None if gates is None else _opened(piece.free_start, gates)


def _opened(free_start: bool, gates: list[Gate]) -> list[Gate]:
    return without_opening(gates[::-1]) if free_start else gates


# Tried in this order until one meets the floor. In each, wire v only holds {v} or {v, parent}.
_CONSTRUCTIONS: dict[str, Callable[[Piece, float, int], list[Gate] | None]] = {
    "perfect": _perfect,
    "greedy": _greedy,
    "randomized": _randomized,
    "filled": _filled,
}


def _choose(requests: list[Request], options: Options) -> list[Candidate]:
    splits = [split(request.graph, request.free_start) for request in requests]
    pieces = dict.fromkeys(piece for placed, _ in splits for piece, _ in placed)
    all_edges = sum(piece.graph.m for piece in pieces)
    best = {piece: _construct(piece, options, all_edges) for piece in pieces}
    if options.objective == "depth":
        return _for_depth(requests, splits, best, options)
    return _for_size(requests, splits, best, options)


def _construct(piece: Piece, options: Options, all_edges: int) -> Candidate:
    effort = shared_effort(options.effort, piece.graph.m, all_edges)
    candidates = []
    for name in ["greedy"] if options.method == "search" else _CONSTRUCTIONS:
        if (gates := _CONSTRUCTIONS[name](piece, effort, options.seed)) is not None:
            candidates.append(Candidate.named(name, gates))
            if len(gates) == piece.floor:
                break
    return smallest(candidates)


def _for_size(
    requests: list[Request], splits: list[Split], best: dict[Piece, Candidate], options: Options
) -> list[Candidate]:
    demands = {
        piece: _demand(piece.graph)
        for piece, candidate in best.items()
        if options.effort and len(candidate.gates) > piece.floor
    }
    orders = plan(list(demands.values()), options.effort)
    runs = search_orders(list(demands), orders, options.seed)
    best = best | {p: smallest([best[p], *found]) for p, found in zip(demands, runs, strict=True)}

    starts, searched = [], []
    for request, parts in zip(requests, splits, strict=True):
        starts.append((request.graph, join(request.graph.n, parts, best)))
        edges = sum(demands[piece].promising for piece, _ in parts.pieces if piece in demands)
        searched.append(Demand(request.graph.m, edges))
    forests = plan(searched, _TIE_BREAKING * options.effort)
    if forests.compiled and not orders.compiled:
        return [candidate for _, candidate in starts]
    return search_forests(starts, forests, options)


def _for_depth(
    requests: list[Request], splits: list[Split], best: dict[Piece, Candidate], options: Options
) -> list[Candidate]:
    starts = []
    for request, parts in zip(requests, splits, strict=True):
        graph = request.graph
        pairs = Candidate.named("colouring", _opened(request.free_start, coloured_gates(graph)))
        starts.append((graph, shallowest([pairs, join(graph.n, parts, best)], 2 * graph.m)))
    forests = plan([_demand(request.graph) for request in requests], options.effort)
    return search_forests(starts, forests, options)


def _demand(graph: Graph) -> Demand:
    return Demand(graph.m, sum(part.m for part, _ in promising_components(graph)))
