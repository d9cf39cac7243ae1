"""Fuse XX, YY, ZZ and the like on one pair, and any swap among them, into two or three CX.

Every numeric gate is pushed to the end of the run. That leaves each symbolic rotation about a
product of two axes, and those that are XX, YY and ZZ in one frame make a canonical gate.
"""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

import numpy as np

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import CONSTANT, Angle, add_into, is_negligible
from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.gates import form_of
from qiskit_gpn.circuit.blocks.runs import Run
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, Frame, inverse, on_pair, then
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.canonical import (
    EXACT,
    PAULIS,
    PRODUCTS,
    canonical_angles,
    canonical_matrix,
    emit_canonical,
)
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.weyl import SWAP, Weyl

_LONGEST = 60  # The most gates that are fused at once, which keeps the time linear.
_LETTERS = np.eye(2), *PAULIS
_BASIS = np.array([[np.kron(second, first) for second in _LETTERS] for first in _LETTERS])
_CYCLE: Frame = (0.5 - 0.5j, -0.5 - 0.5j, 0.5 - 0.5j, 0.5 + 0.5j)
"""It takes X to Y, Y to Z and Z to X."""


def fused_pairs(listing: Listing) -> Iterator[Rewrite]:
    for run in pair_runs(listing):
        while _cx_count(run) > 3 and any(op.source.is_parameterized() for op in run):
            rewrite = _longest_fusion(run[:_LONGEST])
            if rewrite is not None:
                yield rewrite
            run = run[1 if rewrite is None else len(rewrite.ops) :]
            run = list(dropwhile(lambda op: len(op.qubits) == 1, run))


def _cx_count(ops: Sequence[Op]) -> int:
    forms = (form_of(op) for op in ops[:_LONGEST] if len(op.qubits) == 2)
    return sum(form.cx_count if form else 0 for form in forms)


def _longest_fusion(run: list[Op]) -> Rewrite | None:
    product, best, saved = _PairProduct(run[0].qubits), None, 0
    for length, op in enumerate(run, 1):
        if not product.extend(op):
            break
        if len(op.qubits) == 2 and (before := _cx_count(run[:length])) - 2 > saved:
            fragment = product.fragment()
            after = before if fragment is None else sum(len(q) == 2 for _, q in fragment.gates)
            if fragment is not None and before - after > saved:
                best, saved = Rewrite(run[:length], fragment), before - after
    return best


class _PairProduct:
    """One-body rotations, then two-body ones that commute, then a numeric gate."""

    def __init__(self, qubits: tuple[int, ...]) -> None:
        self._qubits, self._numeric = qubits, np.eye(4, dtype=complex)
        self._one_body = Fragment()
        self._rotations: list[tuple[np.ndarray, Angle]] = []

    def extend(self, op: Op) -> bool:
        """False if the product cannot take the gate, and is spoilt."""
        sides = [self._qubits.index(qubit) for qubit in op.qubits]
        if len(sides) == 1:
            run = Run.of([op])
            add_into(self._one_body.phase, run.phase)
            self._turn(sides, run.turns[:1])
            return all(
                self._rotate(sides, a) and self._turn(sides, [t])
                for a, t in zip(run.angles, run.turns[1:], strict=True)
            )
        if (matrix := op.source.matrix) is not None:
            self._numeric = (SWAP @ matrix @ SWAP if sides[0] else matrix) @ self._numeric
            return True
        if (form := form_of(op)) is None:
            return False
        self._turn(sides, form.before)
        rotations = form.rotations or ()
        fits = all(self._rotate([sides[i] for i in on], angle) for on, angle in rotations)
        return fits and self._turn(sides, form.after)

    def _turn(self, sides: list[int], turns: Sequence[Frame]) -> bool:
        on = dict(zip(sides, turns, strict=True))
        self._numeric = on_pair(on.get(0, IDENTITY), on.get(1, IDENTITY)) @ self._numeric
        return True

    def _rotate(self, sides: list[int], angle: Angle) -> bool:
        if not sides:
            add_into(self._one_body.phase, angle, -0.5)
            return True
        axis = self._numeric.conj().T @ _BASIS[3 * (0 in sides), 3 * (1 in sides)] @ self._numeric
        if any(np.abs(axis @ other - other @ axis).max() > EXACT for other, _ in self._rotations):
            return False
        parts = _parts(axis)
        for qubit, direction in zip(self._qubits, (parts[1:, 0], parts[0, 1:]), strict=True):
            if np.abs(parts).sum() - np.abs(direction).sum() < EXACT:
                frame = _frame([direction])
                self._one_body.frame(inverse(frame), qubit)
                self._one_body.rz(angle, qubit)
                self._one_body.frame(frame, qubit)
                return True
        self._rotations.append((axis, angle))
        return True

    def fragment(self) -> Fragment | None:
        singular = [np.linalg.svd(_parts(axis)[1:, 1:]) for axis, _ in self._rotations]
        if not singular:
            return None
        basis = [_frame([u[:, 0] for u, _, _ in singular]), _frame([v[0] for _, _, v in singular])]
        for last_try in (False, False, True):
            if (found := self._in_basis(*basis)) is None:
                return None
            if last_try or is_negligible(found[0][1]):
                break
            basis = [then(_CYCLE, frame) for frame in basis]
        assert found is not None
        return self._written(basis, *found)

    def _in_basis(self, first: Frame, second: Frame) -> tuple[list[Angle], np.ndarray] | None:
        """The canonical gate's angles, and the one-qubit gates after it."""
        basis = on_pair(first, second)
        if (numbers := canonical_angles(self._numeric @ basis)) is None:
            return None
        angles: list[Angle] = [{CONSTANT: number} for number in numbers.tolist()]
        for axis, angle in self._rotations:
            turned = basis.conj().T @ axis @ basis
            signs = np.rint(np.einsum("kij,ji->k", PRODUCTS, turned).real / 4)
            if np.abs(turned - np.tensordot(signs, PRODUCTS, 1)).max() > EXACT:
                return None
            add_into(angles[np.abs(signs).argmax()], angle, float(signs.sum()))
        return angles, self._numeric @ basis @ canonical_matrix(-numbers)

    def _written(self, basis: list[Frame], angles: list[Angle], last: np.ndarray) -> Fragment:
        fragment = Fragment()
        fragment.extend(self._one_body)
        fragment.extend(Fragment.of_frames(map(inverse, basis), self._qubits))
        fragment.extend(emit_canonical(angles, *self._qubits))
        fragment.extend(Weyl.of(last).one_qubit_gates(self._qubits))
        return fragment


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
