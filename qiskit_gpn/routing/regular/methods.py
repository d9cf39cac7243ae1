"""The methods that give a problem the circuit that it was made for."""

from dataclasses import replace
from functools import lru_cache

from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, End, GraphProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.bad_couplers import bad_couplers, without_hopeless_couplers
from qiskit_gpn.routing.chain import after_root
from qiskit_gpn.routing.greedy import greedy_schedule
from qiskit_gpn.routing.line.methods import on_line
from qiskit_gpn.routing.methods import schedule_for
from qiskit_gpn.routing.networks import by_chain, by_swaps, finished, line_of, places_on_line
from qiskit_gpn.routing.regular.colours import steady_matchings
from qiskit_gpn.routing.regular.drawings import aligned_placements, is_flat
from qiskit_gpn.routing.regular.embedding import near_embedding, off_couplers
from qiskit_gpn.routing.regular.extras import most_extra_edges, with_extra_swaps
from qiskit_gpn.routing.regular.layers import layered_schedules
from qiskit_gpn.routing.schedule import SwapSchedule

_MOST_DENSITY = 0.9  # Enough layers cover any clique, so that is no sign that it was made for them.

# These did best on generated patches, with one to five layers of swaps.
_LAYERS_PER_SWAP = 1.3  # The layers that made a graph, for each greedy swap of its mean vertex.
_SPARE_MOMENTS = 3.5  # With no more moments than layers, annealing gets stuck.


def embedded(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    """An edge colouring on the couplers, or a few swaps for the edges that lie off them."""
    graph, device = problem.graph, problem.device
    start = problem.placement or near_embedding(graph, device)
    if start is None or len(extra := off_couplers(graph, device, start)) > most_extra_edges(graph):
        return None
    unswapped = SwapSchedule(start, [])
    if extra:
        return by_swaps(problem, objective, with_extra_swaps(graph, device, unswapped))
    gates = [edge for matching in steady_matchings(graph) for edge in matching for _ in range(2)]
    coloured = Network.by("embedding", gates, range(graph.n), Build.EMBEDDED).moved(start)
    networks = [finished(problem, coloured, keeps_layers=True)]
    if problem.end is End.ANY:
        opened = by_swaps(problem, objective, unswapped)
        networks.append(replace(opened, methods=coloured.methods, form=coloured.form))
    return objective.best(networks)


def swap_layers(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    """A few alternating layers of swaps on a line, with each term inside its swap."""
    lined, schedules = _layers_on_a_line(problem)
    return objective.best(on_line(lined, one) for one in schedules) if schedules else None


def chained_layers(problem: GraphProblem, objective: Objective, budget: Budget) -> Network | None:
    """The same swaps on an encoded line, at two gates each."""
    lined, schedules = _layers_on_a_line(problem)
    return by_chain(lined, objective, after_root(schedules[0])) if schedules else None


def suits_a_patch(problem: GraphProblem, objective: Objective, budget: Budget) -> bool:
    can_spread = len(problem.device.couplers) >= problem.device.n
    return budget.effort > 0 and can_spread and not problem.is_placed and is_flat(problem.graph)


def lattice_layers(problem: GraphProblem, objective: Objective, budget: Budget) -> Network:
    """A few layers of swaps on a patch of the lattice.

    A lattice has countless colourings, so the swaps are annealed, from the patch's own place.
    """
    graph, device = problem.graph, without_hopeless_couplers(problem.device)
    length, shallow = schedule_for(objective, budget)
    starts = aligned_placements(graph, device)
    start = starts[budget.run % len(starts)]
    layers = _LAYERS_PER_SWAP * len(greedy_schedule(graph, device, starts[0]).swaps) / graph.n
    moments = round(layers + _SPARE_MOMENTS * length)
    schedule = Annealer(graph, budget).few_swaps(device, start, moments, thirds=not shallow)
    return by_swaps(problem, objective, schedule)


@lru_cache(maxsize=1)
def _layers_on_a_line(problem: GraphProblem) -> tuple[GraphProblem, list[SwapSchedule]]:
    """The problem on a device that has a good line for it, and any schedules on that line."""
    if problem.graph.density > _MOST_DENSITY:
        return problem, []
    # A line takes long to find, so that waits until it is needed.
    schedules = [] if problem.is_placed else layered_schedules(problem.graph, FREE)
    if not (schedules or problem.is_placed) or (lined := _with_a_line(problem)) is None:
        return problem, []
    return lined, schedules or layered_schedules(problem.graph, places_on_line(lined))


def _with_a_line(problem: GraphProblem) -> GraphProblem | None:
    """Without the very bad couplers or, if the line needs some, without the worst of them."""
    bad = [] if problem.is_placed else bad_couplers(problem.device)
    for kept in dict.fromkeys((0, len(bad) // 2, len(bad))):
        if line_of(lined := replace(problem, device=problem.device.without(bad[kept:]))):
            return lined
    return None
