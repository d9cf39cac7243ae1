"""A few gates on numbered qubits, which are yet to be written into a circuit."""

import cmath
import math
from collections.abc import Iterable, Sequence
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
    numeric_value,
    read_angle,
)
from qiskit_gpn.circuit.frames import Frame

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

    @classmethod
    def of_frames(cls, frames: Iterable[Frame], qubits: Iterable[int]) -> "Fragment":
        fragment = cls()
        for frame, qubit in zip(frames, qubits, strict=True):
            fragment.frame(frame, qubit)
        return fragment

    def extend(self, other: "Fragment") -> None:
        self.gates += other.gates
        add_into(self.phase, other.phase)

    def cx(self, control: int, target: int) -> None:
        self.gates.append((_CX, (control, target)))

    def rz(self, angle: Angle, qubit: int) -> None:
        self._rotate(RZGate, angle, qubit)

    def rx(self, angle: Angle, qubit: int) -> None:
        self._rotate(RXGate, angle, qubit)

    def _rotate(self, gate: type[RXGate | RZGate], angle: Angle, qubit: int) -> None:
        """A symbol's quarter turn is a gate of its own, so that it still shows after binding."""
        constant = angle.get(CONSTANT, 0.0)
        if frames.is_multiple(constant - math.pi / 2, math.pi) and numeric_value(angle) is None:
            self.gates.append((gate(constant), (qubit,)))
            angle = angle | {CONSTANT: 0.0}
        if not is_negligible(angle):
            self.gates.append((gate(build_angle(angle)), (qubit,)))

    def rzz(self, angle: Angle, first: int, second: int) -> None:
        self.gates.append((RZZGate(build_angle(angle)), (first, second)))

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
