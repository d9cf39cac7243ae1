"""A finished circuit as the comparison sees it: what it costs, and what the target cannot run."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from qiskit.circuit import CircuitInstruction

from qiskit_gpn.circuit.angles import angle_key, is_symbolic, read_angle
from qiskit_gpn.circuit.cost import CircuitCost, all_steps
from qiskit_gpn.circuit.listing import has_control_flow
from qiskit_gpn.core.signal.result import ExpectedSignal
from qiskit_gpn.core.timeline import ExpectedError
from qiskit_gpn.planning.expected_signal import CircuitEstimate
from qiskit_gpn.planning.report import Report
from qiskit_gpn.planning.target.hardware import Hardware


@dataclass(eq=False)
class CompiledCircuit(CircuitCost):
    """`stock` is Qiskit's result for the same call, unless this is that result.

    It is `misplaced` if qubits have moved under an instruction that ignores the layout.
    """

    hardware: Hardware
    estimate: CircuitEstimate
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
            counts = self.estimate.timeline.counts
            return sum(count for gate, count in counts.items() if is_dead(*gate))
        steps = all_steps(self.circuit)
        return sum(_is_active(step) and is_dead(step.name, on) for step, on, _ in steps)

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
    def gates_by_pair(self) -> Counter[frozenset[int | None]]:
        """The two-qubit gates between each two wires, named by the inputs that start on them."""
        inputs = {wire: qubit for qubit, wire in enumerate(self.estimate.places.starts)}
        pairs = Counter[frozenset[int | None]]()
        for (_, place), count in self.estimate.timeline.counts.items():
            pairs[frozenset(map(inputs.get, place))] += count * (len(place) == 2)
        return pairs

    @property
    def expected_error(self) -> ExpectedError:
        return self.estimate.timeline.error

    @property
    def error(self) -> float:
        return self.estimate.error

    @property
    def expected_signal(self) -> ExpectedSignal | None:
        return None if (exposure := self.estimate.exposure) is None else exposure.result()

    @property
    def signal(self) -> float | None:
        return self.estimate.signal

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


def with_estimates(
    report: Report, winner: CompiledCircuit, stock: CompiledCircuit, is_qaoa: bool
) -> Report:
    """With the expected error of both circuits and, for QAOA, their expected signal."""
    return replace(
        report,
        expected_error=winner.expected_error,
        qiskit_expected_error=stock.expected_error,
        expected_signal=winner.expected_signal if is_qaoa else None,
        qiskit_expected_signal=stock.expected_signal if is_qaoa else None,
    )


def describe_comparison(
    winner: CompiledCircuit,
    stock: CompiledCircuit,
    rivals: Sequence[CompiledCircuit],
    *,
    by_signal: bool,
) -> str:
    """`rivals` has the circuits of our own plans. The winner may be Qiskit's on other qubits."""
    if winner in rivals:
        lines = [f"Two-qubit gates: {winner.size}, where Qiskit alone needs {stock.size}."]
    elif rivals:
        least = min(rival.size for rival in rivals)
        lines = [f"Qiskit's result was kept: {stock.size} two-qubit gates, to our {least}."]
    else:
        lines = []
    if by_signal and winner not in rivals:
        lines += _more_signal(winner, rivals)
    if winner is not stock and winner not in rivals:
        lines.append("Qiskit's gates have been moved to better qubits.")
    kinds = "Gates at angles that the target lacks", "Operations on dead qubits or couplers"
    for kind, ours, theirs in zip(kinds, winner.faults[1:], stock.faults[1:], strict=True):
        if theirs:
            lines.append(f"{kind}: {ours}, where Qiskit alone has {theirs}.")
    if stock.misplaced and not winner.misplaced:
        lines.append("Qiskit alone moves qubits, which a saved or set state would not follow.")
    return "\n".join(lines)


def _more_signal(qiskits: CompiledCircuit, rivals: Sequence[CompiledCircuit]) -> list[str]:
    theirs, ours = qiskits.signal or 0.0, max((one.signal or 0.0 for one in rivals), default=0.0)
    if theirs < ours:
        return ["Ours kept more signal, but at more gates or more expected error."]
    beside = f", to our {ours:.3f}" if rivals else ""
    return [f"Qiskit's own gates keep the most signal: {theirs:.3f}{beside}."]
