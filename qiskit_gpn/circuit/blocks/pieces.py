"""The circuit as pieces, one for each operation that is not a one-qubit gate, wired together."""

from dataclasses import dataclass, field

from qiskit_gpn.circuit.blocks.gates import Form, Rotations, form_of
from qiskit_gpn.circuit.blocks.runs import Link, Run, is_local
from qiskit_gpn.circuit.frames import IDENTITY, Frame, H, azimuth, inverse, rz, then
from qiskit_gpn.circuit.listing import Listing, Op


@dataclass(slots=True, eq=False, repr=False)
class Side:
    """Where a piece meets one wire. `run` holds the one-qubit gates since `previous`."""

    piece: "Piece"
    wire: int
    before: Frame
    after: Frame
    run: Run
    previous: "Side | None"
    following: "Side | None" = None
    link: Link | None = None

    def find_link(self) -> Link | None:
        """What joins this side to the previous one in a block, in their present frames."""
        if self.previous is None or self.piece.opaque or self.previous.piece.opaque:
            return None
        return self.run.link(self.previous.after, self.before)

    def is_perpendicular(self) -> bool:
        """Whether its axis is at right angles to the previous side's, whatever the symbols."""
        if self.previous is None or self.run.angles:
            return False
        return azimuth(self.run.between(self.previous.after, self.before)[0]) is not None


@dataclass(slots=True, eq=False, repr=False)
class Piece:
    """A diagonal, an entangler or, if `opaque`, something that ends every block on its wires.

    An entangler reads as CX onto side `target`, or as CZ if there is none. `gates` has the name
    and the CX count of each operation on several qubits.
    """

    ops: list[Op]
    rotations: Rotations | None
    gates: list[tuple[str, int]]
    opaque: bool = False
    sides: list[Side] = field(default_factory=list)
    target: int | None = None
    _turn: Frame = IDENTITY

    @property
    def is_entangler(self) -> bool:
        return self.rotations is None and not self.opaque

    @property
    def is_written_as_cx(self) -> bool:
        return self.is_entangler and self.gates[0][0] == "cx"

    @property
    def is_matrix(self) -> bool:
        return self.gates[0][0] == "unitary" or self.ops[0].by_matrix

    def crossed(self) -> "Piece | None":
        """The rotation just before it on the same pair, if both axes turn, as in XX and YY."""
        earlier = {side.previous.piece if side.previous else None for side in self.sides}
        if len(self.sides) != 2 or len(earlier) != 1 or (piece := earlier.pop()) is None:
            return None
        are_rotations = self.rotations and piece.rotations and len(piece.sides) == 2
        return piece if are_rotations and all(s.is_perpendicular() for s in self.sides) else None

    def read_as_cx(self, target: int, azimuth: float = 0.0) -> None:
        """Take the target wire's axis to lie at `azimuth` on the equator of its CZ frame."""
        self.read_as_cz()
        self.target, self._turn = target, then(H, rz(azimuth))
        side = self.sides[target]
        side.before = then(side.before, inverse(self._turn))
        side.after = then(self._turn, side.after)

    def read_as_cz(self) -> None:
        if self.target is not None:
            side = self.sides[self.target]
            side.before = then(side.before, self._turn)
            side.after = then(inverse(self._turn), side.after)
            self.target = None

    def unwire(self) -> None:
        """Break the reference cycles, so that the memory is free without a garbage collection."""
        for side in self.sides:
            side.previous = side.following = None
        self.sides = []


def cut_into_pieces(listing: Listing) -> list[Piece]:
    """The pieces in time order, with every entangler read as CZ."""
    last: dict[int, Side] = {}
    waiting: dict[int, list[Op]] = {}
    pieces = []
    for op in listing.ops:
        if is_local(op):
            waiting.setdefault(op.qubits[0], []).append(op)
            continue
        wires = listing.wires(op)
        form = form_of(op) if len(op.qubits) > 1 else None
        piece = _piece(op, form)
        for i, wire in enumerate(wires):
            before, after = (form.before[i], form.after[i]) if form else (IDENTITY, IDENTITY)
            side = Side(piece, wire, before, after, Run.of(waiting.pop(wire, [])), last.get(wire))
            if side.previous is not None:
                side.previous.following = side
            piece.sides.append(side)
            last[wire] = side
        pieces.append(piece)
    return pieces


def _piece(op: Op, form: Form | None) -> Piece:
    if form is None:
        return Piece([op], None, [], opaque=True)
    return Piece([op], form.rotations, [(op.source.name, form.cx_count)])
