"""Other ends for a routed network: without the gates that only decode, or back at its start."""

from collections.abc import Sequence
from dataclasses import replace

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.routing.permutations import swap_gates, swaps_to


def left_open(graph: Graph, network: Network, qubits: int) -> Network:
    """Keep the gates that an edge's term depends on, and all that handle a spare qubit's state."""
    gates = list(network.gates)
    needed = _needed(graph, network.placement, gates, qubits)
    read: set[int] = set()
    kept = []
    for i in reversed(range(len(gates))):
        control, target = gates[i]
        if not needed[i] and target in read and control not in read:
            _turn(gates, needed, i)
            control, target = gates[i]
        if needed[i] or target in read:
            read.update(gates[i])
            kept.append(gates[i])
    return replace(network, gates=kept[::-1])


def returning(problem: GraphProblem, network: Network, objective: Objective) -> Network:
    """The network and the better way back: by swaps, or by undoing what its terms need."""
    placed = replace(network, placement=problem.placement)
    there_and_back = left_open(problem.graph, placed, problem.device.n).repeated(2)
    swaps = swap_gates(swaps_to(problem.device, network.backwards().permutation))
    by_swaps = replace(placed, gates=[*network.gates, *swaps], permutation={})
    return objective.without_timing().best([there_and_back, by_swaps])


def _needed(graph: Graph, start: Sequence[int], gates: list[Gate], qubits: int) -> list[bool]:
    vertex = {q: v for v, q in enumerate(start)}
    terms = [1 << vertex.get(q, graph.n + q) for q in range(qubits)]
    missing = {1 << u | 1 << v for u, v in graph.edges}
    needed = []
    for control, target in gates:
        spare = (terms[control] | terms[target]) >> graph.n > 0
        terms[target] ^= terms[control]
        needed.append(spare or terms[target] in missing)
        missing.discard(terms[target])
    return needed


def _turn(gates: list[Gate], needed: list[bool], last: int) -> None:
    """Turn round a lone term or a swap that ends here, so that it decodes into the other wire."""
    gate, turned = gates[last], gates[last][::-1]
    if last >= 1 and gates[last - 1] == gate:
        gates[last - 1 : last + 1] = turned, turned
    elif last >= 2 and gates[last - 2 : last] == [gate, turned] and not needed[last - 1]:
        gates[last - 2 : last + 1] = turned, gate, turned
