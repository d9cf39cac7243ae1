"""A circuit, read once: its blocks, its stretches, its other operations and its shape."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.blocks.cost_layers import CostLayers, Placed, read_cost
from qiskit_gpn.circuit.blocks.finder import Block, block_of, linked_groups, read_pieces
from qiskit_gpn.circuit.blocks.pieces import Piece
from qiskit_gpn.circuit.blocks.shape import Shape, is_interleaved, is_wide_clifford, shape_of
from qiskit_gpn.circuit.listing import JUMPS, Listing, Op
from qiskit_gpn.circuit.rotations.stretches import Stretch, stretches_of
from qiskit_gpn.circuit.wrappers import is_plain


@dataclass(eq=False, repr=False)
class Program:
    """Blocks and stretches are two readings of the same gates, and a plan follows one of them.

    Attributes:
        listing: Every operation, in a valid time order.
        bodies: The programs inside each control-flow operation.
        shape: The most general shape among its own blocks and those of its bodies.
        from_zero: Whether only its output from |0...0> must be kept.
    """

    listing: Listing
    blocks: list[Block]
    bodies: dict[Op, list["Program"]]
    shape: Shape
    from_zero: bool = False
    stretches: list[Stretch] = field(default_factory=list)

    def with_bodies(
        self, qubits: Sequence[int] = (), *, jumps: bool = True
    ) -> Iterator[tuple["Program", Sequence[int]]]:
        """This program and every body in it, each with its qubits' numbers in this one.

        Without `jumps`, loops that hold a `break` or a `continue` are passed over.
        """
        qubits = qubits or range(self.listing.dag.num_qubits())
        yield self, qubits
        for op, bodies in self.bodies.items():
            for body in bodies if jumps or not any(b.has_jump() for b in bodies) else ():
                yield from body.with_bodies([qubits[q] for q in op.qubits], jumps=jumps)

    def all_ops(self) -> Iterator[Op]:
        return (op for program, _ in self.with_bodies() for op in program.listing.ops)

    @cached_property
    def cost(self) -> CostLayers:
        """The QAOA cost that its layers repeat, if they do."""
        if self.shape in (Shape.OPAQUE, Shape.CLIFFORD):
            return CostLayers()
        blocks = [(block, qubits) for body, qubits in self.with_bodies() for block in body.blocks]
        ops = self._ops_in_order(range(self.listing.dag.num_qubits()))
        return read_cost(blocks, ops, other_axes=self.shape is Shape.ORDERED)

    def _ops_in_order(self, qubits: Sequence[int]) -> Iterator[Placed]:
        for op in self.listing.ops:
            if op not in self.bodies:
                yield op, qubits
            for body in self.bodies.get(op, ()):
                yield from body._ops_in_order([qubits[q] for q in op.qubits])

    @property
    def has_stretches(self) -> bool:
        return any(body.stretches for body, _ in self.with_bodies())

    def has_jump(self) -> bool:
        return any(op.source.name in JUMPS for op in self.all_ops())

    def may_borrow_qubits(self) -> bool:
        """For a gate that is still closed, Qiskit may later take any unused qubit to be |0>."""
        wide = (op for op in self.all_ops() if len(op.qubits) > 2 and not op.bodies)
        return not all(is_plain(op.source) for op in wide)


def read_program(
    dag: DAGCircuit,
    native: Container[str] = (),
    *,
    from_zero: bool = False,
    stretches_for: Container[Shape] = tuple(Shape),
) -> Program:
    """Read a circuit, which is left as it is.

    Args:
        dag: The circuit. Its wrappers are opened, except for the gates that are named in `native`.
        from_zero: Whether only its output from |0...0> must be kept.
        stretches_for: The shapes for which stretches are read too, as that doubles the time.
    """
    pieces: dict[Program, list[Piece]] = {}
    top = _with_blocks(Listing(dag, native), pieces)
    top.from_zero = from_zero
    if is_wide_clifford(top.listing):
        top.shape = Shape.CLIFFORD
    for program, own in pieces.items():
        if top.shape in stretches_for:
            program.stretches = stretches_of(program.listing, own, from_zero=program.from_zero)
        for piece in own:
            piece.unwire()
    return top


def _with_blocks(listing: Listing, pieces: dict[Program, list[Piece]]) -> Program:
    """The pieces of this listing and of its bodies are left in `pieces`."""
    bodies = {op: [_with_blocks(b, pieces) for b in op.bodies] for op in listing.ops if op.bodies}
    own = read_pieces(listing)
    groups = linked_groups(own)
    # This comes first, as finding the parts of a block breaks the links that it looks at.
    shapes = [Shape.ORDERED] if any(map(is_interleaved, groups)) else [Shape.OPAQUE]
    blocks = list(map(block_of, groups))
    shapes += [*map(shape_of, blocks), *(body.shape for arms in bodies.values() for body in arms)]
    program = Program(listing, blocks, bodies, max(shapes))
    pieces[program] = own
    return program
