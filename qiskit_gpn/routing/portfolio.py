"""Try the constructions, then spend the budget on the annealing that looks most promising."""

from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice

from qiskit_gpn.core.budget import SECOND, Budget
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.ramps import progress_along
from qiskit_gpn.core.method import Method, MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective, SwapRuns
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.routing.copies import relocated
from qiskit_gpn.routing.methods import annealed_swaps, embedded, near_clique

_TINY = 8  # Up to this many vertices the kernels are interpreted, to spare the wait for numba.
_TRIAL_SHARE = 0.1  # Each search's share of the work, to show whether it deserves full runs.

# At effort 1, a graph of 20 vertices gets the first. Past the second, more work gains little.
_WORK, _LEVELLING = 1.0 * SECOND, 1.5 * SECOND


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
    if budget.effort and embedded not in built:
        searches = methods.suited(Role.SEARCH, problem, objective, budget)
        found += _annealed(problem, objective, budget, searches, found) if searches else []
    return objective.best(found)


def _run(
    method: Method, problem: GraphProblem, objective: Objective, budget: Budget
) -> Network | None:
    """A method compares its networks on typical qubits, and methods on the best that each gets."""
    network = method(problem, objective.on(problem, placed=problem.is_placed), budget)
    if network is None or problem.device.is_uniform or problem.is_placed:
        return network
    ways = [network, network.backwards()] if problem.end is End.PERMUTED else [network]
    if objective.swap_runs.ranks_slowly:
        ways = [objective.best(ways)]
    tries = 1 if budget.work else 2  # A search has many runs, and a construction only one.
    return objective.best(relocated(way, problem, objective, tries) for way in ways)


def _annealed(
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    searches: Sequence[Method],
    found: list[Network],
) -> list[Network]:
    """A short trial of each search, then full runs of those that could yet win."""
    tuning = objective.swap_runs
    work = budget.effort * tuning.work * _full_work(problem.graph)
    work *= max(1 - near_clique(problem.graph), tuning.clique_work)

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
    count = _number_of_runs(work, leader, tuning) if near_clique(problem.graph) < 1 else 2
    share, rounds = (1 - 2 * _TRIAL_SHARE) / count, min(tuning.refinements, count // 4)
    later = 2 * (count // 4 // max(1, rounds))
    found = trials + run(promising, count - rounds * later, share, 1)
    kinds = {trial.methods: search for trial, search in zip(trials, searches, strict=True)}
    for stream in range(2, 2 + rounds * bool(promising)):
        best = objective.best(found)
        search = partial(kinds.get(best.methods, annealed_swaps), known=best)
        found += run([search], later, share, stream)
    return found


def _number_of_runs(work: float, leader: Network, tuning: SwapRuns) -> int:
    """Past some length a run gains little, and a fresh start gains more. Even, for two cores."""
    enough = tuning.run_work * len(leader.gates) ** 1.5
    return max(tuning.least_runs, min(2 * int(work / enough / 2), tuning.most_runs))


def _full_work(graph: Graph) -> float:
    """It grows fast with the vertices, and then slowly. Dense graphs gain less by it on Twine."""
    size, sparsity = min(graph.n, 300) / 20, min(1, 2 * graph.n / graph.m)
    work = min(_WORK * size**2.5, _LEVELLING * size**0.25) * sparsity**0.25
    fading = 0.55 * progress_along((20, 40), graph.n)
    return work * min(1, 1.5 * sparsity) ** fading
