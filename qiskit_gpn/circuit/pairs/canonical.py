"""The canonical gate Rxx(a) Ryy(b) Rzz(c), whose coordinates are linear in a run's angles."""

import math

import numpy as np

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import Angle, is_negligible, scaled
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import H

PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
PRODUCTS = np.array([np.kron(pauli, pauli) for pauli in PAULIS])
EXACT = 1e-10  # Entries of two matrices that differ by less are equal.

_MAGIC = np.array([[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]]) / math.sqrt(2)
"""In this basis a pair of one-qubit gates is real, and a canonical gate is diagonal."""

_SIGNS = np.array([np.diag(_MAGIC.conj().T @ product @ _MAGIC).real for product in PRODUCTS])


def canonical_matrix(angles: np.ndarray) -> np.ndarray:
    return _MAGIC @ np.diag(np.exp(-0.5j * angles @ _SIGNS)) @ _MAGIC.conj().T


def canonical_angles(matrix: np.ndarray) -> np.ndarray | None:
    """The smallest angles, if the matrix is a canonical gate followed by one-qubit gates."""
    magic = _MAGIC.conj().T @ matrix @ _MAGIC
    square = magic.T @ magic
    if np.abs(square - np.diag(np.diag(square))).max() > EXACT:
        return None
    phases = np.angle(np.diag(square)) / 2
    phases[0] += math.pi * (np.linalg.det(magic * np.exp(-1j * phases)).real < 0)
    angles = np.array([math.remainder(angle, math.pi) for angle in -_SIGNS @ phases / 2])
    return np.where(np.abs(angles) < EXACT, 0.0, angles)


def emit_canonical(angles: list[Angle], first: int, second: int) -> Fragment:
    """Two CX if there is no YY, and otherwise three."""
    (xx, yy, zz), fragment = angles, Fragment()
    fragment.cx(first, second)
    fragment.rx(xx, first)
    fragment.rz(zz, second)
    if is_negligible(yy):
        fragment.cx(first, second)
        return fragment
    # YY is now -XZ, which a CZ makes -X. That CZ's inverse and the last CX are one controlled Y.
    fragment.frame(H, second)
    fragment.cx(first, second)
    fragment.rx(scaled(yy, -1), first)
    fragment.frame(frames.then(H, (1, 0, 0, -1j)), second)
    fragment.cx(first, second)
    fragment.frame((1, 0, 0, -1j), first)
    fragment.frame((1, 0, 0, 1j), second)
    return fragment
