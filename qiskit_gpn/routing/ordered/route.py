"""Route ordered rotations on any device: by a construction, or by a search on a compact region."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.method import MethodTable
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import RotationProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.workers import run_searches
from qiskit_gpn.routing.bad_couplers import bad_share, is_worth_bad_couplers, without_bad_couplers
from qiskit_gpn.routing.ordered.gathering import gathering_gates, short_layers
from qiskit_gpn.routing.ordered.placement import close_placement, compact_region, interaction_graph
from qiskit_gpn.routing.parts import assign_parts
from qiskit_gpn.routing.regular.bridges import bridged_networks
from qiskit_gpn.synthesis.rotations.chooser import solve_rotations
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.search import Site, is_worth_compiling, search_rotations


def route_rotations(
    problem: RotationProblem, objective: Objective, budget: Budget, methods: MethodTable
) -> Network | None:
    """A network on the device's couplers, or None if the variables fit no connected part."""
    if (part := _part_for(problem)) is None:
        return None
    device, qubits = part
    local = replace(problem, device=device, placement=tuple(map(qubits.index, problem.placement)))
    found = solve_rotations(local, objective, budget, methods)
    return found and found.moved(qubits)


def _part_for(problem: RotationProblem) -> tuple[Device, list[int]] | None:
    """A connected part with room for all the variables, and its qubits."""
    together = Graph.from_edges(problem.n, pairwise(range(problem.n)))
    if assign_parts(together, problem.device, problem.placement) is None:
        return None
    good = without_bad_couplers(together, problem.device, problem.placement)
    if good != problem.device and _needs_bad_couplers(problem):
        good = problem.device
    _, qubits = (assign_parts(together, good, problem.placement) or [])[0]
    return good.restricted(qubits), qubits


def _needs_bad_couplers(problem: RotationProblem) -> bool:
    """Terms that were made for a device may lie on its very bad couplers too."""
    device, networks = problem.device, bridged_networks(problem)
    return any(bad_share(one, device) and is_worth_bad_couplers(one, device) for one in networks)


def routed_beam(
    problem: RotationProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network | None:
    """The beam search on a compact region. It polishes `known` too, or else a greedy network."""
    budget = budget.allot(0, compiled=bool(budget.effort) and is_worth_compiling(problem))
    site = _site(problem, budget)
    known = known or _by_swaps(problem, site)
    return search_rotations(problem, site, objective, budget, known) if budget.effort else known


def _by_swaps(problem: RotationProblem, site: Site) -> Network | None:
    if not (layers := short_layers(problem.ordered)):
        return None
    start = tuple(site.qubits[i] for i in site.placement)
    gates = gathering_gates(layers, problem.device, start)
    return network_of("gathering", replace(problem, placement=start), gates)


def _site(problem: RotationProblem, budget: Budget) -> Site:
    device, n = problem.device, problem.n
    if problem.is_placed:
        return Site(device.joined(problem.placement), tuple(range(n)))
    region, graph = compact_region(device, n), interaction_graph(problem.ordered)
    search = partial(close_placement, graph, device.restricted(region))
    return Site(region, *run_searches([(search, budget)]))
