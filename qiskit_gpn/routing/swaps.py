"""Turn a schedule into CX gates, with every wire decoded between one swap and the next.

A term costs two CX, or none if its ends are swapped. A swap can also take in a *third* vertex,
beside one of its ends, which then meets both: for two CX as the one parent, three as a child.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge, Graph, breadth_first, components
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.routing.schedule import SwapSchedule, meetings, pair


@dataclass
class _Swap:
    """`upper` is the qubit that may hang from a parent; children hang from `lower`."""

    upper: int
    lower: int
    parent: int | None = None
    children: list[int] = field(default_factory=list)

    def gates(self) -> list[Gate]:
        link = (self.upper, self.lower)
        below = [(self.lower, child) for child in self.children]
        above = [] if self.parent is None else [(self.parent, self.upper)]
        return [*below, link, *above, link[::-1], *below, *above, link, *below]


class _Third(NamedTuple):
    """A qubit next to one side of a swap, and the two terms that it could take from it."""

    step: int
    side: int
    qubit: int
    edges: tuple[Edge, Edge]


def swap_network(
    graph: Graph, device: Device, schedule: SwapSchedule, *, thirds: bool, forest: bool
) -> Network:
    """`thirds` saves gates at some cost in depth, and so does ending on an undecoded `forest`."""
    swaps = [_Swap(p, q) for p, q in schedule.swaps]
    missing = set(graph.edges)
    for swap, holder in zip(swaps, schedule.steps(device.n), strict=False):
        missing.discard(pair(holder[swap.upper], holder[swap.lower]))
    if thirds and device.native is Native.CX:
        _attach(_thirds(device, schedule, missing), swaps, missing)
    ending = _open_forest(device, schedule, missing) if forest else []
    paths = defaultdict(list)
    for edge, (step, p, q) in meetings(graph, device, schedule).items():
        if edge in missing:
            paths[step].append(device.path(p, q))
    slots = _Slots(device)
    for step in range(len(swaps) + 1):
        slots.add_terms(paths[step])
        if step < len(swaps):
            slots.add_swap(swaps[step])
    return Network.by("swaps", slots.gates() + ending, schedule.start, Build.SPREAD)


def _thirds(device: Device, schedule: SwapSchedule, missing: set[Edge]) -> list[_Third]:
    """Every possible third, the planned ones first and then those with the fewest rivals."""
    thirds = []
    for step, holder in zip(range(len(schedule.swaps)), schedule.steps(device.n), strict=False):
        p, q = schedule.swaps[step]
        for side in (p, q):
            for qubit in device.neighbours[side]:
                edges = pair(holder[qubit], holder[p]), pair(holder[qubit], holder[q])
                if missing.issuperset(edges):
                    thirds.append(_Third(step, side, qubit, edges))
    demand = Counter(need for third in thirds for need in (third.step, *third.edges))
    thirds.sort(key=lambda third: sum(demand[need] for need in (third.step, *third.edges)))
    return sorted(thirds, key=lambda third: (third.step, third.qubit) not in schedule.parents)


def _attach(thirds: list[_Third], swaps: list[_Swap], missing: set[Edge]) -> None:
    """Take parents and then children, and strike their terms off `missing`."""
    for step, side, qubit, edges in thirds:
        swap = swaps[step]
        if swap.parent is None and missing.issuperset(edges):
            swaps[step] = _Swap(side, swap.upper + swap.lower - side, qubit)
            missing.difference_update(edges)
    for step, side, qubit, edges in thirds:
        swap = swaps[step]
        if swap.parent is None and not swap.children:
            swap.upper, swap.lower = swap.upper + swap.lower - side, side
        if side == swap.lower and missing.issuperset(edges):
            swap.children.append(qubit)
            missing.difference_update(edges)


def _open_forest(device: Device, schedule: SwapSchedule, missing: set[Edge]) -> list[Gate]:
    """Show a forest of the last neighbours' terms with one CX each, and strike them off."""
    *_, holder = schedule.steps(device.n)
    wanted = ((p, q) for p, q in device.couplers if pair(holder[p], holder[q]) in missing)
    links = Graph.from_edges(device.n, wanted)
    gates: list[Gate] = []
    for tree in components(links):
        centre = tree[device.distances[np.ix_(tree, tree)].max(axis=1).argmin()]
        gates += breadth_first(links.neighbours.__getitem__, centre)
    missing.difference_update(pair(holder[p], holder[q]) for p, q in gates)
    return gates[::-1]


def _bridge(path: list[int]) -> list[Gate]:
    """Show the term of a path's two ends, and restore every wire."""
    links = list(pairwise(path))
    there = links[::-1] + links[1:]
    return there + there[::-1]


class _Slots:
    """Groups of gates, each in the first gap that its qubits share after their last swap."""

    def __init__(self, device: Device) -> None:
        self.native_zz = device.native is Native.RZZ
        self.busy = [0] * device.n
        self.arrival = [0] * device.n
        self.slots: list[tuple[int, list[Gate]]] = []

    def add_terms(self, paths: list[list[int]]) -> None:
        load = Counter(q for path in paths for q in path)
        for path in sorted(paths, key=lambda path: (-max(load[q] for q in path), min(path))):
            gates = _bridge(path)
            self._add(gates, 1 if self.native_zz and len(path) == 2 else len(gates), 0)

    def add_swap(self, swap: _Swap) -> None:
        gates, sides = swap.gates(), (swap.upper, swap.lower)
        end = self._add(gates, len(gates), max(self.busy[q].bit_length() for q in sides))
        for q in sides:
            self.arrival[q] = end

    def gates(self) -> list[Gate]:
        return [gate for _, gates in sorted(self.slots) for gate in gates]

    def _add(self, gates: list[Gate], length: int, earliest: int) -> int:
        qubits = {q for gate in gates for q in gate}
        time, span = max(earliest, *(self.arrival[q] for q in qubits)), (1 << length) - 1
        while any(self.busy[q] >> time & span for q in qubits):
            time += 1
        for q in qubits:
            self.busy[q] |= span << time
        self.slots.append((time, gates))
        return time + length
