"""A finished circuit as the race sees it: what it costs, and what the target cannot run."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit.circuit import CircuitInstruction

from qiskit_gpn.circuit.angles import angle_key, is_symbolic, read_angle
from qiskit_gpn.circuit.cost import CircuitCost, all_steps
from qiskit_gpn.circuit.listing import has_control_flow
from qiskit_gpn.core.timeline import ExpectedError, Timeline
from qiskit_gpn.planning.expected_error import circuit_timeline
from qiskit_gpn.planning.target.hardware import Hardware


@dataclass(eq=False)
class CompiledCircuit(CircuitCost):
    """`stock` is Qiskit's result for the same call, unless this is that result.

    It is `misplaced` if qubits have moved under an instruction that ignores the layout.
    """

    hardware: Hardware
    stock: "CompiledCircuit | None" = None
    misplaced: bool = False

    @cached_property
    def faults(self) -> tuple[int, int, int]:
        """Moved qubits, gates at angles that the target lacks, and operations on dead hardware."""
        limits, calibration = self.hardware.angles, self.hardware.calibration
        illegal = sum(not limits.allows(step.name, step.params) for step in self._limited_steps)
        # The user's values keep Qiskit's symbols within the bounds, but perhaps no others.
        illegal += len(self._bounded_symbols - (self.stock or self)._bounded_symbols)
        dead = self._on_dead_hardware() if calibration.dead_gates else 0
        return int(self.misplaced), illegal, dead

    def _on_dead_hardware(self) -> int:
        is_dead = self.hardware.calibration.is_dead
        if not has_control_flow(self.circuit):
            return sum(count for gate, count in self._timeline.counts.items() if is_dead(*gate))
        steps = all_steps(self.circuit)
        return sum(_is_active(step) and is_dead(step.name, on) for step, on, _ in steps)

    @cached_property
    def _timeline(self) -> Timeline:
        return circuit_timeline(self.circuit, self.hardware.calibration)

    @cached_property
    def promised(self) -> tuple[float, ...]:
        """The faults, the two-qubit gates of the dearest arms and of all arms, and the T gates."""
        written, t_gates = self.size, 0
        if has_control_flow(self.circuit):
            steps = all_steps(self.circuit)
            written = sum(times for step, on, times in steps if len(on) > 1 and _is_active(step))
        if self.hardware.is_clifford_t:
            t_gates = sum(n for step, _, n in all_steps(self.circuit) if step.name in ("t", "tdg"))
        return (*self.faults, self.size, written, t_gates)

    @property
    def expected_error(self) -> ExpectedError:
        return self._timeline.error

    @property
    def error(self) -> float:
        return self.expected_error.total

    @cached_property
    def _limited_steps(self) -> list[CircuitInstruction]:
        limited = self.hardware.angles.limited
        steps = all_steps(self.circuit) if limited else ()
        return [step for step, _, _ in steps if step.name in limited]

    @cached_property
    def _bounded_symbols(self) -> set[Hashable]:
        return {
            (step.name, index, angle_key(read_angle(angle)))
            for step in self._limited_steps
            for index, angle in enumerate(step.params)
            if is_symbolic(angle)
        }


def _is_active(step: CircuitInstruction) -> bool:
    return not step.is_directive() and step.name != "delay"


def describe_race(
    winner: CompiledCircuit, stock: CompiledCircuit, rivals: Sequence[CompiledCircuit]
) -> str:
    if not rivals:
        lines = []
    elif winner is stock:
        least = min(rival.size for rival in rivals)
        lines = [f"Qiskit's result was kept: {stock.size} two-qubit gates, to our {least}."]
    else:
        lines = [f"Two-qubit gates: {winner.size}, where Qiskit alone needs {stock.size}."]
    kinds = "Gates at angles that the target lacks", "Operations on dead qubits or couplers"
    for kind, ours, theirs in zip(kinds, winner.faults[1:], stock.faults[1:], strict=True):
        if theirs:
            lines.append(f"{kind}: {ours}, where Qiskit alone has {theirs}.")
    if stock.misplaced and not winner.misplaced:
        lines.append("Qiskit alone moves qubits, which a saved or set state would not follow.")
    return "\n".join(lines)
