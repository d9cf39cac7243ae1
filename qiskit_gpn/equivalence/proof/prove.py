"""Decide a comparison without simulating it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import pi, remainder, sin
from typing import NamedTuple

from qiskit_gpn.equivalence.comparison import Comparison
from qiskit_gpn.equivalence.expressions import expansions
from qiskit_gpn.equivalence.gates import Gate, Local, inverse
from qiskit_gpn.equivalence.proof.angles import expand
from qiskit_gpn.equivalence.proof.cancelling import (
    as_rotations,
    from_both_ends,
    leftovers,
)
from qiskit_gpn.equivalence.proof.leftover import Leftover
from qiskit_gpn.equivalence.proof.paulis import X_BIT, on_wires
from qiskit_gpn.equivalence.proof.phase import phase_of
from qiskit_gpn.equivalence.proof.product import LOOSE, TIGHT
from qiskit_gpn.equivalence.proof.witness import distance_between_outcomes, distance_from_identity
from qiskit_gpn.equivalence.verdict import TOLERANCE, Equivalence, Status, UndecidedError

MAX_QUBITS = 5_000


class _Attempt(NamedTuple):
    """One circuit times the other's inverse.

    If the leftover only gives the `measured` outcomes phases, on states with `zeros` in |0⟩, then
    the circuits are equal. If it does more and the attempt `is_complete`, they are different.
    """

    leftover: Leftover
    zeros: frozenset[int]
    measured: frozenset[int]
    is_complete: bool


def prove(comparison: Comparison, names: Mapping[str, str]) -> Equivalence:
    """Raises UndecidedError if it can show neither equality nor a difference."""
    if comparison.width > MAX_QUBITS:
        raise UndecidedError(f"more than {MAX_QUBITS:,} qubits are in use")
    known = expansions(comparison.original + comparison.compiled, names)
    original, compiled = expand(comparison.original, known), expand(comparison.compiled, known)
    verdict = _cancel(replace(comparison, original=original, compiled=compiled))
    # Each function's value is taken for a free parameter, which misses such facts as |t|² = t².
    if not verdict and any(angle.has_functions for angle in known.values()):
        raise UndecidedError("an angle is not a polynomial, and does not cancel; bind it first")
    return verdict


def _cancel(comparison: Comparison) -> Equivalence:
    failed: list[_Attempt] = []
    for attempt in _attempts(comparison):
        if (verdict := _confirm(attempt, comparison)) is not None:
            return verdict
        failed.append(attempt)
    if distance := _refute(failed, comparison):
        what = "measured outputs" if comparison.measured else "output states"
        return _verdict("different", f"the {what} are at least {distance:.2g} apart")
    raise UndecidedError(_obstacle(failed))


def _attempts(comparison: Comparison) -> Iterator[_Attempt]:
    """Cancelling from the outputs leaves the start free; from the inputs, the end."""
    original, undone = comparison.original, inverse(comparison.compiled)
    zeros, measured, none = comparison.zeros, comparison.measured, frozenset[int]()
    idle = zeros.difference(wire for gate in original for wire in gate.wires)
    if idle != zeros or not measured:
        for leftover in leftovers(original, undone, comparison.width):
            yield _Attempt(leftover.on_zeros(zeros), zeros, none, not measured)
    for leftover in leftovers(inverse(original), comparison.compiled, comparison.width):
        yield _Attempt(leftover.on_zeros(idle), idle, measured, idle == zeros)
    if idle != zeros:
        for shorter in _without_hidden_gates(original, measured):
            for leftover in leftovers(shorter, undone, comparison.width):
                yield _Attempt(leftover.on_zeros(zeros), zeros, none, False)


def _without_hidden_gates(gates: list[Gate], measured: frozenset[int]) -> Iterator[list[Gate]]:
    """The gates less the diagonal ones before measurements: the very last, and then all."""
    size = len(gates)
    for only_last in True, False:
        kept, exposed = [], set(measured)
        for gate in reversed(gates):
            diagonal = not isinstance(gate, Local) or gate.matrix[0, 1] == 0
            hidden = gate.wires and diagonal and exposed.issuperset(gate.wires)
            if not hidden:
                kept.append(gate)
            if only_last or not hidden:
                exposed.difference_update(gate.wires)
        if len(kept) < size:
            size = len(kept)
            yield kept[::-1]


def _confirm(attempt: _Attempt, comparison: Comparison) -> Equivalence | None:
    """The verdict if all but the global phase has cancelled."""
    leftover = attempt.leftover
    error = leftover.error(attempt.zeros, attempt.measured)
    if error > TOLERANCE:
        return None
    if comparison.has_phase:
        drift = sum(abs(value) for monomial, value in leftover.phase.items() if monomial)
        if drift > 2 * TOLERANCE:
            return _verdict("different", "only the global phase differs, by a symbolic angle")
        turn = abs(remainder(leftover.phase.get((), 0.0) + phase_of(leftover.clifford), 2 * pi))
        if 2 * sin(turn / 2) - error > TOLERANCE:
            return _verdict("different", f"only the global phase differs, by {turn:.4g}")
        error += turn + drift
    if error > TOLERANCE:
        return None
    return _verdict(
        "equal", f"on {comparison.width} qubits, all gates cancel to within {error:.1g}"
    )


def _refute(failed: list[_Attempt], comparison: Comparison) -> float:
    """A lower bound on the distance between the circuits that exceeds the tolerance, or 0."""
    original, zeros, width = comparison.original, comparison.zeros, comparison.width
    if not comparison.measured and (distance := _size_of_fault(comparison)):
        return distance
    if complete := [attempt for attempt in failed if attempt.is_complete]:
        best = min(complete, key=lambda attempt: len(attempt.leftover.turns))
        return distance_from_identity(best.leftover, best.zeros, best.measured)
    circuits = [as_rotations(gates, width).leftover() for gates in (original, comparison.compiled)]
    parities = {gate.wires for gate in original if gate.wires} | {(w,) for w in range(width)}
    measured = sorted(filter(comparison.measured.issuperset, parities))
    return distance_between_outcomes(circuits, zeros, measured)


def _size_of_fault(comparison: Comparison) -> float:
    undone, flips = inverse(comparison.compiled), on_wires(X_BIT, comparison.zeros)
    for slack in TIGHT, LOOSE:
        fault, around = from_both_ends(comparison.original, undone, comparison.width, slack)
        # The turns around the fault leave its size alone only if they keep the zeros.
        if any(turn.bits & flips for turn in around):
            continue
        if distance := distance_from_identity(fault, comparison.zeros):
            return distance
    return 0.0


def _obstacle(failed: list[_Attempt]) -> str:
    error = min(attempt.leftover.error(attempt.zeros, attempt.measured) for attempt in failed)
    if error < 0.1:
        return f"the outputs are at most {error:.2g} apart, but the tolerance is {TOLERANCE:g}"
    turns = min(len(attempt.leftover.turns) for attempt in failed)
    left = f"{turns} rotations are" if turns else "a Clifford is"
    return f"the circuits do not cancel ({left} left), and no output was shown to differ"


def _verdict(status: Status, reason: str) -> Equivalence:
    return Equivalence(status, reason, "proof")
