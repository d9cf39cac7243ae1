"""The gate table: gates on several qubits as a diagonal between one-qubit frames."""

import math
from itertools import combinations
from typing import NamedTuple

from qiskit.circuit.library import UnitaryGate

from qiskit_gpn.circuit.angles import CONSTANT, Angle, read_angle, scaled
from qiskit_gpn.circuit.frames import IDENTITY, Z_TO_Y, Frame, H, X, inverse, rz, then
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.pairs.weyl import Weyl, surely_needs_three_cx

Rotations = list[tuple[tuple[int, ...], Angle]]
"""exp(-i angle/2 Z...Z) on the given operands. No operands means a global phase of -angle/2."""


class Form(NamedTuple):
    """`before` on each operand, the diagonal, then `after`.

    An *entangler* has no rotations listed: its diagonal is CZ, which is also CX in another frame.
    """

    before: tuple[Frame, ...]
    rotations: Rotations | None
    after: tuple[Frame, ...]
    cx_count: int


_Shape = list[tuple[tuple[int, ...], float]]


def _controlled_phase(width: int) -> _Shape:
    subsets = (s for size in range(width + 1) for s in combinations(range(width), size))
    return [(subset, -2 * (-1) ** len(subset) / 2**width) for subset in subsets]


_ZZ: _Shape = [((0, 1), 1.0)]
_CRZ: _Shape = [((1,), 0.5), ((0, 1), -0.5)]
_CP, _CCP = _controlled_phase(2), _controlled_phase(3)
_Z, _X, _Y = IDENTITY, H, Z_TO_Y
_H: Frame = then(then(inverse(_Y), rz(math.pi / 4)), _Y)

# Name: the frame that takes Z to each operand's axis, the shape, its angle if fixed, CX count.
_DIAGONALS: dict[str, tuple[tuple[Frame, ...], _Shape, float | None, int]] = {
    "rzz": ((_Z, _Z), _ZZ, None, 2),
    "rxx": ((_X, _X), _ZZ, None, 2),
    "ryy": ((_Y, _Y), _ZZ, None, 2),
    "rzx": ((_Z, _X), _ZZ, None, 2),
    "crz": ((_Z, _Z), _CRZ, None, 2),
    "crx": ((_Z, _X), _CRZ, None, 2),
    "cry": ((_Z, _Y), _CRZ, None, 2),
    "cp": ((_Z, _Z), _CP, None, 2),
    "cu1": ((_Z, _Z), _CP, None, 2),
    "cs": ((_Z, _Z), _CP, math.pi / 2, 2),
    "csdg": ((_Z, _Z), _CP, -math.pi / 2, 2),
    "csx": ((_Z, _X), _CP, math.pi / 2, 2),
    "ccz": ((_Z, _Z, _Z), _CCP, math.pi, 6),
    "ccx": ((_Z, _Z, _X), _CCP, math.pi, 6),
}
_ENTANGLERS = {"cz": _Z, "cx": _X, "cy": _Y, "ch": _H}

CZ_ROTATIONS: Rotations = [(operands, {CONSTANT: math.pi * share}) for operands, share in _CP]


def form_of(op: Op) -> Form | None:
    """The form of a gate on several qubits, or None if no block can hold it."""
    source = op.source
    if source.is_standard_gate() and not op.by_matrix:
        if source.name in _DIAGONALS:
            return _diagonal(source.name, source.params)
        if (axis := _ENTANGLERS.get(source.name)) is not None:
            return Form((_Z, inverse(axis)), None, (_Z, axis), 1)
        if source.name == "ecr":
            return _ECR
    elif not (op.by_matrix or isinstance(op.operation, UnitaryGate)):
        return None
    if len(op.qubits) != 2 or (matrix := source.matrix) is None:
        return None
    return None if surely_needs_three_cx(matrix) else weyl_form(Weyl.of(matrix))


def _diagonal(name: str, params: list[object]) -> Form:
    axes, shape, fixed, cx_count = _DIAGONALS[name]
    angle = read_angle(params[0] if fixed is None else fixed)
    rotations = [(operands, scaled(angle, share)) for operands, share in shape]
    return Form(tuple([inverse(axis) for axis in axes]), rotations, axes, cx_count)


def weyl_form(weyl: Weyl) -> Form | None:
    if not weyl.is_rotation:
        return None
    before = tuple(then(frame, H) for frame in weyl.before)
    after = tuple(then(H, frame) for frame in weyl.after)
    if weyl.cx_count == 1:
        return _quarter_turn(before, -1, after, weyl.phase)
    rotations: Rotations = [((0, 1), {CONSTANT: -2 * weyl.a}), ((), {CONSTANT: -2 * weyl.phase})]
    return Form(before, rotations, after, weyl.cx_count)


def _quarter_turn(
    before: tuple[Frame, ...], sign: int, after: tuple[Frame, ...], phase: float
) -> Form:
    """Rzz(sign * pi/2) as an entangler: it is CZ and an Rz(sign * pi/2) on each operand."""
    turn = rz(sign * math.pi / 2)
    factor = rz(2 * phase + sign * math.pi / 2)[3]
    first = then(then((factor, 0, 0, factor), turn), after[0])
    return Form(before, None, (first, then(turn, after[1])), 1)


_ECR = _quarter_turn((_Z, _X), 1, (X, _X), 0.0)
