"""Leave a network's closing star open through an X mixer, so that the next network begins free.

A wire that holds {leaf, hub} can take the leaf's X rotation as it is. If the next network opens
with a CX between two such wires, the hub cancels on the target, which then needs no closing.
A clique's layers after the first cost m + 1 gates that way, where one alone costs m + n − 1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import nlargest

from qiskit_gpn.circuit.angles import Angle, is_negligible
from qiskit_gpn.circuit.blocks.finder import Block
from qiskit_gpn.circuit.blocks.mixers import Mixer, commutes_with_x
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import Frame
from qiskit_gpn.core.gf2 import Gate, Term, replayed
from qiskit_gpn.planning.parts import TermPart
from qiskit_gpn.planning.report import BlockReport
from qiskit_gpn.planning.sections.rebuild import Rebuild, Replacement
from qiskit_gpn.synthesis.graphs.ends import closing_stars, leading_forest

_STARS_TRIED = 4  # Only so many of the largest stars are tried at each mixer.


@dataclass(frozen=True)
class OpenStar:
    """The `leaves` cross the mixer holding `hub` too, and `forest` takes it off its targets."""

    mixer: Mixer
    hub: int
    hub_frames: tuple[Frame, Frame]
    leaves: frozenset[int]
    forest: list[Gate]

    def gates(self) -> Fragment:
        """The forest, the rest of the star, and only then the hub's own way through the mixer."""
        fragment = Fragment()
        still_open = self.leaves.difference(target for _, target in self.forest)
        for gate in [*self.forest, *((self.hub, leaf) for leaf in sorted(still_open))]:
            fragment.cx(*gate)
        fragment.frame(self.hub_frames[0], self.hub)
        fragment.gates += [(op.operation, op.qubits) for op in self.mixer.ops[self.hub]]
        fragment.frame(self.hub_frames[1], self.hub)
        return fragment


@dataclass(eq=False)
class OpenBlock:
    """A block's network, on qubits, without the gates that its open stars have taken."""

    rebuild: Rebuild
    gates: list[Gate] = field(init=False)
    entry: OpenStar | None = None
    exit: OpenStar | None = None

    def __post_init__(self) -> None:
        qubits = self.rebuild.block.qubits
        gates = [(qubits[control], qubits[target]) for control, target in self.rebuild.gates]
        ways = [gates] if self.rebuild.from_plus else [gates, gates[::-1]]
        self.gates = max(ways, key=_largest_star)

    @property
    def saved(self) -> int:
        return len(self.entry.forest) if self.entry else 0

    def frames(self, qubit: int) -> tuple[Frame, Frame]:
        """The qubit's frames before and after the network."""
        variable = self.rebuild.block.variables[qubit]
        return self.rebuild.polynomial.before[variable], self.rebuild.polynomial.after[variable]

    def must_close(self) -> set[int]:
        """Qubits with a field that has no place but the end, since they do not begin alone."""
        block = self.rebuild.block
        targets = [target for _, target in self.entry.forest] if self.entry else []
        late = block.qubits if self.rebuild.from_plus else targets
        return {qubit for qubit in late if block.term([qubit]) in self._angles}

    @cached_property
    def _angles(self) -> dict[Term, Angle]:
        """A field of zero needs no place."""
        angles = self.rebuild.polynomial.angles
        return {term: a for term, a in angles.items() if len(term) != 1 or not is_negligible(a)}

    def replacement(self) -> Replacement:
        ops, before, after = self.rebuild.block.ops, Fragment(), Fragment()
        self._add_frames(before, 0, self.entry)
        self._add_frames(after, 1, self.exit)
        if self.entry:
            ops = [*self.entry.mixer.ops[self.entry.hub], *ops]
            before.extend(self.entry.gates())
        return Replacement(ops, [before, self._part(), after])

    def _add_frames(self, fragment: Fragment, side: int, star: OpenStar | None) -> None:
        for qubit in self.rebuild.block.qubits:
            if star is None or qubit != star.hub:
                fragment.frame(self.frames(qubit)[side], qubit)

    def _part(self) -> TermPart:
        block = self.rebuild.block
        end = {qubit: block.term([qubit]) for qubit in block.qubits}
        start = replayed(self.entry.forest if self.entry else [], end)
        if self.exit:
            end |= {leaf: block.term([leaf, self.exit.hub]) for leaf in self.exit.leaves}
        in_plus = block.qubits if self.rebuild.from_plus else ()
        return TermPart(self._angles, self.gates, start, end, in_plus=in_plus)

    def report(self) -> BlockReport:
        """The saving goes to the later block. The bound for a block on its own no longer holds."""
        row = self.rebuild.report()
        if not self.saved:
            return row
        method = f"{row.method}, {self.saved} gates saved across the mixer"
        return replace(row, after=row.after - self.saved, lower_bound=row.terms, method=method)


def find_open_blocks(
    mixers: Iterable[Mixer], rebuilds: Iterable[Rebuild]
) -> dict[Block, OpenBlock]:
    """The blocks that leave a star open, or begin with one. `mixers` are in time order."""
    usable = {rebuild.block: rebuild for rebuild in rebuilds if rebuild.is_plain}
    opened: dict[Block, OpenBlock] = {}
    for mixer in mixers:
        if mixer.first in usable and mixer.second in usable:
            first = opened.get(mixer.first) or OpenBlock(usable[mixer.first])
            second = opened.get(mixer.second) or OpenBlock(usable[mixer.second])
            opened |= {mixer.first: first, mixer.second: second}
            if first.exit is None and second.entry is None and second.exit is None:
                _leave_star_open(mixer, first, second)
    return {block: one for block, one in opened.items() if one.entry or one.exit}


def _leave_star_open(mixer: Mixer, first: OpenBlock, second: OpenBlock) -> None:
    stars = {hub: star for hub, star in closing_stars(first.gates).items() if hub in mixer.ops}
    forests = {
        hub: leading_forest(second.gates, _crossing(stars[hub], mixer, first, second))
        for hub in nlargest(_STARS_TRIED, stars, key=lambda hub: len(stars[hub]))
    }
    if not any(forests.values()):
        return
    hub = max(forests, key=lambda hub: len(forests[hub]))
    forest = [second.gates[index] for index in forests[hub]]
    leaves = frozenset(qubit for gate in forest for qubit in gate)
    frames = first.frames(hub)[1], second.frames(hub)[0]
    first.exit = second.entry = OpenStar(mixer, hub, frames, leaves, forest)
    first.gates = _without(first.gates, {stars[hub][leaf] for leaf in leaves})
    second.gates = _without(second.gates, set(forests[hub]))


def _crossing(
    leaves: Iterable[int], mixer: Mixer, first: OpenBlock, second: OpenBlock
) -> list[int]:
    """The leaves that can stay open through the mixer."""
    return [
        leaf
        for leaf in mixer.ops.keys() & set(leaves) - first.must_close()
        if commutes_with_x(first.frames(leaf)[1], mixer.ops[leaf], second.frames(leaf)[0])
    ]


def _largest_star(gates: Sequence[Gate]) -> int:
    return max(map(len, closing_stars(gates).values()), default=0)


def _without(gates: Sequence[Gate], indices: set[int]) -> list[Gate]:
    return [gate for index, gate in enumerate(gates) if index not in indices]
