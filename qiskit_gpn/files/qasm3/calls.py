"""Prepare the gate calls of OpenQASM 3, and check them against what each gate takes."""

import copy
from typing import Any

from openqasm3 import ast

from qiskit_gpn.files.errors import FileError
from qiskit_gpn.files.qasm3.constants import Scope, fold, gate_angle, integer
from qiskit_gpn.files.qasm3.library import Signature
from qiskit_gpn.files.qasm3.operands import bits_of


def gate_call(node: ast.QuantumGate, name: str, scope: Scope) -> ast.QuantumGate:
    """The call of the gate that the importer knows as `name`."""
    call = _with_modifiers_and_qubits(node, scope)
    call.name = ast.Identifier(name)
    call.arguments = [gate_angle(argument, scope) for argument in node.arguments]
    return call


def phase_call(node: ast.QuantumPhase, scope: Scope) -> ast.QuantumPhase:
    """A global phase may name qubits after its controls, which makes no difference to it."""
    call = _with_modifiers_and_qubits(node, scope)
    call.argument = gate_angle(node.argument, scope)
    call.qubits = call.qubits[: _controls(call)]
    return call


def check_signature(call: ast.QuantumGate, name: str, signature: Signature) -> None:
    angles, qubits = signature
    for noun, wanted, given in (
        ("angle", angles, len(call.arguments)),
        ("qubit", qubits + _controls(call), len(call.qubits)),
    ):
        if wanted != given:
            raise FileError(
                f"'{name}' takes {wanted} {noun}{'s' * (wanted != 1)} here, not {given}"
            )


def _with_modifiers_and_qubits(node: Any, scope: Scope) -> Any:
    call = copy.copy(node)
    call.modifiers = fold(node.modifiers, scope, is_angle=True)
    operands = [bits_of(qubit, scope) for qubit in node.qubits]
    call.qubits = [bits.written() for bits in operands]
    named = [bits.members[0] for bits in operands if not bits.is_array]
    if len(set(named)) < len(named):
        raise FileError("the same qubit is named twice")
    return call


def _controls(call: ast.QuantumGate | ast.QuantumPhase) -> int:
    return sum(
        1 if modifier.argument is None else integer(modifier.argument, "a number of controls")
        for modifier in call.modifiers
        if modifier.modifier.name in ("ctrl", "negctrl")
    )
