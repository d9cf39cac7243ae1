"""The phase polynomial of linked pieces."""

import math
from dataclasses import dataclass

from qiskit_gpn.circuit.angles import CONSTANT, NEGLIGIBLE, Angle, add_into, numeric_value
from qiskit_gpn.circuit.blocks.gates import CZ_ROTATIONS
from qiskit_gpn.circuit.blocks.pieces import Piece, Side
from qiskit_gpn.circuit.blocks.runs import NOTHING
from qiskit_gpn.circuit.frames import Frame, X, is_multiple, then
from qiskit_gpn.core.gf2 import LinearMap, Term
from qiskit_gpn.core.problem import End

MAX_TERM = 256
"""No network pays on terms longer than this, and tracking them takes quadratic time."""


@dataclass(slots=True)
class PhasePolynomial:
    """`before` on each wire, a rotation for each term, a linear map, then `after`.

    Attributes:
        angles: The Rz angle of each term. The empty term gives a global phase of -angle/2.
        end: RESTORED, or the term that each wire ends with.
    """

    before: list[Frame]
    angles: dict[Term, Angle]
    end: End | LinearMap
    after: list[Frame]

    @property
    def keeps_wires(self) -> bool:
        return self.end is End.RESTORED

    @property
    def terms(self) -> list[Term]:
        """The terms that need CX gates."""
        return [term for term in self.angles if len(term) > 1]


class _Replay:
    """Each wire's term and X flip, and the angles so far, as the pieces go by."""

    def __init__(self, wires: list[int]) -> None:
        self.number = {wire: i for i, wire in enumerate(wires)}
        self.terms = [frozenset([i]) for i in range(len(wires))]
        self.flips = [False] * len(wires)
        self.first: dict[int, Side] = {}
        self.last: dict[int, Side] = {}
        self.angles: dict[Term, Angle] = {frozenset(): {}}

    def enter(self, side: Side) -> int:
        i = self.number[side.wire]
        if i not in self.first:
            self.first[i] = side
        elif side.link is not NOTHING:
            assert side.link is not None, "a block's pieces are linked"
            self.rotate([i], side.link.angle)
            self.flips[i] ^= side.link.flip
            add_into(self.angles[frozenset()], side.link.phase, -2)
        self.last[i] = side
        return i

    def rotate(self, wires: list[int], angle: Angle) -> None:
        term: Term = frozenset()
        flip = False
        for i in wires:
            term ^= self.terms[i]
            flip ^= self.flips[i]
        add_into(self.angles.setdefault(term, {}), angle, -1 if flip else 1)

    def apply(self, piece: Piece) -> bool:
        """False if a term has grown too long."""
        wires = [self.enter(side) for side in piece.sides]
        if piece.target is None:
            for operands, angle in CZ_ROTATIONS if piece.rotations is None else piece.rotations:
                self.rotate([wires[k] for k in operands], angle)
            return True
        control, target = wires[1 - piece.target], wires[piece.target]
        self.terms[target] ^= self.terms[control]
        self.flips[target] ^= self.flips[control]
        return len(self.terms[target]) <= MAX_TERM


def extract(pieces: list[Piece], wires: list[int]) -> PhasePolynomial | None:
    """The polynomial, with `wires[i]` as variable i; None if a term grows too long."""
    replay = _Replay(wires)
    if not all(map(replay.apply, pieces)):
        return None
    numbers = range(len(wires))
    restored = all(term == {i} for i, term in enumerate(replay.terms))
    return PhasePolynomial(
        [replay.first[i].before for i in numbers],
        _without_half_turns(replay.angles),
        End.RESTORED if restored else tuple(replay.terms),
        [
            then(X, replay.last[i].after) if replay.flips[i] else replay.last[i].after
            for i in numbers
        ],
    )


def _without_half_turns(angles: dict[Term, Angle]) -> dict[Term, Angle]:
    """A rotation by k*pi is (-i Z...Z)^k, which one-qubit gates can do."""
    for term in [term for term in angles if len(term) > 1]:
        value = numeric_value(angles[term])
        if value is None or not is_multiple(value, math.pi, 10 * NEGLIGIBLE):
            continue
        del angles[term]
        for variable in term:
            add_into(angles.setdefault(frozenset([variable]), {}), {CONSTANT: value})
        add_into(angles[frozenset()], {CONSTANT: value}, 1 - len(term))
    return angles
