"""Write OpenQASM 2."""

import math
import re

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit import CircuitInstruction, IfElseOp

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.exported import phase_left_out
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.remarks import phase_remark

_TAKEN = {*STANDARD_GATES, *(gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS)}
_TAKEN |= {"pi", "sin", "cos", "tan", "exp", "ln", "sqrt"}


def write_qasm2(circuit: QuantumCircuit) -> tuple[str, list[str]]:
    """The text, and notes on what it could not hold. The circuit's layout is not written."""
    check_qasm2_can_hold(circuit)
    try:
        text = qasm2.dumps(_plain(circuit)) + "\n"
    except qasm2.QASM2ExportError as error:
        raise _cannot_hold(f"this circuit ({error.message.rstrip('.')})") from error
    text = _with_free_register_names(text)
    phase = math.remainder(float(circuit.global_phase) + phase_left_out(circuit, text), math.tau)
    if abs(phase) < 1e-12:
        return text, []
    note = f"OpenQASM 2 has no global phase: {phase:.6g} is recorded in a comment"
    return text.replace("\n", f"\n{phase_remark(phase)}\n", 1), [note]


def check_qasm2_can_hold(circuit: QuantumCircuit) -> None:
    if circuit.parameters:
        raise _cannot_hold("unbound parameters")
    for step in circuit.data:
        if step.name == "delay" and step.operation.unit != "dt":
            raise _cannot_hold("a delay in seconds")
        if step.name == "if_else":
            check_qasm2_can_hold(step.operation.blocks[0])
        elif step.is_control_flow():
            raise _cannot_hold(f"a {step.name.replace('_', ' ')}")


def _cannot_hold(what: str) -> FileError:
    return FileError(f"OpenQASM 2 cannot hold {what}; write OpenQASM 3 (.qasm3) or QPY (.qpy)")


def _plain(circuit: QuantumCircuit) -> QuantumCircuit:
    """One `if` for each conditional gate, and each bit in one register, in the same order."""
    plain = QuantumCircuit(circuit.qubits, circuit.clbits)
    for kind, bits, registers, name in (
        (QuantumRegister, circuit.qubits, circuit.qregs, "q"),
        (ClassicalRegister, circuit.clbits, circuit.cregs, "c"),
    ):
        if [bit for register in registers for bit in register] == bits:
            plain.add_register(*registers)
        else:
            plain.add_register(kind(name=name, bits=bits))
    for step in circuit.data:
        for part in _single_conditionals(step, plain) if step.name == "if_else" else [step]:
            plain.append(part, copy=False)
    return plain


def _single_conditionals(
    step: CircuitInstruction, circuit: QuantumCircuit
) -> list[CircuitInstruction]:
    register, value = _register_condition(step.operation, circuit)
    body, *otherwise = step.operation.blocks
    if any(otherwise):
        raise _cannot_hold("an else branch")
    outer = dict(zip([*body.qubits, *body.clbits], [*step.qubits, *step.clbits], strict=True))
    parts = []
    for index, inner in enumerate(body.data):
        qubits, clbits = [outer[q] for q in inner.qubits], [outer[c] for c in inner.clbits]
        if index < len(body) - 1 and not set(clbits).isdisjoint(register):
            raise _cannot_hold("a branch that changes its own condition")
        clbits_read = list(dict.fromkeys([*register, *clbits]))
        single = QuantumCircuit(qubits, clbits_read)
        single.append(inner.operation, qubits, clbits)
        parts.append(CircuitInstruction(IfElseOp((register, value), single), qubits, clbits_read))
    return parts


def _register_condition(branch: IfElseOp, circuit: QuantumCircuit) -> tuple[ClassicalRegister, int]:
    if isinstance(branch.condition, tuple):
        tested, value = branch.condition
        bits = list(tested) if isinstance(tested, ClassicalRegister) else [tested]
        for register in circuit.cregs:
            if list(register) == bits:
                return register, int(value)
    raise _cannot_hold("a condition on anything but a whole register")


def _with_free_register_names(text: str) -> str:
    """The exporter lets a register take a gate's name, which no parser accepts."""
    names = set(re.findall(r"^[qc]reg (\w+)", text, re.MULTILINE))
    for name in sorted(names & _TAKEN):
        free = f"{name}_"
        while free in names:
            free += "_"
        text = re.sub(rf"\b{name}(?=\[| ==)", free, text)
    return text
