"""Find lines and combs in a device, and move a placement onto one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qiskit_gpn.networks.network import Gate
from qiskit_gpn.routing.device import Device

_WIDTH = 200
_CAREFUL_WORK = 1_000_000


@dataclass(frozen=True)
class Comb:
    """A path of qubits, the spine, and the pendants of each. A line has no pendants."""

    teeth: tuple[tuple[int, ...], ...]
    """Each spine qubit, followed by its pendants."""

    @property
    def qubits(self) -> list[int]:
        return [q for tooth in self.teeth for q in tooth]


class _Spine(NamedTuple):
    rank: float
    qubits: tuple[int, ...]
    taken: int
    covered: int


def find_comb(
    device: Device, size: int, start: Sequence[int] | None, *, pendants: bool
) -> Comb | None:
    """A comb of `size` qubits with many early pendants and low errors, on `start` if possible."""
    tolls = _error_tolls(device)
    if start is not None:
        comb = _Search(device.restricted(start), size, tolls[list(start)], pendants).comb()
        if comb is not None:
            return Comb(tuple(tuple(start[i] for i in tooth) for tooth in comb.teeth))
        tolls += device.distances[list(start)].min(axis=0)
    return _Search(device, size, tolls, pendants).comb()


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
            for p, q in pairwise(path[free : taken + 1][::-1]):
                gates += [(p, q), (q, p), (p, q)]
            holder[path[free]], free = holder.pop(path[taken]), taken
    return gates, sorted(holder, key=holder.__getitem__)


def _error_tolls(device: Device) -> np.ndarray:
    """Each qubit's readout error and its two best couplers' errors, scaled to break ties only."""
    tolls = np.array(device.qubit_errors) / 10
    for q, others in enumerate(device.neighbours):
        tolls[q] += sum(sorted(device.errors[q, other] for other in others)[:2])
    return tolls / (10 * tolls.mean() + 1e-12)


class _Search:
    """A beam search over spines, with sets of qubits as bits."""

    def __init__(self, device: Device, size: int, tolls: np.ndarray, pendants: bool) -> None:
        self.device, self.size, self.tolls, self.pendants = device, size, tolls.tolist(), pendants
        self.beside = [sum(1 << q for q in others) for others in device.neighbours]

    def comb(self) -> Comb | None:
        spine = self._spine(_WIDTH, careful=False)
        if spine is None and (width := min(_WIDTH, _CAREFUL_WORK // (self.size * self.device.n))):
            spine = self._spine(width, careful=True)
        return None if spine is None else self._with_pendants(spine)

    def _spine(self, width: int, careful: bool) -> tuple[int, ...] | None:
        """A `careful` search keeps the spines that have cut off least of the device."""
        beam = [self._extended(_Spine(0.0, (), 0, 0), q) for q in range(self.device.n)]
        while beam:
            beam.sort()
            for spine in beam:
                if spine.covered.bit_count() >= self.size:
                    return spine.qubits
            beam = list({(spine.qubits[-1], spine.taken): spine for spine in beam}.values())
            if careful:
                rooms = sorted((-self._room(spine), spine) for spine in beam)
                beam = [spine for room, spine in rooms if -room >= self.size]
            beam = [longer for spine in beam[:width] for longer in self._extensions(spine)]
        return None

    def _extensions(self, spine: _Spine) -> Iterator[_Spine]:
        for q in self.device.neighbours[spine.qubits[-1]]:
            if not spine.taken >> q & 1:
                yield self._extended(spine, q)

    def _extended(self, spine: _Spine, q: int) -> _Spine:
        covered = spine.covered | 1 << q | (self.beside[q] if self.pendants else 0)
        new = [p for p in (q, *self.device.neighbours[q]) if (covered ^ spine.covered) >> p & 1]
        # Twine's rounds get shorter and shorter, so an early pendant saves more than a late one.
        gain = len(new) * (2 - len(spine.qubits) / self.size) - sum(self.tolls[p] for p in new)
        return _Spine(spine.rank - gain, (*spine.qubits, q), spine.taken | 1 << q, covered)

    def _room(self, spine: _Spine) -> int:
        """The most qubits that the spine could still come to cover."""
        reached, frontier = spine.taken, self.beside[spine.qubits[-1]] & ~spine.taken
        while frontier:
            q = frontier.bit_length() - 1
            reached |= 1 << q
            frontier = (frontier | self.beside[q]) & ~reached
        return (reached | spine.covered).bit_count()

    def _with_pendants(self, spine: tuple[int, ...]) -> Comb:
        used, teeth = set(spine), []
        for q in spine:
            free = sorted(set(self.device.neighbours[q]) - used, key=self.tolls.__getitem__)
            teeth.append((q, *free[: self.size - len(used)]))
            used.update(teeth[-1])
        return Comb(tuple(teeth))
