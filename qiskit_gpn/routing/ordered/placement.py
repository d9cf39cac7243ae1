"""Put the variables that share rotations close together, on a compact region of qubits."""

from itertools import combinations

import numpy as np

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.rotations import RotationList
from qiskit_gpn.core.work.budget import MILLISECOND, SECOND, Budget
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import uniform_prices
from qiskit_gpn.routing.greedy import compactness, greedy_placement

_LONGEST_MASK = 4  # A rotation on more variables says little about who should be neighbours.
_WORK_PER_EDGE, _MOST_WORK = 0.75 * MILLISECOND, 0.75 * SECOND  # For annealing, at effort 1.
_MOST_SEEDS = 60  # Regions grow from about so many qubits, spread over the device.


def compact_region(device: Device, n: int) -> list[int]:
    """The n qubits that lie closest together, of those that grow from any one."""
    grown = (_grown(device, seed, n) for seed in range(0, device.n, 1 + device.n // _MOST_SEEDS))
    return min(grown, key=lambda region: device.restricted(region).distances.sum())


def _grown(device: Device, seed: int, n: int) -> list[int]:
    region, total, gap = [seed], device.distances[seed], device.distances[seed]
    while len(region) < n:
        region.append(int(np.where(gap == 1, total, np.inf).argmin()))
        away = device.distances[region[-1]]
        total, gap = total + away, np.minimum(gap, away)
    return sorted(region)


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
