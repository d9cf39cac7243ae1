"""Route a graph on any device: round its bad couplers, and part by connected part."""

import math
from dataclasses import replace
from functools import partial, reduce
from operator import or_

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph, components, spanned_by
from qiskit_gpn.core.method import Method, MethodTable
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, End, GraphProblem, Start
from qiskit_gpn.core.signal.weights import renamed
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.bad_couplers import bad_share, is_worth_bad_couplers, without_bad_couplers
from qiskit_gpn.routing.parts import assign_parts
from qiskit_gpn.routing.portfolio import (
    FEW,
    best_network,
    has_few_swaps,
    is_unbeatable,
    regular_network,
)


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
    # A graph that was made for a device may need its very bad couplers too.
    recognise = partial(regular_network, objective=objective, methods=methods)
    if (regular := _route_parts(problem, budget, recognise)) is None:
        return _searched(problem, objective, budget, methods)
    return _regular_unless_beaten(regular, problem, objective, budget, methods)


def _regular_unless_beaten(
    regular: Network,
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    methods: MethodTable,
) -> Network:
    is_sound = is_worth_bad_couplers(regular, problem.device)
    if is_sound and is_unbeatable(regular, problem.graph):
        return regular
    judge = objective.on(problem, placed=True)
    if is_sound and _is_no_accident(regular, problem.graph):
        # The regular network has had the use of the bad couplers, so only the good ones are left.
        good = without_bad_couplers(problem.graph, problem.device, problem.placement)
        to_beat = judge.to_beat(regular)
        searched = _searched(replace(problem, device=good), objective, budget, methods, to_beat)
        return judge.best_or_regular(searched, regular)
    searched = _searched(problem, objective, budget, methods, judge.value(regular))
    if (best := judge.best([regular, searched])) is searched or is_sound:
        return best
    return _best_of([regular, searched], problem, objective)


def _is_no_accident(regular: Network, graph: Graph) -> bool:
    """A graph may be nearly regular by chance. Any two of these signs show that it was made so."""
    is_on_a_line = not regular.form & (Build.EMBEDDED | Build.SPREAD)
    signs = graph.n > FEW, is_on_a_line, has_few_swaps(regular, graph)
    return sum(signs) >= 2


def _searched(
    problem: GraphProblem,
    objective: Objective,
    budget: Budget,
    methods: MethodTable,
    to_beat: float = math.inf,
) -> Network:
    graph, device = problem.graph, problem.device
    good = without_bad_couplers(graph, device, problem.placement)
    solve = partial(best_network, objective=objective, methods=methods, to_beat=to_beat)
    networks = [_route_parts(replace(problem, device=good), budget, solve)]
    if good != device and (problem.is_placed or not _has_room(graph, good)):
        # The way round a bad coupler can cost more than the coupler does.
        networks.append(_route_parts(problem, budget.share(0), solve))
    return _best_of([network for network in networks if network], problem, objective)


def _best_of(networks: list[Network], problem: GraphProblem, objective: Objective) -> Network:
    """If any uses a very bad coupler, even an objective that counts gates goes by their errors."""
    device = problem.device
    if objective.settings.counts_errors or not any(bad_share(one, device) for one in networks):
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


def _route_parts(problem: GraphProblem, budget: Budget, solve: Method) -> Network | None:
    """None if `solve` gives None for any connected part of the device."""
    graph, device = problem.graph, problem.device
    place = dict(enumerate(problem.placement))
    networks = []
    for vertices, qubits in assign_parts(graph, device, problem.placement) or []:
        part = _restricted(problem, vertices, qubits)
        if (network := solve(part, budget=budget.share(part.graph.m / graph.m))) is None:
            return None
        networks.append(network.moved(qubits))
        place.update(zip(vertices, networks[-1].placement, strict=True))
    spare = iter(_best_first(device, set(range(device.n)) - set(place.values())))
    placement = tuple(place[v] if v in place else next(spare) for v in range(graph.n))
    gates = [gate for network in networks for gate in network.gates]
    names = frozenset(method for network in networks for method in network.methods)
    form = reduce(or_, (network.form for network in networks), Build.UNKNOWN)
    return Network(gates, names, placement, native=device.native, form=form).with_permutation()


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
