"""What a device's couplers and qubits cost the annealer, in units of the median gate."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import rustworkx as rx

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem, Problem
from qiskit_gpn.core.signal.prices import variable_loads
from qiskit_gpn.routing.annealing.worldline_kernel import STEP

_LEAST_PRICE = 0.9
"""A swap must cost more than the term that it saves, however good its coupler."""

_PRICE_POWER = 0.5
"""At their full prices, swaps freeze before the schedule is good."""

_TERM_SHARE = 0.3
"""How much of a coupler's error shows in its length, and so in the terms that meet on it."""

_LENGTHS = 0.82, 20
"""A coupler's least and greatest length. Two of the least must be farther than the kernel's
`_BESIDE`."""

# `python -m benchmarks.tuning signal` tunes these.
_LEAST_LOAD, _LOAD_POWER = 0.2, 0.7
"""Even a spare qubit's swap makes others wait, and at its full load a hub freezes too soon."""


class Prices(NamedTuple):
    """A gate on each coupler; the lengths between qubits; and each qubit's life and readout.

    `loads` has a factor for each token, or is empty if the faults of all count alike.
    """

    gates: np.ndarray
    lengths: np.ndarray
    life: np.ndarray
    readout: np.ndarray
    loads: np.ndarray = np.zeros(0)

    def with_loads(self, loads: Sequence[float]) -> "Prices":
        """The vertices have these loads, and the spare tokens none."""
        if not loads:
            return self._replace(loads=np.zeros(0))
        tokens = np.pad(loads, (0, len(self.life) - len(loads))) ** _LOAD_POWER
        tokens = _LEAST_LOAD + (1 - _LEAST_LOAD) * tokens / tokens[: len(loads)].mean()
        return self._replace(loads=tokens)

    @property
    def is_uniform(self) -> bool:
        return not (self.life.any() or self.readout.any() or (self.gates != 1).any())


def weighs_variables(problem: Problem, objective: Objective) -> bool:
    return objective.settings.counts_signal and bool(problem.weights)


def loads_of(problem: Problem, objective: Objective) -> Sequence[float]:
    return variable_loads(problem.weights, problem.n) if objective.settings.counts_signal else ()


def uniform_prices(device: Device) -> Prices:
    free = np.zeros(device.n)
    return Prices(np.ones((device.n, device.n)), STEP * device.distances, free, free)


@lru_cache(maxsize=2)
def error_prices(problem: GraphProblem) -> Prices:
    # About how long a qubit waits in one layer: for a hub's gates, or for swaps across the region.
    steps = 2 * max(*map(len, problem.graph.neighbours), problem.n**0.5)
    return device_prices(problem.device, steps, problem.repeats)


def gate_prices(device: Device) -> np.ndarray:
    """The error of a gate between each two qubits, in full."""
    (errors, unit), prices = _gate_errors(device), np.ones((device.n, device.n))
    if unit:
        us, vs = np.array(device.couplers).T
        prices[us, vs] = prices[vs, us] = errors / unit
    return prices


def _gate_errors(device: Device) -> tuple[np.ndarray, float]:
    """For each coupler, the error of a gate with its pulses. Then the unit of the prices."""
    pulse = device.noise_table[:, 1]
    errors = np.array([device.errors[u, v] + pulse[u] + pulse[v] for u, v in device.couplers])
    return errors, (np.median(errors) or errors.max()) if len(errors) else 0.0


def device_prices(device: Device, steps: float, repeats: int) -> Prices:
    """For one of so many layers, in each of which a qubit waits for so many gates."""
    (errors, unit), (readout, _, decay) = _gate_errors(device), device.noise_table.T
    if not unit:
        return uniform_prices(device)
    gates, weighted = np.ones((device.n, device.n)), device.graph.to_rustworkx()
    for (u, v), price in zip(device.couplers, errors / unit, strict=True):
        gates[u, v] = gates[v, u] = max(_LEAST_PRICE, price**_PRICE_POWER)
        weighted.update_edge(u, v, np.clip(1 + _TERM_SHARE * (price - 1), *_LENGTHS))
    lengths = np.rint(STEP * rx.floyd_warshall_numpy(weighted, float)).clip(0, (1 << 15) - 1)
    life = decay * steps * (device.gate_time + device.pulse_time)
    return Prices(gates, lengths, life / unit, readout / unit / repeats)
