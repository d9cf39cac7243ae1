"""Ordered Z-type and X-type rotations, and how they run as CX gates go by.

A mask is a set of variables as bits. Each wire has a Z mask, which is its term, and an X mask.
CX(c, t) adds c's Z mask into t's, and t's X mask into c's. A rotation runs, as one Rz or Rx, once
some wire has its mask and every earlier rotation that anticommutes with it has run.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor
from typing import NamedTuple

from qiskit_gpn.core.bitsets import mask_of, members
from qiskit_gpn.core.gf2 import Gate, inverse

Z_TYPE, X_TYPE = 0, 1


class PauliRotation(NamedTuple):
    axis: int
    mask: int


def combined(masks: Sequence[int], chosen: int) -> int:
    return reduce(xor, (masks[i] for i in members(chosen)), 0)


def transposed(masks: Sequence[int], n: int) -> list[int]:
    columns = [0] * n
    for row, mask in enumerate(masks):
        for column in members(mask):
            columns[column] |= 1 << row
    return columns


class Anticommuting:
    """Finds, as bits, the indices of the rotations so far that anticommute with another."""

    def __init__(self, n: int) -> None:
        self._users = [0] * n, [0] * n

    def add(self, index: int, rotation: PauliRotation) -> None:
        for v in members(rotation.mask):
            self._users[rotation.axis][v] |= 1 << index

    def of(self, rotation: PauliRotation) -> int:
        return combined(self._users[1 - rotation.axis], rotation.mask)


@dataclass(frozen=True)
class RotationList:
    """Rotations in a valid order, and then a linear map: output v is the term outputs[v]."""

    rotations: tuple[PauliRotation, ...] = ()
    outputs: tuple[int, ...] = ()

    @property
    def n(self) -> int:
        return len(self.outputs)

    @cached_property
    def output_masks(self) -> tuple[Sequence[int], Sequence[int]]:
        """The Z mask and the X mask of each output."""
        back = inverse(tuple(frozenset(members(mask)) for mask in self.outputs))
        return self.outputs, transposed(list(map(mask_of, back)), self.n)

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """For each rotation, enough of the earlier anticommuting ones to imply the rest."""
        earlier, direct = Anticommuting(self.n), list[list[int]]()
        ancestors: list[int] = []
        for index, rotation in enumerate(self.rotations):
            left, found, reached = earlier.of(rotation), [], 0
            while left:
                found.append(last := left.bit_length() - 1)
                reached |= ancestors[last] | 1 << last
                left &= ~reached
            direct.append(found)
            ancestors.append(reached)
            earlier.add(index, rotation)
        return direct

    @cached_property
    def successors(self) -> list[list[int]]:
        later: list[list[int]] = [[] for _ in self.rotations]
        for index, earlier in enumerate(self.predecessors):
            for other in earlier:
                later[other].append(index)
        return later

    @cached_property
    def levels(self) -> list[int]:
        """The longest chain of predecessors before each rotation."""
        levels: list[int] = []
        for earlier in self.predecessors:
            levels.append(max((levels[other] + 1 for other in earlier), default=0))
        return levels

    @cached_property
    def signature(self) -> Hashable:
        """Equal for lists that differ only in the order of rotations that commute."""
        return frozenset(zip(self.rotations, self.levels, strict=True)), self.outputs

    @cached_property
    def backwards(self) -> "RotationList":
        """The list whose networks are this one's, read from the last gate to the first."""
        z_basis, x_basis = (transposed(masks, self.n) for masks in self.output_masks[::-1])
        turned = (
            PauliRotation(axis, combined(x_basis if axis else z_basis, mask))
            for axis, mask in reversed(self.rotations)
        )
        return RotationList(tuple(turned), tuple(z_basis))


class Playback:
    """Runs each rotation as early as it can. `ran` has the index and the wire of each, in order."""

    def __init__(self, ordered: RotationList, z: Mapping[int, int], x: Mapping[int, int]) -> None:
        self.masks = dict(z), dict(x)
        self.ran: list[tuple[int, int]] = []
        self.done: set[int] = set()
        self._ordered = ordered
        self._waiting = list(map(len, ordered.predecessors))
        self._wires = [{mask: wire for wire, mask in masks.items()} for masks in self.masks]
        self._ready: dict[tuple[int, int], list[int]] = {}
        self._release([i for i, count in enumerate(self._waiting) if not count])

    @classmethod
    def starting(cls, ordered: RotationList, wires: Sequence[int]) -> "Playback":
        """Variable v is on wires[v]. Further wires are spare, with variables of their own."""
        masks = {wire: 1 << v for v, wire in enumerate(wires)}
        return cls(ordered, masks, masks)

    @property
    def is_done(self) -> bool:
        return len(self.ran) == len(self._waiting)

    def wire_of(self, term: int) -> int | None:
        return self._wires[Z_TYPE].get(term)

    def apply(self, gates: Iterable[Gate]) -> None:
        for control, target in gates:
            changed = self._add(Z_TYPE, control, target), self._add(X_TYPE, target, control)
            for rotation in changed:
                if rotation in self._ready:
                    self._release(self._ready.pop(rotation))

    def _add(self, axis: int, source: int, wire: int) -> tuple[int, int]:
        masks = self.masks[axis]
        del self._wires[axis][masks[wire]]
        masks[wire] ^= masks[source]
        self._wires[axis][masks[wire]] = wire
        return axis, masks[wire]

    def _release(self, queue: list[int]) -> None:
        for index in queue:
            rotation = self._ordered.rotations[index]
            if (wire := self._wires[rotation.axis].get(rotation.mask)) is None:
                self._ready.setdefault(rotation, []).append(index)
                continue
            self.ran.append((index, wire))
            self.done.add(index)
            for later in self._ordered.successors[index]:
                self._waiting[later] -= 1
                if not self._waiting[later]:
                    queue.append(later)
