"""Mixers between blocks. With bound angles, Rzz, a mixer and Rzz on one pair take two CX."""

from dataclasses import dataclass

from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.runs import Run, is_local
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import Frame, H, on_pair, then
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs import weyl
from qiskit_gpn.circuit.pairs.numeric import in_cx


@dataclass(eq=False)
class Mixer:
    """For each qubit that goes straight from one block to the next, the gates between."""

    first: Block
    second: Block
    ops: dict[int, list[Op]]

    def is_bound(self, qubit: int) -> bool:
        """Whether the qubit goes straight across, through gates that have no symbols."""
        return qubit in self.ops and not any(op.source.is_parameterized() for op in self.ops[qubit])


def find_mixers(listing: Listing, blocks: list[Block]) -> list[Mixer]:
    owner = {op: block for block in blocks for op in block.ops}
    since: dict[int, tuple[Block, list[Op]]] = {}
    mixers: dict[tuple[Block, Block], Mixer] = {}
    for op in listing.ops:
        block = owner.get(op)
        for qubit in op.qubits:
            earlier, between = since.pop(qubit, (None, []))
            if block is not None:
                since[qubit] = block, []
                if earlier is not None and earlier is not block:
                    mixer = mixers.setdefault((earlier, block), Mixer(earlier, block, {}))
                    mixer.ops[qubit] = between
            elif earlier is not None and is_local(op):
                between.append(op)
                since[qubit] = earlier, between
    return list(mixers.values())


def commutes_with_x(leaving: Frame, ops: list[Op], entering: Frame) -> bool:
    """Whether a qubit's gates between two frames are an X rotation, whatever their symbols."""
    link = Run.of(ops).link(then(H, leaving), then(entering, H))
    return link is not None and not link.flip


def emit_across(
    mixer: Mixer,
    pair: tuple[int, int],
    angles: tuple[float, float],
    frames: tuple[list[Frame], list[Frame]],
) -> Fragment:
    """Two CX for the pair's term of each block, and the mixer's gates on the pair.

    `frames` has the pair's frames after the first block and before the second.
    """
    leaving, entering = on_pair(*frames[0]), on_pair(*frames[1])
    mixing = on_pair(*(Run.of(mixer.ops[qubit]).turns[0] for qubit in pair))
    early = leaving @ weyl.rzz(angles[0]) @ leaving.conj().T
    late = entering.conj().T @ weyl.rzz(angles[1]) @ entering
    return in_cx(weyl.Weyl.of(late @ mixing @ early), pair)
