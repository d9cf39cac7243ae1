"""Write OpenQASM 2."""

import math
import re
from collections.abc import Iterator

from qiskit import ClassicalRegister, QuantumCircuit, qasm2
from qiskit.circuit import CircuitInstruction, IfElseOp

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.own_gates import STANDARD_GATES
from qiskit_gpn.files.phase import phase_left_out
from qiskit_gpn.files.registers import plain_cregs, plain_qregs
from qiskit_gpn.files.remarks import phase_remark

Condition = tuple[int, int]
"""The index of a classical register, and the value it must hold."""

_TAKEN = {*STANDARD_GATES, *(gate.name for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS)}
_TAKEN |= {"pi", "sin", "cos", "tan", "exp", "ln", "sqrt"}


def write_qasm2(circuit: QuantumCircuit) -> tuple[str, list[str]]:
    """The text, and notes on what it could not hold. The circuit's layout is not written."""
    check_qasm2_can_hold(circuit)
    text = _with_free_register_names(_export(circuit))
    phase = math.remainder(float(circuit.global_phase) + phase_left_out(circuit, text), math.tau)
    if abs(phase) < 1e-12:
        return text, []
    note = f"OpenQASM 2 has no global phase: {phase:.6g} is recorded in a comment"
    return text.replace("\n", f"\n{phase_remark(phase)}\n", 1), [note]


def check_qasm2_can_hold(circuit: QuantumCircuit) -> None:
    if circuit.parameters:
        raise _cannot_hold("unbound parameters")
    if circuit.num_vars:
        raise _cannot_hold("classical variables")
    for step in circuit.data:
        if step.name == "delay" and step.operation.unit != "dt":
            raise _cannot_hold("a delay in seconds")
        if step.name == "if_else":
            body, *otherwise = step.operation.blocks
            if any(otherwise):
                raise _cannot_hold("an else branch")
            if "if_else" in body.count_ops():
                raise _cannot_hold("a branch within a branch")
            check_qasm2_can_hold(body)
        elif step.is_control_flow():
            raise _cannot_hold(f"a {step.name.replace('_', ' ')}")


def _cannot_hold(what: str) -> FileError:
    return FileError(f"OpenQASM 2 cannot hold {what}; write OpenQASM 3 (.qasm3) or QPY (.qpy)")


def _export(circuit: QuantumCircuit) -> str:
    """Qiskit exports branches of one gate at best, so each gate gets its `if` here."""
    flat = QuantumCircuit(*plain_qregs(circuit), *plain_cregs(circuit))
    conditions = []
    for step, condition in _steps(circuit, flat.cregs):
        flat.append(step, copy=False)
        conditions.append(condition)
    try:
        lines = qasm2.dumps(flat).splitlines()
    except qasm2.QASM2ExportError as error:
        raise _cannot_hold(f"this circuit ({error.message.rstrip('.')})") from error
    names = [line[5 : line.index("[")] for line in lines if line.startswith("creg ")]
    for index, condition in enumerate(conditions, len(lines) - len(conditions)):
        if condition is not None:
            register, value = condition
            lines[index] = f"if ({names[register]} == {value}) {lines[index]}"
    return "\n".join(lines) + "\n"


def _steps(
    circuit: QuantumCircuit, registers: list[ClassicalRegister]
) -> Iterator[tuple[CircuitInstruction, Condition | None]]:
    """The steps that take a line each, with branches opened."""
    for step in circuit.data:
        if step.name != "if_else":
            if step.qubits or step.name != "barrier":
                yield step, None
            continue
        condition = _condition(step.operation, registers)
        body = step.operation.blocks[0]
        outer = dict(zip([*body.qubits, *body.clbits], [*step.qubits, *step.clbits], strict=True))
        for number, inner in enumerate(body.data, 1):
            qubits, clbits = [outer[q] for q in inner.qubits], [outer[c] for c in inner.clbits]
            if number < len(body) and any(bit in registers[condition[0]] for bit in clbits):
                raise _cannot_hold("a branch that changes its own condition")
            moved = inner.replace(qubits=qubits, clbits=clbits)
            yield moved, None if inner.name == "barrier" else condition


def _condition(branch: IfElseOp, registers: list[ClassicalRegister]) -> Condition:
    if isinstance(branch.condition, tuple):
        tested, value = branch.condition
        bits = list(tested) if isinstance(tested, ClassicalRegister) else [tested]
        for index, register in enumerate(registers):
            if list(register) == bits:
                return index, int(value)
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
