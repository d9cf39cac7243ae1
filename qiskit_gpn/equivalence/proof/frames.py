"""Small matrices: how far a gate on one or two wires is from a Clifford followed by local gates."""

import cmath
from functools import reduce
from itertools import product
from math import atan2, cos, hypot, pi, sin
from typing import NamedTuple

import numpy as np

from qiskit_gpn.equivalence.gates import IDENTITY, H, S, X, Y, Z
from qiskit_gpn.equivalence.proof.clifford import Step

_LETTERS = np.array([IDENTITY, X, Z, Y])
PAULIS = {1: _LETTERS, 2: np.array([np.kron(high, low) for high in _LETTERS for low in _LETTERS])}
"""For one wire and for two, the Pauli matrix of each label."""

Axis = tuple[float, float, float]
"""The X, Z and Y parts of a Bloch vector: part i belongs to the label i + 1."""


class Word(NamedTuple):
    """A Clifford on wires 0 and 1, as steps and as the matrix that undoes them."""

    steps: tuple[Step, ...]
    inverse: np.ndarray


def turn_matrix(size: int, label: int, angle: float) -> np.ndarray:
    """exp(-i·angle·P/2) on `size` wires."""
    return cos(angle / 2) * PAULIS[size][0] - 1j * sin(angle / 2) * PAULIS[size][label]


def axis_of(frame: np.ndarray) -> Axis:
    """The Bloch vector of F†·Z·F: what a Z after the frame F is before it."""
    a, b = frame[0].tolist()
    across = 2 * a * b.conjugate()
    return across.real, abs(a) ** 2 - abs(b) ** 2, across.imag


def angle_to_plane(axis: Axis, label: int) -> float:
    """The least turn about a Pauli that brings the axis into a coordinate plane with it."""
    # X, Z, Y is a left-handed order.
    angle = atan2(axis[label % 3], axis[(label + 1) % 3])
    return -((angle + pi / 4) % (pi / 2) - pi / 4)


def turns_needed(axis: Axis, slack: float) -> int:
    """How many Pauli rotations it takes to make the axis a coordinate axis."""
    least, middle, _ = sorted(map(abs, axis))
    return 0 if hypot(least, middle) <= slack else 1 if least <= slack else 2


def _steps(names: str, wire: int) -> tuple[Step, ...]:
    return tuple((name, wire, wire) for name in names)


def _word(steps: tuple[Step, ...], size: int) -> Word:
    def matrix(step: Step) -> np.ndarray:
        name, wire, _ = step
        if name == "cz":
            return np.diag([1, 1, 1, -1])
        gate = H if name == "h" else S
        return np.kron(gate, IDENTITY) if wire else np.kron(np.eye(2 ** (size - 1)), gate)

    total = reduce(lambda done, step: matrix(step) @ done, steps, PAULIS[size][0])
    return Word(steps, total.conj().T)


TO_AXIS = {
    (label, positive): _word(_steps(names, 0), 1)
    for label, pair in {1: ("h", "ssh"), 2: ("", "hssh"), 3: ("sssh", "sh")}.items()
    for positive, names in zip((True, False), pair, strict=True)
}
"""For each Pauli and sign, a Clifford K such that K†·Z·K is that Pauli."""


def _pair_words() -> list[Word]:
    """One Clifford from each of the 20 classes that differ by more than later local gates."""
    cz: tuple[Step, ...] = (("cz", 0, 1),)
    hadamards = _steps("h", 0) + _steps("h", 1)
    picks = [_steps(a, 0) + _steps(b, 1) for a, b in product(("", "h", "sh"), repeat=2)]
    entanglers = cz, hadamards + cz + hadamards + cz
    words = [(), (cz + hadamards) * 2 + cz] + [pick + e for e in entanglers for pick in picks]
    return [_word(steps, 2) for steps in words]


def _spread(matrices: np.ndarray) -> np.ndarray:
    """For each W, how the three operators W†·P·W, for P on wire 0, weigh on the 16 Paulis."""
    images = matrices.conj().transpose(0, 2, 1)[:, None] @ PAULIS[2][1:4] @ matrices[:, None]
    parts = (images.reshape(-1, 3, 16) @ _TRACES).real
    return (parts * parts).sum(axis=1)


_TRACES = PAULIS[2].conj().reshape(16, 16).T / 4
PAIR_WORDS = _pair_words()
_OUTSIDE = (_spread(np.array([word.inverse.conj().T for word in PAIR_WORDS])) < 0.5).T * 1.0


def leaks(matrices: np.ndarray) -> np.ndarray:
    """For each matrix and each of PAIR_WORDS, about the angle by which their ratio is not local."""
    return np.sqrt(_spread(matrices) @ _OUTSIDE / 2)


def factor(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Gates on wires 0 and 1 whose product is near a two-wire matrix, and the distance."""
    blocks = _realigned(matrix)
    low = _unitary(blocks[np.abs(blocks).argmax() // 4])
    high = _unitary(blocks @ low.conj().ravel())
    near = high.reshape(4, 1) * low.ravel()
    overlap = np.vdot(near, blocks)
    phase = overlap / abs(overlap)
    rest = blocks - phase * near
    distance = float(np.linalg.norm(rest))
    if distance > 1e-10:
        distance = float(np.linalg.norm(_realigned(rest), 2))
    return low, phase * high, distance


def _unitary(entries: np.ndarray) -> np.ndarray:
    """The member of SU(2) that is nearest to a multiple of the four entries."""
    a, b, c, d = entries.tolist()
    scale = cmath.sqrt(a * d - b * c)
    a, b = a / scale + (d / scale).conjugate(), b / scale - (c / scale).conjugate()
    norm = hypot(abs(a), abs(b))
    a, b = a / norm, b / norm
    return np.array([[a, b], [-b.conjugate(), a.conjugate()]])


def _realigned(matrix: np.ndarray) -> np.ndarray:
    """Turns A⊗B into the outer product of their entries, and back."""
    return matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
