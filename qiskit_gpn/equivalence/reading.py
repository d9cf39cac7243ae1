"""Read a circuit as unitary gates, with each measurement deferred to a wire of its own."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit import (
    Barrier,
    BoxOp,
    Clbit,
    ControlFlowOp,
    Delay,
    ForLoopOp,
    IfElseOp,
    Measure,
    QuantumCircuit,
    Reset,
    Store,
)
from qiskit.exceptions import QiskitError

from qiskit_gpn.equivalence.conditions import controlled
from qiskit_gpn.equivalence.gates import CZ, Gate, Local, cx, inverse
from qiskit_gpn.equivalence.lowering import definition, lower, phase
from qiskit_gpn.equivalence.verdict import UndecidedError

MAX_GATES = 2_000_000
MAX_NESTING = 100
OPENING_COST = 10
"""Opening a definition takes about as long as reading this many gates."""


class Event(NamedTuple):
    """The `turn`-th measurement into clbit `bit`, or the `turn`-th reset of qubit `bit`."""

    kind: str
    bit: int
    turn: int


class Record(NamedTuple):
    """Where an event copies `source` to `wire`: by the gates at `positions`."""

    source: int
    wire: int
    positions: range


@dataclass
class Reading:
    """A circuit's gates. Wires beyond its qubits record measurements, and start in |0⟩."""

    qubits: int
    gates: list[Gate] = field(default_factory=list)
    records: dict[Event, Record] = field(default_factory=dict)
    leading_resets: set[int] = field(default_factory=set)

    def final_measurements(self) -> dict[Event, Record]:
        """The measurements after which nothing touches the qubit or reads the bit."""
        last = {wire: i for i, gate in enumerate(self.gates) for wire in gate.wires}
        return {
            event: record
            for event, record in self.records.items()
            if last[record.source] in record.positions and last[record.wire] in record.positions
        }


def read(circuit: QuantumCircuit) -> Reading:
    """Raises UndecidedError for what cannot be written as gates."""
    reader = _Reader(circuit.num_qubits)
    try:
        reader.circuit(circuit, range(circuit.num_qubits), range(circuit.num_clbits), 0)
    except (QiskitError, RecursionError, TypeError) as error:
        raise UndecidedError(f"Qiskit could not open an instruction: {error}") from error
    if not all(map(_is_finite, reader.reading.gates)):
        raise UndecidedError("an angle is infinite or not a number")
    return reader.reading


def _is_finite(gate: Gate) -> bool:
    if isinstance(gate, CZ):
        return True
    return abs(gate.matrix[1, 1] if isinstance(gate, Local) else gate.scale) < np.inf


class _Reader:
    def __init__(self, qubits: int) -> None:
        self.reading = Reading(qubits)
        self.turns: Counter[tuple[str, int]] = Counter()
        self.touched: set[int] = set()
        self.work = 0

    def circuit(
        self, body: QuantumCircuit, wires: Sequence[int], bits: Sequence[int], depth: int
    ) -> None:
        if depth > MAX_NESTING:
            raise UndecidedError(f"gate definitions nest more than {MAX_NESTING} deep")
        self.spend(OPENING_COST)
        wire_of = dict(zip(body.qubits, wires, strict=True))
        bit_of = dict(zip(body.clbits, bits, strict=True))
        self.add([phase(body.global_phase)])
        for instruction in body.data:
            on = tuple([wire_of[qubit] for qubit in instruction.qubits])
            gates = lower(instruction, on)
            if gates is not None:
                self.add(gates)
            else:
                self.spend(1)
                into = [bit_of[clbit] for clbit in instruction.clbits]
                self.operation(instruction.operation, on, into, bit_of, depth + 1)

    def operation(
        self, op: Any, wires: Sequence[int], bits: list[int], bit_of: dict[Clbit, int], depth: int
    ) -> None:
        if isinstance(op, Measure):
            self.record("measure", bits[0], wires[0])
        elif isinstance(op, Reset):
            self.reset(wires[0])
        elif isinstance(op, IfElseOp):
            self.branch(op, wires, bits, self.condition(op.condition, bit_of), depth)
        elif isinstance(op, ForLoopOp):
            values, counter, body = op.params
            for value in values:
                bound = {counter: value} if counter in body.parameters else {}
                self.circuit(body.assign_parameters(bound), wires, bits, depth)
        elif isinstance(op, BoxOp):
            self.circuit(op.body, wires, bits, depth)
        elif isinstance(op, ControlFlowOp | Store):
            raise UndecidedError(f"the instruction {op.name!r} is not supported")
        elif not isinstance(op, Barrier | Delay):
            self.circuit(definition(op), wires, bits, depth)

    def add(self, gates: Iterable[Gate]) -> None:
        for gate in gates:
            self.spend(1)
            self.touched.update(gate.wires)
            self.reading.gates.append(gate)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_GATES:
            raise UndecidedError(f"a circuit expands to more than {MAX_GATES:,} gates")

    def record(self, kind: str, bit: int, source: int) -> int:
        reading = self.reading
        wire, start = reading.qubits + len(reading.records), len(reading.gates)
        self.add(cx(source, wire))
        event = Event(kind, bit, self.turns[kind, bit])
        reading.records[event] = Record(source, wire, range(start, len(reading.gates)))
        self.turns[kind, bit] += 1
        return wire

    def reset(self, wire: int) -> None:
        if wire in self.touched:
            self.add(cx(self.record("reset", wire, wire), wire))
        else:
            self.reading.leading_resets.add(wire)

    def condition(self, condition: Any, bit_of: dict[Clbit, int]) -> dict[int, int] | None:
        """The value that each recording wire must hold, or None if the test cannot pass."""
        if not isinstance(condition, tuple):
            raise UndecidedError("a condition is an expression, not a test of a bit or register")
        tested, value = condition
        clbits = [tested] if isinstance(tested, Clbit) else list(tested)
        values, rest = {}, int(value)
        for place, clbit in enumerate(clbits):
            if turns := self.turns["measure", bit_of[clbit]]:
                wire = self.reading.records[Event("measure", bit_of[clbit], turns - 1)].wire
                values[wire] = rest >> place & 1
                rest &= ~(1 << place)
        # A bit that was never written is 0.
        return None if rest else values

    def branch(
        self,
        op: IfElseOp,
        wires: Sequence[int],
        bits: list[int],
        values: dict[int, int] | None,
        depth: int,
    ) -> None:
        taken, *others = (self.unitary_body(body, wires, bits, depth) for body in op.blocks)
        otherwise = others[0] if others else []
        if values:
            self.add(otherwise)
            self.add(controlled(inverse(otherwise) + taken, values))
        else:
            self.add(otherwise if values is None else taken)

    def unitary_body(
        self, body: QuantumCircuit, wires: Sequence[int], bits: list[int], depth: int
    ) -> list[Gate]:
        gates = self.reading.gates
        start, records = len(gates), len(self.reading.records)
        # A reset under a condition is never a leading one.
        self.touched.update(wires)
        self.circuit(body, wires, bits, depth)
        if len(self.reading.records) > records:
            raise UndecidedError("a measurement or reset stands under a condition")
        inside = gates[start:]
        del gates[start:]
        return inside
