"""Decide for each lone entangler whether it is a CZ, or a CX and onto which wire.

Every reading is exact. A poor one only ends a block early, so a heuristic is enough: spread the
axes of the diagonals along the wires.
"""

import math
from collections import deque

from qiskit_gpn.circuit.blocks.pieces import Piece, Side
from qiskit_gpn.circuit.frames import along_axis, azimuth, inverse, is_multiple


def assign_roles(pieces: list[Piece]) -> None:
    entanglers = [piece for piece in pieces if piece.is_entangler]
    if not entanglers:
        return
    written = [piece for piece in entanglers if piece.is_written_as_cx]
    for piece in written:
        piece.read_as_cx(1)
    doubtful = [piece for piece in written if not all(map(_is_linked, piece.sides))]
    for piece in doubtful:
        piece.read_as_cz()
    unknown = {side for piece in entanglers if piece.target is None for side in piece.sides}
    known = [side for p in pieces if not p.opaque for side in p.sides if side not in unknown]
    _spread(deque(known), unknown)
    for piece in doubtful:
        if piece.target is None and piece.sides[1] in unknown:
            piece.read_as_cx(1)


def _is_linked(side: Side) -> bool:
    return bool(side.find_link() or (side.following and side.following.find_link()))


def _spread(queue: deque[Side], unknown: set[Side]) -> None:
    while queue:
        side = queue.popleft()
        for neighbour in (side.previous, side.following):
            if neighbour is not None and neighbour in unknown:
                settled = [s for s in _settle(neighbour, side) if s in unknown]
                unknown.difference_update(settled)
                queue.extend(settled)


def _settle(side: Side, known: Side) -> list[Side]:
    """Give `side` the axis of its neighbour if it can take it; return the sides now settled."""
    if side.previous is known:
        turns = side.run.between(known.after, side.before)
    else:
        turns = [inverse(turn) for turn in reversed(known.run.between(side.after, known.before))]
    if not all(map(along_axis, turns[:-1])):
        return []
    if along_axis(turns[-1]):
        return [side]
    angle = azimuth(turns[-1])
    # Translation leaves Clifford frames, so any other azimuth comes from a mixer's rotation.
    # The frames of a matrix have an arbitrary azimuth of their own.
    if angle is None or not (side.piece.is_matrix or is_multiple(angle, math.pi / 2)):
        return []
    side.piece.read_as_cx(side.piece.sides.index(side), angle)
    return side.piece.sides
