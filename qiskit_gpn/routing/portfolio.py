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
    twine,
)
from qiskit_gpn.routing.networks import line_of

_LOG = logging.getLogger(__name__)

_TINY = 8
"""Up to this many vertices the kernels are interpreted, to spare the wait for numba."""

_TRIES = 2
_QUICK_EDGES = 200
_TRIAL_SHARE = 0.06
_RUN_WORK = 1.5e4
_MOST_RUNS = 16
_LONG_WORK = 1e9

Search = Callable[..., Network]


class _Tuning(NamedTuple):
    """How the searches are run.

    Attributes:
        lengths: Factors on a schedule's usual number of moments, which the runs take in turn.
        gain: A full run seldom improves on its trial by more than this factor.
    """

    shallow: bool
    lengths: tuple[float, ...]
    gain: float
    least_runs: int


_FOR_SIZE = _Tuning(False, (1.0, 0.85, 1.15), 1.15, 2)
_FOR_DEPTH = _Tuning(True, (0.8, 0.6, 1.0, 0.5), 1.3, 4)


def best_network(problem: Problem, objective: Objective, budget: Budget) -> Network:
    """Networks are ranked on typical qubits, and the finalists on the best that each can get."""
    found = _candidates(problem, objective.on(problem, placed=problem.is_placed), budget)
    if not objective.weighs_error:
        return relocated(objective.best(found), problem, _TRIES)
    placed = objective.on(problem, placed=True)
    found += [
        network.backwards()
        for network in found
        if not problem.is_placed and problem.end is End.PERMUTED
    ]
    return placed.best(relocated(network, problem, _TRIES) for network in found)


def _candidates(problem: Problem, objective: Objective, budget: Budget) -> list[Network]:
    """At effort 0 nothing is annealed."""
    graph = problem.graph
    if (direct := embedded(problem, objective, budget)) is not None:
        # Only where couplers form many triangles can anything beat two CX an edge.
        is_dense = graph.m >= 2 * graph.n - 3
        return [direct, twine(problem, objective, budget)] if is_dense else [direct]
    found = [
        n for method in _constructions(graph, budget) if (n := method(problem, objective, budget))
    ]
    if budget.effort and not _is_large_clique(graph):
        for tuning in objective.settings(size=[_FOR_SIZE], depth=[_FOR_DEPTH]):
            found += _annealed(problem, objective, budget, tuning, found)
    return found


def _constructions(graph: Graph, budget: Budget) -> Iterator[Method]:
    # These take time in proportion to all the pairs, which a large sparse graph would not repay.
    if graph.n <= 200 or _density(graph) > 0.05:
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
    work = budget.effort * _full_work(problem.n)
    if work > _LONG_WORK:
        _LOG.info("Routing %d terms on %d qubits", problem.graph.m, problem.n)

    def run(searches: Sequence[Search], count: int, share: float, stream: int) -> list[Network]:
        each = budget.allot(share * work, compiled=problem.n > _TINY)
        return run_searches(
            (
                partial(search, problem, objective, length=length, shallow=tuning.shallow),
                each.fork(stream, i),
            )
            for i, (length, search) in enumerate(
                islice(cycle(product(tuning.lengths, searches)), count)
            )
        )

    searches = [annealed_swaps] if line_of(problem) is None else [annealed_swaps, annealed_chain]
    trials = run(searches, len(searches), _TRIAL_SHARE, 0)
    leader = objective.best([*found, *trials])
    ranked = sorted(zip(trials, searches, strict=True), key=lambda pair: objective.rank(pair[0]))
    limit = tuning.gain * objective.value(leader)
    promising = [search for trial, search in ranked if objective.value(trial) <= limit]
    count = _number_of_runs(work, leader, tuning)
    return trials + run(promising, count, (1 - 2 * _TRIAL_SHARE) / count, 1)


def _number_of_runs(work: float, leader: Network, tuning: _Tuning) -> int:
    """Past some length a run gains little, and a fresh start gains more. Even, for two cores."""
    enough = _RUN_WORK * len(leader.gates) ** 1.5
    return max(tuning.least_runs, min(2 * int(work / enough / 2), _MOST_RUNS))


def _full_work(n: int) -> float:
    """The work at effort 1: about 1 s for 20 vertices, 5 s for 50 and 18 s for 150 or more."""
    return 2e4 * n * n if n <= _TINY else min(5e4 * n**3, 8.5e6 * min(n, 150) ** 1.3)
