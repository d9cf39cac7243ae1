"""Try the constructions, then spend the budget on the annealing that looks most promising."""

import logging
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle, islice, product
from typing import NamedTuple

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, Problem
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.routing.copies import relocated
from qiskit_gpn.routing.methods import (
    annealed_chain,
    annealed_swaps,
    embedded,
    greedy_swaps,
    reversed_chain,
    suits_a_line,
    twine,
)

_LOG = logging.getLogger(__name__)

_TINY = 8
"""Up to this many vertices the kernels are interpreted, to spare the wait for numba."""

_TRIES = 2
_QUICK_EDGES = 100
_TRIAL_SHARE = 0.06
_LONG_WORK = 1e9

Search = Callable[..., Network]


class _Tuning(NamedTuple):
    """How the searches are run.

    Attributes:
        runs: A factor on a schedule's usual number of moments, and whether to keep it shallow.
            The runs take them in turn.
        gain: A full run seldom improves on its trial by more than this factor.
        run_work: Times the gates to the power 1.5, the work past which a run gains little.
        refinements: The most rounds in which half of the runs begin from the best so far.
    """

    runs: tuple[tuple[float, bool], ...]
    gain: float
    least_runs: int
    most_runs: int = 16
    run_work: float = 1.5e4
    refinements: int = 0


_FOR_SIZE = _Tuning(((1.0, False), (0.85, False), (1.15, False)), 1.15, 2)
_FOR_DEPTH = _Tuning(((0.8, True), (0.6, True), (1.0, True), (0.5, True)), 1.3, 4)
_FOR_ERROR = _Tuning(((0.6, True), (0.9, False), (0.7, True), (0.55, True)), 1.2, 4, 32, 5e3, 4)


def best_network(problem: Problem, objective: Objective, budget: Budget) -> Network:
    found = _candidates(problem, objective.on(problem, placed=True), budget)
    best = objective.on(problem, placed=True).best(found)
    return best if objective.weighs_error else relocated(best, problem, _TRIES)


def _run(method: Method, problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """A method compares its networks on typical qubits, and methods on the best that each gets."""
    network = method(problem, objective.on(problem, placed=problem.is_placed), budget)
    if network is None or not objective.weighs_error or problem.is_placed:
        return network
    either_way = problem.end is End.PERMUTED
    ways = [network, network.backwards()] if either_way else [network]
    tries = 1 if budget.work else _TRIES  # A search has many runs, and a construction only one.
    return objective.best(relocated(way, problem, tries) for way in ways)


def _candidates(problem: Problem, objective: Objective, budget: Budget) -> list[Network]:
    """At effort 0 nothing is annealed."""
    graph = problem.graph
    if (direct := _run(embedded, problem, objective, budget)) is not None:
        # Only where couplers form many triangles can anything beat two CX an edge.
        is_dense = graph.m >= 2 * graph.n - 3
        dense = _run(twine, problem, objective, budget) if is_dense else None
        return [direct] if dense is None else [direct, dense]
    built = (_run(method, problem, objective, budget) for method in _constructions(graph, budget))
    found = list(filter(None, built))
    if budget.effort and not _is_large_clique(graph):
        tunings = objective.settings(size=[_FOR_SIZE], depth=[_FOR_DEPTH])
        for tuning in [_FOR_ERROR] if objective.weighs_error else tunings:
            found += _annealed(problem, objective, budget, tuning, found)
    return found


def _constructions(graph: Graph, budget: Budget) -> Iterator[Method]:
    # These take time in proportion to all the pairs, which a large sparse graph would not repay.
    has_hub = max(map(len, graph.neighbours)) > graph.n / 2
    if (
        graph.n <= 30
        or _density(graph) > (0.05 if graph.n > 200 else 0.12)
        or (has_hub and graph.n <= 200)
    ):
        yield from (twine, reversed_chain)
    if (budget.effort == 0 or graph.m <= _QUICK_EDGES) and not _is_large_clique(graph):
        yield greedy_swaps


def _is_large_clique(graph: Graph) -> bool:
    """Or nearly one. Searches gain next to nothing on Twine there."""
    return graph.n > 24 and _density(graph) > 0.9


def _density(graph: Graph) -> float:
    return 2 * graph.m / (graph.n * (graph.n - 1))


def _annealed(
    problem: Problem, objective: Objective, budget: Budget, tuning: _Tuning, found: list[Network]
) -> list[Network]:
    """A short trial of each search, then full runs of those that could yet win."""
    work = budget.effort * _full_work(problem.graph)
    if work > _LONG_WORK:
        _LOG.info("Routing %d terms on %d qubits", problem.graph.m, problem.n)

    def run(searches: Sequence[Search], count: int, share: float, stream: int) -> list[Network]:
        each = budget.allot(share * work, compiled=problem.n > _TINY)
        plans = islice(cycle(product(tuning.runs, searches)), count)
        methods = [partial(s, length=length, shallow=shallow) for (length, shallow), s in plans]
        jobs = [
            (partial(_run, m, problem, objective), each.fork(stream, i))
            for i, m in enumerate(methods)
        ]
        return list(filter(None, run_searches(jobs)))

    searches = _searches(problem, objective)
    trials = run(searches, len(searches), _TRIAL_SHARE, 0)
    leader = objective.best([*found, *trials])
    ranked = sorted(zip(trials, searches, strict=True), key=lambda pair: objective.rank(pair[0]))
    limit = tuning.gain * objective.value(leader)
    promising = [search for trial, search in ranked if objective.value(trial) <= limit]
    count = _number_of_runs(work, leader, tuning)
    share, rounds = (1 - 2 * _TRIAL_SHARE) / count, min(tuning.refinements, count // 4)
    later = 2 * (count // 4 // max(1, rounds))
    found = trials + run(promising, count - rounds * later, share, 1)
    for stream in range(2, 2 + rounds * bool(promising)):
        found += run(_refining(objective.best(found), searches), later, share, stream)
    return found


def _searches(problem: Problem, objective: Objective) -> list[Search]:
    searches: list[Search] = [annealed_swaps]
    if objective.weighs_error and not problem.device.is_uniform:
        searches.append(partial(annealed_swaps, priced=True))
    return [*searches, annealed_chain] if suits_a_line(problem) else searches


def _refining(leader: Network, searches: list[Search]) -> list[Search]:
    """The kind of search that leads, again. Swaps begin on its qubits."""
    if "chain" in leader.methods:
        return [annealed_chain]
    near: list[Search] = [
        partial(search, near=leader.placement)
        for search in searches
        if search is not annealed_chain
    ]
    return [*near, near[-1]][::-1]


def _number_of_runs(work: float, leader: Network, tuning: _Tuning) -> int:
    """Past some length a run gains little, and a fresh start gains more. Even, for two cores."""
    enough = tuning.run_work * len(leader.gates) ** 1.5
    return max(tuning.least_runs, min(2 * int(work / enough / 2), tuning.most_runs))


def _full_work(graph: Graph) -> float:
    """At effort 1, about a second on two cores. A unit takes longer on a dense graph."""
    n = graph.n
    if n <= _TINY:
        return 2e4 * n * n
    work = min(5e4 * n**3, 6e8 * (min(n, 300) / 20) ** 0.25) * min(1, 2 * n / graph.m) ** 0.25
    # On a large dense graph, longer runs gain little more on Twine.
    return work if n <= 30 else work * min(1, 3 * n / graph.m) ** 0.55
