"""Connected sets of qubits on which to search for a network of ordered rotations."""

from collections.abc import Sequence

import numpy as np

from qiskit_gpn.core.device import Device

_MOST_SEEDS = 60  # Regions grow from about so many qubits, spread over the device.
_ERROR_PULL = 0.3
"""A qubit whose error is twice the usual counts as so many couplers farther away."""


def compact_region(device: Device, n: int) -> list[int]:
    """The best n qubits that grow from any one. The device is connected."""
    seeds, prices = range(0, device.n, 1 + device.n // _MOST_SEEDS), _qubit_prices(device)
    grown = {tuple(_grown(device, seed, n, prices)) for seed in seeds}
    return list(min(grown, key=lambda region: (_cost(device, region, prices), region)))


def _qubit_prices(device: Device) -> np.ndarray:
    """About each qubit's error in a busy circuit, relative to the median qubit's."""
    _, pulse, decay = device.noise_table.T
    around = ([device.errors[q, p] for p in near] for q, near in enumerate(device.neighbours))
    gates = list(map(np.mean, around))
    errors = np.array(gates) / 2 + pulse + 2 * decay * device.gate_time
    return errors / usual if (usual := np.median(errors)) else np.ones(device.n)


def _grown(device: Device, seed: int, n: int, prices: np.ndarray) -> list[int]:
    region, total, gap = [seed], device.distances[seed], device.distances[seed]
    while len(region) < n:
        costs = np.where(gap == 1, total / len(region) + _ERROR_PULL * prices, np.inf)
        region.append(int(costs.argmin()))
        away = device.distances[region[-1]]
        total, gap = total + away, np.minimum(gap, away)
    return sorted(region)


def _cost(device: Device, region: Sequence[int], prices: np.ndarray) -> float:
    """The gates go by the distances within the region, and their errors by its prices."""
    return round(float(device.restricted(region).distances.mean() * prices[list(region)].mean()), 9)
