"""The part of the global phase that Qiskit's OpenQASM exporters drop inside gates and loops."""

import re
from typing import Any

from qiskit import QuantumCircuit


def phase_left_out(circuit: QuantumCircuit, text: str) -> Any:
    """The global phases of loop bodies and of the gates that `text` defines, over all their uses.

    Branches are not entered: the phase of a classical branch cannot be observed.
    """
    return _phase_within(circuit, set(re.findall(r"^gate (\w+)", text, re.MULTILINE)))


def _phase_within(circuit: QuantumCircuit, defined: set[str]) -> Any:
    total = 0.0
    for step in circuit.data:
        if step.name == "for_loop":
            values, variable, body = step.operation.params
            phase = body.global_phase + _phase_within(body, defined)
            if variable in getattr(phase, "parameters", ()):
                total += sum(phase.assign(variable, value) for value in values)
            else:
                total += len(values) * phase
        elif step.name in defined:
            body = step.operation.definition
            total += body.global_phase + _phase_within(body, defined)
    return total
