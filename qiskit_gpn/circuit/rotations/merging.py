"""Merge equal rotations across those that they commute with, and move Paulis to the end."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from qiskit_gpn.circuit.angles import NEGLIGIBLE, Angle, add_into, numeric_value, scaled
from qiskit_gpn.circuit.frames import TOLERANCE, is_multiple
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE, Anticommuting, PauliRotation


class AngledRotation(NamedTuple):
    """One that is `rounded` comes from a frame, whose angles may be typed to eight digits."""

    rotation: PauliRotation
    angle: Angle
    rounded: bool


@dataclass
class FinalPauli:
    """Z on the variables of masks[Z_TYPE], then X on those of masks[X_TYPE], with a phase."""

    masks: list[int] = field(default_factory=lambda: [0, 0])
    phase: float = 0.0

    def anticommutes(self, rotation: PauliRotation) -> bool:
        return (self.masks[1 - rotation.axis] & rotation.mask).bit_count() % 2 == 1

    def follow_with(self, pauli: PauliRotation) -> None:
        self.phase += math.pi * (pauli.axis == Z_TYPE and self.anticommutes(pauli))
        self.masks[pauli.axis] ^= pauli.mask


def simplified(items: list[AngledRotation], n: int) -> tuple[list[AngledRotation], FinalPauli]:
    final, count = FinalPauli(), math.inf
    while len(items) < count:
        count = len(items)
        items, earlier = _without_paulis(items)
        for axis in (Z_TYPE, X_TYPE):
            earlier.follow_with(PauliRotation(axis, final.masks[axis]))
        final = FinalPauli(earlier.masks, earlier.phase + final.phase)
        items = _merged(items, n)
    return items, final


def _without_paulis(items: Iterable[AngledRotation]) -> tuple[list[AngledRotation], FinalPauli]:
    kept, pauli = [], FinalPauli()
    for rotation, angle, rounded in items:
        value = numeric_value(angle)
        if value is not None and is_multiple(value, math.pi, TOLERANCE if rounded else NEGLIGIBLE):
            half_turns = round(value / math.pi)
            pauli.phase -= half_turns * math.pi / 2
            pauli.follow_with(PauliRotation(rotation.axis, rotation.mask * (half_turns % 2)))
        else:
            sign = -1 if pauli.anticommutes(rotation) else 1
            kept.append(AngledRotation(rotation, scaled(angle, sign), rounded))
    return kept, pauli


def _merged(items: Iterable[AngledRotation], n: int) -> list[AngledRotation]:
    kept: list[AngledRotation] = []
    earlier, last = Anticommuting(n), dict[PauliRotation, int]()
    for item in items:
        index = last.get(item.rotation)
        if index is None or earlier.of(item.rotation) >> index:
            last[item.rotation] = len(kept)
            earlier.add(len(kept), item.rotation)
            kept.append(item)
        else:
            add_into(kept[index].angle, item.angle)
            kept[index] = kept[index]._replace(rounded=item.rounded or kept[index].rounded)
    return kept
