"""Networks for ordered rotations that need no search, on a connected device."""

from collections.abc import Sequence
from dataclasses import replace

from qiskit_gpn.core.method import Method
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, GraphProblem, RotationProblem
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.combs import find_comb, find_line
from qiskit_gpn.routing.permutations import swap_gates, swaps_to
from qiskit_gpn.routing.regular.bridges import bridged_networks
from qiskit_gpn.routing.twine import twine_network
from qiskit_gpn.synthesis.rotations.fourier import band_gates, fourier_form, wide_graphs
from qiskit_gpn.synthesis.rotations.networks import network_of


def fourier(problem: RotationProblem, objective: Objective, budget: Budget) -> Network | None:
    """By Twine on a comb or a line or, for a truncated QFT, by a band on a line."""
    if (form := fourier_form(problem.ordered)) is None:
        return None
    (order, graph), where = form, (problem.device, problem.n, problem.placement)
    line = find_line(*where)
    built = [twine_network(graph, tree, (), order) for tree in (find_comb(*where), line) if tree]
    if line is not None:
        band = Network.by("band", band_gates(order, graph), range(problem.n))
        built.append(band.moved(dict(zip(order, line.qubits, strict=True))))
    found = [n for one in built if (n := _reached(problem, one))]
    return objective.best(found) if found else None


def bridges(problem: RotationProblem, objective: Objective, budget: Budget) -> Network | None:
    """Without swaps, for terms that each lie on a qubit and its neighbours."""
    found = [reached for one in bridged_networks(problem) if (reached := _reached(problem, one))]
    return objective.best(found) if found else None


def routed_layers(
    problem: RotationProblem, objective: Objective, budget: Budget, *, solve: Method
) -> Network | None:
    """Equal two-body layers, for iSWAPs on a line or where their swaps could not be taken out."""
    graphs = wide_graphs(problem.ordered)
    if len(set(graphs)) != 1:
        return None
    layer = GraphProblem(graphs[0], end=End.PERMUTED, device=problem.device)
    layer = replace(layer, placement=problem.placement, repeats=len(graphs))
    layer = replace(layer, weights=problem.weights)
    if (found := solve(layer, objective, budget)) is None:
        return None
    return _reached(problem, found.repeated(len(graphs)))


def _reached(problem: RotationProblem, network: Network) -> Network | None:
    """After any swaps that bring the problem's placement to the network's."""
    start: Sequence[int] = problem.placement or network.placement
    swaps = swaps_to(problem.device, dict(zip(start, network.placement, strict=True)))
    placed = replace(problem, placement=tuple(start))
    return network_of(network.method, placed, [*swap_gates(swaps), *network.gates])
