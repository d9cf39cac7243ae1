"""What Qiskit's two OpenQASM exporters leave out of the text without saying so."""

import re

from qiskit import QuantumCircuit
from qiskit.circuit import ForLoopOp, Gate


def phase_left_out(circuit: QuantumCircuit, text: str) -> float:
    """The global phases of the gate definitions in `text`, summed over all their uses.

    Branches are not entered: the phase of a classical branch cannot be observed.
    """
    defined = set(re.findall(r"^gate (\w+)", text, re.MULTILINE))

    def phase_within(body: QuantumCircuit) -> float:
        total = 0.0
        for step in body.data:
            if step.name == "for_loop":
                loop: ForLoopOp = step.operation
                inner = loop.blocks[0]
                if not inner.parameters:
                    total += len(loop.params[0]) * (inner.global_phase + phase_within(inner))
            elif step.name in defined:
                gate: Gate = step.operation
                total += gate.definition.global_phase + phase_within(gate.definition)
        return total

    return phase_within(circuit)


def renamed_registers(circuit: QuantumCircuit, text: str) -> list[str]:
    """A note for each classical register that results will show under another name."""
    declared = set(re.findall(r"^(?:creg |bit\[\d+\] )(\w+)", text, re.MULTILINE))
    return [
        f"register {register.name!r} has another name in the file: OpenQASM does not allow this one"
        for register in circuit.cregs
        if register.name not in declared
    ]
