"""Independent runs of each search, on threads, keeping the best."""

import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain, islice

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem
from qiskit_gpn.core.workers import Result, run_searches
from qiskit_gpn.synthesis.graphs.annealing.forest_kernel import ForestCooling
from qiskit_gpn.synthesis.graphs.annealing.forests import anneal_forests
from qiskit_gpn.synthesis.graphs.annealing.orders import anneal_order

_LOG = logging.getLogger(__name__)
_LONG_WORK = 50_000_000

# (hot, cold, rigid) for each run of order annealing.
_ORDER_COOLINGS = ((0.8, 0.11, 0.5), (0.5, 0.11, 0.2))
# For size, only moves that cost nothing. For depth, gates are spent to relieve the busiest wires.
_FOR_SIZE = ForestCooling(0.05, 0.02, 2.1, 2.2, 0.0), ForestCooling(0.08, 0.02, 2.1, 2.2, 0.1)
_FOR_DEPTH = ForestCooling(0.6, 0.1, 2.0, 3.0, 4.0), ForestCooling(0.3, 0.05, 1.5, 3.0, 4.0)


def search_orders(problems: Sequence[Problem], budgets: list[Budget]) -> list[list[Network]]:
    """What the runs of order annealing find for each problem."""
    runs = [[partial(anneal_order, p, cooling) for cooling in _ORDER_COOLINGS] for p in problems]
    return _run_all(runs, budgets, "smaller")


def search_forests(
    starts: Mapping[Problem, Network], objective: Objective, budgets: list[Budget]
) -> list[Network]:
    """Each network, or a better one that forest annealing makes of it."""

    def search(problem: Problem, cooling: ForestCooling, budget: Budget) -> list[Network]:
        return list(anneal_forests(problem, starts[problem], cooling, budget))

    coolings = objective.settings(size=_FOR_SIZE, depth=_FOR_DEPTH)
    runs = [[partial(search, problem, cooling) for cooling in coolings] for problem in starts]
    # One choice among all, as small trades that follow one another would add up.
    return [
        objective.within(2 * problem.graph.m).best([starts[problem], *chain(*rounds)])
        for problem, rounds in zip(starts, _run_all(runs, budgets, "shallower"), strict=True)
    ]


def _run_all(
    runs: Sequence[Sequence[Callable[[Budget], Result]]], budgets: list[Budget], aim: str
) -> list[list[Result]]:
    if sum(budget.work for budget in budgets) > _LONG_WORK:
        _LOG.info("searching for %s networks; a lower effort would take less time", aim)
    jobs = [
        [(run, budget.fork(i)) for i, run in enumerate(group) if budget.work]
        for group, budget in zip(runs, budgets, strict=True)
    ]
    results = iter(run_searches(job for group in jobs for job in group))
    return [list(islice(results, len(group))) for group in jobs]
