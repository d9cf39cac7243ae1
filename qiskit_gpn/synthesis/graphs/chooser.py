"""Choose the best construction for each component of each graph, and spend the searches."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import DEPTH, SIZE, Objective
from qiskit_gpn.core.problem import GraphProblem, Start
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.workers import run_searches
from qiskit_gpn.synthesis.graphs.annealing.work import Demand, allot
from qiskit_gpn.synthesis.graphs.bounds import best_bound, connected_floor
from qiskit_gpn.synthesis.graphs.components import Split, join, promising_components, split
from qiskit_gpn.synthesis.graphs.constructions import colouring

_Splits = dict[GraphProblem, Split]
_Built = dict[GraphProblem, Network]

_FULL_SHARES = 4  # So many components get the constructions' full effort, and more share it.
_TIE_BREAKING = 1 / 6  # After a search for size, this part of the work is added to lower the depth.
_SHALLOW_REACH = 3  # A shallow network seldom makes up for over 3 times the objective's slack.


def solve_graphs(
    problems: Sequence[GraphProblem], objective: Objective, budget: Budget, methods: MethodTable
) -> list[Network]:
    """A network for each problem. They share the budget, and equal ones share one search."""
    distinct = list(dict.fromkeys(problems))
    if methods.is_prescribed:
        found = [_construct(problem, budget, methods).rescheduled() for problem in distinct]
    else:
        found = _choose(distinct, objective, budget, methods)
    pairs = zip(distinct, found, strict=True)
    networks = {problem: _labelled(problem, one, methods.name) for problem, one in pairs}
    return [networks[problem] for problem in problems]


def _labelled(problem: GraphProblem, network: Network, method: str) -> Network:
    bound = problem.graph.m if problem.start is Start.PLUS else best_bound(problem.graph)
    methods = network.methods if method == "auto" else frozenset([method])
    return replace(network, methods=methods, lower_bound=max(bound, network.lower_bound))


def _choose(
    problems: list[GraphProblem], objective: Objective, budget: Budget, methods: MethodTable
) -> list[Network]:
    splits = {problem: split(problem) for problem in problems}
    components = dict.fromkeys(part for found, _ in splits.values() for part, _ in found)
    edges = sum(part.graph.m for part in components)
    built = {
        part: _construct(part, budget.share(min(1, _FULL_SHARES * part.graph.m / edges)), methods)
        for part in components
    }
    searches = objective.settings.pick(size=[_for_size], depth=[_for_depth])
    found = [search(splits, built, objective, budget, methods) for search in searches]
    best = {
        problem: _best(problem, objective, networks)
        for problem, *networks in zip(problems, *found, strict=True)
    }
    if _for_depth in searches:
        return list(best.values())
    # Where there is little to save, a far shallower network may be nearly as small.
    doubtful = {p: splits[p] for p in problems if _saves_little(p, best[p], objective)}
    shallow = _for_depth(doubtful, built, DEPTH, budget.share(_TIE_BREAKING), methods)
    for problem, network in zip(doubtful, shallow, strict=True):
        best[problem] = objective.best([best[problem], network])
    return list(best.values())


def _best(problem: GraphProblem, objective: Objective, networks: list[Network]) -> Network:
    """Two gates make any term, so a network with more for each edge is never taken."""
    return objective.on(problem, placed=False).within(2 * problem.graph.m).best(networks)


def _saves_little(problem: GraphProblem, network: Network, objective: Objective) -> bool:
    most = 2 * problem.graph.m
    return not objective.settings.is_worth_depth(most - network.size, _SHALLOW_REACH * most)


def _construct(problem: GraphProblem, budget: Budget, methods: MethodTable) -> Network:
    networks = []
    for method in methods.suited(Role.CONSTRUCTION, problem, SIZE, budget):
        if (network := method(problem, SIZE, budget)) is not None:
            networks.append(network)
            if network.size == connected_floor(problem):
                break
    return _smallest(networks)


def _smallest(networks: Sequence[Network]) -> Network:
    """Only a tie is worth rescheduling, to compare the depths."""
    size = SIZE.best(networks).size
    tied = [network for network in networks if network.size == size]
    return tied[0] if len(tied) == 1 else SIZE.best(network.rescheduled() for network in tied)


def _for_size(
    splits: _Splits, built: _Built, objective: Objective, budget: Budget, methods: MethodTable
) -> list[Network]:
    """Anneal the order of each component above its floor, then the depth of each whole graph."""
    demands = {
        part: _demand(part.graph)
        for part, network in built.items()
        if budget.effort and network.size > connected_floor(part)
    }
    orders = allot(list(demands.values()), budget)
    starts = {part: built[part] for part in demands}
    runs = zip(starts, _run_each(methods, Role.SEARCH, starts, SIZE, orders), strict=True)
    built = built | {part: _smallest([built[part], *found]) for part, found in runs}

    starts = {problem: join(problem.n, parts, built) for problem, parts in splits.items()}
    searched = [
        Demand(problem.graph.m, sum(demands[p].promising for p, _ in parts if p in demands))
        for problem, (parts, _) in splits.items()
    ]
    forests = allot(searched, budget.share(_TIE_BREAKING))
    if _compiles(forests) and not _compiles(orders):
        return list(starts.values())
    return _refined(starts, SIZE if objective.settings.seeks_depth else objective, forests, methods)


def _for_depth(
    splits: _Splits, built: _Built, objective: Objective, budget: Budget, methods: MethodTable
) -> list[Network]:
    starts = {
        problem: _best(
            problem,
            objective,
            [colouring(problem, objective, budget), join(problem.n, parts, built)],
        )
        for problem, parts in splits.items()
    }
    return _refined(starts, objective, allot([_demand(p.graph) for p in splits], budget), methods)


def _refined(
    starts: _Built, objective: Objective, budgets: list[Budget], methods: MethodTable
) -> list[Network]:
    found = _run_each(methods, Role.REFINEMENT, starts, objective, budgets)
    return [
        _best(problem, objective, [start, *networks])
        for (problem, start), networks in zip(starts.items(), found, strict=True)
    ]


def _run_each(
    methods: MethodTable, role: Role, known: _Built, objective: Objective, budgets: list[Budget]
) -> list[list[Network]]:
    """What the independent runs of the searches find for each problem."""
    # A search has two settings for size and two for depth, so that two cores are kept busy.
    runs = range(len(objective.settings.pick(size=[0, 1], depth=[2, 3])))
    jobs = [
        [
            (partial(search, problem, objective, known=network), budget.fork(run, run=run))
            for search in methods.suited(role, problem, objective, budget)
            for run in runs
            if budget.work
        ]
        for (problem, network), budget in zip(known.items(), budgets, strict=True)
    ]
    results = iter(run_searches(job for group in jobs for job in group))
    return [list(filter(None, islice(results, len(group)))) for group in jobs]


def _compiles(budgets: Iterable[Budget]) -> bool:
    return any(budget.compiled for budget in budgets)


def _demand(graph: Graph) -> Demand:
    return Demand(graph.m, sum(part.m for part, _ in promising_components(graph)))
