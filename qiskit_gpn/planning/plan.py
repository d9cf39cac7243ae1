"""Decide what becomes of each block of one circuit or control-flow body."""

from collections.abc import Sequence

from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.finder import Block, find_blocks
from qiskit_gpn.circuit.blocks.mixers import find_mixers
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.states import from_plus
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.planning.drafts import Draft
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.matchings import find_chains
from qiskit_gpn.planning.open_stars import find_legs
from qiskit_gpn.planning.report import BlockReport

NATIVE = "{} is native on this target, and no network beats one gate a term"
SPARSE = "its qubits are not all coupled; generate_pass_manager routes such blocks"


class Plan:
    """The drafts worth a network and, once they have one, the best choice among them.

    `places` are the listing's qubits on the hardware.
    """

    def __init__(
        self,
        listing: Listing,
        places: Sequence[int],
        hardware: Hardware,
        *,
        objective: str,
        from_zero: bool,
    ) -> None:
        self._places, self._hardware, self._objective = places, hardware, objective
        self._blocks = [block for block in find_blocks(listing) if _has_room(block)]
        self._free = from_plus(listing, self._blocks) if from_zero else {}
        parts = [part for block in self._blocks for part in block.parts if _has_room(part)]
        self._drafts = {
            block: self._draft(block, block.polynomial)
            for block in (*self._blocks, *parts)
            if block.polynomial is not None
        }
        self._whole = [self._drafts[block] for block in self._blocks if block in self._drafts]
        plain = [draft.block for draft in self._whole if draft.is_plain]
        self._mixers = find_mixers(listing, plain) if objective == "size" and plain[1:] else []
        self._chains = find_chains(self._mixers, self._whole) if self._mixers else []

    def _draft(self, block: Block, polynomial: PhasePolynomial) -> Draft:
        draft = Draft(block, self._free.get(block, polynomial), self._hardware, block in self._free)
        native = self._hardware.native_rotation
        if draft.before + (self._objective == "depth") <= len(polynomial.terms):
            draft.reason = NATIVE.format(native) if native else "it has one gate a term already"
        elif not self._hardware.couples_all([self._places[qubit] for qubit in block.qubits]):
            draft.reason = SPARSE
        return draft

    @property
    def drafts(self) -> list[Draft]:
        trimmed = [draft for chain in self._chains for draft in chain.trimmed.values()]
        return [*self._drafts.values(), *trimmed]

    def choose(self) -> tuple[list[Rewrite], list[BlockReport]]:
        for draft in self._drafts.values():
            draft.judge(self._objective)
        rewrites, joined = self._across_mixers()
        rows = []
        for block in self._blocks:
            if block in joined:
                rows.append(joined[block])
                continue
            for draft in self._whole_or_parts(block):
                rewrites += draft.rewrites()
                rows.append(draft.report())
        return rewrites, rows

    def _across_mixers(self) -> tuple[list[Rewrite], dict[Block, BlockReport]]:
        """The blocks that share gates with their neighbours, by matchings or else by handovers."""
        legs = find_legs(self._mixers, self._whole)
        chains = [
            chain
            for chain in self._chains
            if chain.pays(sum(legs[block].saved for block in chain.whole if block in legs))
        ]
        rows = {block: row for chain in chains for block, row in chain.reports().items()}
        if chains:
            legs = find_legs(self._mixers, (d for d in self._whole if d.block not in rows))
        rewrites = [rewrite for chain in chains for rewrite in chain.rewrites()]
        rewrites += [leg.rewrite() for leg in legs.values()]
        return rewrites, rows | {block: leg.report() for block, leg in legs.items()}

    def _whole_or_parts(self, block: Block) -> list[Draft]:
        parts = [self._drafts[part] for part in block.parts if part in self._drafts]
        whole = self._drafts.get(block)
        if whole is None or sum(p.before - p.cost for p in parts) > whole.before - whole.cost:
            return parts
        return [whole]


def _has_room(block: Block) -> bool:
    """A lone CX or CZ is not worth a line in the report."""
    return sum(cx_count * count for (_, cx_count), count in block.gates.items()) > 1
