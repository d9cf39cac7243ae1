"""Fuse entanglers in a row on one pair into the ZZ rotation that they spell, in whatever frame."""

import cmath
import math

import numpy as np

from qiskit_gpn.circuit.angles import CONSTANT, Angle, numeric_value
from qiskit_gpn.circuit.blocks.gates import Form, weyl_form
from qiskit_gpn.circuit.blocks.pieces import Piece, Side
from qiskit_gpn.circuit.blocks.polynomial import extract
from qiskit_gpn.circuit.frames import TOLERANCE, Frame, azimuth, inverse, is_multiple, on_pair
from qiskit_gpn.circuit.pairs.weyl import Weyl

_CZ = np.diag([1, 1, 1, -1])


def fuse_gadgets(pieces: list[Piece]) -> list[Piece]:
    """The pieces again, with one diagonal in place of each gadget."""
    starts = [piece for piece in pieces if piece.is_entangler and not _continues_row(piece)]
    for row in [_row_from(piece) for piece in starts]:
        _fuse_row(row)
    return [piece for piece in pieces if piece.sides]


def _continues_row(piece: Piece) -> bool:
    first, second = (side.previous for side in piece.sides)
    return _same_entangler(first, second)


def _same_entangler(first: Side | None, second: Side | None) -> bool:
    if first is None or second is None:
        return False
    return first.piece is second.piece and first.piece.is_entangler


def _row_from(piece: Piece) -> list[Piece]:
    row = [piece]
    while _same_entangler(side := row[-1].sides[0].following, row[-1].sides[1].following):
        assert side is not None
        row.append(side.piece)
    return row


def _fuse_row(row: list[Piece]) -> None:
    # From the left, so that the end of one layer never pairs with the start of the next.
    start = 0
    while (left := len(row) - start) > 1:
        if (left % 2 or left % 3 == 0) and (form := _triple(row[start : start + 3])):
            _replace(row[start : start + 3], form)
            start += 3
        elif form := _pair(row[start], row[start + 1]):
            _replace(row[start : start + 2], form)
            start += 2
        else:
            cancels = all(side.find_link() for side in row[start + 1].sides)
            start += 2 if cancels else 1


def _pair(first: Piece, second: Piece) -> Form | None:
    """Two entanglers are a rotation if one wire keeps its axis: that wire is the control."""
    if _read_as_written(first, second) or _read_by_axes(second):
        polynomial = extract([first, second], [side.wire for side in first.sides])
        assert polynomial is not None
        rotations = [(tuple(term), angle) for term, angle in polynomial.angles.items()]
        return Form(tuple(polynomial.before), rotations, tuple(polynomial.after), 2)
    return None


def _read_as_written(first: Piece, second: Piece) -> bool:
    same_way = first.sides[1].wire == second.sides[1].wire
    if not (same_way and first.is_written_as_cx and second.is_written_as_cx):
        return False
    return _try_reading(second.sides[1], 0.0, 0.0)


def _read_by_axes(second: Piece) -> bool:
    turned = [side for side in second.sides if side.find_link() is None]
    if len(turned) != 1:
        return False
    side = turned[0]
    assert side.previous is not None
    turns = side.run.between(side.previous.after, side.before)
    if _is_mixer(side, turns):
        return False
    if len(turns) == 1:
        return _try_reading(side, *_common_perpendicular(turns[0]))
    early, late = azimuth(inverse(turns[0])), azimuth(turns[-1])
    return early is not None and late is not None and _try_reading(side, early, late)


def _is_mixer(side: Side, turns: list[Frame]) -> bool:
    """One rotation on both wires lies between two layers, whose CX must stay with them."""
    link = next(other.find_link() for other in side.piece.sides if other is not side)
    assert link is not None
    if side.run.angles:
        return _magnitudes(link.angle) == _magnitudes(side.run.angles[0])
    angle = numeric_value(link.angle)
    if angle is None or is_multiple(angle, math.pi / 2):
        return False
    return abs(abs(math.cos(angle)) - abs(2 * abs(turns[0][0]) ** 2 - 1)) < TOLERANCE


def _magnitudes(angle: Angle) -> Angle:
    return {symbol: abs(value) for symbol, value in angle.items() if symbol is not CONSTANT}


def _common_perpendicular(turn: Frame) -> tuple[float, float]:
    """The azimuths, before and after, of the axis that is on the equator at both times."""
    a, b, c, d = turn
    early = cmath.phase(a * b.conjugate() - c * d.conjugate()) + math.pi / 2
    spin = cmath.exp(1j * early)
    return early, cmath.phase((c + d * spin) / (a + b * spin))


def _try_reading(side: Side, early: float, late: float) -> bool:
    """Read both entanglers as CX onto this wire, and keep that reading if they then link."""
    assert side.previous is not None
    for target, angle in ((side.previous, early), (side, late)):
        target.piece.read_as_cx(target.piece.sides.index(target), angle)
    for either in side.piece.sides:
        either.link = either.find_link()
    if all(either.link for either in side.piece.sides):
        return True
    side.previous.piece.read_as_cz()
    side.piece.read_as_cz()
    return False


def _triple(row: list[Piece]) -> Form | None:
    """Some compilers spend three entanglers on one rotation."""
    if len(row) < 3 or any(side.run.angles for piece in row[1:] for side in piece.sides):
        return None
    matrix = np.eye(4)
    for piece in row:
        first, second = _in_order(piece, row[0])
        if piece is not row[0]:
            matrix = on_pair(first.run.turns[0], second.run.turns[0]) @ matrix
        matrix = on_pair(first.before, second.before) @ matrix
        matrix = on_pair(first.after, second.after) @ _CZ @ matrix
    weyl = Weyl.of(matrix)
    return weyl_form(weyl) if weyl.a < math.pi / 4 - TOLERANCE else None


def _in_order(piece: Piece, model: Piece) -> list[Side]:
    return piece.sides if piece.sides[0].wire == model.sides[0].wire else piece.sides[::-1]


def _replace(row: list[Piece], form: Form) -> None:
    """The first piece becomes the diagonal; the others are left without sides."""
    head = row[0]
    for side, last, before, after in zip(
        head.sides, _in_order(row[-1], head), form.before, form.after, strict=True
    ):
        side.before, side.after, side.following = before, after, last.following
        if side.following is not None:
            side.following.previous = side
    head.rotations, head.target = form.rotations, None
    for piece in row[1:]:
        head.ops += [op for side in piece.sides for op in side.run.ops] + piece.ops
        head.gates += piece.gates
        piece.unwire()
