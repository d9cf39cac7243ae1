"""One-qubit unitaries as flat tuples, which multiply several times faster than small arrays."""

import cmath
import math

import numpy as np

Frame = tuple[complex, complex, complex, complex]

TOLERANCE = 1e-10
"""Amplitudes below this are rounding, such as a two-qubit decomposition leaves."""

_ROOT = math.sqrt(0.5)
IDENTITY: Frame = (1, 0, 0, 1)
X: Frame = (0, 1, 1, 0)
H: Frame = (_ROOT, _ROOT, _ROOT, -_ROOT)
Z_TO_Y: Frame = (_ROOT, _ROOT, 1j * _ROOT, -1j * _ROOT)


def then(first: Frame, second: Frame) -> Frame:
    """`first` followed in time by `second`."""
    if first is IDENTITY:
        return second
    if second is IDENTITY:
        return first
    if first is H and second is H:  # Reading a plain CX does this, and IDENTITY is free later.
        return IDENTITY
    a, b, c, d = second
    e, f, g, h = first
    return (a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h)


def inverse(frame: Frame) -> Frame:
    if frame is IDENTITY or frame is H:
        return frame
    a, b, c, d = frame
    return (a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate())


def rz(angle: float) -> Frame:
    if not angle:
        return IDENTITY
    turn = cmath.exp(0.5j * angle)
    return (turn.conjugate(), 0, 0, turn)


def from_array(matrix: np.ndarray) -> Frame:
    a, b, c, d = matrix.ravel().tolist()
    return (a, b, c, d)


def to_array(frame: Frame) -> np.ndarray:
    return np.array(frame, dtype=complex).reshape(2, 2)


def on_pair(first: Frame, second: Frame) -> np.ndarray:
    """The two-qubit matrix, in Qiskit's order, of one frame on each wire."""
    return np.outer(second, first).reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)


def along_axis(frame: Frame) -> tuple[float, bool, float] | None:
    """(angle, flip, phase) if the frame is an Rz and then perhaps an X; otherwise None."""
    a, b, c, d = frame
    flip = abs(b) > TOLERANCE
    if flip and abs(a) > TOLERANCE:
        return None
    zero, one = (c, b) if flip else (a, d)
    angle = cmath.phase(one / zero)
    return angle, flip, cmath.phase(zero) + angle / 2


def azimuth(frame: Frame) -> float | None:
    """The angle from X at which the frame lays the Z axis on the equator, if it does."""
    zero, _, one, _ = frame
    return cmath.phase(one / zero) if abs(abs(zero) - abs(one)) < TOLERANCE else None


def is_multiple(angle: float, unit: float, tolerance: float = TOLERANCE) -> bool:
    return abs(math.remainder(angle, unit)) < tolerance
