"""Fuse XX, YY, ZZ and the like on one pair, and any swap among them, into two or three CX."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from qiskit_gpn.circuit.angles import CONSTANT, Angle, add_into, is_negligible
from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.gates import form_of
from qiskit_gpn.circuit.blocks.runs import Run
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, Frame, inverse
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.pairs.canonical import emit_canonical
from qiskit_gpn.circuit.pairs.product import (
    EMPTY,
    CanonicalForm,
    with_frames,
    with_gate,
    with_rotation,
)
from qiskit_gpn.circuit.pairs.weyl import SWAP

_LONGEST = 60  # The most gates that are fused at once, which keeps the time linear.


def fused(run: list[Op]) -> Iterator[Rewrite]:
    while len(run) > 1 and _is_worth_fusing(run):
        rewrite = _longest_fusion(run[:_LONGEST])
        if rewrite is not None:
            yield rewrite
        run = run[1 if rewrite is None else len(rewrite.ops) :]
        run = list(dropwhile(lambda op: len(op.qubits) == 1, run))


def _is_worth_fusing(run: Sequence[Op]) -> bool:
    """A run without symbols is fused by its matrix instead."""
    has_symbols = any(op.source.is_parameterized() for op in run)
    return has_symbols and sum(map(_cx_count, run[:_LONGEST])) > 3


def _cx_count(op: Op) -> int:
    return form.cx_count if len(op.qubits) == 2 and (form := form_of(op)) else 0


def _longest_fusion(run: list[Op]) -> Rewrite | None:
    fusion, best, before, saved = _Fusion(run[0].qubits), None, 0, 0
    for length, op in enumerate(run, 1):
        if not fusion.extend(op):
            break
        before += _cx_count(op)
        if len(op.qubits) == 2 and before - 2 > saved and (form := fusion.form()):
            after = 2 if is_negligible(form.angles[1]) else 3
            if before - after > saved:
                best, saved = Rewrite(run[:length], fusion.fragment(form)), before - after
    return best


class _Fusion:
    """The product of a run's gates so far, and the angle of each of its rotations."""

    def __init__(self, qubits: tuple[int, ...]) -> None:
        self._qubits, self._product = qubits, EMPTY
        self._angles: list[Angle] = []
        self._phase: Angle = {}

    def extend(self, op: Op) -> bool:
        """False if the product cannot take the gate, and is spoilt."""
        sides = [self._qubits.index(qubit) for qubit in op.qubits]
        if len(sides) == 1:
            run = Run.of([op])
            add_into(self._phase, run.phase)
            self._turn(sides, run.turns[:1])
            return all(
                self._rotate(sides, a) and self._turn(sides, [t])
                for a, t in zip(run.angles, run.turns[1:], strict=True)
            )
        if (matrix := op.source.matrix) is not None:
            entries = (SWAP @ matrix @ SWAP if sides[0] else matrix).ravel().tolist()
            self._product = with_gate(self._product, tuple(entries))
            return True
        if (form := form_of(op)) is None:
            return False
        self._turn(sides, form.before)
        rotations = form.rotations or ()
        fits = all(self._rotate([sides[i] for i in on], angle) for on, angle in rotations)
        return fits and self._turn(sides, form.after)

    def _turn(self, sides: list[int], turns: Sequence[Frame]) -> bool:
        on = dict(zip(sides, turns, strict=True))
        self._product = with_frames(self._product, on.get(0, IDENTITY), on.get(1, IDENTITY))
        return True

    def _rotate(self, sides: list[int], angle: Angle) -> bool:
        if not sides:
            add_into(self._phase, angle, -0.5)
        elif (product := with_rotation(self._product, frozenset(sides))) is None:
            return False
        else:
            self._product = product
            self._angles.append(angle)
        return True

    def form(self) -> CanonicalForm | None:
        """With the run's own angles, and without YY if that can be, as that saves a gate."""
        form = None
        for numbered in self._product.forms:
            form = numbered._replace(angles=list(map(self._substituted, numbered.angles)))
            if is_negligible(form.angles[1]):
                break
        return form

    def _substituted(self, numbered: Angle) -> Angle:
        angle = Angle()
        for number, factor in numbered.items():
            add_into(angle, {CONSTANT: 1.0} if number is CONSTANT else self._angles[number], factor)
        return angle

    def fragment(self, form: CanonicalForm) -> Fragment:
        fragment = Fragment(phase=dict(self._phase))
        for side, frame, number in self._product.one_body:
            fragment.frame(inverse(frame), self._qubits[side])
            fragment.rz(self._angles[number], self._qubits[side])
            fragment.frame(frame, self._qubits[side])
        fragment.extend(Fragment.of_frames(map(inverse, form.basis), self._qubits))
        fragment.extend(emit_canonical(form.angles, *self._qubits))
        fragment.extend(form.last.one_qubit_gates(self._qubits))
        return fragment
