"""Decide what becomes of each block of one circuit or control-flow body.

A block has up to four fates. It stays; it is rebuilt whole; its parts between lone CX gates are
rebuilt; or it shares gates with the next layer, by a matching or an open star. A `Plan` lists a
`Rebuild` for each, `find_networks` solves all of them at once, and `choose` keeps the cheapest.
"""

from qiskit_gpn.circuit.assembly import Rewrite
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.mixers import find_mixers
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.in_place.matchings import find_matched
from qiskit_gpn.planning.in_place.open_stars import find_open_blocks
from qiskit_gpn.planning.in_place.rebuild import Rebuild
from qiskit_gpn.planning.report import BlockReport


class Plan:
    def __init__(
        self,
        listing: Listing,
        blocks: list[Block],
        rebuilds: dict[Block, Rebuild],
        objective: Objective,
    ) -> None:
        """`rebuilds` has those of the blocks and of their parts."""
        self._blocks, self._rebuilds, self._objective = blocks, rebuilds, objective
        self._whole = [rebuilds[block] for block in blocks if block in rebuilds]
        plain = [rebuild.block for rebuild in self._whole if rebuild.is_plain]
        # Sharing gates between layers saves some at a cost in depth.
        may_share = plain[1:] and objective.is_worth_depth(saved=1, size=1)
        self._mixers = find_mixers(listing, plain) if may_share else []
        self._matched = find_matched(self._mixers, self._whole) if self._mixers else []

    @property
    def rebuilds(self) -> list[Rebuild]:
        trimmed = [rebuild for group in self._matched for rebuild in group.trimmed.values()]
        return [*self._rebuilds.values(), *trimmed]

    def choose(self) -> tuple[list[Rewrite], list[BlockReport]]:
        for rebuild in self._rebuilds.values():
            rebuild.judge(self._objective)
        rewrites, sharing = self._across_mixers()
        rows = []
        for block in self._blocks:
            if block in sharing:
                rows.append(sharing[block])
                continue
            for rebuild in self._whole_or_parts(block):
                rewrites += rebuild.rewrites()
                rows.append(rebuild.report())
        return rewrites, rows

    def _across_mixers(self) -> tuple[list[Rewrite], dict[Block, BlockReport]]:
        """Matchings where they save more than open stars would, and open stars for the rest."""
        opened = find_open_blocks(self._mixers, self._whole)
        matched = [
            group
            for group in self._matched
            if group.pays(sum(opened[block].saved for block in group.whole if block in opened))
        ]
        rows = {block: row for group in matched for block, row in group.reports().items()}
        if matched:
            opened = find_open_blocks(self._mixers, (r for r in self._whole if r.block not in rows))
        saved = sum(one.saved for one in opened.values())
        if not self._objective.is_worth_depth(saved, sum(o.rebuild.cost for o in opened.values())):
            opened = {}
        rewrites = [rewrite for group in matched for rewrite in group.rewrites()]
        rewrites += [one.rewrite() for one in opened.values()]
        return rewrites, rows | {block: one.report() for block, one in opened.items()}

    def _whole_or_parts(self, block: Block) -> list[Rebuild]:
        parts = [self._rebuilds[part] for part in block.parts if part in self._rebuilds]
        whole = self._rebuilds.get(block)
        if whole is None or sum(p.before - p.cost for p in parts) > whole.before - whole.cost:
            return parts
        return [whole]
