"""Place and route with plain swaps, one greedy step at a time. It works on any connected device."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.routing.schedule import SwapSchedule


def compactness(device: Device, n: int) -> np.ndarray:
    """For each qubit, the sum of the distances to its n nearest."""
    return np.sort(device.distances)[:, :n].sum(axis=1)


def greedy_placement(
    graph: Graph, device: Device, rng: np.random.Generator, regions: np.ndarray
) -> list[int]:
    """Grow from the middle of the device, each vertex as near as it can be to its neighbours.

    `regions` gives a cost for each qubit as the middle.
    """
    distances = device.distances
    middle = np.argmin(regions + rng.random(device.n))
    # Both tie-breaks stay below one, so they never outweigh a whole step or a neighbour.
    outward = (distances[middle] + rng.random(device.n)) / (device.n + 1)
    pull = rng.random(graph.n)
    place = [-1] * graph.n
    for _ in range(graph.n):
        v = int(np.argmax(pull))
        placed = [place[u] for u in graph.neighbours[v] if place[u] >= 0]
        place[v] = int(np.argmin(distances[placed].sum(axis=0) + outward))
        outward[place[v]], pull[v] = np.inf, -np.inf
        pull[list(graph.neighbours[v])] += 1
    return place


def greedy_schedule(graph: Graph, device: Device, start: Sequence[int]) -> SwapSchedule:
    """Take the swap that most shortens the missing edges, or else join the nearest pair."""
    walk = _GreedyRouter(graph, device, start)
    left, right = np.array(device.couplers).T
    while walk.missing:
        a, b, lengths = walk.holder[left], walk.holder[right], walk.lengths
        gain = lengths[a, left] - lengths[a, right] + lengths[b, right] - lengths[b, left]
        best = int(np.argmax(gain - walk.lateness(left, right)))
        if gain[best] > 0:
            walk.swap(int(left[best]), int(right[best]))
        else:
            for p, q in pairwise(device.path(*walk.nearest_pair())[:-1]):
                walk.swap(p, q)
    return SwapSchedule(start, walk.swaps)


class _GreedyRouter:
    """Swaps so far. Spare qubits all hold the vertex n, which has no edges."""

    def __init__(self, graph: Graph, device: Device, start: Sequence[int]) -> None:
        self.device = device
        self.place = np.array([*start, 0])
        self.holder = np.full(device.n, graph.n)
        self.holder[list(start)] = range(graph.n)
        self.level = np.zeros(device.n)
        self.missing = graph.m
        self.wanted = np.zeros((graph.n + 1, graph.n + 1), bool)
        self.lengths = np.zeros((graph.n + 1, device.n), np.int64)
        """lengths[v, q]: the length of v's missing edges, were v on qubit q."""
        for v, others in enumerate(graph.neighbours):
            self.wanted[v, list(others)] = True
            self.lengths[v] = device.distances[self.place[list(others)]].sum(axis=0)
        self.swaps: list[Edge] = []
        for q in start:
            self._meet_around(q)

    def lateness(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """Below one, and least for the couplers that have been idle longest."""
        return np.maximum(self.level[left], self.level[right]) / (self.level.max() + 1)

    def nearest_pair(self) -> tuple[int, int]:
        us, vs = np.nonzero(self.wanted)
        nearest = np.argmin(self.device.distances[self.place[us], self.place[vs]])
        return int(self.place[us[nearest]]), int(self.place[vs[nearest]])

    def swap(self, p: int, q: int) -> None:
        u, v = int(self.holder[p]), int(self.holder[q])
        self.swaps.append((p, q))
        shift = self.device.distances[q] - self.device.distances[p]
        self.lengths[self.wanted[u]] += shift
        self.lengths[self.wanted[v]] -= shift
        self.holder[p], self.holder[q], self.place[u], self.place[v] = v, u, q, p
        self.level[p] = self.level[q] = max(self.level[p], self.level[q]) + 1
        self._meet_around(p)
        self._meet_around(q)

    def _meet_around(self, p: int) -> None:
        u = int(self.holder[p])
        for q in self.device.neighbours[p]:
            v = int(self.holder[q])
            if self.wanted[u, v]:
                self.wanted[u, v] = self.wanted[v, u] = False
                self.lengths[u] -= self.device.distances[q]
                self.lengths[v] -= self.device.distances[p]
                self.missing -= 1
