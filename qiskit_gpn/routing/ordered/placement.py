"""Put the variables that share rotations close together."""

from itertools import combinations

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.budget import MILLISECOND, SECOND, Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import RotationList
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import uniform_prices
from qiskit_gpn.routing.greedy import compactness, greedy_placement

_LONGEST_MASK = 4  # A rotation on more variables says little about who should be neighbours.
_WORK_PER_EDGE, _MOST_WORK = (
    0.75 * MILLISECOND,
    0.75 * SECOND,
)  # To anneal a placement, at effort 1.


def interaction_graph(ordered: RotationList) -> Graph:
    masks = {mask for _, mask in ordered.rotations}
    masks.update(mask | 1 << v for v, mask in enumerate(ordered.outputs))
    short = (mask for mask in masks if mask.bit_count() <= _LONGEST_MASK)
    pairs = (pair for mask in short for pair in combinations(members(mask), 2))
    return Graph.from_edges(ordered.n, pairs)


def close_placement(graph: Graph, region: Device, budget: Budget) -> tuple[int, ...]:
    """The denser the graph, the less its placement matters, and the less work it gets."""
    work = min(1, budget.effort) * min(_MOST_WORK, _WORK_PER_EDGE * graph.m) * (1 - graph.density)
    if not (budget.compiled and work):
        return tuple(greedy_placement(graph, region, budget.rng(), compactness(region, graph.n)))
    annealer = Annealer(graph, budget.allot(work, compiled=True))
    return tuple(annealer.placement(region, uniform_prices(region)))
