"""Rebuild a program by its blocks, where their qubits are all coupled.

A block has up to four fates. It stays; it is rebuilt whole; its parts between lone CX gates are
rebuilt; or it shares gates with the next layer, by a matching or an open star. Each is listed as
a `Rebuild`, all of them are solved out of one budget, and then the cheapest is kept.
"""

from collections.abc import Sequence
from typing import Any

from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.mixers import find_mixers
from qiskit_gpn.circuit.blocks.shape import Shape, shape_of
from qiskit_gpn.circuit.blocks.states import starting_from_plus
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.builder import BodyBuilder
from qiskit_gpn.planning.report import BlockReport, Report
from qiskit_gpn.planning.sections.matchings import find_matched
from qiskit_gpn.planning.sections.open_stars import find_open_blocks
from qiskit_gpn.planning.sections.rebuild import Rebuild, Replacement, find_networks
from qiskit_gpn.planning.sections.sections import Sections

_NATIVE = "{} is native on this target, and no network beats one gate a term"


class Blocks(Sections):
    """Without `graphs`, plain two-body blocks are left for a router."""

    def __init__(self, *arguments: Any, graphs: bool = True) -> None:
        self._graphs = graphs
        super().__init__(*arguments)

    def cut(self) -> dict[Program, list[Any]]:
        choices = {body: self._choices(body, qubits) for body, qubits in self.programs()}
        rebuilds = [rebuild for choice in choices.values() for rebuild in choice.rebuilds]
        find_networks(rebuilds, self.options)
        if self.program.may_borrow_qubits():
            _keep_qubits_in_use(rebuilds)
        items = {}
        for body, choice in choices.items():
            replacements, rows = choice.choose()
            items[body] = self.in_order(body, replacements)
            self.rows += rows
        return items

    def add(self, section: Replacement, builder: BodyBuilder, *, returns: bool) -> None:
        for step in section.steps:
            if isinstance(step, Fragment):
                builder.add_gates(step)
            else:
                builder.add_part(step, {})

    def report(self) -> Report:
        rows, native = self.rows, self.hardware.native_rotation
        if not rows or not native or any(row.method or row.before > row.terms for row in rows):
            return super().report()
        advice = (
            f"qiskit-gpn saved nothing here: {_NATIVE.format(native)}. To see "
            "savings, compile for a device, or for basis gates such as cx, rz, sx and x."
        )
        return Report(tuple(rows), advice=advice)

    def _choices(self, program: Program, qubits: Sequence[int]) -> "_Choices":
        blocks = [block for block in program.blocks if _has_room(block)]
        parts = [part for block in blocks for part in block.parts if _has_room(part)]
        in_plus = starting_from_plus(program.listing, blocks) if program.from_zero else {}
        rebuilds = {
            b: Rebuild(b, in_plus.get(b, b.polynomial), self.hardware, b in in_plus)
            for b in (*blocks, *parts)
            if b.polynomial is not None
        }
        for rebuild in rebuilds.values():
            rebuild.reason = self._reason_to_keep(rebuild, qubits)
            rebuild.weights = self.weights_on([qubits[qubit] for qubit in rebuild.block.qubits])
        return _Choices(program, blocks, rebuilds, self.options.objective)

    def _reason_to_keep(self, rebuild: Rebuild, qubits: Sequence[int]) -> str | None:
        native = self.hardware.native_rotation
        if not self.options.objective.may_improve(rebuild.before, len(rebuild.polynomial.terms)):
            return _NATIVE.format(native) if native else "it has one gate a term already"
        if not self.hardware.couples_all([qubits[qubit] for qubit in rebuild.block.qubits]):
            return "its qubits are not all coupled; generate_pass_manager routes such blocks"
        if not self._graphs and shape_of(rebuild.block) is Shape.GRAPHS:
            return "it is left to the router"
        return None


def _has_room(block: Block) -> bool:
    """A lone CX or CZ is not worth a line in the report."""
    return sum(cx_count * count for (_, cx_count), count in block.gates.items()) > 1


def _keep_qubits_in_use(rebuilds: list[Rebuild]) -> None:
    for rebuild in rebuilds:
        n = len(rebuild.block.qubits)
        if not rebuild.reason and len(components(Graph.from_edges(n, rebuild.gates))) > 1:
            rebuild.reason = "gates would cancel, and Qiskit could then borrow their qubits"


class _Choices:
    """The ways to rebuild the blocks of one circuit or body. `rebuilds` has their parts' too."""

    def __init__(
        self,
        program: Program,
        blocks: list[Block],
        rebuilds: dict[Block, Rebuild],
        objective: Objective,
    ) -> None:
        self._blocks, self._rebuilds, self._objective = blocks, rebuilds, objective
        self._whole = [rebuilds[block] for block in blocks if block in rebuilds]
        plain = [rebuild.block for rebuild in self._whole if rebuild.is_plain]
        # Sharing gates between layers saves some at a cost in depth.
        may_share = plain[1:] and objective.settings.is_worth_depth(saved=1, size=1)
        self._mixers = find_mixers(program.listing, plain) if may_share else []
        self._matched = find_matched(self._mixers, self._whole) if self._mixers else []

    @property
    def rebuilds(self) -> list[Rebuild]:
        trimmed = [rebuild for group in self._matched for rebuild in group.trimmed.values()]
        return [*self._rebuilds.values(), *trimmed]

    def choose(self) -> tuple[list[Replacement], list[BlockReport]]:
        for rebuild in self._rebuilds.values():
            rebuild.judge(self._objective)
        replacements, sharing = self._across_mixers()
        rows = []
        for block in self._blocks:
            if block in sharing:
                rows.append(sharing[block])
                continue
            for rebuild in self._whole_or_parts(block):
                replacements += rebuild.replacements()
                rows.append(rebuild.report())
        return replacements, rows

    def _across_mixers(self) -> tuple[list[Replacement], dict[Block, BlockReport]]:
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
        if not self._objective.settings.is_worth_depth(
            saved, sum(o.rebuild.cost for o in opened.values())
        ):
            opened = {}
        replacements = [replacement for group in matched for replacement in group.replacements()]
        replacements += [one.replacement() for one in opened.values()]
        return replacements, rows | {block: one.report() for block, one in opened.items()}

    def _whole_or_parts(self, block: Block) -> list[Rebuild]:
        parts = [self._rebuilds[part] for part in block.parts if part in self._rebuilds]
        whole = self._rebuilds.get(block)
        if whole is None or sum(p.before - p.cost for p in parts) > whole.before - whole.cost:
            return parts
        return [whole]
