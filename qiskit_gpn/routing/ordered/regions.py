"""Connected sets of qubits on which to search for a network of ordered rotations."""

from collections.abc import Sequence

import numpy as np
import rustworkx as rx

from qiskit_gpn.core.device import Device

_MOST_SEEDS = 60  # Regions grow from about so many qubits, spread over the device.
_ERROR_PULL = 0.3
"""A qubit whose error is twice the usual counts as so many couplers farther away."""


def compact_regions(device: Device, n: int) -> list[list[int]]:
    """The best that grows from a qubit, and from a loop of couplers. The device is connected."""
    seeds = range(0, device.n, 1 + device.n // _MOST_SEEDS)
    loops = (loop for q in seeds if 0 < len(loop := _loop_through(device, q)) <= n)
    prices, regions = _qubit_prices(device), []
    for starts in ([[q] for q in seeds], list(loops)):
        grown = {tuple(_grown(device, start, n, prices)) for start in starts}
        regions += sorted(grown, key=lambda region: (_cost(device, region, prices), region))[:1]
    return list(map(list, dict.fromkeys(regions)))


def _qubit_prices(device: Device) -> np.ndarray:
    """About each qubit's error in a busy circuit, relative to the median qubit's."""
    _, pulse, decay = device.noise_table.T
    gates = [
        np.mean([device.errors[q, p] for p in near]) for q, near in enumerate(device.neighbours)
    ]
    errors = np.array(gates) / 2 + pulse + 2 * decay * device.gate_time
    return errors / usual if (usual := np.median(errors)) else np.ones(device.n)


def _loop_through(device: Device, qubit: int) -> list[int]:
    graph, other = device.graph.to_rustworkx(), device.neighbours[qubit][0]
    graph.remove_edge(qubit, other)
    return list(dict(rx.dijkstra_shortest_paths(graph, qubit, other)).get(other, ()))


def _grown(device: Device, start: list[int], n: int, prices: np.ndarray) -> list[int]:
    region = list(start)
    total, gap = device.distances[region].sum(axis=0), device.distances[region].min(axis=0)
    while len(region) < n:
        costs = np.where(gap == 1, total / len(region) + _ERROR_PULL * prices, np.inf)
        region.append(int(costs.argmin()))
        away = device.distances[region[-1]]
        total, gap = total + away, np.minimum(gap, away)
    return sorted(region)


def _cost(device: Device, region: Sequence[int], prices: np.ndarray) -> float:
    """The gates go by the distances within the region, and their errors by its prices."""
    return round(float(device.restricted(region).distances.mean() * prices[list(region)].mean()), 9)
