"""From a schedule or a tree of qubits to a network that solves a routing problem.

Here and in the methods, the device is connected and every vertex has an edge.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import FREE, End, GraphProblem
from qiskit_gpn.routing.chain import chain_network
from qiskit_gpn.routing.combs import QubitTree, find_line, gather
from qiskit_gpn.routing.directions import with_gates_turned
from qiskit_gpn.routing.open_end import left_open
from qiskit_gpn.routing.schedule import SwapSchedule
from qiskit_gpn.routing.swaps import swap_network


@lru_cache(maxsize=4)
def line_of(problem: GraphProblem) -> QubitTree | None:
    return find_line(problem.device, problem.n, problem.placement)


def places_on_line(problem: GraphProblem) -> Sequence[int]:
    """Each vertex's place once they are all on the line. FREE if the problem's placement is."""
    line = line_of(problem)
    assert line is not None
    return tuple(line.qubits.index(q) for q in gathered(problem, line))


def gathered(problem: GraphProblem, tree: QubitTree) -> Sequence[int]:
    return gather(problem.device, problem.placement, tree.qubits)[1] if problem.is_placed else FREE


def by_swaps(problem: GraphProblem, objective: Objective, schedule: SwapSchedule) -> Network:
    graph, device, is_open = problem.graph, problem.device, problem.end is End.ANY
    networks = [
        swap_network(graph, device, way, thirds=on, forest=on and is_open)
        for way in _directions(problem, objective, schedule, device.n)
        for on in objective.settings.pick(size=[True], depth=[True, False])
    ]
    distinct = (one for i, one in enumerate(networks) if one not in networks[:i])
    return objective.best(finished(problem, network) for network in distinct)


def by_chain(problem: GraphProblem, objective: Objective, schedule: SwapSchedule) -> Network:
    line = line_of(problem)
    assert line is not None
    return objective.best(
        on_tree(problem, chain_network(problem.graph, way).moved(line.qubits), line)
        for way in _directions(problem, objective, schedule, problem.n + 1)
    )


def _directions(
    problem: GraphProblem, objective: Objective, schedule: SwapSchedule, qubits: int
) -> list[SwapSchedule]:
    """With a free placement the swaps may go in reverse, for another end and another depth."""
    settings = objective.settings  # A signal takes too long to estimate for both.
    helps = problem.end is End.ANY or (settings.seeks_depth and not settings.counts_signal)
    return [schedule, schedule.backwards(qubits)] if helps and not problem.is_placed else [schedule]


def on_tree(problem: GraphProblem, network: Network, tree: QubitTree) -> Network:
    """The network, after the swaps that bring a given placement onto its tree."""
    if problem.is_placed:
        swaps, _ = gather(problem.device, problem.placement, tree.qubits)
        network = replace(network, gates=[*swaps, *network.gates], placement=problem.placement)
    return finished(problem, network)


def finished(problem: GraphProblem, network: Network, *, keeps_layers: bool = False) -> Network:
    """Unless it `keeps_layers`, gates that commute are reordered for less depth."""
    if problem.end is End.ANY:
        network = left_open(problem.graph, network, problem.device.n)
    if problem.device.pulse_time or problem.device.typical[1].pulse:
        network = with_gates_turned(network, problem)
    network = replace(network, native=problem.device.native)
    return (network if keeps_layers else network.rescheduled()).with_permutation()
