"""From the snapshots of an annealed schedule to the gates of its visits and swaps."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import RotationProblem
from qiskit_gpn.core.rotations import Playback
from qiskit_gpn.routing.ordered.visits import Level
from qiskit_gpn.routing.permutations import swap_gates
from qiskit_gpn.routing.schedule import pair
from qiskit_gpn.synthesis.rotations.networks import finished_network


class VisitWriter:
    def __init__(self, problem: RotationProblem) -> None:
        self._problem, self.gates = problem, list[Gate]()
        self._playback = Playback.starting(problem.ordered, problem.wires)

    def network(self) -> Network:
        assert self._playback.is_done, "each level's rotations follow only those of earlier levels"
        return finished_network("swaps", self._problem, self.gates, self._playback)

    def write(self, levels: list[Level], starts: Sequence[int], places: np.ndarray) -> None:
        """places[snapshot][variable] is a qubit."""
        for level, (first, last) in zip(levels, pairwise(starts), strict=True):
            due = _meetings(level, places[first : last + 1], self._problem.device)
            snapshots: list[list[int]] = [*places[first : last + 1].tolist(), []]
            for moment, (now, then) in enumerate(pairwise(snapshots)):
                swaps = {pair(p, q) for p, q in zip(now, then, strict=False) if p != q}
                visits = {pair(now[u], now[v]): level[u, v] for u, v in due[moment]}
                for edge in sorted(visits.keys() - swaps):
                    self._visit(*edge, visits[edge], swapping=False)
                for edge in sorted(swaps):
                    self._visit(*edge, visits.get(edge, []), swapping=True)

    def _visit(self, p: int, q: int, rotations: list[int], *, swapping: bool) -> None:
        """Between two equal CX, or the first two of a swap, both ZZ and XX are on one wire."""
        path = self._problem.device.path(p, q)
        way, gate = swap_gates(pairwise(path[:-1])), (path[-2], q)
        self._add(way)
        for _ in range(2 * len(rotations)):
            self._add([gate])
            if self._playback.done.issuperset(rotations):
                break
            self._add([gate])
        else:
            self._add([gate])
        self._add([gate[::-1], gate] if swapping else [gate, *way[::-1]])

    def _add(self, gates: list[Gate]) -> None:
        self.gates += gates
        self._playback.apply(gates)


def _meetings(level: Level, places: np.ndarray, device: Device) -> list[list[Edge]]:
    """The pairs that meet in each snapshot: as they are swapped, or else where they are nearest."""
    due: list[list[Edge]] = [[] for _ in places]
    for u, v in level:
        lengths = device.distances[places[:, u], places[:, v]]
        lengths[:-1] -= places[1:, u] == places[:-1, v]
        due[int(lengths.argmin())].append((u, v))
    return due
