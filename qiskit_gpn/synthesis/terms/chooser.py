"""Choose a network for terms of any size, ending in any linear map."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.gf2 import Gate, Term, linear_gates
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem, Start
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.synthesis.graphs.bounds import best_bound
from qiskit_gpn.synthesis.graphs.chooser import solve_graphs
from qiskit_gpn.synthesis.graphs.constructions import PRESCRIBED
from qiskit_gpn.synthesis.terms.bounds import counting_bound, length_bound
from qiskit_gpn.synthesis.terms.search import search_terms
from qiskit_gpn.synthesis.terms.walks import completed, spliced

logger = logging.getLogger(__name__)

# Work is in the units of search.py. A component's weight is about its number of terms.
_BASE_WORK = 400e6
_WORK_PER_WEIGHT = 0.6e6
_MOST_WORK = 4.5e9
_WORK_PER_SQUARED_WEIGHT = 40e3
"""Caps each component, so that many tiny ones are quick."""
_INTERPRETED_BELOW = 40e6
"""A circuit that wants less work than this does not wait for numba."""
_INTERPRETED_BONUS = 8


@dataclass(frozen=True)
class _Component:
    """A connected part of a problem on wires of its own, and its two-body terms' gates.

    `keeps_graph` says that those come from a method that the user named, and must stay.
    """

    problem: Problem
    graph_gates: tuple[Gate, ...]
    graph_methods: frozenset[str]
    keeps_graph: bool

    @cached_property
    def searched(self) -> Problem:
        """The searches know no start from |+>, but read backwards that is a free end."""
        return self.problem.backwards() if self.problem.start is Start.PLUS else self.problem

    def oriented(self, gates: Sequence[Gate]) -> Sequence[Gate]:
        return gates[::-1] if self.problem.start is Start.PLUS else gates

    @cached_property
    def closing(self) -> tuple[Gate, ...]:
        return linear_gates(self.problem.ending)

    @cached_property
    def closed(self) -> Sequence[Gate]:
        """Everything that `searched` needs but the higher-order terms."""
        return self.oriented([*self.graph_gates, *self.closing])

    @property
    def opening(self) -> Sequence[Gate]:
        """Gates to begin `searched` with, which make the two-body terms."""
        return self.closed if self.problem.start is Start.PLUS else self.graph_gates

    @cached_property
    def weight(self) -> int:
        """How much there is to search for. The edges have had a search, so they count less."""
        higher = sum(len(term) > 2 for term in self.problem.terms)
        beyond_graph = higher + (len(self.closing) + 1) // 2
        return beyond_graph + min(len(self.problem.terms) - higher, 4 * beyond_graph)

    @cached_property
    def lower_bound(self) -> int:
        return max(counting_bound(self.searched), length_bound(self.searched))

    @cached_property
    def ladders(self) -> int:
        """The size with a CX ladder for each term, which no network may exceed."""
        return sum(2 * len(term) - 2 for term in self.problem.terms) + len(self.closing)

    def with_graph(self, method: str, gates: Sequence[Gate]) -> Network:
        return Network(gates, (self.graph_methods if self.graph_gates else frozenset()) | {method})


def solve(
    problems: Sequence[Problem], objective: Objective, budget: Budget, method: str = "auto"
) -> list[Network]:
    """A network for each all-to-all problem. They share the budget, so call it once a circuit."""
    distinct = list(dict.fromkeys(problems))
    graphs = [Problem(problem.n, problem.graph, problem.start) for problem in distinct]
    networks = dict(zip(distinct, solve_graphs(graphs, objective, budget, method), strict=True))
    splits = {p: list(_split(p, networks[p], method)) for p in distinct if not _is_graph(p)}
    parts = dict.fromkeys(part for split in splits.values() for part, _ in split)
    found = {part: _construct(part, objective) for part in parts}
    if budget.effort:
        found.update(_search(found, objective, budget))
    networks |= {problem: _join(problem, split, found) for problem, split in splits.items()}
    return [networks[problem] for problem in problems]


def _is_graph(problem: Problem) -> bool:
    return all(len(term) == 2 for term in problem.terms) and problem.keeps_wires


def _split(problem: Problem, graph: Network, method: str) -> Iterator[tuple[_Component, list[int]]]:
    """Each component, and its wires' numbers in the problem."""
    terms = sorted({tuple(sorted(term)) for term in problem.terms})
    links = [link for term in terms for link in pairwise(term)]
    links += [(wire, variable) for wire, term in enumerate(problem.ending) for variable in term]
    linked = components(Graph.from_edges(problem.n, [*links, *graph.gates]))
    groups = sorted(group for group in linked if len(group) > 1)
    home = {wire: index for index, group in enumerate(groups) for wire in group}
    number = {wire: index for group in groups for index, wire in enumerate(group)}
    own_terms: list[list[Term]] = [[] for _ in groups]
    own_gates: list[list[Gate]] = [[] for _ in groups]
    for term in terms:
        own_terms[home[term[0]]].append(frozenset(number[wire] for wire in term))
    for control, target in graph.gates:
        own_gates[home[control]].append((number[control], number[target]))
    for wires, its_terms, gates in zip(groups, own_terms, own_gates, strict=True):
        end = tuple(frozenset(number[v] for v in problem.ending[wire]) for wire in wires)
        part = Problem(len(wires), tuple(its_terms), problem.start, end)
        keeps_graph = method in PRESCRIBED and bool(gates)
        yield _Component(part, tuple(gates), graph.methods, keeps_graph), wires


def _construct(part: _Component, objective: Objective) -> Network:
    """The best of the networks that take near-linear time."""
    if not part.weight:
        return Network(part.closed, part.graph_methods)
    problem = part.searched
    networks = [part.with_graph("walks", spliced(problem, part.closed))]
    if part.problem.start is Start.INPUTS:
        networks.append(part.with_graph("walks", completed(problem, part.opening)))
    if objective.weighs_depth:
        networks.append(part.with_graph("trees", completed(problem, part.opening, shallow=True)))
    if not part.keeps_graph:
        networks.append(Network.by("walks", completed(problem, [])))
        if objective.weighs_depth:
            networks.append(Network.by("trees", completed(problem, [], shallow=True)))
    return objective.within(part.ladders).best(networks)


def _search(
    found: dict[_Component, Network], objective: Objective, budget: Budget
) -> dict[_Component, Network]:
    """Share the circuit's work among the components that may yet improve."""
    parts = [p for p in found if p.weight and objective.may_improve(found[p].size, p.lower_bound)]
    if not parts:
        return {}
    weight = sum(part.weight for part in parts)
    share = min(_BASE_WORK + _WORK_PER_WEIGHT * weight, _MOST_WORK) / weight
    works = [
        budget.effort * part.weight * min(share, _WORK_PER_SQUARED_WEIGHT * part.weight)
        for part in parts
    ]
    if compiled := sum(works) >= _INTERPRETED_BELOW:
        logger.info("searching %d components with higher-order terms", len(parts))
    else:
        works = [_INTERPRETED_BONUS * work for work in works]
    searches = [partial(_improve, p, found[p], objective.within(p.ladders)) for p in parts]
    budgets = [budget.allot(work, compiled=compiled) for work in works]
    return dict(zip(parts, run_searches(zip(searches, budgets, strict=True)), strict=True))


def _improve(part: _Component, best: Network, objective: Objective, budget: Budget) -> Network:
    best = replace(best, lower_bound=part.lower_bound)
    if not part.keeps_graph:
        return search_terms(part.searched, best, objective, budget)
    rest = part.searched.after(part.opening)
    found = search_terms(rest, replace(best, gates=completed(rest, [])), objective, budget)
    return objective.best([best, part.with_graph("term search", [*part.opening, *found.gates])])


def _join(
    problem: Problem, split: list[tuple[_Component, list[int]]], found: dict[_Component, Network]
) -> Network:
    gates = [
        gate for part, wires in split for gate in part.oriented(found[part].moved(wires).gates)
    ]
    bounds = [sum(counting_bound(part.searched) for part, _ in split)]
    bounds += [part.lower_bound for part, _ in split]
    if problem.keeps_wires and problem.start is Start.INPUTS:
        # Whatever else it makes, this is also a network for the graph of the two-body terms.
        bounds.append(best_bound(problem.graph))
    methods = frozenset(method for part, _ in split for method in found[part].methods)
    return Network(gates, methods, lower_bound=max(bounds))
