"""Qiskit's unitary operations, written in the three kinds of gate."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qiskit.circuit import CircuitInstruction, ParameterExpression, QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.synthesis import TwoQubitWeylDecomposition
from qiskit.transpiler.passes import HighLevelSynthesis

from qiskit_gpn.equivalence.gates import CZ, TO_Z, Gate, H, Local, Rotation, X, cx, swap
from qiskit_gpn.equivalence.verdict import UndecidedError

MAX_MATRIX_QUBITS = 7


def rotation(wires: tuple[int, ...], angle: Any, scale: float = 1.0) -> Rotation:
    """The rotation about Z…Z by `scale` times a number or an expression."""
    if isinstance(angle, ParameterExpression) and angle.parameters:
        return Rotation(wires, scale, angle)
    return Rotation(wires, scale * float(angle))


def phase(angle: Any, scale: float = 1.0) -> Rotation:
    """The factor exp(i·scale·angle)."""
    return rotation((), angle, -2 * scale)


def _about(axis: str, wires: tuple[int, ...], angle: Any) -> list[Gate]:
    turn = [Local((wire,), TO_Z[axis]) for wire in wires]
    return [*turn, rotation(wires, angle), *turn]


def _p(wires: tuple[int, ...], angle: Any) -> list[Gate]:
    return [rotation(wires, angle), phase(angle, 0.5)]


def _u(wires: tuple[int, ...], theta: Any, phi: Any, lam: Any) -> list[Gate]:
    return _p(wires, lam) + _about("y", wires, theta) + _p(wires, phi)


def _cp(wires: tuple[int, ...], angle: Any) -> list[Gate]:
    singles = [rotation((wire,), angle, 0.5) for wire in wires]
    return [*singles, rotation(wires, angle, -0.5), phase(angle, 0.25)]


def _ecr(wires: tuple[int, ...]) -> list[Gate]:
    turn = Local(wires[1:], H)
    return [turn, Rotation(wires, np.pi / 2), turn, Local(wires[:1], X)]


# Every other standard gate reaches these through its definition.
_RULES: dict[str, Callable[..., list[Gate]]] = {
    "cp": _cp,
    "cx": lambda wires: cx(*wires),
    "cz": lambda wires: [CZ(wires)],
    "ecr": _ecr,
    "global_phase": lambda _, angle: [phase(angle)],
    "p": _p,
    "rx": lambda wires, angle: _about("x", wires, angle),
    "rxx": lambda wires, angle: _about("x", wires, angle),
    "ry": lambda wires, angle: _about("y", wires, angle),
    "ryy": lambda wires, angle: _about("y", wires, angle),
    "rz": lambda wires, angle: [rotation(wires, angle)],
    "rzz": lambda wires, angle: [rotation(wires, angle)],
    "swap": lambda wires: swap(*wires),
    "u": _u,
}


def lower(instruction: CircuitInstruction, wires: tuple[int, ...]) -> list[Gate] | None:
    """The gates of an instruction, or None if it has to be opened with `definition`."""
    if instruction.is_standard_gate():
        if len(wires) == 1 and not instruction.is_parameterized():
            return [Local(wires, instruction.matrix)]
        rule = _RULES.get(instruction.name)
        return rule(wires, *instruction.params) if rule else None
    if isinstance(instruction.operation, UnitaryGate):
        return _lower_matrix(instruction.operation.to_matrix(), wires)
    return None


def _lower_matrix(matrix: np.ndarray, wires: tuple[int, ...]) -> list[Gate] | None:
    if len(wires) > MAX_MATRIX_QUBITS:
        raise UndecidedError(f"a matrix gate acts on more than {MAX_MATRIX_QUBITS} qubits")
    if len(wires) != 2:
        return [Local(wires, matrix)] if len(wires) == 1 else None
    # The gate's own definition would round it to a cheaper one.
    weyl = TwoQubitWeylDecomposition(matrix, fidelity=1.0)
    return [
        Local(wires[:1], weyl.K2r),
        Local(wires[1:], weyl.K2l),
        *_about("x", wires, -2 * weyl.a),
        *_about("y", wires, -2 * weyl.b),
        rotation(wires, -2 * weyl.c),
        Local(wires[:1], weyl.K1r),
        Local(wires[1:], weyl.K1l),
        phase(weyl.global_phase),
    ]


def definition(operation: Any) -> QuantumCircuit:
    """The circuit that an operation stands for."""
    body = getattr(operation, "definition", None)
    if body is not None:
        return body
    # Cliffords, permutations and annotated gates have a synthesis in place of a definition.
    holder = QuantumCircuit(operation.num_qubits, operation.num_clbits)
    holder.append(operation, holder.qubits, holder.clbits)
    opaque = UndecidedError(f"the instruction {operation.name!r} has no definition")
    try:
        body = HighLevelSynthesis(qubits_initially_zero=False)(holder)
    except QiskitError:
        raise opaque from None
    if any(inner.operation == operation for inner in body.data):
        raise opaque
    return body
