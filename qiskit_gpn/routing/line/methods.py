"""The methods that keep to plain swaps on a line."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, GraphProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import loads_of, uniform_prices, weighs_variables
from qiskit_gpn.routing.chain import row
from qiskit_gpn.routing.copies import relocated
from qiskit_gpn.routing.line.starts import best_starts, pair_losses
from qiskit_gpn.routing.line.strategy import alternating_swaps, trimmed, with_twine_at_the_ends
from qiskit_gpn.routing.methods import near_clique, suits_a_line, suits_all_pairs
from qiskit_gpn.routing.networks import line_of, on_tree, places_on_line
from qiskit_gpn.routing.schedule import SwapSchedule
from qiskit_gpn.routing.swaps import swap_network

_LEAST_DENSITY = 0.7  # A sparser graph gains more by leaving swaps out than by its start.
_FEW = 24  # The vertices, at effort 1, up to which the strategy takes next to no time.


def _wants_a_line(problem: GraphProblem, objective: Objective) -> bool:
    """It takes more gates than Twine, so it is only for an objective that sees faults spread."""
    return (
        weighs_variables(problem, objective) and suits_all_pairs(problem) and suits_a_line(problem)
    )


def suits_line_strategy(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    """On a large graph that lacks many pairs it is slow to rank, and annealing always beats it."""
    is_outdone = problem.graph.density < _LEAST_DENSITY and budget.effort * problem.n > _FEW
    return not is_outdone and _wants_a_line(problem, objective)


def suits_annealed_line(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    """On a large clique, no annealed schedule has beaten the strategy itself."""
    is_clique = problem.graph.density == 1 and near_clique(problem.graph) > 0
    return not is_clique and _wants_a_line(problem, objective)


def suits_annealed_start(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    sizes = {abs(weight) for term, weight in problem.weights if term.bit_count() > 1}
    is_uneven = len(sizes) > 1 or len(problem.weights) > problem.graph.m
    is_free = problem.graph.density >= _LEAST_DENSITY and not problem.is_placed
    return is_uneven and is_free and _wants_a_line(problem, objective)


def line_strategy(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    """Alternate layers of swaps, with the variables in their own order."""
    return _strategy_from(problem, objective, places_on_line(problem) or range(problem.n))


def annealed_start(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    """The strategy on the best line, with the heavy terms where the faults reach them least."""
    whole = _for_all_pairs(problem)
    placed = relocated(whole, problem, objective.on(problem, placed=True), 1)
    starts = best_starts(problem, pair_losses(problem, placed), budget)
    moves = dict(zip(whole.placement, placed.placement, strict=True))
    return _strategy_from(problem, objective, starts).moved(moves)


def annealed_line(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    places = _places(problem)
    prices = uniform_prices(places).with_loads(loads_of(problem, objective))
    schedule = Annealer(problem.graph, budget).line(places, prices, places_on_line(problem))
    return on_line(problem, schedule)


@lru_cache(maxsize=1)
def _for_all_pairs(problem: GraphProblem) -> Network:
    """The whole strategy, with vertex i on the line's qubit i."""
    n, swaps = problem.n, alternating_swaps(problem.n)
    clique = replace(problem, graph=Graph.from_edges(n, combinations(range(n), 2)))
    schedule = SwapSchedule(range(n), swaps)
    return on_line(replace(clique, end=End.PERMUTED), schedule)


def _strategy_from(problem: GraphProblem, objective: Objective, start: Sequence[int]) -> Network:
    """With just enough Twine to stay within the gates of Qiskit's result, which vary by seed."""
    schedule = trimmed(problem.graph, SwapSchedule(start, alternating_swaps(problem.n)))
    plain = on_line(problem, schedule)
    excess = plain.size - objective.most_gates
    for side in range(3, problem.n // 2 + 1) if excess > 0 else ():
        gates = with_twine_at_the_ends(problem.graph, start, side)
        if len(gates) <= len(plain.gates) - excess:
            return _laid(problem, Network.by("line", gates, start, Build.LINE | Build.ENCODED))
    return plain


def _places(problem: GraphProblem) -> Device:
    return replace(row(problem.n), native=problem.device.native)


def on_line(problem: GraphProblem, schedule: SwapSchedule) -> Network:
    """The network of plain swaps, for a schedule on the places of the problem's line."""
    network = swap_network(problem.graph, _places(problem), schedule, thirds=False, forest=False)
    return _laid(problem, Network.by("line", network.gates, network.placement, Build.LINE))


def _laid(problem: GraphProblem, network: Network) -> Network:
    line = line_of(problem)
    assert line is not None
    return on_tree(problem, network.moved(line.qubits), line)
