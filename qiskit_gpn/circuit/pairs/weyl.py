"""Two-qubit unitaries by their Weyl coordinates (a, b, c)."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qiskit.synthesis import TwoQubitWeylDecomposition

from qiskit_gpn.circuit.angles import CONSTANT, add_into
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import TOLERANCE, Frame, from_array, then

SWAP = np.eye(4)[[0, 2, 1, 3]]
_ROUNDED = 1e-4  # Qiskit moves no coordinate further than this.
_SIGNS_OF_YY = np.outer([1, -1, -1, 1], [1, -1, -1, 1])


class Weyl(NamedTuple):
    """`before`, then exp(i(a XX + b YY + c ZZ)), then `after`, with a global phase."""

    before: tuple[Frame, Frame]
    a: float
    b: float
    c: float
    after: tuple[Frame, Frame]
    phase: float

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Weyl":
        # Without a fidelity, Qiskit does not round to a nearby special case.
        parts = TwoQubitWeylDecomposition(_nearest_unitary(matrix), fidelity=None)
        before = from_array(parts.K2r), from_array(parts.K2l)
        after = from_array(parts.K1r), from_array(parts.K1l)
        return cls(before, parts.a, parts.b, parts.c, after, parts.global_phase)

    @property
    def is_rotation(self) -> bool:
        """Whether this is a ZZ rotation in some frame."""
        return abs(self.b) < TOLERANCE

    def one_qubit_gates(self, qubits: Sequence[int]) -> Fragment:
        """The whole unitary, if all three coordinates are zero."""
        fragment = Fragment.of_frames(map(then, self.before, self.after), qubits)
        add_into(fragment.phase, {CONSTANT: self.phase})
        return fragment

    @property
    def cx_count(self) -> int:
        if abs(self.a) < TOLERANCE:
            return 0
        if self.is_rotation and abs(self.a - math.pi / 4) < TOLERANCE:
            return 1
        return 2 if abs(self.c) < TOLERANCE else 3


def is_nearly_special(matrix: np.ndarray) -> bool:
    """Whether Qiskit's synthesis would round it to a simpler kind of gate."""
    exact, rounded = Weyl.of(matrix), TwoQubitWeylDecomposition(_nearest_unitary(matrix))
    gaps = exact.a - rounded.a, exact.b - rounded.b, exact.c - rounded.c, exact.c
    return any(TOLERANCE < abs(gap) < _ROUNDED for gap in gaps)


def surely_needs_three_cx(matrix: np.ndarray) -> bool:
    """A test that is much quicker than `Weyl.of`, and says no in a close case.

    With det U = 1, the trace of U (YY) Uᵀ (YY) has the imaginary part ±4 sin 2a sin 2b sin 2c.
    """
    trace = (matrix * matrix[::-1, ::-1] * _SIGNS_OF_YY).sum()
    return abs((trace / cmath.sqrt(np.linalg.det(matrix))).imag) > 1e-4


def is_product(matrix: np.ndarray) -> bool:
    """Whether it is a gate on each wire alone."""
    regrouped = matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    return bool(np.linalg.svd(regrouped, compute_uv=False)[1] < TOLERANCE)


def _nearest_unitary(matrix: np.ndarray) -> np.ndarray:
    """Qiskit accepts a matrix typed to eight digits as a gate, but cannot decompose it."""
    if np.abs(matrix @ matrix.conj().T - np.eye(len(matrix))).max() < 1e-14:
        return matrix
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def rzz(angle: float) -> np.ndarray:
    return np.diag(np.exp(0.5j * angle * np.array([-1, 1, 1, -1])))
