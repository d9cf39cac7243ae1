"""What the beam search needs to know of its wires and couplers, worked out once for all runs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations

import numpy as np

from qiskit_gpn.core.device import ALL_TO_ALL, Device
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.synthesis.rotations.cost_kernel import UNKNOWN, CostTable, MaskCosts, tabulate

MOST_TABULATED = 21  # Up to so many qubits, the cost of every mask fits in a table of 2 MB.
_REMEMBERED = 1 << 12, 1 << 19  # Otherwise so many estimates are kept, interpreted and compiled.


@dataclass(frozen=True)
class Wiring:
    """The device is connected, or ALL_TO_ALL."""

    device: Device
    n: int
    compiled: bool

    @cached_property
    def moves(self) -> np.ndarray:
        pairs = permutations(range(self.n), 2) if self.device is ALL_TO_ALL else self.device.errors
        return np.array(list(pairs), np.int64)

    def excess(self, objective: Objective) -> np.ndarray:
        """By how many usual gates the error of each move is above the usual, if that counts."""
        is_priced = objective.settings.counts_errors and self.device is not ALL_TO_ALL
        if not (is_priced and (usual := self.device.typical[0])):
            return np.zeros(len(self.moves))
        return np.array(list(self.device.errors.values())) / usual - 1

    @property
    def is_tabulated(self) -> bool:
        return self.device is not ALL_TO_ALL and self.n <= (MOST_TABULATED if self.compiled else 8)

    @cached_property
    def keys(self) -> np.ndarray:
        if self.is_tabulated:
            return 1 << np.arange(self.n)
        return np.random.default_rng(0).integers(0, 1 << 62, self.n)

    @cached_property
    def table(self) -> np.ndarray:
        if not self.is_tabulated:
            return np.zeros(0, np.uint8)
        beside = np.array(self.device.graph.neighbour_masks)
        costs = np.full(1 << self.n, UNKNOWN, np.uint8)
        state = CostTable(self.n, beside, costs, np.zeros(1 << self.n, np.int32))
        run_kernel(tabulate, state, compiled=self.compiled)
        return costs

    @property
    def most_cost(self) -> int:
        """No mask costs as much: a spanning tree is at most twice as long as the shortest tree."""
        return 4 * self.n + 4

    def costs(self) -> MaskCosts:
        """Fresh for each run, as a run writes in it."""
        estimates = self.device is not ALL_TO_ALL and not self.is_tabulated
        size = _REMEMBERED[self.compiled] * estimates
        distance = self.device.distances if estimates else np.zeros((0, 0), np.int32)
        outside, gap = np.zeros((2, self.n + 2), np.int64)
        return MaskCosts(self.table, np.zeros(size, np.int64), distance, outside, gap)


@lru_cache(maxsize=8)
def wiring_of(device: Device, n: int, *, compiled: bool) -> Wiring:
    return Wiring(device, n, compiled)
