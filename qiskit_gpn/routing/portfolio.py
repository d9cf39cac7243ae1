"""Try the constructions, then spend the budget on the annealing that looks most promising."""

from collections.abc import Sequence
from functools import partial

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.ramps import progress_along
from qiskit_gpn.core.method import Method, MethodTable, Role
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.objective import Objective, SwapRuns
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.work.budget import SECOND, Budget
from qiskit_gpn.core.work.scheduler import Scheduler
from qiskit_gpn.routing.copies import relocated
from qiskit_gpn.routing.methods import annealed_chain, near_clique, reheated_swaps

FEW = 24
"""Up to this many vertices, annealing from scratch finds as much as from a regular circuit."""

# The runs that look for a regular circuit, the rounds that improve one, and each run's work.
_RECOGNISING_RUNS, _REHEATS, _REGULAR_SHARE = 4, 2, 0.1

TINY = 8  # Up to this many vertices the kernels are interpreted, to spare the wait for numba.
_TRIAL_SHARE = 0.1  # Each search's share of the work, to show whether it deserves full runs.

# At effort 1, a graph of 20 vertices gets the first. Past the second, more work gains little.
_WORK, _LEVELLING = 1.0 * SECOND, 1.5 * SECOND


def regular_network(
    problem: GraphProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network | None:
    """The circuit that the graph was made for, or a better one that a search finds from there."""
    objective, found = objective.on(problem, placed=True), list[Network]()
    for method in methods.suited(Role.RECOGNITION, problem, objective, budget):
        found += filter(None, [_run(method, problem, objective, budget)])
        if found and is_unbeatable(found[-1], problem.graph):
            return found[-1]
    runs, rounds = _scheduler(problem, objective, budget.fork(0)), _REHEATS
    # A regular circuit with few extra swaps leaves nothing else to recognise.
    if not any(has_few_swaps(network, problem.graph) for network in found):
        searches = methods.suited(Role.RECOGNISING_SEARCH, problem, objective, budget)
        jobs = [partial(_run, search, problem, objective) for search in searches]
        found += runs.start(jobs, _REGULAR_SHARE, _RECOGNISING_RUNS * len(jobs))
        rounds -= bool(jobs)  # What a search finds has been annealed once already.
    if not found or not budget.effort or problem.n <= FEW:
        return objective.best(found) if found else None
    best = objective.best(network for network in found if Build.ENCODED not in network.form)
    for _ in range(rounds):
        reheated = runs.start([_reheating(best, problem, objective)], _REGULAR_SHARE, 2)
        if (better := objective.best([best, *reheated])) is best:
            break
        best = better
    return objective.best_or_regular(best, objective.best(found))


def has_few_swaps(network: Network, graph: Graph) -> bool:
    """Whether it takes no more gates than if every term came inside a swap of its own."""
    return Build.ENCODED not in network.form and len(network.gates) <= 3 * graph.m


def is_unbeatable(network: Network, graph: Graph) -> bool:
    """Only where couplers form many triangles can anything beat an embedding's two CX an edge."""
    return network.form is Build.EMBEDDED and graph.m < 2 * graph.n - 2


def best_network(
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    methods: MethodTable,
    to_beat: float,
) -> Network:
    """The best network found for a graph on a connected device. At effort 0 nothing is annealed.

    A search gets no more than a trial if that is far from the objective's value `to_beat`.
    """
    objective = objective.on(problem, placed=True)
    constructions = methods.suited(Role.CONSTRUCTION, problem, objective, budget)
    found = list(filter(None, (_run(one, problem, objective, budget) for one in constructions)))
    if budget.effort and (searches := methods.suited(Role.SEARCH, problem, objective, budget)):
        found += _annealed(problem, objective, budget, searches, found, to_beat)
    return objective.best(found)


def _run(
    method: Method, problem: GraphProblem, objective: Objective, budget: Budget
) -> Network | None:
    """A method compares its networks on typical qubits, and methods on the best that each gets."""
    network = method(problem, objective.on(problem, placed=problem.is_placed), budget)
    if network is None or problem.device.is_uniform or problem.is_placed:
        return network
    has_two_ways = problem.end is End.PERMUTED and network.form is not Build.EMBEDDED
    ways = [network, network.backwards()] if has_two_ways else [network]
    if objective.settings.counts_signal:
        # With an even number of layers it runs both ways equally often, whichever comes first.
        ways = [objective.best(ways) if problem.repeats % 2 else network]
    tries = 1 if budget.work else 2  # A search has many runs, and a construction only one.
    return objective.best(relocated(way, problem, objective, tries) for way in ways)


def _scheduler(problem: GraphProblem, objective: Objective, budget: Budget) -> Scheduler[Network]:
    """With the work that the problem deserves."""
    tuning, graph = objective.settings.swap_runs, problem.graph
    work = budget.effort * tuning.work * _full_work(graph)
    work *= max(1 - near_clique(graph), tuning.clique_work)
    return Scheduler(budget.allot(work, compiled=problem.n > TINY), objective.rank)


def _reheating(known: Network, problem: GraphProblem, objective: Objective) -> Method:
    """A chain cannot be reheated, so its search starts afresh."""
    search = annealed_chain if Build.ENCODED in known.form else partial(reheated_swaps, known=known)
    return partial(_run, search, problem, objective)


def _annealed(
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    searches: Sequence[Method],
    found: list[Network],
    to_beat: float,
) -> list[Network]:
    """A short trial of each search, then full runs of those that could yet win."""
    runs, tuning = _scheduler(problem, objective, budget), objective.settings.swap_runs
    trials = runs.start([partial(_run, one, problem, objective) for one in searches], _TRIAL_SHARE)
    leader = objective.best([*found, *trials])
    limit = tuning.gain * min(to_beat, objective.value(leader))
    promising = [run.search for run in runs.leaders() if objective.value(run.result) <= limit]
    is_clique = near_clique(problem.graph) == 1
    count = 2 if is_clique else _number_of_runs(runs.budget.work, leader, tuning)
    share, rounds = (1 - 2 * _TRIAL_SHARE) / count, min(tuning.refinements, count // 4)
    later = 2 * (count // 4 // max(1, rounds))
    runs.start(promising, share, count - rounds * later)
    for _ in range(rounds * bool(promising)):
        runs.start([_reheating(objective.best(runs.results), problem, objective)], share, later)
    return runs.results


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
