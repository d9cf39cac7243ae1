"""Put two circuits on the same wires, undoing their layouts and matching their measurements."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from qiskit.circuit import QuantumCircuit

from qiskit_gpn.equivalence.gates import Gate, moved, swap
from qiskit_gpn.equivalence.reading import Event, Reading
from qiskit_gpn.equivalence.verdict import MismatchError, UndecidedError


@dataclass(frozen=True)
class Comparison:
    """Two lists of gates that should do the same.

    Attributes:
        width: The number of wires. Those that neither circuit uses are left out.
        zeros: The wires that start in |0⟩. The others start in any state.
        measured: The wires that are measured at the end. Each outcome may have any phase.
        has_phase: Whether the global phase counts.
        forgets: Whether some outcome is thrown away, so that a difference may be invisible.
    """

    original: list[Gate]
    compiled: list[Gate]
    width: int
    zeros: frozenset[int]
    measured: frozenset[int]
    has_phase: bool
    forgets: bool


class Placement(NamedTuple):
    """The wires where each qubit starts and ends. Those after the first `inputs` are ancillas."""

    start: list[int]
    end: list[int]
    inputs: int


def as_written(circuit: QuantumCircuit, inputs: int) -> Placement:
    """Every qubit stays on its wire."""
    wires = list(range(circuit.num_qubits))
    return Placement(wires, wires, min(inputs, circuit.num_qubits))


def as_laid_out(circuit: QuantumCircuit) -> Placement:
    """The placement that the circuit's layout reports."""
    layout = circuit.layout
    start = layout.initial_index_layout(filter_ancillas=False)
    if len(start) != circuit.num_qubits:
        raise UndecidedError("a circuit's layout does not cover its qubits")
    routed = layout.routing_permutation()
    inputs = len(layout.final_index_layout(filter_ancillas=True))
    return Placement(start, [routed[wire] for wire in start], inputs)


def compare(
    readings: tuple[Reading, Reading], placements: tuple[Placement, Placement], preserve: str
) -> Comparison:
    """Raises MismatchError or UndecidedError if the circuits cannot be lined up."""
    inputs = placements[0].inputs
    if placements[1].inputs != inputs:
        raise MismatchError(
            f"the original has {inputs} qubits, but the compiled circuit stands for "
            f"{placements[1].inputs}"
        )
    qubits = max(reading.qubits for reading in readings)
    first, second = (_Compared(*pair, qubits) for pair in zip(readings, placements, strict=True))
    forgets = _match_events(first, second)
    measured = _match_measurements(first, second, qubits)
    free = set() if preserve == "state" else _free_inputs(first, second, inputs)
    gates = first.gates(), second.gates()
    used = {wire for side in gates for gate in side for wire in gate.wires}
    place = {wire: i for i, wire in enumerate(sorted(used))}
    return Comparison(
        moved(gates[0], place),
        moved(gates[1], place),
        width=len(place),
        zeros=frozenset(place[wire] for wire in used - free),
        measured=frozenset(place[wire] for wire in used & measured),
        has_phase=not measured,
        forgets=forgets,
    )


class _Compared:
    """One circuit, with each wire named after the qubit that starts on it."""

    def __init__(self, reading: Reading, placement: Placement, qubits: int) -> None:
        self.reading = reading
        self.name = {wire: qubit for qubit, wire in enumerate(placement.start)}
        self.end = [self.name[wire] for wire in placement.end] + [*range(reading.qubits, qubits)]
        self.records = {self._shared(event): record for event, record in reading.records.items()}
        self.final = {self._shared(event) for event in reading.final_measurements()}
        self.skipped: set[int] = set()

    def _shared(self, event: Event) -> Event:
        return event._replace(bit=self.name[event.bit]) if event.kind == "reset" else event

    def measure_in_place(self, event: Event) -> int:
        """Drops the copy that defers a final measurement, and returns the measured wire."""
        self.skipped.update(self.records[event].positions)
        return self.name[self.records[event].source]

    def gates(self) -> list[Gate]:
        """The gates, then swaps that bring each qubit back to the wire of its name."""
        kept = (gate for i, gate in enumerate(self.reading.gates) if i not in self.skipped)
        gates, end = moved(kept, self.name), list(self.end)
        for qubit, wire in enumerate(end):
            if wire != qubit:
                gates += swap(qubit, wire)
                end[end.index(qubit)], end[qubit] = wire, qubit
        return gates


def _match_events(first: _Compared, second: _Compared) -> bool:
    """Checks that both measure and reset alike, and says whether any outcome is forgotten."""
    ours, theirs = _clbits(first.records), _clbits(second.records)
    if ours != theirs:
        bit = min(ours ^ theirs)
        raise MismatchError(f"clbit {bit} is measured only in the {_owner(bit in ours)}")
    if first.records.keys() != second.records.keys():
        raise UndecidedError("the resets or repeated measurements of the circuits do not pair up")
    return len(first.records) > len(ours)


def _clbits(events: Collection[Event]) -> set[int]:
    return {event.bit for event in events if event.kind == "measure"}


def _owner(is_original: bool) -> str:
    return "original" if is_original else "compiled circuit"


def _match_measurements(first: _Compared, second: _Compared, qubits: int) -> set[int]:
    """Gives both circuits the same wire for each outcome, and returns those wires."""
    measured = set()
    for spare, event in enumerate(first.records, start=qubits):
        if event in first.final and event in second.final:
            qubit = first.end.index(first.measure_in_place(event))
            # A swap before a measurement may be gone, so the clbit outranks the layout.
            wire = second.measure_in_place(event)
            second.end[second.end.index(wire)] = second.end[qubit]
            second.end[qubit] = wire
            measured.add(qubit)
        else:
            for side in first, second:
                side.name[side.records[event].wire] = spare
            measured.add(spare)
    return measured


def _free_inputs(first: _Compared, second: _Compared, inputs: int) -> set[int]:
    """The qubits whose starting state matters."""
    ours, theirs = (
        set(range(inputs)) - {side.name[wire] for wire in side.reading.leading_resets}
        for side in (first, second)
    )
    if ours != theirs:
        qubit = min(ours ^ theirs)
        raise UndecidedError(
            f"qubit {qubit} starts with a reset only in the {_owner(qubit in theirs)}; "
            'preserve="state" compares them from |0…0⟩'
        )
    return ours
