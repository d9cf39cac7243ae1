"""The ways to route a graph on a connected device."""

from collections.abc import Sequence

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.ramps import progress_along
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.objective.ranking import OFTEN_CLEAN
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import (
    error_prices,
    loads_of,
    uniform_prices,
    weighs_variables,
)
from qiskit_gpn.routing.chain import after_root, reversal, row
from qiskit_gpn.routing.combs import find_comb
from qiskit_gpn.routing.greedy import compactness, greedy_placement, greedy_schedule
from qiskit_gpn.routing.networks import (
    by_chain,
    by_swaps,
    gathered,
    line_of,
    on_tree,
    places_on_line,
)
from qiskit_gpn.routing.regular.embedding import embedding
from qiskit_gpn.routing.schedule import SwapSchedule, swaps_in
from qiskit_gpn.routing.twine import twine_network

_QUICK_EDGES = 100  # With more, greedy swaps are slow and annealing always beats them.
_MOMENTS_PER_SWAP = 5.5  # For each greedy swap of the mean vertex. `benchmarks.tuning` tunes it.


def suits_all_pairs(problem: GraphProblem, *_: object) -> bool:
    """Twine and the chain visit all the pairs, which a large sparse graph would not repay."""
    graph = problem.graph
    has_hub = max(map(len, graph.neighbours)) > graph.n / 2
    is_dense = graph.density > (0.05 if graph.n > 200 else 0.12)
    return graph.n <= 30 or is_dense or (has_hub and graph.n <= 200)


def near_clique(graph: Graph) -> float:
    """From 0 to 1 for a large clique, on which searches gain next to nothing on Twine."""
    return progress_along((20, 28), graph.n) * progress_along((0.8, 0.92), graph.density)


def suits_greedy_swaps(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    is_quick = problem.graph.m <= _QUICK_EDGES
    return (is_quick or not budget.effort) and near_clique(problem.graph) < 1


def has_uneven_prices(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    is_uneven = objective.settings.counts_errors and not problem.device.is_uniform
    return suits_annealing(problem) and is_uneven


def suits_annealing(problem: GraphProblem, *_: object) -> bool:
    return near_clique(problem.graph) < 1


def suits_unpriced(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    """For the signal, a schedule that is blind to the errors never made up for it by moving."""
    is_outdone = weighs_variables(problem, objective) and not problem.device.is_uniform
    return suits_annealing(problem) and not is_outdone


def is_worth_encoding(problem: GraphProblem, objective: Objective, *_: object) -> bool:
    """For the signal, it has paid only by the clean runs of a small circuit."""
    if not weighs_variables(problem, objective):
        return True
    terms = sum(term.bit_count() > 1 for term, _ in problem.weights)
    return 2 * terms * problem.repeats * objective.device.typical_step[0] < OFTEN_CLEAN


def suits_encoding(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    """Twine is also the last resort on a device that has no line for plain swaps."""
    is_wanted = is_worth_encoding(problem, objective)
    return suits_all_pairs(problem) and (is_wanted or not line_of(problem))


def suits_chain(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    is_wanted = suits_annealing(problem) and is_worth_encoding(problem, objective)
    return is_wanted and suits_a_line(problem)


def twine(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    trees = find_comb(problem.device, problem.n, problem.placement), line_of(problem)
    return objective.best(
        on_tree(problem, twine_network(problem.graph, tree, gathered(problem, tree)), tree)
        for tree in trees
        if tree is not None
    )


def suits_a_line(problem: GraphProblem, *_: object) -> bool:
    """A large sparse graph does better to spread out, on a device that lets it."""
    graph, device = problem.graph, problem.device
    is_sparse = graph.n > 30 and graph.m < 2.2 * graph.n
    can_spread = len(device.couplers) > 1.05 * device.n
    return not (is_sparse and can_spread) and line_of(problem) is not None


def reversed_chain(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    if line_of(problem) is None:
        return None
    return by_chain(problem, objective, reversal(places_on_line(problem) or range(problem.n)))


def greedy_swaps(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    graph, device, rng = problem.graph, problem.device, budget.rng()
    start: Sequence[int] = problem.placement or greedy_placement(
        graph, device, rng, compactness(device, graph.n)
    )
    networks = [by_swaps(problem, objective, greedy_schedule(graph, device, start))]
    if is_worth_encoding(problem, objective) and suits_a_line(problem):
        line = row(graph.n)
        start = (
            places_on_line(problem)
            or embedding(graph, line)
            or greedy_placement(graph, line, rng, compactness(line, graph.n))
        )
        schedule = after_root(greedy_schedule(graph, line, start))
        networks.append(by_chain(problem, objective, schedule))
    return objective.best(networks)


def schedule_for(objective: Objective, budget: Budget) -> tuple[float, bool]:
    """This run's factor on the usual number of moments, and whether it keeps shallow."""
    schedules = objective.settings.swap_runs.schedules
    return schedules[budget.run % len(schedules)]


def reheated_swaps(
    problem: GraphProblem, objective: Objective, budget: Budget, known: Network
) -> Network:
    """Improve the schedule of a network of plain swaps, on the device's errors."""
    is_priced = objective.settings.counts_errors
    prices = error_prices(problem) if is_priced else uniform_prices(problem.device)
    prices = prices.with_loads(loads_of(problem, objective))
    old, fixed = SwapSchedule(known.placement, swaps_in(known)), problem.is_placed
    annealer, read = Annealer(problem.graph, budget), -(problem.repeats % 2)
    new = annealer.reheated(problem.device, prices, old, fixed=fixed, read=read)
    return by_swaps(problem, objective.on(problem, placed=True), new)


def annealed_swaps(
    problem: GraphProblem, objective: Objective, budget: Budget, *, priced: bool = False
) -> Network:
    """A `priced` search sees the device's errors. Any other finds a compact network to move."""
    length, shallow = schedule_for(objective, budget)
    graph, device, annealer = problem.graph, problem.device, Annealer(problem.graph, budget)
    prices = error_prices(problem) if priced else uniform_prices(device)
    prices = prices.with_loads(loads_of(problem, objective))
    fixed, read = problem.is_placed, -(problem.repeats % 2)
    if priced:
        objective = objective.on(problem, placed=True)
    start = problem.placement or annealer.placement(device, prices)
    greedy = greedy_schedule(graph, device, start)
    # Moments enough for the average vertex's swaps, for a hub's meetings, and for the longest way.
    hub = max(map(len, graph.neighbours))
    way = max(device.distances[start[u], start[v]] for u, v in graph.edges)
    average = min(4, graph.n / 3) + _MOMENTS_PER_SWAP * len(greedy.swaps) / graph.n
    moments = max(1, round(length * max(average, hub, way)))
    schedule = annealer.swaps(
        device, prices, start, moments, fixed=fixed, thirds=not shallow, read=read
    )
    rivals = [schedule, greedy] if len(greedy.swaps) <= 1.1 * len(schedule.swaps) else [schedule]
    return objective.best(by_swaps(problem, objective, one) for one in rivals)


def annealed_chain(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    length, shallow = schedule_for(objective, budget)
    annealer = Annealer(problem.graph, budget)
    schedule = annealer.chain(places_on_line(problem), max(1.0, 1.4 * length), shallow=shallow)
    return by_chain(problem, objective, schedule)
