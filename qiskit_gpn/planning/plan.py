"""What a circuit will become, as plain data that an objective can score."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import Angle
from qiskit_gpn.circuit.blocks.gates import form_of
from qiskit_gpn.circuit.cost import trips
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.core.device import ALL_TO_ALL, Device, TypicalNoise
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.signal.strings import strings_of
from qiskit_gpn.core.signal.weights import Weights
from qiskit_gpn.planning.parts import Part
from qiskit_gpn.planning.report import Report
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.permutations import swap_gates

_MOST_TRIPS = 10
"""A longer loop is scored as if it had so many trips, which is enough to rank its plans."""


class ControlFlow(NamedTuple):
    """A control-flow operation on these qubits, with new bodies."""

    op: Op
    qubits: Sequence[int]
    bodies: list["Body"]


@dataclass(eq=False, repr=False)
class Body:
    """What becomes of a whole circuit, or of one control-flow body.

    Attributes:
        steps: The networks, and the operations that join them, in time order.
        phase: What is added to the global phase, apart from the networks' own.
        wires: The number by which the steps name each of the new circuit's qubits.
        is_changed: If not, the source serves as it is.
    """

    source: DAGCircuit
    steps: list[Op | Part | ControlFlow]
    phase: Angle
    wires: Sequence[int]
    is_changed: bool

    @property
    def has_networks(self) -> bool:
        arms = (arm for step in self.steps if isinstance(step, ControlFlow) for arm in step.bodies)
        return any(isinstance(s, Part) for s in self.steps) or any(a.has_networks for a in arms)


@dataclass(eq=False, repr=False)
class Plan:
    """A network for each section of a program, the placement, and what joins the networks.

    Attributes:
        start, end: The wire that holds each qubit's state before and after. On a device, the
            circuit's qubits come first, and then the spare ones.
        device: What it is routed on, or ALL_TO_ALL if it leaves any routing to Qiskit.
        sets_layout: Whether `start` is on the target's qubits, as it is in any routed plan.
        weights: The program's cost, if it has one.
        has_best_qubits: Whether the finished circuit would gain nothing by moving to others.
    """

    body: Body
    start: Sequence[int]
    end: Sequence[int]
    report: Report
    hardware: Hardware
    device: Device = ALL_TO_ALL
    sets_layout: bool = False
    weights: Weights = ()
    has_best_qubits: bool = False

    @cached_property
    def network(self) -> Network:
        """About the two-qubit gates that will be left when Qiskit has translated the circuit."""
        native = self.hardware.native
        pairs = _gates(self.body, range(len(self.start)), partial(_pairs_of, self.hardware))
        return self._as_network(pairs, native if native.has_iswap else Native.CX).fused()

    def _as_network(self, gates: Iterable[Gate], native: Native) -> Network:
        start, moves = self.start, dict(zip(self.start, self.end, strict=True))
        placement = start[: self.body.source.num_qubits()]
        return Network(list(gates), frozenset(), placement, moves, native=native)

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def depth(self) -> int:
        return self.network.depth

    @property
    def width(self) -> int:
        return self.network.width

    @cached_property
    def error(self) -> float | None:
        """The expected error, or None while the qubits are yet to be chosen."""
        if self.device is ALL_TO_ALL:
            return None
        return self._estimate(self.network).error

    @cached_property
    def signal(self) -> float | None:
        """The expected signal, or None for a program without a cost."""
        if not self.weights:
            return None
        gates = _gates(self.body, range(len(self.start)), _linear_gates)
        network = self._as_network(gates, self.hardware.native)
        return self._estimate(network).exposure_of(strings_of(self.weights)).signal

    def _estimate(self, network: Network) -> Estimate:
        if self.device is ALL_TO_ALL:
            assert self.hardware.calibrated is not None
            return Estimate(network, TypicalNoise(self.hardware.calibrated, len(self.start)))
        on_couplers = [gate for gate in network.gates if gate in self.device.errors]
        return Estimate(replace(network, gates=on_couplers), self.device)


def _gates(
    body: Body, qubits: Sequence[int], gates_of: Callable[[Op | Part], Sequence[Gate]]
) -> Iterator[Gate]:
    """Every arm of a branch counts. `qubits` has the outermost number of each of the body's."""
    outer = dict(zip(body.wires, qubits, strict=True))
    for step in body.steps:
        if isinstance(step, ControlFlow):
            inside = [outer[qubit] for qubit in step.qubits]
            for arm in step.bodies * min(trips(step.op.operation), _MOST_TRIPS):
                yield from _gates(arm, inside, gates_of)
        else:
            yield from ((outer[first], outer[second]) for first, second in gates_of(step))


def _linear_gates(step: Op | Part) -> Sequence[Gate]:
    """CX gates that move the wires' terms as the step does. An unknown gate moves none."""
    if not isinstance(step, Op):
        return step.gates
    pairs = list(pairwise(step.qubits)) if step.may_need_routing else []
    if step.source.name == "swap":
        return swap_gates(pairs)
    return pairs if step.source.name == "cx" else [*pairs, *pairs[::-1]]


def _pairs_of(hardware: Hardware, op: Op | Part) -> Sequence[Gate]:
    """A gate that no block can hold is taken to need three CX between each qubit and the next."""
    if not isinstance(op, Op):
        return op.pairs
    if not op.may_need_routing:
        return []
    pairs, form = list(pairwise(op.qubits)), None if op.bodies else form_of(op)
    count = hardware.cost(op.source.name, form.cx_count if form else 3 * len(pairs))
    return list(islice(cycle(pairs), count))
