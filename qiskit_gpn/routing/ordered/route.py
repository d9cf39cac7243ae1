"""Route ordered rotations on any device: by a construction, or by a search on a few regions."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.routing.ordered.constructions import bridges, fourier, routed_layers
from qiskit_gpn.routing.ordered.gathering import LONGEST_TERM, gathering_gates
from qiskit_gpn.routing.ordered.placement import close_placement, interaction_graph
from qiskit_gpn.routing.ordered.regions import compact_regions
from qiskit_gpn.routing.ordered.timetables import annealed_visits
from qiskit_gpn.routing.ordered.visits import are_long, levels_of_visits
from qiskit_gpn.routing.parts import share_out
from qiskit_gpn.routing.route import without_bad_couplers
from qiskit_gpn.synthesis.rotations.layers import layers_of, with_shared_layers
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.search import Site, is_worth_compiling, search_rotations

_CONSTRUCTIONS: list[Method] = [bridges, fourier, routed_layers]
_MOST_TO_RIVAL = 14
"""On more variables than this, the search does not beat a construction."""


def route_rotations(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """A network on the device's couplers, or None if the variables fit no connected part."""
    if (part := _part_for(problem)) is None:
        return None
    device, qubits = part
    local = replace(problem, device=device, placement=tuple(map(qubits.index, problem.placement)))
    judge = objective.on(local, placed=True)
    found = [n for method in _CONSTRUCTIONS if (n := method(local, judge, budget))]
    needs_search = not found or problem.n <= _MOST_TO_RIVAL or problem.is_placed
    if needs_search:
        objective = objective.within(min([objective.most_gates, *(n.size for n in found)]))
        found += filter(None, [with_shared_layers(local, partial(_searched, objective, budget))])
    return judge.best(found).moved(qubits) if found else None


def _part_for(problem: Problem) -> tuple[Device, list[int]] | None:
    """A connected part with room for all the variables, and its qubits."""
    together = Graph.from_edges(problem.n, pairwise(range(problem.n)))
    if share_out(together, problem.device, problem.placement) is None:
        return None
    sound = without_bad_couplers(together, problem.device, problem.placement)
    _, qubits = (share_out(together, sound, problem.placement) or [])[0]
    return sound.restricted(qubits), qubits


def _searched(objective: Objective, budget: Budget, problem: Problem) -> Network | None:
    budget = budget.allot(0, compiled=bool(budget.effort) and is_worth_compiling(problem))
    if are_long(levels_of_visits(problem.ordered)):
        return annealed_visits(problem, objective, budget)
    sites = _sites(problem, budget)
    known = _by_swaps(problem, sites[-1]) or annealed_visits(problem, objective, budget)
    return search_rotations(problem, sites, objective, budget, known) if budget.effort else known


def _by_swaps(problem: Problem, site: Site) -> Network | None:
    layers = layers_of(problem.ordered)
    if not layers or any(term.bit_count() > LONGEST_TERM for layer in layers for term in layer):
        return None
    start = tuple(site.qubits[i] for i in site.placement)
    gates = gathering_gates(layers, problem.device, start)
    return network_of("gathering", replace(problem, placement=start), gates)


def _sites(problem: Problem, budget: Budget) -> list[Site]:
    device, n = problem.device, problem.n
    if problem.is_placed:
        return [Site(device.joined(problem.placement), tuple(range(n)))]
    regions, graph = compact_regions(device, n), interaction_graph(problem.ordered)
    jobs = [
        (partial(close_placement, graph, device.restricted(region)), budget.fork(i))
        for i, region in enumerate(regions)
    ]
    return list(map(Site, regions, run_searches(jobs)))
