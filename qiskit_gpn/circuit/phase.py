"""Keep a symbolic global phase out of the way of Qiskit's passes."""

from typing import Any

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import (
    CONSTANT,
    Angle,
    add_into,
    build_angle,
    is_symbolic,
    read_angle,
)


class ParkedPhase:
    """Qiskit appends each gate's phase to the expression, which grows until it crashes."""

    def __init__(self) -> None:
        self._phase: Angle = {}

    def take_from(self, dag: DAGCircuit) -> None:
        if is_symbolic(dag.global_phase):
            add_into(self._phase, read_angle(dag.global_phase))
            dag.global_phase = 0

    def return_to(self, dag: DAGCircuit) -> None:
        self.take_from(dag)
        if self._phase:
            add_into(self._phase, {CONSTANT: float(dag.global_phase)})
            total: Any = build_angle(self._phase)
            # A parameter with no weight is there to keep its place in binding by position.
            idle = [s for s, weight in self._phase.items() if s is not CONSTANT and not weight]
            dag.global_phase = sum((0 * symbol for symbol in sorted(idle, key=str)), total)
            self._phase = {}
