"""Find lines and combs in a device, and move a placement onto one."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.bitsets import reachable
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.routing.permutations import swap_gates

_WIDTH = 200  # The spines that the beam keeps.
_CAREFUL_STEPS = 1_000_000  # The careful search is narrowed to visit about so many qubits.


class QubitTree(NamedTuple):
    """Qubits in depth-first order, so that the spine is the path from the first to the last.

    In a comb all other qubits are pendants of the spine, and a line has no others.
    """

    qubits: list[int]
    parents: list[int]
    """For each qubit its parent's position in `qubits`, or -1."""


class _Spine(NamedTuple):
    rank: float
    qubits: tuple[int, ...]
    taken: int
    covered: int


def find_line(device: Device, size: int, start: Sequence[int]) -> QubitTree | None:
    """A line of `size` qubits with low errors, on `start` if possible, if one is found."""
    spine, prices = _best_spine(device, size, start, pendants=False)
    return _grown(device, spine, size, prices) if len(spine) == size else None


def find_comb(device: Device, size: int, start: Sequence[int]) -> QubitTree:
    """The same for a comb with many early pendants. If none is found, some pendants grow longer."""
    spine, prices = _best_spine(device, size, start, pendants=True)
    return _grown(device, spine, size, prices)


def gather(device: Device, start: Sequence[int], qubits: list[int]) -> tuple[list[Gate], list[int]]:
    """Swaps that bring the vertices onto these qubits in any order, and each one's new qubit."""
    holder = {q: v for v, q in enumerate(start)}
    outside = sorted(set(start) - set(qubits))
    gates: list[Gate] = []
    for hole in sorted(set(qubits) - set(start)):
        source = min(outside, key=device.distances[hole].__getitem__)
        outside.remove(source)
        # Every vertex on the way moves up to the place of the one before it.
        path, free = device.path(hole, source), 0
        for taken in [i for i, q in enumerate(path) if q in holder]:
            gates += swap_gates(pairwise(path[free : taken + 1][::-1]))
            holder[path[free]], free = holder.pop(path[taken]), taken
    return gates, sorted(holder, key=holder.__getitem__)


def _best_spine(
    device: Device, size: int, start: Sequence[int], *, pendants: bool
) -> tuple[list[int], np.ndarray]:
    """A spine, and the price of using each qubit beside it."""
    prices = _error_prices(device)
    if start != FREE:
        spine = _SpineSearch(device.restricted(start), size, prices[list(start)], pendants).spine()
        away = device.distances[list(start)].min(axis=0)
        if spine.covered.bit_count() == size:
            return [start[i] for i in spine.qubits], np.where(away, np.inf, prices)
        prices += away
    return list(_SpineSearch(device, size, prices, pendants).spine().qubits), prices


def _grown(device: Device, spine: list[int], size: int, prices: np.ndarray) -> QubitTree:
    """Add qubits to the spine, breadth first, until there are `size`."""
    children: dict[int, list[int]] = {q: [] for q in spine}
    queue = list(spine)
    for q in queue:
        for child in sorted(device.neighbours[q], key=prices.__getitem__):
            if child not in children and len(queue) < size and prices[child] < np.inf:
                children[q].append(child)
                children[child] = []
                queue.append(child)
    for q, following in pairwise(spine):
        children[q].append(following)
    tree, stack = QubitTree([], []), [(spine[0], -1)]
    while stack:
        q, parent = stack.pop()
        stack += [(child, len(tree.qubits)) for child in reversed(children[q])]
        tree.qubits.append(q)
        tree.parents.append(parent)
    return tree


def _error_prices(device: Device) -> np.ndarray:
    """Each qubit's readout error and its two best couplers' errors, scaled to break ties only."""
    prices = device.noise_table[:, 0] / 10
    for q, others in enumerate(device.neighbours):
        prices[q] += sum(sorted(device.errors[q, other] for other in others)[:2])
    return prices / (10 * prices.mean() + 1e-12)


class _SpineSearch:
    """A beam search over spines, with sets of qubits as bits."""

    def __init__(self, device: Device, size: int, prices: np.ndarray, pendants: bool) -> None:
        self.device, self.size, self.prices, self.pendants = device, size, prices.tolist(), pendants
        self.beside = device.graph.neighbour_masks

    def spine(self) -> _Spine:
        """One that covers `size` qubits, or else the most."""
        spine = self._widest(_WIDTH, careful=False)
        width = min(_WIDTH, _CAREFUL_STEPS // (self.size * self.device.n))
        if spine.covered.bit_count() >= self.size or width == 0:
            return spine
        return max(spine, self._widest(width, careful=True), key=self._coverage)

    def _widest(self, width: int, careful: bool) -> _Spine:
        """A `careful` search keeps the spines that have cut off least of the device."""
        widest = _Spine(0.0, (), 0, 0)
        beam = [self._extended(widest, q) for q in range(self.device.n)]
        while beam and self._coverage(widest) < self.size:
            beam.sort()
            widest = max([widest, *beam], key=self._coverage)
            beam = list({(spine.qubits[-1], spine.taken): spine for spine in beam}.values())
            if careful:
                beam.sort(key=self._room, reverse=True)
            beam = [longer for spine in beam[:width] for longer in self._extensions(spine)]
        return widest

    def _coverage(self, spine: _Spine) -> int:
        return min(self.size, spine.covered.bit_count())

    def _extensions(self, spine: _Spine) -> Iterator[_Spine]:
        for q in self.device.neighbours[spine.qubits[-1]]:
            if not spine.taken >> q & 1:
                yield self._extended(spine, q)

    def _extended(self, spine: _Spine, q: int) -> _Spine:
        covered = spine.covered | 1 << q | (self.beside[q] if self.pendants else 0)
        new = [p for p in (q, *self.device.neighbours[q]) if (covered ^ spine.covered) >> p & 1]
        # Twine's rounds get shorter and shorter, so an early pendant saves more than a late one.
        gain = len(new) * (2 - len(spine.qubits) / self.size) - sum(self.prices[p] for p in new)
        return _Spine(spine.rank - gain, (*spine.qubits, q), spine.taken | 1 << q, covered)

    def _room(self, spine: _Spine) -> int:
        """The most qubits that the spine could still come to cover."""
        ahead = self.beside[spine.qubits[-1]] & ~spine.taken
        return (reachable(self.beside, ahead, ~spine.taken) | spine.covered).bit_count()
