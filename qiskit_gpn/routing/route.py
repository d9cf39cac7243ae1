"""Route a graph on any device: round its bad couplers, and part by connected part."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph, components, spanned_by
from qiskit_gpn.core.method import MethodTable
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, End, GraphProblem, Start
from qiskit_gpn.core.signal.weights import renamed
from qiskit_gpn.routing.parts import assign_parts
from qiskit_gpn.routing.portfolio import best_network

_BAD_FACTOR = 5
_BAD_ERROR = 0.01
"""A coupler is very bad if its error is above this and `_BAD_FACTOR` times the median."""


def route(
    problem: GraphProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network | None:
    """A network for a graph on the device's couplers, or None if the graph does not fit.

    The problem's end is PERMUTED or ANY. Spare qubits are only permuted, and may hold any state.
    """
    graph, device, start = problem.graph, problem.device, problem.placement
    if problem.is_placed and not len(start) == len(set(start) & set(range(device.n))) == graph.n:
        raise ValueError(f"a placement needs {graph.n} different qubits below {device.n}: {start}")
    if graph.n > device.n or assign_parts(graph, device, start) is None:
        return None
    if problem.start is Start.PLUS:
        return _from_plus(problem, objective, budget, methods)
    good = without_bad_couplers(graph, device, start)
    networks = [_route_parts(replace(problem, device=good), objective, budget, methods)]
    if good != device and (problem.is_placed or not _has_room(graph, good)):
        # The way round a bad coupler can cost more than the coupler does.
        networks.append(_route_parts(problem, objective, budget.share(0), methods))
    if len(networks) == 1:
        return networks[0]
    if objective.priced(device) is device:
        return objective.on(problem, placed=True).best(networks)
    return min(networks, key=lambda network: Estimate(network, device, problem).error)


def _from_plus(
    problem: GraphProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network | None:
    """A network from |+> is one with an open end, run backwards."""
    plain, start = replace(problem, start=Start.INPUTS), problem.placement
    found = route(replace(plain, end=End.ANY), objective, budget, methods)
    if found is None or not problem.is_placed:
        return found and found.backwards()
    if set(found.final_placement) != set(start):
        return route(plain, objective, budget, methods)
    # Qubits in |+> are alike, so each vertex can be said to start where it will end.
    back = found.backwards()
    spare = {p: q for p, q in back.permutation.items() if p not in start}
    return replace(back, placement=start, permutation=spare)


def _has_room(graph: Graph, device: Device) -> bool:
    return len(components(device.graph)[0]) >= 1.25 * graph.n


def without_bad_couplers(graph: Graph, device: Device, start: Sequence[int]) -> Device:
    """Drop the very bad couplers, but for the best of them that the graph needs in order to fit."""
    known = [error for error in device.coupler_errors if error > 0]
    limit = max(_BAD_ERROR, _BAD_FACTOR * median(known or [0.0]))
    error_of = device.errors.__getitem__
    bad = sorted((c for c in device.couplers if device.errors[c] > limit), key=error_of)
    while assign_parts(graph, good := device.without(bad), start) is None:
        part_of = {q: i for i, part in enumerate(components(good.graph)) for q in part}
        bad.remove(next((p, q) for p, q in bad if part_of[p] != part_of[q]))
    return good


def _route_parts(
    problem: GraphProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network:
    graph, device = problem.graph, problem.device
    place = dict(enumerate(problem.placement))
    networks = []
    for vertices, qubits in assign_parts(graph, device, problem.placement) or []:
        part = _restricted(problem, vertices, qubits)
        network = best_network(part, objective, budget.share(part.graph.m / graph.m), methods)
        networks.append(network.moved(qubits))
        place.update(zip(vertices, networks[-1].placement, strict=True))
    spare = iter(_best_first(device, set(range(device.n)) - set(place.values())))
    placement = tuple(place[v] if v in place else next(spare) for v in range(graph.n))
    gates = [gate for network in networks for gate in network.gates]
    names = frozenset(method for network in networks for method in network.methods)
    return Network(gates, names, placement, native=device.native).with_permutation()


def _restricted(problem: GraphProblem, vertices: list[int], qubits: list[int]) -> GraphProblem:
    inside, number = set(vertices), {q: i for i, q in enumerate(qubits)}
    graph, _ = spanned_by(edge for edge in problem.graph.edges if edge[0] in inside)
    fixed = tuple(number[problem.placement[v]] for v in vertices) if problem.is_placed else FREE
    device = problem.device.restricted(qubits)
    weights = renamed(problem.weights, vertices)
    return replace(problem, graph=graph, device=device, placement=fixed, weights=weights)


def _best_first(device: Device, qubits: set[int]) -> list[int]:
    """Qubits for vertices that have no edges. One with no live coupler may be dead itself."""
    return sorted(qubits, key=lambda q: (not device.neighbours[q], device.qubit_noise[q], q))
