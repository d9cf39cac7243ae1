"""Choose a network for terms of any size, ending in any linear map."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import rustworkx as rx

from qiskit_gpn.core.gf2 import identity, linear_gates
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Gate, ParityNetwork, Term
from qiskit_gpn.core.options import Options
from qiskit_gpn.core.workers import Stop, run_searches
from qiskit_gpn.synthesis.graphs.bounds import best_bound
from qiskit_gpn.synthesis.graphs.chooser import Request, choose_networks
from qiskit_gpn.synthesis.terms.bounds import counting_bound, length_bound
from qiskit_gpn.synthesis.terms.search import Goal, Search
from qiskit_gpn.synthesis.terms.task import Task
from qiskit_gpn.synthesis.terms.walks import completed, spliced

logger = logging.getLogger(__name__)

# Work is in the units of `term_search`. A part's weight is about its number of terms.
_BASE_WORK = 400e6
_WORK_PER_WEIGHT = 0.6e6
_MOST_WORK = 4.5e9
_WORK_PER_SQUARED_WEIGHT = 40e3
"""Caps each part, so that many tiny ones are quick."""
_INTERPRETED_BELOW = 40e6
"""A circuit that wants less work than this does not wait for numba."""
_INTERPRETED_BONUS = 8


@dataclass(frozen=True)
class TermRequest:
    """Terms of two or more variables that must appear on wires 0..n-1.

    Wire w must end with `ending[w]`, or with {w} if there is no ending. With `free_start` the
    wires may start with whatever replaying the gates backwards from that end gives.
    """

    n: int
    terms: tuple[Term, ...]
    ending: tuple[Term, ...] | None = None
    free_start: bool = False


@dataclass(frozen=True)
class _Part:
    """A connected part of a request on wires of its own, with its two-body terms' network."""

    n: int
    terms: tuple[Term, ...]
    ending: tuple[Term, ...]
    free_start: bool
    graph_gates: tuple[Gate, ...]

    @cached_property
    def task(self) -> Task:
        """A free start is a free end of the gates read backwards."""
        task = Task(self.n, self.terms, self.ending)
        return Task(self.n, task.backwards().terms, None) if self.free_start else task

    @cached_property
    def closing(self) -> tuple[Gate, ...]:
        return linear_gates(self.ending)

    @cached_property
    def weight(self) -> int:
        """How much there is to search for. The edges have had a search, so they count less."""
        higher = sum(len(term) > 2 for term in self.terms)
        beyond_graph = higher + (len(self.closing) + 1) // 2
        return beyond_graph + min(len(self.terms) - higher, 4 * beyond_graph)

    def oriented(self, gates: list[Gate]) -> list[Gate]:
        return gates[::-1] if self.free_start else gates


@dataclass(frozen=True)
class _Found:
    gates: list[Gate]  # For the part's task.
    methods: tuple[str, ...]  # "graph" stands for whatever built the two-body network.
    goal: Goal


def choose_for_terms(requests: Sequence[TermRequest], options: Options) -> list[ParityNetwork]:
    """One network for each request. Call it once a circuit: the requests share one budget."""
    distinct = list(dict.fromkeys(requests))
    graphs = [Request(_two_body_part(request), request.free_start) for request in distinct]
    networks = dict(zip(distinct, choose_networks(graphs, options), strict=True))
    parts = {r: list(_split(r, networks[r])) for r in distinct if not _is_graph(r)}
    distinct_parts = dict.fromkeys(part for split in parts.values() for part, _ in split)
    found = {part: _construct(part, options) for part in distinct_parts}
    if options.effort:
        found.update(_search(found, options))
    for request, split in parts.items():
        networks[request] = _join(request, split, found, networks[request].method)
    return [networks[request] for request in requests]


def _two_body_part(request: TermRequest) -> Graph:
    return Graph.from_edges(request.n, ((min(t), max(t)) for t in request.terms if len(t) == 2))


def _restores_wires(request: TermRequest) -> bool:
    return request.ending in (None, identity(request.n))


def _is_graph(request: TermRequest) -> bool:
    return all(len(term) == 2 for term in request.terms) and _restores_wires(request)


def _split(request: TermRequest, network: ParityNetwork) -> Iterator[tuple[_Part, list[int]]]:
    """Each connected part, and its wires' numbers in the request."""
    ending = request.ending or identity(request.n)
    terms = sorted({tuple(sorted(term)) for term in request.terms})
    links = [link for term in terms for link in pairwise(term)]
    links += [(wire, variable) for wire, term in enumerate(ending) for variable in term]
    linked = Graph.from_edges(request.n, [*links, *network.gates]).to_rustworkx()
    groups = sorted(sorted(group) for group in rx.connected_components(linked) if len(group) > 1)
    home = {wire: index for index, group in enumerate(groups) for wire in group}
    number = {wire: index for group in groups for index, wire in enumerate(group)}
    own_terms: list[list[Term]] = [[] for _ in groups]
    own_gates: list[list[Gate]] = [[] for _ in groups]
    for term in terms:
        own_terms[home[term[0]]].append(frozenset(number[wire] for wire in term))
    for control, target in network.gates:
        own_gates[home[control]].append((number[control], number[target]))
    for wires, its_terms, gates in zip(groups, own_terms, own_gates, strict=True):
        its_ending = tuple(frozenset(number[v] for v in ending[wire]) for wire in wires)
        yield (
            _Part(len(wires), tuple(its_terms), its_ending, request.free_start, tuple(gates)),
            wires,
        )


def _construct(part: _Part, options: Options) -> _Found:
    """The best of the networks that take near-linear time."""
    task, closing = part.task, part.closing
    base = part.oriented([*part.graph_gates, *closing])
    ladders = sum(2 * len(term) - 2 for term in part.terms) + len(closing)
    bound = max(counting_bound(task), length_bound(task))
    goal = Goal(options.objective, bound, ladders if options.objective == "depth" else 0)
    if not part.weight:
        return _Found(base, ("graph",), goal)
    candidates: list[tuple[list[Gate], tuple[str, ...]]]
    candidates = [(spliced(task, base), ("graph", "walks"))]
    if not part.free_start:
        candidates.append((completed(task, part.graph_gates), ("graph", "walks")))
    if options.objective == "depth":
        start = base if part.free_start else part.graph_gates
        candidates.append((completed(task, start, shallow=True), ("graph", "trees")))
    if _may_mix(part, options):
        candidates.append((completed(task, []), ("walks",)))
        if options.objective == "depth":
            candidates.append((completed(task, [], shallow=True), ("trees",)))
    gates, methods = min(candidates, key=lambda candidate: goal.rank(candidate[0]))
    return _Found(gates, methods if part.graph_gates else methods[-1:], goal)


def _may_mix(part: _Part, options: Options) -> bool:
    """A construction that the user named keeps the two-body terms to itself."""
    return options.method in ("auto", "search") or not part.graph_gates


def _search(found: dict[_Part, _Found], options: Options) -> dict[_Part, _Found]:
    """Share the circuit's work among the parts that may yet improve."""
    parts = [p for p, best in found.items() if p.weight and not best.goal.is_met(len(best.gates))]
    if not parts:
        return {}
    weight = sum(part.weight for part in parts)
    share = min(_BASE_WORK + _WORK_PER_WEIGHT * weight, _MOST_WORK) / weight
    works = [
        options.effort * part.weight * min(share, _WORK_PER_SQUARED_WEIGHT * part.weight)
        for part in parts
    ]
    compiled = sum(works) >= _INTERPRETED_BELOW
    if compiled:
        logger.info("searching %d parts with higher-order terms", len(parts))
    else:
        works = [_INTERPRETED_BONUS * work for work in works]
    searches = [
        partial(_improve, part, found[part], options, work, compiled)
        for part, work in zip(parts, works, strict=True)
    ]
    return dict(zip(parts, run_searches(searches), strict=True))


def _improve(
    part: _Part, best: _Found, options: Options, work: float, compiled: bool, stop: Stop
) -> _Found:
    search = Search(best.goal, work, options.seed, compiled, stop)
    methods: tuple[str, ...] = ("term search",)
    if _may_mix(part, options):
        gates = search.improve(part.task, best.gates)
    else:
        start = list(part.graph_gates)
        if part.free_start:
            start = part.oriented([*start, *part.closing])
        rest = part.task.after(start)
        gates, methods = start + search.improve(rest, completed(rest, [])), ("graph", *methods)
    return min(best, _Found(gates, methods, best.goal), key=lambda f: best.goal.rank(f.gates))


def _join(
    request: TermRequest,
    split: list[tuple[_Part, list[int]]],
    found: dict[_Part, _Found],
    graph_method: str,
) -> ParityNetwork:
    gates = [
        (wires[control], wires[target])
        for part, wires in split
        for control, target in part.oriented(found[part].gates)
    ]
    bounds = [sum(counting_bound(part.task) for part, _ in split)]
    bounds += [found[part].goal.lower_bound for part, _ in split]
    if _restores_wires(request) and not request.free_start:
        # Whatever else it makes, this is also a network for the graph of the two-body terms.
        bounds.append(best_bound(_two_body_part(request)))
    methods = {method for part, _ in split for method in found[part].methods}
    names = sorted(graph_method if method == "graph" else method for method in methods)
    return ParityNetwork(tuple(gates), lower_bound=max(bounds), method="+".join(names))
