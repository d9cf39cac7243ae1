"""Try the constructions, then spend the budget on the annealing that looks most promising."""

import logging
from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import Method, MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective, SwapRuns
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.routing.copies import relocated
from qiskit_gpn.routing.methods import (
    embedded,
    is_large_clique,
)

_LOG = logging.getLogger(__name__)

_TINY = 8
"""Up to this many vertices the kernels are interpreted, to spare the wait for numba."""

_TRIES = 2
_TRIAL_SHARE = 0.06
_LONG_WORK = 1e9


def best_network(
    problem: GraphProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network:
    """The best network found for a graph on a connected device. At effort 0 nothing is annealed."""
    graph, objective, built = problem.graph, objective.on(problem, placed=True), {}
    for method in methods.suited(Role.CONSTRUCTION, problem, objective, budget):
        if network := _run(method, problem, objective, budget):
            built[method] = network
        # Only where couplers form many triangles can anything beat an embedding's two CX an edge.
        if embedded in built and graph.m < 2 * graph.n - 3:
            break
    found = list(built.values())
    if budget.effort and embedded not in built and not is_large_clique(graph):
        searches = methods.suited(Role.SEARCH, problem, objective, budget)
        found += _annealed(problem, objective, budget, searches, found)
    return objective.best(found)


def _run(
    method: Method, problem: GraphProblem, objective: Objective, budget: Budget
) -> Network | None:
    """A method compares its networks on typical qubits, and methods on the best that each gets."""
    network = method(problem, objective.on(problem, placed=problem.is_placed), budget)
    if network is None or problem.device.is_uniform or problem.is_placed:
        return network
    ways = [network, network.backwards()] if problem.end is End.PERMUTED else [network]
    tries = 1 if budget.work else _TRIES  # A search has many runs, and a construction only one.
    return objective.best(relocated(way, problem, tries) for way in ways)


def _annealed(
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    searches: Sequence[Method],
    found: list[Network],
) -> list[Network]:
    """A short trial of each search, then full runs of those that could yet win."""
    work, tuning = budget.effort * _full_work(problem.graph), objective.swap_runs
    if work > _LONG_WORK:
        _LOG.info("Routing %d terms on %d qubits", problem.graph.m, problem.n)

    def run(searches: Sequence[Method], count: int, share: float, stream: int) -> list[Network]:
        each = budget.allot(share * work, compiled=problem.n > _TINY)
        jobs = [
            (
                partial(_run, search, problem, objective),
                each.fork(stream, i, run=i // len(searches)),
            )
            for i, search in enumerate(islice(cycle(searches), count))
        ]
        return list(filter(None, run_searches(jobs)))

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
        found += run(_refining(objective.best(found), searches, trials), later, share, stream)
    return found


def _refining(leader: Network, searches: Sequence[Method], trials: list[Network]) -> list[Method]:
    """The searches of the leader's kind, to begin from it. The last gets a double share."""
    alike: list[Method] = [
        partial(search, known=leader)
        for search, trial in zip(searches, trials, strict=True)
        if trial.methods == leader.methods
    ]
    return [*alike, alike[-1]][::-1] if alike[1:] else alike


def _number_of_runs(work: float, leader: Network, tuning: SwapRuns) -> int:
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
