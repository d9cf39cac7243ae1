"""Choose a network for terms of any size, ending in any linear map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

from qiskit_gpn.core.gf2 import Gate, Term, linear_gates
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.method import MethodTable, Role
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem, Start, TermProblem
from qiskit_gpn.core.signal.weights import renamed
from qiskit_gpn.core.work.budget import MILLISECOND, SECOND, Budget
from qiskit_gpn.core.work.workers import run_searches
from qiskit_gpn.synthesis.graphs.bounds import best_bound
from qiskit_gpn.synthesis.graphs.chooser import solve_graphs
from qiskit_gpn.synthesis.terms.bounds import counting_bound, length_bound
from qiskit_gpn.synthesis.terms.walks import completed, extended

# The work at effort 1. A component's weight is about its number of terms.
_BASE_WORK, _WORK_PER_WEIGHT, _MOST_WORK = 0.25 * SECOND, 0.4 * MILLISECOND, 2.8 * SECOND
# A small component gets at most this for each squared weight, interpreted and compiled.
_WORK_PER_SQUARED_WEIGHT = 250, 25
_LEAST_COMPILED = 1000  # A circuit with less squared weight than this does not wait for numba.


@dataclass(frozen=True)
class _Component:
    """A connected part of a problem on wires of its own, and its two-body terms' gates.

    `keeps_graph` says that those come from a method that the user named, and must stay.
    """

    problem: TermProblem
    graph_gates: tuple[Gate, ...]
    graph_methods: frozenset[str]
    keeps_graph: bool

    @cached_property
    def searched(self) -> TermProblem:
        """The searches know no start from |+>, but read backwards that is a free end."""
        return self.problem.backwards() if self.problem.start is Start.PLUS else self.problem

    def judge(self, objective: Objective) -> Objective:
        return objective.on(self.searched, placed=False).within(self.ladders)

    def oriented(self, gates: Sequence[Gate]) -> Sequence[Gate]:
        return gates[::-1] if self.problem.start is Start.PLUS else gates

    @cached_property
    def closing(self) -> tuple[Gate, ...]:
        return linear_gates(self.problem.ending)

    @cached_property
    def graph_network(self) -> Network:
        """The gates to begin `searched` with, which make the two-body terms."""
        return Network(self.oriented(self.graph_gates), self.graph_methods)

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


def solve_terms(
    problems: Sequence[GraphProblem | TermProblem],
    objective: Objective,
    budget: Budget,
    methods: MethodTable,
) -> list[Network]:
    """A network for each all-to-all problem, which begins as one for its two-body terms."""
    distinct = list(dict.fromkeys(problems))
    graphs = [GraphProblem(p.graph, start=p.start, weights=p.weights) for p in distinct]
    networks = dict(zip(distinct, solve_graphs(graphs, objective, budget, methods), strict=True))
    splits = {
        problem: list(_split(problem, networks[problem], methods))
        for problem in distinct
        if isinstance(problem, TermProblem)
    }
    parts = dict.fromkeys(part for split in splits.values() for part, _ in split)
    found = {part: _construct(part, objective, budget, methods) for part in parts}
    if budget.effort:
        found.update(_search(found, objective, budget, methods))
    for problem, split in splits.items():
        networks[problem] = _join(problem, split, found)
    return [networks[problem] for problem in problems]


def _split(
    problem: TermProblem, graph: Network, methods: MethodTable
) -> Iterator[tuple[_Component, list[int]]]:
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
        part = TermProblem(len(wires), tuple(its_terms), start=problem.start, end=end)
        part = replace(part, weights=renamed(problem.weights, wires))
        keeps_graph = methods.is_prescribed and bool(gates)
        yield _Component(part, tuple(gates), graph.methods, keeps_graph), wires


def _construct(
    part: _Component, objective: Objective, budget: Budget, methods: MethodTable
) -> Network:
    """The best construction, with or without the network for the two-body terms to begin with."""
    if not part.weight:
        return part.graph_network
    starts = [part.graph_network] if part.keeps_graph else [part.graph_network, None]
    return part.judge(objective).best(
        network
        for known in starts
        for method in methods.suited(Role.CONSTRUCTION, part.searched, objective, budget)
        if (network := method(part.searched, objective, budget, known))
    )


def _search(
    found: dict[_Component, Network], objective: Objective, budget: Budget, methods: MethodTable
) -> dict[_Component, Network]:
    """Share the circuit's work among the components that may yet improve."""
    parts = [p for p in found if p.weight and objective.may_improve(found[p].size, p.lower_bound)]
    if not parts:
        return {}
    weight = sum(part.weight for part in parts)
    share = min(_BASE_WORK + _WORK_PER_WEIGHT * weight, _MOST_WORK) / weight
    compiled = budget.effort * sum(part.weight**2 for part in parts) >= _LEAST_COMPILED
    small = _WORK_PER_SQUARED_WEIGHT[compiled]
    works = [budget.effort * part.weight * min(share, small * part.weight) for part in parts]
    searches = [partial(_improve, p, found[p], objective.within(p.ladders), methods) for p in parts]
    budgets = [budget.allot(work, compiled=compiled) for work in works]
    return dict(zip(parts, run_searches(zip(searches, budgets, strict=True)), strict=True))


def _improve(
    part: _Component, best: Network, objective: Objective, methods: MethodTable, budget: Budget
) -> Network:
    problem, found = part.searched, replace(best, lower_bound=part.lower_bound)
    if part.keeps_graph:
        problem = problem.after(part.graph_network.gates)
        found = replace(found, gates=completed(problem, []))
    for search in methods.suited(Role.SEARCH, problem, objective, budget):
        found = search(problem, objective, budget, found) or found
    if not part.keeps_graph:
        return part.judge(objective).best([found, best])
    gates = [*part.graph_network.gates, *found.gates]
    return objective.best([best, extended("term search", part.graph_network, gates)])


def _join(
    problem: TermProblem,
    split: list[tuple[_Component, list[int]]],
    found: dict[_Component, Network],
) -> Network:
    placed = (part.oriented(found[part].moved(wires).gates) for part, wires in split)
    gates = [gate for own in placed for gate in own]
    bounds = [sum(counting_bound(part.searched) for part, _ in split)]
    bounds += [part.lower_bound for part, _ in split]
    if problem.keeps_wires and problem.start is Start.INPUTS:
        # Whatever else it makes, this is also a network for the graph of the two-body terms.
        bounds.append(best_bound(problem.graph))
    methods = frozenset(method for part, _ in split for method in found[part].methods)
    return Network(gates, methods, lower_bound=max(bounds))
