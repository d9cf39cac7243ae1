"""Runs of one-qubit gates, and what they do to the axis of a block's wire."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from qiskit.circuit.library import UnitaryGate

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import (
    CONSTANT,
    NEGLIGIBLE,
    Angle,
    add_into,
    is_symbolic,
    read_angle,
    scaled,
)
from qiskit_gpn.circuit.frames import IDENTITY, Z_TO_Y, Frame, H, inverse, then
from qiskit_gpn.circuit.listing import Op


class Link(NamedTuple):
    """A run that continues a block: Rz(angle), then X if `flip`, with a global phase."""

    angle: Angle
    flip: bool
    phase: Angle


NOTHING = Link({}, False, {})


def is_local(op: Op) -> bool:
    """Whether this is a one-qubit gate whose meaning is known."""
    if len(op.qubits) != 1:
        return False
    return op.source.is_standard_gate() or op.by_matrix or isinstance(op.operation, UnitaryGate)


@dataclass(slots=True)
class Run:
    """turns[0], Rz(angles[0]), turns[1], ..., turns[-1] in time order; angles are symbolic."""

    ops: list[Op]
    turns: list[Frame]
    angles: list[Angle]
    phase: Angle

    @classmethod
    def of(cls, ops: list[Op]) -> "Run":
        if not ops:
            return _EMPTY
        run = cls(ops, [IDENTITY], [], {})
        for op in ops:
            if (matrix := op.source.matrix) is not None:
                run.turns[-1] = then(run.turns[-1], frames.from_array(matrix))
            else:
                run._add_symbolic(op.source.name, op.source.params)
        return run

    def _add_symbolic(self, name: str, params: list[Any]) -> None:
        rotations, phased = _rotations(name, params)
        for axis, value in rotations:
            self.turns[-1] = then(self.turns[-1], inverse(axis))
            if is_symbolic(value):
                self._add_rz(read_angle(value))
                self.turns[-1] = then(self.turns[-1], axis)
            else:
                self.turns[-1] = then(then(self.turns[-1], frames.rz(float(value))), axis)
        for value in phased:
            add_into(self.phase, read_angle(value), 0.5)

    def _add_rz(self, angle: Angle) -> None:
        """It joins the last one if it has the same axis, as in pulses that differ by a phase."""
        a, b, _, _ = turn = self.turns[-1]
        if not self.angles or min(abs(a), abs(b)) > NEGLIGIBLE:
            self.angles.append(dict(angle))
            self.turns.append(IDENTITY)
            return
        add_into(self.angles[-1], angle, -1 if abs(b) > abs(a) else 1)
        if all(
            abs(c) < NEGLIGIBLE for symbol, c in self.angles[-1].items() if symbol is not CONSTANT
        ):
            number = frames.rz(self.angles.pop().get(CONSTANT, 0.0))
            self.turns[-2:] = [then(then(self.turns[-2], number), turn)]

    def between(self, left: Frame, right: Frame) -> list[Frame]:
        """The turns, with `left` before the first and `right` after the last."""
        turns = list(self.turns)
        turns[0] = then(left, turns[0])
        turns[-1] = then(turns[-1], right)
        return turns

    def link(self, left: Frame, right: Frame) -> Link | None:
        """The run between two frames, if it keeps or flips the Z axis."""
        if self is _EMPTY and left is IDENTITY and right is IDENTITY:
            return NOTHING
        total: Angle = {CONSTANT: 0.0}
        phase, flip = {CONSTANT: 0.0, **self.phase}, False
        for turn, symbolic in zip(self.between(left, right), [*self.angles, {}], strict=True):
            if (step := frames.along_axis(turn)) is None:
                return None
            total[CONSTANT] += -step[0] if flip else step[0]
            flip ^= step[1]
            phase[CONSTANT] += step[2]
            add_into(total, scaled(symbolic, -1) if flip else symbolic)
        return Link(total, flip, phase)


_EMPTY = Run([], [IDENTITY], [], {})


def _rotations(name: str, params: list[Any]) -> tuple[list[tuple[Frame, Any]], list[Any]]:
    """A gate as rotations (frame of the axis, angle), and the angles whose half is its phase."""
    if name in ("u", "u3", "u2"):
        theta, phi, lam = [math.pi / 2, *params] if name == "u2" else params
        return [(IDENTITY, lam), (Z_TO_Y, theta), (IDENTITY, phi)], [phi, lam]
    if name == "r":
        theta, phi = params
        return [(IDENTITY, -phi), (H, theta), (IDENTITY, phi)], []
    axis = {"rz": IDENTITY, "p": IDENTITY, "u1": IDENTITY, "rx": H, "ry": Z_TO_Y}[name]
    return [(axis, params[0])], params if name in ("p", "u1") else []
