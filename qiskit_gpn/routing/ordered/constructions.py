"""Networks for ordered rotations that need no search, on a connected device."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, GraphProblem, RotationProblem
from qiskit_gpn.core.scheduling import reschedule
from qiskit_gpn.routing.combs import find_comb, find_line
from qiskit_gpn.routing.embedding import embedding
from qiskit_gpn.routing.permutations import swap_gates, swaps_to
from qiskit_gpn.routing.twine import twine_network
from qiskit_gpn.synthesis.rotations.fourier import band_gates, fourier_form, wide_graphs
from qiskit_gpn.synthesis.rotations.layers import graph_of, layers_of
from qiskit_gpn.synthesis.rotations.networks import network_of

_EMBEDDING_CALLS = 3_000_000  # A graph that fills a chip takes more steps to find than most.


def fourier(problem: RotationProblem, objective: Objective, budget: Budget) -> Network | None:
    """By Twine on a comb or a line or, for a truncated QFT, by a band on a line."""
    if (form := fourier_form(problem.ordered)) is None:
        return None
    (order, graph), where = form, (problem.device, problem.n, problem.placement)
    line = find_line(*where)
    built = [twine_network(graph, tree, (), order) for tree in (find_comb(*where), line) if tree]
    if line is not None:
        band = Network.by("band", band_gates(order, graph), range(problem.n))
        built.append(band.moved(dict(zip(order, line.qubits, strict=True))))
    found = [n for one in built if (n := _reached(problem, one))]
    return objective.best(found) if found else None


def bridges(problem: RotationProblem, objective: Objective, budget: Budget) -> Network | None:
    """For terms that each lie on a qubit and its neighbours, as in a spin glass on heavy-hex.

    Going round a, b, a, b, a qubit v holds av, avb and vb, and ends as it began.
    """
    layers = layers_of(problem.ordered)
    terms = frozenset[int]().union(*layers)
    graph = graph_of(terms, problem.n)
    if graph.m in (0, len(terms)) or (centres := _centres(terms, graph)) is None:
        return None
    start = problem.placement or embedding(graph, problem.device, _EMBEDDING_CALLS)
    if start is None or any(
        (start[u], start[v]) not in problem.device.errors for u, v in graph.edges
    ):
        return None
    gates = [gate for layer in layers for gate in _star_gates(layer, centres)]
    return _reached(problem, Network.by("bridges", gates, range(problem.n)).moved(start))


def _centres(terms: frozenset[int], graph: Graph) -> dict[int, int] | None:
    """For each term, a variable that is adjacent to all its others. An edge joins a longer term."""
    centres, hubs = {}, set[int]()
    for term in sorted(terms, key=lambda term: (-term.bit_count(), term)):
        inside = set(members(term))
        fitting = [v for v in sorted(inside) if inside - {v} <= graph.neighbours[v]]
        if not fitting:
            return None
        centres[term] = min(fitting, key=lambda v: (v not in hubs, len(graph.neighbours[v])))
        hubs |= {centres[term]} if len(inside) > 2 else set()
    return centres


def _star_gates(layer: frozenset[int], centres: dict[int, int]) -> list[Gate]:
    """Each centre goes to the nearest of its terms in turn, and back to itself."""
    own = defaultdict(list)
    for term in sorted(layer):
        own[centres[term]].append(term)
    gates: list[Gate] = []
    for centre, terms in own.items():
        held = 1 << centre
        while terms or held != 1 << centre:
            steps = [(term ^ held).bit_count() for term in terms]
            term = terms.pop(steps.index(min(steps))) if terms else 1 << centre
            gates += [(v, centre) for v in members(term ^ held)]
            held = term
    return reschedule(gates)


def routed_layers(
    problem: RotationProblem, objective: Objective, budget: Budget, *, solve: Method
) -> Network | None:
    """Equal two-body layers that show only once the swaps of another router are pushed out."""
    graphs = wide_graphs(problem.ordered)
    if len(set(graphs)) != 1:
        return None
    layer = GraphProblem(graphs[0], end=End.PERMUTED, device=problem.device)
    layer = replace(layer, placement=problem.placement, repeats=len(graphs))
    layer = replace(layer, weights=problem.weights)
    if (found := solve(layer, objective, budget)) is None:
        return None
    return _reached(problem, found.repeated(len(graphs)))


def _reached(problem: RotationProblem, network: Network) -> Network | None:
    """After any swaps that bring the problem's placement to the network's."""
    start: Sequence[int] = problem.placement or network.placement
    swaps = swaps_to(problem.device, dict(zip(start, network.placement, strict=True)))
    placed = replace(problem, placement=tuple(start))
    return network_of(network.method, placed, [*swap_gates(swaps), *network.gates])
