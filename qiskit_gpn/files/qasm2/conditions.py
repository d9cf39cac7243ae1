"""Conditions on one bit, `if(c[0]==1)`, which PennyLane and pytket write but the parser refuses.

Each such bit is read as a register of its own, which is then taken out of the circuit again.
"""

import re

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Clbit

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.source import line_ends
from qiskit_gpn.files.text import line_at

StandIns = dict[str, tuple[str, int]]
"""The register and index of the bit that each added register stands for."""

_BIT_TEST = re.compile(r"\bif\s*\(\s*(\w+)\s*\[\s*(\d{1,9})\s*\]\s*==\s*(\d{1,9})\s*\)")
_OTHER_TEST = re.compile(r"\bif\s*\([^)=!<>]*(!=|<=?|>=?)")
_REGISTER = re.compile(r"\bcreg\s+(\w+)\s*\[\s*(\d{1,9})")
_VERSION = re.compile(r"\A(\s*OPENQASM[^;]*;)?")


def with_stand_ins(code: str) -> tuple[str, StandIns]:
    if found := _OTHER_TEST.search(code):
        reason = f"a condition can only compare with '==', not with '{found[1]}'"
        raise FileError(reason, line_at(code, found.start()))
    if not _BIT_TEST.search(code):
        return code, {}
    sizes = {name: int(size) for name, size in _REGISTER.findall(code)}
    stand_ins: StandIns = {}

    def whole_register_test(found: re.Match[str]) -> str:
        register, index, value = found[1], int(found[2]), int(found[3])
        if index >= sizes.get(register, 0) or value > 1:
            reason = f"{register}[{index}] is not a classical bit that can equal {value}"
            raise FileError(reason, line_at(code, found.start()))
        name = f"{register}__bit__{index}"
        stand_ins[name] = register, index
        return f"if({name}=={value}){line_ends(found[0])}"

    tests = _BIT_TEST.sub(whole_register_test, code)
    declarations = "".join(f"creg {name}[1];" for name in stand_ins)
    return _VERSION.sub(lambda version: version[0] + declarations, tests), stand_ins


def without_stand_ins(circuit: QuantumCircuit, stand_ins: StandIns) -> QuantumCircuit:
    if not stand_ins:
        return circuit
    registers = {r.name: r for r in circuit.cregs if r.name not in stand_ins}
    result = QuantumCircuit(*circuit.qregs, *registers.values())
    for step in circuit.data:
        if step.name == "if_else" and step.operation.condition[0].name in stand_ins:
            register, index = stand_ins[step.operation.condition[0].name]
            _add_branch(result, step, registers[register][index])
        else:
            result.append(step, copy=False)
    return result


def _add_branch(circuit: QuantumCircuit, step: CircuitInstruction, bit: Clbit) -> None:
    body = step.operation.blocks[0]
    outer = dict(zip([*body.qubits, *body.clbits], [*step.qubits, *step.clbits], strict=True))
    with circuit.if_test((bit, bool(step.operation.condition[1]))):
        for inner in body.data:
            qubits, clbits = [outer[q] for q in inner.qubits], [outer[c] for c in inner.clbits]
            circuit.append(inner.operation, qubits, clbits)
