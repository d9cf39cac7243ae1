"""End one layer with a matching and start the next with it, so that the two share their CX."""

import math
from dataclasses import dataclass, field, replace

import rustworkx as rx

from qiskit_gpn.circuit.angles import numeric_value
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.mixers import Mixer, emit_across
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import is_multiple
from qiskit_gpn.core.graph import Edge, Graph, components, spanned_by
from qiskit_gpn.planning.report import BlockReport
from qiskit_gpn.planning.sections.rebuild import Rebuild, Replacement

_WORTH_A_SEARCH = 0.02
"""A matching with less than this share of the edges is not worth splitting the budget for."""

_EXACT_MATCHING_EDGES = 3000  # On more edges an exact matching is slow, so it is greedy.


@dataclass(eq=False)
class MatchedBlocks:
    """Blocks joined by matchings across their mixers, which are rebuilt together or not at all."""

    whole: dict[Block, Rebuild]
    matchings: dict[Mixer, list[Edge]]
    trimmed: dict[Block, Rebuild] = field(init=False)

    def __post_init__(self) -> None:
        taken: dict[Block, set[Edge]] = {block: set() for block in self.whole}
        for mixer, matching in self.matchings.items():
            taken[mixer.first].update(matching)
            taken[mixer.second].update(matching)
        self.trimmed = {block: _without(self.whole[block], taken[block]) for block in taken}

    def pays(self, otherwise: int) -> bool:
        """`otherwise` is the number of gates that its blocks can save at mixers without it."""
        if any(rebuild.reason for rebuild in self.trimmed.values()):
            return False
        shared = 2 * sum(map(len, self.matchings.values()))
        cost = shared + sum(rebuild.size for rebuild in self.trimmed.values())
        return cost + otherwise < sum(rebuild.cost for rebuild in self.whole.values())

    def replacements(self) -> list[Replacement]:
        ops = {block: list(block.ops) for block in self.whole}
        shared = {block: Fragment() for block in self.whole}
        for mixer, matching in self.matchings.items():
            for u, v in matching:
                ops[mixer.second] += mixer.ops[u] + mixer.ops[v]
                shared[mixer.second].extend(self._across(mixer, (u, v)))
        return [
            Replacement(ops[block], [shared[block], *rebuild.steps()])
            for block, rebuild in self.trimmed.items()
        ]

    def _across(self, mixer: Mixer, pair: Edge) -> Fragment:
        first, second = self.whole[mixer.first], self.whole[mixer.second]
        leaving = [first.polynomial.after[mixer.first.variables[q]] for q in pair]
        entering = [second.polynomial.before[mixer.second.variables[q]] for q in pair]
        early, late = _angle(first, pair), _angle(second, pair)
        assert early is not None and late is not None
        return emit_across(mixer, pair, (early, late), (leaving, entering))

    def reports(self) -> dict[Block, BlockReport]:
        """Each block is charged one of the two CX of each pair that it shares."""
        reports = {}
        for block, rebuild in self.trimmed.items():
            row, terms = rebuild.report(), len(self.whole[block].polynomial.terms)
            shared = terms - row.terms
            reports[block] = replace(
                row,
                terms=terms,
                after=row.after + shared,
                lower_bound=row.lower_bound + shared,
                method=f"{row.method}, {shared} terms across mixers",
            )
        return reports


def find_matched(mixers: list[Mixer], rebuilds: list[Rebuild]) -> list[MatchedBlocks]:
    whole = {rebuild.block: rebuild for rebuild in rebuilds if rebuild.is_plain}
    cheap = {block: _worth_sharing(rebuild) for block, rebuild in whole.items()}
    matchings: dict[Mixer, list[Edge]] = {}
    known: dict[frozenset[Edge], list[list[Edge]]] = {}
    taken: dict[Block, set[Edge]] = {block: set() for block in whole}
    for mixer in (m for m in mixers if cheap.get(m.first) and cheap.get(m.second)):
        edges = _crossing(mixer, cheap[mixer.first], cheap[mixer.second])
        used = taken[mixer.first] | taken[mixer.second]
        matching = _matching(edges, used, known.setdefault(frozenset(edges), []))
        if len(matching) > _WORTH_A_SEARCH * len(whole[mixer.first].polynomial.angles):
            matchings[mixer] = matching
            taken[mixer.first].update(matching)
            taken[mixer.second].update(matching)
    return _matched(whole, matchings)


def _worth_sharing(rebuild: Rebuild) -> dict[Edge, int]:
    """A weight for each bound term that costs a network well over the one CX of sharing it.

    An edge in several triangles costs a network one CX, and leaving it out can cost more.
    """
    qubits = rebuild.block.qubits
    edges = [(min(term), max(term)) for term in rebuild.polynomial.terms if len(term) == 2]
    bound = [(u, v) for u, v in edges if _angle(rebuild, (qubits[u], qubits[v])) is not None]
    near = Graph.from_edges(len(qubits), edges).neighbours if bound else []
    weights = {(qubits[u], qubits[v]): 2 - len(near[u] & near[v]) for u, v in bound}
    return {edge: weight for edge, weight in weights.items() if weight > 0}


def _angle(rebuild: Rebuild, pair: Edge) -> float | None:
    """The pair's angle, unless it is symbolic, or a quarter turn and so one CX already."""
    value = numeric_value(rebuild.polynomial.angles[rebuild.block.term(pair)])
    return None if value is None or is_multiple(value, math.pi / 2) else value


def _crossing(mixer: Mixer, first: dict[Edge, int], second: dict[Edge, int]) -> dict[Edge, int]:
    shared = sorted(first.keys() & second.keys())
    return {(u, v): first[u, v] for u, v in shared if mixer.is_bound(u) and mixer.is_bound(v)}


def _matching(weights: dict[Edge, int], used: set[Edge], known: list[list[Edge]]) -> list[Edge]:
    """A heavy matching that avoids `used`. An earlier one is preferred, so that layers repeat."""
    for matching in known:
        if used.isdisjoint(matching):
            return matching
    edges = [edge for edge in weights if edge not in used]
    solve = _heaviest_matching if len(edges) <= _EXACT_MATCHING_EDGES else _greedy_matching
    if matching := solve(edges, weights):
        known.append(matching)
    return matching


def _heaviest_matching(edges: list[Edge], weights: dict[Edge, int]) -> list[Edge]:
    graph, qubits = spanned_by(edges)
    weighted = graph.to_rustworkx()
    for u, v in graph.edges:
        weighted.update_edge(u, v, weights[qubits[u], qubits[v]])
    pairs = rx.max_weight_matching(weighted, weight_fn=int)
    return sorted((qubits[min(pair)], qubits[max(pair)]) for pair in pairs)


def _greedy_matching(edges: list[Edge], weights: dict[Edge, int]) -> list[Edge]:
    matched: set[int] = set()
    matching = []
    for edge in sorted(edges, key=lambda edge: -weights[edge]):
        if matched.isdisjoint(edge):
            matched.update(edge)
            matching.append(edge)
    return matching


def _matched(
    whole: dict[Block, Rebuild], matchings: dict[Mixer, list[Edge]]
) -> list[MatchedBlocks]:
    blocks, number = list(whole), {block: i for i, block in enumerate(whole)}
    links = Graph.from_edges(len(blocks), ((number[m.first], number[m.second]) for m in matchings))
    groups = sorted(group for group in components(links) if len(group) > 1)
    home = {blocks[i]: index for index, group in enumerate(groups) for i in group}
    own: list[dict[Mixer, list[Edge]]] = [{} for _ in groups]
    for mixer, matching in matchings.items():
        own[home[mixer.first]][mixer] = matching
    rebuilds = ({blocks[i]: whole[blocks[i]] for i in group} for group in groups)
    return list(map(MatchedBlocks, rebuilds, own))


def _without(rebuild: Rebuild, pairs: set[Edge]) -> Rebuild:
    dropped = {rebuild.block.term(pair) for pair in pairs}
    angles = {term: a for term, a in rebuild.polynomial.angles.items() if term not in dropped}
    return replace(rebuild, polynomial=replace(rebuild.polynomial, angles=angles))
