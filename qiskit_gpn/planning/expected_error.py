"""What a compiled circuit is expected to lose on a calibrated device."""

from collections.abc import Callable, Sequence
from functools import cache
from numbers import Real
from operator import add, mul, sub

from qiskit import QuantumCircuit
from qiskit.circuit import BoxOp, CircuitInstruction, Delay
from qiskit.circuit.classical import expr
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from qiskit_gpn.circuit.cost import all_steps, trips
from qiskit_gpn.core.timeline import ExpectedError, Place, Timeline
from qiskit_gpn.planning.target.calibration import Calibration

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "ADD": add,
    "SUB": sub,
    "MUL": mul,
    "DIV": lambda a, b: a / b if b else 0.0,
}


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
    return circuit_timeline(circuit, calibration_for(circuit, backend_or_target)).error


def calibration_for(circuit: QuantumCircuit, device: BackendV2 | Target) -> Calibration:
    """The device's calibration, which must exist."""
    calibration = Calibration(target_for(circuit, device))
    if not calibration.exists:
        raise ValueError(
            "the target has no calibration: neither error rates, nor T1 and T2 with durations"
        )
    return calibration


def target_for(circuit: QuantumCircuit, device: BackendV2 | Target) -> Target:
    """The device's target, once it is seen to run every operation of the circuit."""
    if not isinstance(circuit, QuantumCircuit):
        raise TypeError(f"expected a QuantumCircuit, got {type(circuit).__name__}")
    if not isinstance(device, BackendV2 | Target):
        raise TypeError(f"expected a backend or a Target, got {type(device).__name__}")
    target = device if isinstance(device, Target) else device.target
    active = (found for found in all_steps(circuit) if not found[0].is_directive())
    steps = dict.fromkeys((step.name, place) for step, place, _ in active)
    for name, place in steps:
        if name != "delay" and not target.instruction_supported(
            name, place if target.num_qubits else None
        ):
            raise ValueError(
                f"the target has no {name} on qubits {place}; compile the circuit for it first"
            )
    return target


def circuit_timeline(
    circuit: QuantumCircuit, calibration: Calibration, places: Sequence[int] = ()
) -> Timeline:
    """A loop counts once a trip, and a branch as its worst arm. A body is on these `places`."""
    timeline = Timeline(calibration)
    number = dict(zip(circuit.qubits, places or range(circuit.num_qubits), strict=True))
    place_of = cache(lambda qubits: tuple([number[qubit] for qubit in qubits]))
    for step in list(circuit.data)[::-1]:
        if step.is_standard_gate():
            timeline.add(step.name, place_of(step.qubits))
        else:
            _add_other(timeline, step, place_of(step.qubits), calibration)
    return timeline


def _add_other(
    timeline: Timeline, step: CircuitInstruction, place: Place, calibration: Calibration
) -> None:
    wires = (*place, *step.clbits)
    timeline.wait(wires)
    if step.name == "delay":
        timeline.wait(wires, _seconds(step.operation, calibration.dt))
    elif step.is_control_flow():
        arms = [circuit_timeline(body, calibration, place) for body in step.operation.blocks]
        if arms and (times := trips(step.operation)):
            worst = max(arms, key=lambda arm: arm.error.total)
            if step.name == "box":  # Its gates run as late as they can, and wait before that.
                worst.last_at_least(wires, _seconds(step.operation, calibration.dt))
            timeline.add_body(worst, wires, times)
    elif not step.is_directive():
        timeline.add(step.name, place)
        timeline.wait(wires)


def _seconds(operation: BoxOp | Delay, dt: float) -> float:
    if isinstance(operation.duration, Real):
        return float(operation.duration) * _SECONDS.get(operation.unit, dt)
    return max(0.0, _value(operation.duration, dt))


def _value(duration: object, dt: float) -> float:
    """Of an expression, with times in seconds. A symbol or a stretch has no length yet."""
    if isinstance(duration, expr.Cast):
        return _value(duration.operand, dt)
    if isinstance(duration, expr.Binary) and duration.op.name in _ARITHMETIC:
        left, right = _value(duration.left, dt), _value(duration.right, dt)
        return _ARITHMETIC[duration.op.name](left, right)
    if not isinstance(duration, expr.Value):
        return 0.0
    if isinstance(value := duration.value, Real):
        return float(value)
    return value.value() * _SECONDS.get(value.unit(), dt)
