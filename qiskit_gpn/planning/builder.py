"""Collect the steps of a plan, while keeping track of where each qubit has gone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import SwapGate

from qiskit_gpn.circuit.angles import Angle, add_into
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.device import ALL_TO_ALL, Device
from qiskit_gpn.planning.parts import Part
from qiskit_gpn.planning.plan import Body, ControlFlow
from qiskit_gpn.planning.sabre import routed_by_sabre
from qiskit_gpn.routing.permutations import swaps_to


class BodyBuilder:
    """Operations name qubits as the input does, and `place[q]` is where qubit q is now.

    On a device, `place` goes on with the qubits that the circuit or body does not have.
    """

    def __init__(self, listing: Listing, device: Device, place: Sequence[int], seed: int) -> None:
        self._listing, self._device, self._seed = listing, device, seed
        self._place, self._waiting = list(place), list[Op]()
        is_changed = device is not ALL_TO_ALL or listing.is_misleading
        self._body = Body(listing.dag, [], {}, range(len(place)), is_changed)

    @property
    def place(self) -> list[int]:
        self.route_waiting()
        return self._place

    def add_op(self, op: Op) -> None:
        """It waits, so that Qiskit's router sees all that lies between two networks at once."""
        if self._device is not ALL_TO_ALL and len(op.qubits) > 2 and op.source.is_standard_gate():
            self.add_gates(Fragment.of(op.operation.definition, op.qubits))
        else:
            self._waiting.append(op)

    def add_gates(self, fragment: Fragment) -> None:
        for gate, qubits in fragment.gates:
            self.add_op(Op(CircuitInstruction(gate), qubits))
        add_into(self._body.phase, fragment.phase)
        self._body.is_changed = True

    def add_part(self, part: Part, permutation: Mapping[int, int]) -> None:
        """Unlike an operation, a part is on the wires where the qubits are now."""
        self.route_waiting()
        self._body.steps.append(part)
        self._body.is_changed = True
        if permutation:
            self._place = [permutation.get(wire, wire) for wire in self._place]

    def route_waiting(self) -> int:
        """Returns the number of swaps that the waiting operations needed."""
        ops, self._waiting = list(map(self._placed, self._waiting)), []
        if self._device is ALL_TO_ALL or all(map(self._fits, ops)):
            self._body.steps += ops
            return 0
        routed, ends = routed_by_sabre(ops, self._listing.dag, self._device, self._seed)
        self._body.steps += routed
        self._place = [ends[wire] for wire in self._place]
        return len(routed) - len(ops)

    def _placed(self, op: Op) -> Op:
        qubits = tuple([self._place[qubit] for qubit in op.qubits])
        return op if qubits == op.qubits else replace(op, qubits=qubits)

    def _fits(self, op: Op) -> bool:
        return not op.may_need_routing or (not op.bodies and op.qubits in self._device.errors)

    def return_to(self, place: Sequence[int]) -> None:
        if self.place != place:
            swaps = swaps_to(self._device, dict(zip(self.place, place, strict=True)))
            self._body.steps += [Op(CircuitInstruction(SwapGate()), pair) for pair in swaps]
            self._place = list(place)

    def inside(self, op: Op, body: Listing) -> "BodyBuilder":
        """On a device a body may use any qubit, and otherwise only its own."""
        if self._device is ALL_TO_ALL:
            return BodyBuilder(body, ALL_TO_ALL, range(len(op.qubits)), self._seed)
        place = self.place
        return BodyBuilder(body, self._device, [place[q] for q in self._order_in(op)], self._seed)

    def _order_in(self, op: Op) -> list[int]:
        return [*op.qubits, *sorted(set(range(self._device.n)).difference(op.qubits))]

    def add_control_flow(self, op: Op, bodies: list[Body], place: Sequence[int]) -> None:
        """On a device, it spreads to the qubits that its bodies use, and leaves them at `place`."""
        self.route_waiting()
        qubits: Sequence[int] = self._placed(op).qubits
        if self._device is not ALL_TO_ALL:
            used = (qubit for body in bodies for step in body.steps for qubit in step.qubits)
            qubits = sorted({*qubits, *used})
            bodies = [replace(body, wires=qubits) for body in bodies]
            for qubit, wire in zip(self._order_in(op), place, strict=True):
                self._place[qubit] = wire
        self._body.steps.append(ControlFlow(op, qubits, bodies))
        self._body.is_changed |= any(body.is_changed for body in bodies)

    def finish(self, phase: Angle) -> Body:
        self.route_waiting()
        add_into(self._body.phase, phase)
        return self._body
