"""Read the pieces between two that end every block as ordered rotations and a final map."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from qiskit_gpn.circuit import frames
from qiskit_gpn.circuit.angles import CONSTANT, Angle, add_into
from qiskit_gpn.circuit.blocks.finder import ops_of
from qiskit_gpn.circuit.blocks.gates import CZ_ROTATIONS
from qiskit_gpn.circuit.blocks.pieces import Piece, Side
from qiskit_gpn.circuit.blocks.states import states_met
from qiskit_gpn.circuit.frames import Frame, azimuth, rz, then
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.rotations.euler import as_turns, in_type
from qiskit_gpn.circuit.rotations.merging import AngledRotation, simplified
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE, PauliRotation, RotationList

MOST_QUBITS, MOST_PIECES = 1000, 200_000
"""A larger stretch is left to the other methods."""

_LEAST_QUBITS = 3  # Gates on one pair are better fused.
_Z: Frame = (1, 0, 0, -1)


@dataclass(eq=False, repr=False)
class Stretch:
    """`before` on each qubit, the rotations with their angles, their map, and then `after`.

    Attributes:
        qubits: The qubit of each variable, in ascending order.
        gates: How often each (name, CX count) of a gate on several qubits occurs.
        from_plus: Whether `before` leaves every qubit in |+>.
    """

    ops: list[Op]
    qubits: list[int]
    gates: Counter[tuple[str, int]]
    before: list[Frame] = field(default_factory=list)
    ordered: RotationList = field(default_factory=RotationList)
    angles: list[Angle] = field(default_factory=list)
    after: list[Frame] = field(default_factory=list)
    phase: Angle = field(default_factory=dict)
    from_plus: bool = False


def stretches_of(listing: Listing, pieces: list[Piece], *, from_zero: bool) -> list[Stretch]:
    groups = {}
    for group in _groups(pieces):
        ops, qubits = ops_of(group)
        if _LEAST_QUBITS <= len(qubits) <= MOST_QUBITS and len(group) <= MOST_PIECES:
            groups[Stretch(ops, qubits, Counter(g for p in group for g in p.gates))] = group
    states = states_met(listing, list(groups)) if from_zero else {}
    for stretch, group in groups.items():
        _StretchReader(stretch, states.get(stretch, {})).read(group)
    return list(groups)


def _groups(pieces: list[Piece]) -> list[list[Piece]]:
    """Stretches take the odd turns, as early as they can, and what ends them the even ones."""
    turn: dict[Piece, int] = {}
    groups = defaultdict(list)
    for piece in pieces:
        earliest = max((turn[s.previous.piece] for s in piece.sides if s.previous), default=0)
        turn[piece] = earliest + (earliest % 2 == piece.opaque)
        groups[turn[piece]].append(piece)
    return [groups[number] for number in sorted(groups) if number % 2]


class _StretchReader:
    """Pushes every CX to the end, keeping each wire's masks."""

    def __init__(self, stretch: Stretch, states: dict[int, Frame]) -> None:
        self._stretch, self._states, n = stretch, states, len(stretch.qubits)
        self._number = {qubit: i for i, qubit in enumerate(stretch.qubits)}
        self._masks = [1 << v for v in range(n)], [1 << v for v in range(n)]
        self._items: list[AngledRotation] = []
        self._axes: dict[Piece, int] = {}
        self._last: dict[int, Side] = {}
        self._on_equator = 0
        stretch.before = [frames.IDENTITY] * n

    def read(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            self._axes[piece] = self._axis_of(piece)
            self._apply(piece, [self._enter(side) for side in piece.sides])
        stretch, (z, x) = self._stretch, self._masks
        items, pauli = simplified(self._items, len(z))
        stretch.ordered = RotationList(tuple(item.rotation for item in items), tuple(z))
        stretch.angles = [item.angle for item in items]
        stretch.from_plus = self._on_equator == len(z)
        add_into(stretch.phase, {CONSTANT: pauli.phase})
        for v in range(len(z)):
            frame = _Z if pauli.anticommutes(PauliRotation(X_TYPE, x[v])) else frames.IDENTITY
            if pauli.anticommutes(PauliRotation(Z_TYPE, z[v])):
                frame = then(frame, frames.X)
            stretch.after.append(then(frame, self._leaving(self._last[v])))

    def _axis_of(self, piece: Piece) -> int:
        """Of two crossed rotations on one pair, such as XX and YY, one is read as X type."""
        if (earlier := piece.crossed()) in self._axes:
            return 1 - self._axes[earlier]
        following = piece.sides[0].following
        if following is None or following.piece.crossed() is not piece:
            return Z_TYPE
        votes = [
            self._axes[side.previous.piece] ^ side.is_perpendicular()
            for side in piece.sides
            if side.previous is not None and side.previous.piece in self._axes
        ]
        return X_TYPE if 2 * sum(votes) > len(votes) else Z_TYPE

    def _leaving(self, side: Side) -> Frame:
        return then(in_type(self._axes[side.piece]), side.after)

    def _enter(self, side: Side) -> int:
        v, entering = self._number[side.wire], then(side.before, in_type(self._axes[side.piece]))
        if v not in self._last:
            self._begin(v, entering, self._states.get(side.wire))
        else:
            between = side.run.between(self._leaving(self._last[v]), entering)
            turns, phase = as_turns(between, side.run.angles)
            for axis, angle in turns:
                self._rotate(axis, [v], angle, rounded=True)
            add_into(self._stretch.phase, side.run.phase)
            add_into(self._stretch.phase, {CONSTANT: phase})
        self._last[v] = side
        return v

    def _begin(self, v: int, entering: Frame, state: Frame | None) -> None:
        """A state on the equator is |+> after an Rz."""
        if state is not None and (angle := azimuth(then(state, entering))) is not None:
            entering = then(entering, rz(-angle))
            self._rotate(Z_TYPE, [v], {CONSTANT: angle}, rounded=True)
            self._on_equator += 1
        self._stretch.before[v] = entering

    def _apply(self, piece: Piece, variables: list[int]) -> None:
        if piece.target is not None:
            control, target = variables[1 - piece.target], variables[piece.target]
            self._masks[Z_TYPE][target] ^= self._masks[Z_TYPE][control]
            self._masks[X_TYPE][control] ^= self._masks[X_TYPE][target]
            return
        for operands, angle in CZ_ROTATIONS if piece.rotations is None else piece.rotations:
            self._rotate(self._axes[piece], [variables[i] for i in operands], angle, rounded=False)

    def _rotate(self, axis: int, variables: list[int], angle: Angle, *, rounded: bool) -> None:
        mask = 0
        for v in variables:
            mask ^= self._masks[axis][v]
        if mask:
            self._items.append(AngledRotation(PauliRotation(axis, mask), angle, rounded))
        else:
            add_into(self._stretch.phase, angle, -0.5)
