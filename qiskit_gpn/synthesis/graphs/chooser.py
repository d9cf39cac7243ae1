"""Choose the best construction for each component of each graph, and spend the searches."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import DEPTH, SIZE, Objective
from qiskit_gpn.core.problem import Problem, Start
from qiskit_gpn.synthesis.graphs.annealing.runs import search_forests, search_orders
from qiskit_gpn.synthesis.graphs.annealing.work import Demand, allot, recognition_share
from qiskit_gpn.synthesis.graphs.bounds import best_bound, connected_floor
from qiskit_gpn.synthesis.graphs.components import Split, join, promising_components, split
from qiskit_gpn.synthesis.graphs.constructions import CONSTRUCTIONS, PRESCRIBED, colouring, greedy

_Splits = dict[Problem, Split]
_Built = dict[Problem, Network]

_TIE_BREAKING = 1 / 6
"""After a search for size, this part of the work is added for breaking ties by depth."""


_SHALLOW_REACH = 3
"""A shallow network seldom makes up for more than this many times the objective's slack."""


def solve_graphs(
    problems: Sequence[Problem], objective: Objective, budget: Budget, method: str = "auto"
) -> list[Network]:
    """A network for each problem. They share the budget, and equal ones share one search."""
    distinct = list(dict.fromkeys(problems))
    if method in PRESCRIBED:
        found = [PRESCRIBED[method](p, objective, budget).rescheduled() for p in distinct]
    else:
        found = _choose(
            distinct, objective, budget, CONSTRUCTIONS if method == "auto" else [greedy]
        )
    networks = {
        p: _labelled(p, network, method) for p, network in zip(distinct, found, strict=True)
    }
    return [networks[problem] for problem in problems]


def _labelled(problem: Problem, network: Network, method: str) -> Network:
    bound = problem.graph.m if problem.start is Start.PLUS else best_bound(problem.graph)
    methods = network.methods if method == "auto" else frozenset([method])
    return replace(network, methods=methods, lower_bound=max(bound, network.lower_bound))


def _choose(
    problems: list[Problem], objective: Objective, budget: Budget, methods: Sequence[Method]
) -> list[Network]:
    splits = {problem: split(problem) for problem in problems}
    components = dict.fromkeys(part for found, _ in splits.values() for part, _ in found)
    all_edges = sum(part.graph.m for part in components)
    built = {
        part: _construct(part, budget.share(recognition_share(part.graph.m, all_edges)), methods)
        for part in components
    }
    searches = objective.settings(size=[_for_size], depth=[_for_depth])
    found = [search(splits, built, objective, budget) for search in searches]
    best = {
        problem: objective.within(2 * problem.graph.m).best(networks)
        for problem, *networks in zip(problems, *found, strict=True)
    }
    # Where there is little to save, a far shallower network may be nearly as small.
    doubtful = {p: splits[p] for p in problems if _saves_little(p, best[p], objective)}
    shallow = _for_depth(doubtful, built, DEPTH, budget.share(_TIE_BREAKING))
    for problem, network in zip(doubtful, shallow, strict=True):
        best[problem] = objective.best([best[problem], network])
    return list(best.values())


def _saves_little(problem: Problem, network: Network, objective: Objective) -> bool:
    most = 2 * problem.graph.m
    return not objective.weighs_depth and not objective.is_worth_depth(
        most - network.size, _SHALLOW_REACH * most
    )


def _construct(problem: Problem, budget: Budget, methods: Sequence[Method]) -> Network:
    networks = []
    for method in methods:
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
    splits: _Splits, built: _Built, objective: Objective, budget: Budget
) -> list[Network]:
    """Anneal the order of each component above its floor, then the depth of each whole graph."""
    demands = {
        part: _demand(part.graph)
        for part, network in built.items()
        if budget.effort and network.size > connected_floor(part)
    }
    orders = allot(list(demands.values()), budget)
    runs = zip(demands, search_orders(list(demands), orders), strict=True)
    built = built | {part: _smallest([built[part], *found]) for part, found in runs}

    starts = {problem: join(problem.n, parts, built) for problem, parts in splits.items()}
    searched = [
        Demand(problem.graph.m, sum(demands[p].promising for p, _ in parts if p in demands))
        for problem, (parts, _) in splits.items()
    ]
    forests = allot(searched, budget.share(_TIE_BREAKING))
    if _compiles(forests) and not _compiles(orders):
        return list(starts.values())
    return search_forests(starts, SIZE if objective.weighs_depth else objective, forests)


def _for_depth(
    splits: _Splits, built: _Built, objective: Objective, budget: Budget
) -> list[Network]:
    starts = {
        problem: objective.within(2 * problem.graph.m).best(
            [colouring(problem, objective, budget), join(problem.n, parts, built)]
        )
        for problem, parts in splits.items()
    }
    return search_forests(starts, objective, allot([_demand(p.graph) for p in splits], budget))


def _compiles(budgets: Iterable[Budget]) -> bool:
    return any(budget.compiled for budget in budgets)


def _demand(graph: Graph) -> Demand:
    return Demand(graph.m, sum(part.m for part, _ in promising_components(graph)))
