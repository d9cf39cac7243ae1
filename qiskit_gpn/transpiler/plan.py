"""Decide what becomes of each block of one circuit or control-flow body."""

from collections.abc import Sequence

from qiskit_gpn.blocks.assembly import Rewrite
from qiskit_gpn.blocks.finder import Block, find_blocks
from qiskit_gpn.blocks.listing import Listing
from qiskit_gpn.blocks.polynomial import PhasePolynomial
from qiskit_gpn.blocks.states import from_plus
from qiskit_gpn.transpiler.across import find_chains
from qiskit_gpn.transpiler.drafts import Draft
from qiskit_gpn.transpiler.hardware import Hardware
from qiskit_gpn.transpiler.report import BlockReport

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
        whole = [self._drafts[block] for block in self._blocks if block in self._drafts]
        self._chains = find_chains(listing, whole) if objective == "size" else []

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
        chains = [chain for chain in self._chains if chain.pays()]
        chained = {block: row for chain in chains for block, row in chain.reports().items()}
        rewrites = [rewrite for chain in chains for rewrite in chain.rewrites()]
        rows = []
        for block in self._blocks:
            if block in chained:
                rows.append(chained[block])
                continue
            for draft in self._whole_or_parts(block):
                rewrites += draft.rewrites()
                rows.append(draft.report())
        return rewrites, rows

    def _whole_or_parts(self, block: Block) -> list[Draft]:
        parts = [self._drafts[part] for part in block.parts if part in self._drafts]
        whole = self._drafts.get(block)
        if whole is None or sum(p.before - p.cost for p in parts) > whole.before - whole.cost:
            return parts
        return [whole]


def _has_room(block: Block) -> bool:
    """A lone CX or CZ is not worth a line in the report."""
    return sum(cx_count * count for (_, cx_count), count in block.gates.items()) > 1
