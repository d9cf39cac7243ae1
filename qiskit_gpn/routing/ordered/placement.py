"""Put the variables that share rotations close together."""

from itertools import combinations

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import RotationList, members
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import uniform_prices
from qiskit_gpn.routing.greedy import compactness, greedy_placement

_LONGEST_MASK = 4
_DENSE = 0.75
_WORK_AN_EDGE, _MOST_WORK = 3e5, 3e8


def interaction_graph(ordered: RotationList) -> Graph:
    """A longer mask says little about who should be neighbours."""
    masks = {mask for _, mask in ordered.rotations} | {
        m | 1 << v for v, m in enumerate(ordered.outputs)
    }
    short = (mask for mask in masks if mask.bit_count() <= _LONGEST_MASK)
    return Graph.from_edges(
        ordered.n, (p for mask in short for p in combinations(members(mask), 2))
    )


def close_placement(graph: Graph, region: Device, budget: Budget) -> tuple[int, ...]:
    if not (budget.compiled and 0 < graph.m < _DENSE * graph.n * (graph.n - 1) / 2):
        return tuple(greedy_placement(graph, region, budget.rng(), compactness(region, graph.n)))
    work = min(1, budget.effort) * min(_MOST_WORK, _WORK_AN_EDGE * graph.m)
    annealer = Annealer(graph, budget.allot(work, compiled=True))
    return tuple(annealer.placement(region, uniform_prices(region)))
