"""The ways to choose the terms of a cost together with their network."""

from dataclasses import replace
from functools import lru_cache

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, FittingProblem
from qiskit_gpn.core.scheduling import moments
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.combs import find_line
from qiskit_gpn.routing.fitting.annealing import Selection
from qiskit_gpn.routing.fitting.gains import (
    best_presumed,
    gate_worth,
    graph_of,
    is_fully_coupled,
    is_limited,
    planned_gates,
    presumed_gains,
    presumed_terms,
)
from qiskit_gpn.routing.fitting.networks import fitted_network
from qiskit_gpn.routing.greedy import compactness, greedy_placement, greedy_schedule
from qiskit_gpn.routing.line.strategy import alternating_swaps
from qiskit_gpn.routing.schedule import SwapSchedule

RUNS = 4  # The lengths of schedule that are tried.

# The moments in each run, which did best on generated costs.
_BY_NOISE = 0.06, 0.25, 0.55, 1.1  # For each gate of a variable that the noise allows.
_BY_GATES = 0.55, 0.85, 1.2, 1.8  # For each gate of a variable that a limit allows.
_BY_DEPTH = 0.1, 0.15, 0.22, 0.3  # For each step of depth that a limit allows.

_SMALL = 30  # Up to so many variables, greedy swaps are quick and sometimes the best.
_GREEDY_EDGES = 3  # For each variable. With more edges, greedy swaps are slow and gain nothing.


def suits_selection(problem: FittingProblem, objective: Objective, budget: Budget) -> bool:
    has_edges = graph_of(problem, presumed_terms(problem)).m > 0
    can_swap = bool(problem.device.couplers) and not is_fully_coupled(problem)
    return budget.effort > 0 and has_edges and can_swap


def suits_construction(problem: FittingProblem, objective: Objective, budget: Budget) -> bool:
    """On a larger problem it is slow, and even a short trial of annealing has done better."""
    return problem.n <= _SMALL or not suits_selection(problem, objective, budget)


def suits_line_layers(problem: FittingProblem, objective: Objective, budget: Budget) -> bool:
    return not budget.effort and suits_selection(problem, objective, replace(budget, effort=1))


def annealed_selection(problem: FittingProblem, objective: Objective, budget: Budget) -> Network:
    selection = Selection(problem, _moments(problem, budget.run), budget)
    return fitted_network(problem, selection.annealed(), selection.gains, "annealed")


def greedy_selection(problem: FittingProblem, objective: Objective, budget: Budget) -> Network:
    """Greedy swaps for the terms that gain most, cut short where a schedule should end."""
    device, gains = problem.device, presumed_gains(problem) / gate_worth(problem)
    best = best_presumed(problem, problem.cost.lengths > 1, _GREEDY_EDGES * problem.n)
    graph = graph_of(problem, presumed_terms(problem) & best)
    start = greedy_placement(graph, device, budget.rng(), compactness(device, problem.n))
    joined = [(u, v) for u, v in graph.edges if device.distances[start[u], start[v]] < device.n]
    swaps = greedy_schedule(Graph(problem.n, tuple(joined)), device, start).swaps if joined else []
    last = _moments(problem, budget.run)
    early = [swap for swap, moment in zip(swaps, moments(swaps), strict=True) if moment <= last]
    return fitted_network(problem, SwapSchedule(start, early), gains, "greedy")


def line_layers(problem: FittingProblem, objective: Objective, budget: Budget) -> Network | None:
    """The first layers of the line swap strategy."""
    if (schedule := line_schedule(problem, _moments(problem, budget.run))) is None:
        return None
    return fitted_network(problem, schedule, presumed_gains(problem) / gate_worth(problem), "line")


def line_schedule(problem: FittingProblem, layers: int) -> SwapSchedule | None:
    """None if the device has no line that is long enough."""
    if (line := _line(problem.device, problem.n)) is None:
        return None
    swaps = alternating_swaps(problem.n, min(layers, problem.n - 2))
    return SwapSchedule(line, [(line[p], line[q]) for p, q in swaps])


@lru_cache(maxsize=1)
def _line(device: Device, n: int) -> list[int] | None:
    found = find_line(device, n, FREE)
    return None if found is None else found.qubits


def _moments(problem: FittingProblem, run: int) -> int:
    """After about n moments every pair could have met, so no schedule is much longer."""
    n, planned = problem.n, planned_gates(problem)
    if not is_limited(problem):
        return max(1, round(_BY_NOISE[run] * min(planned / n, n)))
    by_gates = _BY_GATES[run] * min(problem.most_gates / n, 0.7 * n)
    return max(1, round(min(by_gates, _BY_DEPTH[run] * problem.most_depth)))
