"""What a compiled circuit is expected to lose on a calibrated device."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from qiskit_gpn.circuit.cost import all_steps, trips
from qiskit_gpn.planning.calibration import Calibration, Place

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}
_TOO_NOISY = math.log(100)


@dataclass(frozen=True)
class ExpectedError:
    """−ln of the chance of a run without a fault, in four parts that add up to `total`."""

    two_qubit_gates: float
    one_qubit_gates: float
    readout: float
    idling: float

    @property
    def total(self) -> float:
        return self.two_qubit_gates + self.one_qubit_gates + self.readout + self.idling

    @property
    def success_probability(self) -> float:
        """The chance of a run without a fault."""
        return math.exp(-self.total)

    @property
    def is_too_noisy(self) -> bool:
        """Whether fewer than 1 in 100 runs are free of faults."""
        return self.total > _TOO_NOISY

    def to_dict(self) -> dict[str, float]:
        return {"total": self.total, **asdict(self)}

    def __float__(self) -> float:
        return self.total

    def __str__(self) -> str:
        return (
            f"{self.total:.3g} (two-qubit gates {self.two_qubit_gates:.3g}, one-qubit gates "
            f"{self.one_qubit_gates:.3g}, readout {self.readout:.3g}, idling {self.idling:.3g})"
        )


def expected_error(circuit: QuantumCircuit, backend_or_target: BackendV2 | Target) -> ExpectedError:
    """Estimate a compiled circuit's error from the device's calibration.

    It counts gate errors, readout errors, and decay while a qubit idles between its first gate and
    its last, with gates as late as possible. It assumes dynamical decoupling, and leaves out
    crosstalk and leakage. A missing figure takes the device's median.

    Args:
        circuit: A circuit on the device's own qubits and gates. Its angles may be unbound.
        backend_or_target: The device, with its calibration.

    Raises:
        TypeError: An argument is of another type.
        ValueError: The device has no calibration, or cannot run some operation of the circuit.
    """
    target = target_for(circuit, backend_or_target)
    calibration = Calibration(target)
    if not calibration.exists:
        raise ValueError(
            "the target has no calibration: neither error rates, nor T1 and T2 with durations"
        )
    return Timeline(circuit, calibration, target.dt).error


def target_for(circuit: QuantumCircuit, device: BackendV2 | Target) -> Target:
    """The device's target, once it is seen to run every operation of the circuit."""
    if not isinstance(circuit, QuantumCircuit):
        raise TypeError(f"expected a QuantumCircuit, got {type(circuit).__name__}")
    if not isinstance(device, BackendV2 | Target):
        raise TypeError(f"expected a backend or a Target, got {type(device).__name__}")
    target = device if isinstance(device, Target) else device.target
    steps = dict.fromkeys(
        (s.name, place) for s, place, _ in all_steps(circuit) if not s.is_directive()
    )
    for name, place in steps:
        if name != "delay" and not target.instruction_supported(
            name, place if target.num_qubits else None
        ):
            raise ValueError(
                f"the target has no {name} on qubits {place}; compile the circuit for it first"
            )
    return target


class Timeline:
    """How often each operation runs, and how long each qubit idles, under a late schedule.

    A loop counts once a trip, and a branch as its worst arm. Times count back from the end.
    """

    def __init__(
        self,
        circuit: QuantumCircuit,
        calibration: Calibration,
        dt: float | None,
        places: Sequence[int] = (),
    ) -> None:
        self._calibration, self._dt = calibration, dt or 0.0
        self.counts: Counter[tuple[str, Place]] = Counter()
        self._free: dict[Any, float] = defaultdict(float)
        self._busy: dict[int, float] = defaultdict(float)
        self._first: dict[int, float] = {}
        self._last: dict[int, float] = {}
        number = dict(zip(circuit.qubits, places or range(circuit.num_qubits), strict=True))
        gates: dict[tuple[str, Any], list[Any]] = {}
        for step in list(circuit.data)[::-1]:
            if (gate := gates.get(key := (step.name, step.qubits))) is None:
                place = tuple([number[qubit] for qubit in step.qubits])
                if not step.is_standard_gate() or len(place) not in (1, 2):
                    self._add(step, place)
                    continue
                gate = gates[key] = [place, calibration.duration(step.name, place), 0]
            self._add_gate(gate[0], gate[1])
            gate[2] += 1
        self.counts.update({(name, gate[0]): gate[2] for (name, _), gate in gates.items()})

    def _add_gate(self, place: Place, seconds: float) -> None:
        """Nearly every operation is one of these, so they have a short way of their own."""
        free, first = self._free, self._first
        end = free[place[0]] if len(place) == 1 else max(free[place[0]], free[place[1]])
        for qubit in place:
            if qubit not in first:
                self._last[qubit] = end
            free[qubit] = first[qubit] = end + seconds
            self._busy[qubit] += seconds

    def _add(self, step: CircuitInstruction, place: Place) -> None:
        wires = (*place, *step.clbits)
        end = begin = max([self._free[wire] for wire in wires], default=0.0)
        if step.name == "delay":
            begin += self._delay(step.operation)
        elif step.is_control_flow():
            begin += self._add_body(step.operation, place, end)
        elif not step.is_directive():
            self.counts[step.name, place] += 1
            begin += self._calibration.duration(step.name, place)
            for qubit in place:
                self._work(qubit, begin, end, begin - end)
        for wire in wires:
            self._free[wire] = begin

    def _work(self, qubit: int, begin: float, end: float, seconds: float) -> None:
        self._busy[qubit] += seconds
        self._first[qubit] = begin
        self._last.setdefault(qubit, end)

    def _delay(self, delay: Any) -> float:
        is_number = isinstance(delay.duration, Real)  # A symbol or a stretch has no length yet.
        return delay.duration * _SECONDS.get(delay.unit, self._dt) if is_number else 0.0

    def _add_body(self, operation: Any, place: Place, end: float) -> float:
        arms = [Timeline(body, self._calibration, self._dt, place) for body in operation.blocks]
        if not arms or not (times := trips(operation)):
            return 0.0
        arm = max(arms, key=lambda arm: arm.error.total)
        length = max(arm._free.values(), default=0.0)
        self.counts.update({gate: times * count for gate, count in arm.counts.items()})
        for qubit, first in arm._first.items():
            last = arm._last[qubit]
            self._work(
                qubit, end + (times - 1) * length + first, end + last, times * arm._busy[qubit]
            )
        return times * length

    @cached_property
    def idle(self) -> dict[int, float]:
        return {
            q: max(0.0, first - self._last[q] - self._busy[q]) for q, first in self._first.items()
        }

    @cached_property
    def error(self) -> ExpectedError:
        parts = [0.0, 0.0, 0.0]
        for (name, place), count in self.counts.items():
            part = 2 if name.startswith("measure") else len(place) < 2
            parts[part] += count * self._calibration.error(name, place)
        decay = self._calibration.decay
        idling = sum(seconds * decay[q] for q, seconds in self.idle.items() if q < len(decay))
        return ExpectedError(parts[0], parts[1], parts[2], idling)
