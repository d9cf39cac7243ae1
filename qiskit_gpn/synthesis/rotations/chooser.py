"""Choose a network for ordered rotations where all qubits are coupled."""

from dataclasses import replace
from functools import partial

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, Problem
from qiskit_gpn.synthesis.graphs.chooser import solve_graphs
from qiskit_gpn.synthesis.rotations.fourier import fan_gates, fourier_form
from qiskit_gpn.synthesis.rotations.layers import wide_graphs, with_shared_layers
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.search import Site, search_rotations


def fans(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    form = fourier_form(problem.ordered)
    return form and network_of("fourier", problem, fan_gates(*form))


def graph_layers(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """For QAOA that was routed elsewhere, whose layers show only once its swaps are pushed out."""
    if not (graphs := wide_graphs(problem.ordered)):
        return None
    found = solve_graphs([Problem(problem.n, graph) for graph in graphs], objective, budget)
    return network_of(found[0].method, problem, [g for network in found for g in network.gates])


def _searched(objective: Objective, budget: Budget, problem: Problem) -> Network | None:
    """A network that began elsewhere serves as well, with its wires renamed."""
    site = Site(range(problem.n), tuple(range(problem.n)))
    found = search_rotations(replace(problem, placement=FREE), [site], objective, budget)
    return found and found.moved({wire: v for v, wire in enumerate(found.placement)})


_CONSTRUCTIONS: list[Method] = [fans, graph_layers]


def solve_rotations(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    """The search runs only where no construction applies, as it does not beat them."""
    found = [n for method in _CONSTRUCTIONS if (n := method(problem, objective, budget))]
    if found:
        return objective.best(found)
    return (
        with_shared_layers(problem, partial(_searched, objective, budget))
        if budget.effort
        else None
    )
