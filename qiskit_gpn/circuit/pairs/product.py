"""A product of numeric gates and of rotations by unknown angles on one pair, as a canonical gate.

Every numeric gate is pushed to the end. That leaves each rotation about a product of two axes, and
those that are XX, YY and ZZ in one frame make a canonical gate. A circuit repeats a few such
products with other angles, so the angles are only numbered here, and each step is remembered.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import CONSTANT, Angle
from qiskit_gpn.circuit.frames import Frame, on_pair, then
from qiskit_gpn.circuit.pairs.canonical import (
    EXACT,
    PAULIS,
    PRODUCTS,
    canonical_angles,
    canonical_matrix,
)
from qiskit_gpn.circuit.pairs.weyl import Weyl

_LETTERS = np.eye(2), *PAULIS
_BASIS = np.array([[np.kron(second, first) for second in _LETTERS] for first in _LETTERS])
_CYCLE: Frame = (0.5 - 0.5j, -0.5 - 0.5j, 0.5 - 0.5j, 0.5 + 0.5j)
"""It takes X to Y, Y to Z and Z to X."""


class CanonicalForm(NamedTuple):
    """The inverse of `basis`, a canonical gate, and then the one-qubit gates of `last`.

    The symbols in `angles` are the numbers of the product's rotations.
    """

    basis: tuple[Frame, Frame]
    angles: list[Angle]
    last: Weyl


@dataclass(frozen=True, eq=False)
class PairProduct:
    """One-body rotations, then two-body ones that commute, then a numeric gate.

    Attributes:
        one_body: The side, the frame of the axis and the number of each such rotation.
        two_body: The axis and the number of each such rotation.
    """

    one_body: tuple[tuple[int, Frame, int], ...] = ()
    two_body: tuple[tuple[np.ndarray, int], ...] = ()
    numeric: np.ndarray = field(default_factory=lambda: np.eye(4, dtype=complex))

    @cached_property
    def forms(self) -> list[CanonicalForm]:
        """One for each axis that could be Y, or none if it is no canonical gate."""
        singular = [np.linalg.svd(_parts(axis)[1:, 1:]) for axis, _ in self.two_body]
        if not singular:
            return []
        basis = _frame([u[:, 0] for u, _, _ in singular]), _frame([v[0] for _, _, v in singular])
        forms = list[CanonicalForm]()
        while len(forms) < 3 and (form := self._in_basis(basis)) is not None:
            forms.append(form)
            basis = then(_CYCLE, basis[0]), then(_CYCLE, basis[1])
        return forms

    def _in_basis(self, basis: tuple[Frame, Frame]) -> CanonicalForm | None:
        change = on_pair(*basis)
        if (numbers := canonical_angles(self.numeric @ change)) is None:
            return None
        angles: list[Angle] = [{CONSTANT: number} for number in numbers.tolist()]
        for axis, number in self.two_body:
            turned = change.conj().T @ axis @ change
            signs = np.rint(np.einsum("kij,ji->k", PRODUCTS, turned).real / 4)
            if np.abs(turned - np.tensordot(signs, PRODUCTS, 1)).max() > EXACT:
                return None
            angles[np.abs(signs).argmax()][number] = float(signs.sum())
        last = self.numeric @ change @ canonical_matrix(-numbers)
        return CanonicalForm(basis, angles, Weyl.of(last))


EMPTY = PairProduct()


@lru_cache(maxsize=1024)
def with_gate(product: PairProduct, entries: tuple[complex, ...]) -> PairProduct:
    return replace(product, numeric=np.reshape(entries, (4, 4)) @ product.numeric)


@lru_cache(maxsize=1024)
def with_frames(product: PairProduct, first: Frame, second: Frame) -> PairProduct:
    return replace(product, numeric=on_pair(first, second) @ product.numeric)


@lru_cache(maxsize=1024)
def with_rotation(product: PairProduct, sides: frozenset[int]) -> PairProduct | None:
    """A rotation about Z on these sides. None if it does not commute with the two-body ones."""
    numeric, number = product.numeric, len(product.one_body) + len(product.two_body)
    axis = numeric.conj().T @ _BASIS[3 * (0 in sides), 3 * (1 in sides)] @ numeric
    if any(np.abs(axis @ other - other @ axis).max() > EXACT for other, _ in product.two_body):
        return None
    parts = _parts(axis)
    for side, direction in enumerate((parts[1:, 0], parts[0, 1:])):
        if np.abs(parts).sum() - np.abs(direction).sum() < EXACT:
            rotation = side, _frame([direction]), number
            return replace(product, one_body=(*product.one_body, rotation))
    return replace(product, two_body=(*product.two_body, (axis, number)))


def _parts(axis: np.ndarray) -> np.ndarray:
    """The coefficient of I, X, Y or Z on the first qubit times each of them on the second."""
    return np.einsum("abij,ji->ab", _BASIS, axis).real / 4


def _frame(directions: list[np.ndarray]) -> Frame:
    """It takes Z to the first direction, and X to the first that is at right angles to it."""
    z = directions[0]
    candidates = *directions, *np.cross(z, np.eye(3))
    x = next(d for d in candidates if np.linalg.norm(np.cross(z, d)) > 0.7)
    x = x - z * (z @ x)
    up = np.linalg.eigh(np.tensordot(z, PAULIS, 1))[1][:, 1]
    down = np.tensordot(x / np.linalg.norm(x), PAULIS, 1) @ up
    return frames.from_array(np.column_stack([up, down]))
