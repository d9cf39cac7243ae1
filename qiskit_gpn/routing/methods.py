"""The ways to route a graph on a connected device."""

from collections.abc import Sequence

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, Problem
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import error_prices, uniform_prices
from qiskit_gpn.routing.chain import reversal, row
from qiskit_gpn.routing.combs import find_comb
from qiskit_gpn.routing.embedding import embedding
from qiskit_gpn.routing.greedy import compactness, greedy_placement, greedy_schedule
from qiskit_gpn.routing.networks import (
    by_chain,
    by_swaps,
    finished,
    gathered,
    line_of,
    on_tree,
    places_on_line,
)
from qiskit_gpn.routing.schedule import SwapSchedule
from qiskit_gpn.routing.twine import twine_network
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates


def embedded(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """Without swaps, if a placement puts every edge on a coupler."""
    graph, device = problem.graph, problem.device
    start = problem.placement if problem.is_placed else embedding(graph, device)
    if start is None or any((start[u], start[v]) not in device.errors for u, v in graph.edges):
        return None
    coloured = Network.by("embedding", coloured_gates(graph), range(graph.n)).moved(start)
    unswapped = by_swaps(problem, objective, SwapSchedule(start, []))
    return objective.best([finished(problem, coloured), unswapped])


def twine(problem: Problem, objective: Objective, budget: Budget) -> Network:
    trees = find_comb(problem.device, problem.n, problem.placement), line_of(problem)
    return objective.best(
        on_tree(problem, twine_network(problem.graph, tree, gathered(problem, tree)), tree)
        for tree in trees
        if tree is not None
    )


def suits_a_line(problem: Problem) -> bool:
    """A large sparse graph does better to spread out, on a device that lets it."""
    graph, device = problem.graph, problem.device
    is_sparse = graph.n > 30 and graph.m < 2.2 * graph.n
    return (
        not (is_sparse and len(device.couplers) > 1.05 * device.n) and line_of(problem) is not None
    )


def reversed_chain(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    if line_of(problem) is None:
        return None
    return by_chain(problem, objective, reversal(places_on_line(problem) or range(problem.n)))


def greedy_swaps(problem: Problem, objective: Objective, budget: Budget) -> Network:
    graph, device, rng = problem.graph, problem.device, budget.rng()
    start: Sequence[int] = problem.placement or greedy_placement(
        graph, device, rng, compactness(device, graph.n)
    )
    networks = [by_swaps(problem, objective, greedy_schedule(graph, device, start))]
    if suits_a_line(problem):
        line = row(graph.n)
        start = (
            places_on_line(problem)
            or embedding(graph, line)
            or greedy_placement(graph, line, rng, compactness(line, graph.n))
        )
        swaps = [(p + 1, q + 1) for p, q in greedy_schedule(graph, line, start).swaps]
        networks.append(by_chain(problem, objective, SwapSchedule([p + 1 for p in start], swaps)))
    return objective.best(networks)


def annealed_swaps(
    problem: Problem,
    objective: Objective,
    budget: Budget,
    *,
    length: float,
    shallow: bool,
    near: Sequence[int] = FREE,
    priced: bool = False,
) -> Network:
    """`length` is a factor on the usual number of moments. Fewer moments force more swaps.

    A `priced` search sees the device's errors. Any other finds a compact network to move later.
    It begins at the placement `near`, if there is one, but may leave it.
    """
    graph, device, annealer = problem.graph, problem.device, Annealer(problem.graph, budget)
    prices = error_prices(problem) if priced else uniform_prices(device)
    if priced:
        objective = objective.on(problem, placed=True)
    start = problem.placement or near or annealer.placement(device, prices)
    greedy = greedy_schedule(graph, device, start)
    # Moments enough for the average vertex's swaps, for a hub's meetings, and for the longest way.
    hub = max(map(len, graph.neighbours))
    way = max(device.distances[start[u], start[v]] for u, v in graph.edges)
    average = min(4, graph.n / 3) + 5.5 * len(greedy.swaps) / graph.n
    moments = max(1, round(length * max(average, hub, way)))
    schedule = annealer.swaps(
        device,
        prices,
        start,
        moments,
        fixed=problem.is_placed,
        thirds=not shallow,
        read=-(problem.repeats % 2),
    )
    rivals = [schedule, greedy] if len(greedy.swaps) <= 1.1 * len(schedule.swaps) else [schedule]
    return objective.best(by_swaps(problem, objective, one) for one in rivals)


def annealed_chain(
    problem: Problem, objective: Objective, budget: Budget, *, length: float, shallow: bool
) -> Network:
    annealer = Annealer(problem.graph, budget)
    schedule = annealer.chain(places_on_line(problem), max(1.0, 1.4 * length), shallow=shallow)
    return by_chain(problem, objective, schedule)
