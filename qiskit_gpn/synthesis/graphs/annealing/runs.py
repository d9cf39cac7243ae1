"""Spend a circuit's budget: independent runs of each search, on threads, keeping the best."""

import logging
from collections.abc import Callable, Sequence
from functools import partial

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.workers import Stop, run_searches
from qiskit_gpn.synthesis.graphs.annealing.forest_kernel import Climate
from qiskit_gpn.synthesis.graphs.annealing.forests import squeezed_networks
from qiskit_gpn.synthesis.graphs.annealing.order_kernel import Cooling
from qiskit_gpn.synthesis.graphs.annealing.orders import annealed_gates
from qiskit_gpn.synthesis.graphs.annealing.work import Plan
from qiskit_gpn.synthesis.graphs.candidate import Candidate, shallowest
from qiskit_gpn.synthesis.graphs.components import Piece
from qiskit_gpn.synthesis.graphs.ordered import greedy_order

_LOG = logging.getLogger(__name__)
_LONG_WORK = 50_000_000

# (hot, cold, rigid) for each independent run of order annealing.
_SCHEDULES = ((0.8, 0.11, 0.5), (0.5, 0.11, 0.2))
# For size, only moves that cost nothing. For depth, gates are spent to relieve the busiest wires.
_CLIMATES = {
    "size": (Climate(0.05, 0.02, 2.1, 2.2, 0.0), Climate(0.08, 0.02, 2.1, 2.2, 0.1)),
    "depth": (Climate(0.6, 0.1, 2.0, 3.0, 4.0), Climate(0.3, 0.05, 1.5, 3.0, 4.0)),
}
_RUNS = len(_SCHEDULES)


def search_orders(pieces: Sequence[Piece], plan: Plan, seed: int) -> list[list[Candidate]]:
    """What the runs of order annealing find for each piece."""

    def search(index: int, run: int, stop: Stop) -> Candidate:
        piece = pieces[index]
        gates = annealed_gates(
            piece.graph,
            greedy_order(piece.graph),
            Cooling(plan.work[index], *_SCHEDULES[run], piece.floor),
            stop,
            free_start=piece.free_start,
            seeds=(seed, run),
            compiled=plan.compiled,
        )
        return Candidate.named("search", gates)

    return _run_all(search, plan, "smaller")


def search_forests(
    starts: Sequence[tuple[Graph, Candidate]], plan: Plan, options: Options
) -> list[Candidate]:
    """Each candidate, or a better one for the objective that forest annealing makes of it."""

    def best(graph: Graph, candidates: list[Candidate]) -> Candidate:
        if options.objective == "depth":
            return shallowest(candidates, 2 * graph.m)
        return shallowest(candidates, min(len(candidate.gates) for candidate in candidates))

    def search(index: int, run: int, stop: Stop) -> Candidate:
        graph, found = starts[index]
        for gates in squeezed_networks(
            graph,
            found.gates,
            _CLIMATES[options.objective][run],
            stop,
            moves=plan.moves(index),
            seeds=(options.seed, run),
            compiled=plan.compiled,
        ):
            found = best(graph, [found, Candidate.named("search", gates)])
        return found

    runs = zip(starts, _run_all(search, plan, "shallower"), strict=True)
    return [best(graph, [start, *found]) if found else start for (graph, start), found in runs]


def _run_all(
    search: Callable[[int, int, Stop], Candidate], plan: Plan, aim: str
) -> list[list[Candidate]]:
    if sum(plan.work) > _LONG_WORK:
        _LOG.info("searching for %s networks; a lower effort would take less time", aim)
    jobs = [(index, run) for index, work in enumerate(plan.work) if work for run in range(_RUNS)]
    results = run_searches([partial(search, *job) for job in jobs])
    found: list[list[Candidate]] = [[] for _ in plan.work]
    for (index, _), candidate in zip(jobs, results, strict=True):
        found[index].append(candidate)
    return found
