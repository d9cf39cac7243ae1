"""Measure an OpenQASM 3 program before any of it is built."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from openqasm3 import ast

from qiskit_gpn.files import limits
from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.qasm3.constants import integer, value_of

# Roughly what one more control multiplies a gate's size by.
_CONTROL_FACTOR = 8


@dataclass
class Size:
    """Takes simplified statements, and raises once a limit is passed."""

    registers: dict[str, int] = field(default_factory=dict)
    gate_sizes: dict[str, int] = field(default_factory=dict)
    gate_depths: dict[str, int] = field(default_factory=dict)
    bits: dict[str, int] = field(default_factory=lambda: {"qubits": 0, "classical bits": 0})
    operations: int = 0
    repeats: int = 1
    deepest_call: int = 0

    def count(self, node: ast.Statement) -> None:
        match node:
            case ast.QubitDeclaration(qubit=name, size=size):
                self._declare("qubits", name.name, size)
            case ast.ClassicalDeclaration(identifier=name, type=ast.BitType(size=size)):
                self._declare("classical bits", name.name, size)
            case ast.AliasStatement(target=name, value=value):
                self.registers[name.name] = self._width(value)
                limits.check_bits(self.registers[name.name], "qubits")
            case ast.QuantumGate(name=name):
                self.deepest_call = max(self.deepest_call, self.gate_depths.get(name.name, 0))
                self._apply(self.gate_sizes.get(name.name, 1) * _growth(node), node.qubits)
            case ast.QuantumPhase():
                self._apply(_growth(node), node.qubits)
            case ast.QuantumMeasurementStatement(measure=ast.QuantumMeasurement(qubit=qubit)):
                self._apply(1, [qubit])
            case ast.QuantumReset(qubits=qubits):
                self._apply(1, [qubits])
            case ast.QuantumBarrier(qubits=qubits) | ast.DelayInstruction(qubits=qubits):
                self._apply(1 if qubits else self.bits["qubits"], qubits)

    def add(self, operations: int) -> None:
        self.operations += self.repeats * operations
        limits.check_operations(self.operations)

    def count_as_one(self, gate: str) -> None:
        """The limits are on what the file says, not on how we define a library's gates."""
        self.gate_sizes[gate], self.gate_depths[gate] = 1, 0

    @contextmanager
    def repeated(self, trips: int) -> Iterator[None]:
        self.add(trips)
        before, self.repeats = self.repeats, self.repeats * trips
        yield
        self.repeats = before

    @contextmanager
    def defining(self, gate: str) -> Iterator[None]:
        outside = self.operations, self.repeats, self.deepest_call, self.registers
        self.operations, self.repeats, self.deepest_call, self.registers = 1, 1, 0, {}
        yield
        self.gate_sizes[gate], self.gate_depths[gate] = self.operations, self.deepest_call + 1
        limits.check_nesting(self.gate_depths[gate])
        self.operations, self.repeats, self.deepest_call, self.registers = outside

    def _declare(self, kind: str, name: str, size: ast.Expression | None) -> None:
        self.registers[name] = 1 if size is None else integer(size, "a register's size")
        if self.registers[name] < 0:
            raise FileError("a register's size must not be negative")
        self.bits[kind] += self.registers[name]
        limits.check_bits(self.bits[kind], kind)

    def _apply(self, size: int, operands: Sequence[ast.QASMNode]) -> None:
        self.add(size * max(map(self._width, operands), default=1))

    def _width(self, operand: ast.QASMNode) -> int:
        """How many qubits the operand names."""
        match operand:
            case ast.Identifier(name=name) if name.startswith("$"):
                limits.check_bits(int(name[1:13]) + 1, "qubits")
            case ast.Identifier(name=name):
                return self.registers.get(name, 1)
            case ast.Concatenation(lhs=left, rhs=right):
                return self._width(left) + self._width(right)
            case ast.IndexedIdentifier(indices=[ast.DiscreteSet(values=values)]):
                return len(values)
        return 1


def _growth(call: ast.QuantumGate | ast.QuantumPhase) -> int:
    """How many times larger its modifiers make a gate."""
    limits.check_nesting(len(call.modifiers))
    growth = 1
    for modifier in call.modifiers:
        argument = value_of(modifier.argument)
        if modifier.modifier.name == "pow":
            if len(call.qubits) > limits.MAX_MATRIX_QUBITS:
                raise FileError(f"pow is limited to gates on {limits.MAX_MATRIX_QUBITS} qubits")
            growth *= max(1, int(abs(argument or 1)))
        elif modifier.modifier.name != "inv":
            if not 1 <= (argument or 1) <= len(call.qubits):
                raise FileError("the gate has too few qubits for its controls")
            growth *= _CONTROL_FACTOR * int(argument or 1)
    return growth
