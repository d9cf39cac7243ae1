"""Turn a phase polynomial and any network for it into gates."""

import cmath
import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.circuit.library import CXGate, HGate, RXGate, RZGate, RZZGate, UGate, XGate
from qiskit.synthesis import OneQubitEulerDecomposer

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import (
    CONSTANT,
    NEGLIGIBLE,
    Angle,
    add_into,
    build_angle,
    is_negligible,
    read_angle,
)
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.frames import Frame
from qiskit_gpn.core.gf2 import Term, identity, replayed
from qiskit_gpn.core.problem import End

Gates = Sequence[tuple[int, int]]

_EULER = OneQubitEulerDecomposer("U")
_NAMED = ((frames.H, HGate()), (frames.X, XGate()))
_CX = CXGate()


@dataclass(slots=True)
class Fragment:
    """Gates on numbered qubits, with a global phase."""

    gates: list[tuple[Operation, tuple[int, ...]]] = field(default_factory=list)
    phase: Angle = field(default_factory=dict)

    @classmethod
    def of(cls, circuit: QuantumCircuit, qubits: Sequence[int]) -> "Fragment":
        number = dict(zip(circuit.qubits, qubits, strict=True))
        gates = [(item.operation, tuple(number[q] for q in item.qubits)) for item in circuit.data]
        return cls(gates, read_angle(circuit.global_phase))

    def extend(self, other: "Fragment") -> None:
        self.gates += other.gates
        add_into(self.phase, other.phase)

    def cx(self, control: int, target: int) -> None:
        self.gates.append((_CX, (control, target)))

    def rz(self, angle: Angle, qubit: int) -> None:
        if not is_negligible(angle):
            self.gates.append((RZGate(build_angle(angle)), (qubit,)))

    def rx(self, angle: Angle, qubit: int) -> None:
        if not is_negligible(angle):
            self.gates.append((RXGate(build_angle(angle)), (qubit,)))

    def frame(self, frame: Frame, qubit: int) -> None:
        a, b, _, d = frame
        if abs(b) < NEGLIGIBLE:
            angle = cmath.phase(d / a)
            self.rz({CONSTANT: angle}, qubit)
            add_into(self.phase, {CONSTANT: cmath.phase(a) + angle / 2})
            return
        for named, gate in _NAMED:
            if math.fsum(abs(x - y) for x, y in zip(frame, named, strict=True)) < NEGLIGIBLE:
                self.gates.append((gate, (qubit,)))
                return
        *angles, phase = _EULER.angles_and_phase(frames.to_array(frame))
        self.gates.append((UGate(*angles), (qubit,)))
        add_into(self.phase, {CONSTANT: phase})


def emit_block(
    polynomial: PhasePolynomial, gates: Gates, qubits: Sequence[int], *, rzz: bool, from_plus: bool
) -> Fragment:
    """The whole block on `qubits`, from a network on its variables."""
    start = dict(zip(qubits, identity(len(qubits)), strict=True))
    end = (
        start if isinstance(polynomial.end, End) else dict(zip(qubits, polynomial.end, strict=True))
    )
    fragment = Fragment()
    for frame, qubit in zip(polynomial.before, qubits, strict=True):
        fragment.frame(frame, qubit)
    gates = [(qubits[control], qubits[target]) for control, target in gates]
    in_plus = qubits if from_plus else ()
    fragment.extend(emit_network(polynomial.angles, gates, start, end, rzz=rzz, in_plus=in_plus))
    for frame, qubit in zip(polynomial.after, qubits, strict=True):
        fragment.frame(frame, qubit)
    return fragment


def emit_network(
    angles: Mapping[Term, Angle],
    gates: Gates,
    start: Mapping[int, Term],
    end: Mapping[int, Term],
    *,
    rzz: bool = False,
    in_plus: Collection[int] = (),
) -> Fragment:
    """The CX gates, with an Rz where each term first appears.

    Args:
        start, end: The term on each qubit before and after the gates, which is checked.
        rzz: Whether a CX that is undone at once becomes one Rzz together with its undoing.
        in_plus: Qubits that start in |+>, and so may be taken to hold any mix of their terms.
    """
    terms = replayed(gates[::-1], end)
    _check_start(terms, start, set(in_plus))
    waiting = dict(angles)
    fragment = Fragment()
    add_into(fragment.phase, waiting.pop(frozenset(), {}), -0.5)
    for qubit, term in terms.items():
        fragment.rz(waiting.pop(term, {}), qubit)
    undone = undone_at_once(gates) if rzz else {}
    undoing = set(undone.values())
    for i, (control, target) in enumerate(gates):
        terms[target] ^= terms[control]
        angle = waiting.pop(terms[target], None)
        if i in undone and angle is not None:
            fragment.gates.append((RZZGate(build_angle(angle)), (control, target)))
        elif i not in undone and i not in undoing:
            fragment.cx(control, target)
            if angle is not None:
                fragment.rz(angle, target)
    if waiting:
        raise AssertionError(f"the network never generates {sorted(map(sorted, waiting))}")
    return fragment


def _check_start(needed: Mapping[int, Term], start: Mapping[int, Term], in_plus: set[int]) -> None:
    free = frozenset(variable for qubit in in_plus for variable in start[qubit])
    for qubit, term in needed.items():
        if not (term <= free if qubit in in_plus else term == start[qubit]):
            raise AssertionError(f"the network needs qubit {qubit} to start with {sorted(term)}")


def undone_at_once(gates: Sequence[tuple[Hashable, Hashable]]) -> dict[int, int]:
    """For each CX whose next gate on both wires is the same CX, the index of that one."""
    last: dict[Hashable, int | None] = {}
    pairs = {}
    for i, (control, target) in enumerate(gates):
        j = last.get(control)
        if j is not None and j == last.get(target) and gates[j] == gates[i]:
            pairs[j] = i
            last[control] = last[target] = None
        else:
            last[control] = last[target] = i
    return pairs
