"""Cut a graph into components that are synthesized alone, and join their networks again."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from operator import itemgetter
from typing import NamedTuple

import rustworkx as rx

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge, Graph, biconnected_components, spanned_by
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem, Start
from qiskit_gpn.core.scheduling import depth, reschedule
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates

# An edge between two vertices of higher degree is not worth the time that it takes to examine.
_LOW_DEGREE = 8


class Split(NamedTuple):
    """Each component with its vertices' numbers in the whole graph, and the edges in none."""

    components: list[tuple[GraphProblem, list[int]]]
    loose: list[Edge]


def split(problem: GraphProblem) -> Split:
    """A start from |+> saves along one spanning tree, so it keeps connected components whole."""
    graph, start = problem.graph, problem.start
    parts = _connected_components(graph) if start is Start.PLUS else promising_components(graph)
    problems = [(GraphProblem(part, start=start), vertices) for part, vertices in parts]
    if sum(part.m for part, _ in parts) == graph.m:
        return Split(problems, [])
    placed = {(vertices[u], vertices[v]) for part, vertices in parts for u, v in part.edges}
    return Split(problems, [edge for edge in graph.edges if edge not in placed])


def promising_components(graph: Graph) -> list[tuple[Graph, list[int]]]:
    """The biconnected components of the edges on which some construction may go below 2m.

    Every saving comes from a triangle or from 4-cycles that meet, so a sparse graph has few.
    """
    core = tuple(edge for edge in graph.edges if _may_be_on_short_cycle(graph.neighbours, *edge))
    components = biconnected_components(Graph(graph.n, core))
    return [(part, vertices) for part, vertices in components if part.m == 3 or part.m > part.n]


def _may_be_on_short_cycle(neighbours: list[set[int]], u: int, v: int) -> bool:
    if len(neighbours[u]) > len(neighbours[v]):
        u, v = v, u
    if len(neighbours[u]) > _LOW_DEGREE or not neighbours[u].isdisjoint(neighbours[v]):
        return True
    for w in neighbours[u] - {v}:
        few, many = sorted((neighbours[w], neighbours[v]), key=len)
        if any(x != u and x in many for x in few):
            return True
    return False


def _connected_components(graph: Graph) -> list[tuple[Graph, list[int]]]:
    components = rx.connected_components(graph.to_rustworkx())
    name = {v: i for i, component in enumerate(components) for v in component}
    edges: dict[int, list[Edge]] = defaultdict(list)
    for edge in graph.edges:
        edges[name[edge[0]]].append(edge)
    return [spanned_by(group) for group in edges.values()]


def join(n: int, parts: Split, best: Mapping[GraphProblem, Network]) -> Network:
    """One rescheduled network from the components', with a gate pair for each loose edge."""
    kept, loose = [], list(parts.loose)
    for component, vertices in parts.components:
        if best[component].size < 2 * component.graph.m:
            kept.append((best[component], vertices))
        else:
            loose += [(vertices[u], vertices[v]) for u, v in component.graph.edges]
    rounds = _rounds([vertices for _, vertices in kept])
    gates = [
        (vertices[control], vertices[target])
        for _, (network, vertices) in sorted(zip(rounds, kept, strict=True), key=itemgetter(0))
        for control, target in network.gates
    ]
    methods = {method for network, _ in kept for method in network.methods}
    if loose or not kept:
        methods.add("colouring")
    pairs = coloured_gates(Graph.from_edges(n, loose))
    return Network(_followed_by(reschedule(gates), pairs), frozenset(methods))


def _followed_by(gates: list[Gate], pairs: list[Gate]) -> list[Gate]:
    """Gate pairs on wires that `gates` never use need not wait for them."""
    if not gates or not pairs:
        return gates + pairs
    busy = {v for gate in gates for v in gate}
    clear_first = sorted(pairs, key=lambda pair: not busy.isdisjoint(pair))
    return min(gates + pairs, gates + clear_first, key=depth)


def _rounds(components: Sequence[list[int]]) -> list[int]:
    """Colour the components so that those of one round share no vertex and can run side by side.

    Components meet in a forest, and a walk outwards through it needs the fewest rounds.
    """
    meeting: dict[int, list[int]] = defaultdict(list)
    for component, vertices in enumerate(components):
        for v in vertices:
            meeting[v].append(component)
    rounds: dict[int, int] = {}
    for root in range(len(components)):
        queue = [] if root in rounds else [root]
        rounds.setdefault(root, 0)
        for component in queue:
            for v in components[component]:
                others = [other for other in meeting.pop(v, ()) if other != component]
                rounds.update(zip(others, _all_but(rounds[component]), strict=False))
                queue += others
    return [rounds[component] for component in range(len(components))]


def _all_but(number: int) -> Iterable[int]:
    return (other for other in count() if other != number)
