"""One-qubit gates as the fewest rotations about Z and X."""

import cmath
import math
from collections.abc import Sequence

from qiskit_gpn.circuit.angles import CONSTANT, Angle
from qiskit_gpn.circuit.frames import IDENTITY, Frame, H, along_axis, azimuth, inverse, rz, then
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE

Turns = list[tuple[int, Angle]]
"""An axis and an angle for each rotation, in time order."""


def as_turns(frames: Sequence[Frame], angles: Sequence[Angle]) -> tuple[Turns, float]:
    """Frames with a symbolic Rz between each two, as rotations and a global phase."""
    turns: Turns = []
    phase, left = 0.0, frames[0]
    for angle, frame in zip(angles, frames[1:], strict=True):
        if (direction := azimuth(inverse(left))) is not None:
            # The Rz is about an axis on the equator, so one turn about Z makes it an Rx.
            turns += [(Z_TYPE, {CONSTANT: -direction}), (X_TYPE, angle)]
            left = then(then(rz(direction), left), frame)
        else:
            phase += _add_frame(left, turns)
            turns.append((Z_TYPE, angle))
            left = frame
    return turns, phase + _add_frame(left, turns)


def _add_frame(frame: Frame, turns: Turns) -> float:
    """Append the frame's rotations, and return its global phase."""
    if frame is IDENTITY:
        return 0.0
    if (step := along_axis(frame)) is not None:
        angle, flip, phase = step
        turns += [(Z_TYPE, {CONSTANT: angle}), *[(X_TYPE, {CONSTANT: math.pi})] * flip]
        return phase + flip * math.pi / 2
    a, b, c, d = frame
    phase = cmath.phase(a * d - b * c) / 2
    mean, half = phase - cmath.phase(a), cmath.phase(1j * c) - phase
    zxz = (Z_TYPE, mean - half), (X_TYPE, 2 * math.atan2(abs(c), abs(a))), (Z_TYPE, mean + half)
    turns += [(axis, {CONSTANT: angle}) for axis, angle in zxz]
    return phase


def in_type(axis: int) -> Frame:
    """What turns a diagonal gate into one of this type."""
    return H if axis == X_TYPE else IDENTITY
