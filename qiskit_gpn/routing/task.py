"""One graph to route on one connected device: what its candidates are, and how they rank."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Gate, depth
from qiskit_gpn.core.scheduling import reschedule
from qiskit_gpn.routing.chain import chain_draft
from qiskit_gpn.routing.combs import Tree, find_comb, find_line, gather
from qiskit_gpn.routing.open_end import left_open
from qiskit_gpn.routing.routed import Draft
from qiskit_gpn.routing.schedule import Schedule
from qiskit_gpn.routing.swaps import swap_draft
from qiskit_gpn.routing.twine import twine_draft
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates


class Candidate(NamedTuple):
    rank: tuple[int, int]
    """Size and depth, the objective first."""
    draft: Draft


@dataclass(frozen=True)
class Task:
    """Every vertex of `graph` has an edge. `shallow` ranks by depth before size."""

    graph: Graph
    device: Device
    start: Sequence[int] | None
    open_end: bool
    shallow: bool

    @cached_property
    def line(self) -> Tree | None:
        return find_line(self.device, self.graph.n, self.start)

    @cached_property
    def line_start(self) -> list[int] | None:
        """With a fixed start, each vertex's place once they are all on the line."""
        if self.line is None or (start := self._gathered(self.line)) is None:
            return None
        return [self.line.qubits.index(q) for q in start]

    def by_embedding(self, start: Sequence[int]) -> Candidate:
        """`start` puts every edge on a coupler."""
        coloured = Draft(range(self.graph.n), coloured_gates(self.graph), "embedding").moved(start)
        return best([self._candidate(coloured), self.by_swaps(Schedule(start, []))])

    def by_swaps(self, schedule: Schedule) -> Candidate:
        tricks = (True, False) if self.shallow else (True,)
        return best(
            self._candidate(
                swap_draft(self.graph, self.device, way, guests=on, forest=on and self.open_end)
            )
            for way in self._ways(schedule, self.device.n)
            for on in tricks
        )

    def by_chain(self, schedule: Schedule) -> Candidate:
        assert self.line is not None
        return best(
            self._on_tree(chain_draft(self.graph, way).moved(self.line.qubits), self.line)
            for way in self._ways(schedule, self.graph.n + 1)
        )

    def by_twine(self) -> Iterator[Candidate]:
        for tree in (find_comb(self.device, self.graph.n, self.start), self.line):
            if tree is not None:
                yield self._on_tree(twine_draft(self.graph, tree, self._gathered(tree)), tree)

    def _ways(self, schedule: Schedule, qubits: int) -> list[Schedule]:
        """With a free start a schedule may run backwards, for another ending and depth."""
        either = self.start is None and (self.open_end or self.shallow)
        return [schedule, schedule.backwards(qubits)] if either else [schedule]

    def _gathered(self, tree: Tree) -> list[int] | None:
        return None if self.start is None else gather(self.device, self.start, tree.qubits)[1]

    def _on_tree(self, draft: Draft, tree: Tree) -> Candidate:
        if self.start is None:
            return self._candidate(draft)
        gates, _ = gather(self.device, self.start, tree.qubits)
        return self._candidate(Draft(self.start, [*gates, *draft.gates], draft.method))

    def _candidate(self, draft: Draft) -> Candidate:
        if self.open_end:
            draft = left_open(self.graph, draft, self.device.n)
        if self.device.native_zz:  # Rescheduling would part the two halves of a native gate.
            gates = _folded(draft.gates)
        else:
            gates = reschedule(draft.gates)
            draft = replace(draft, gates=gates)
        size, layers = len(gates), depth(gates)
        return Candidate((layers, size) if self.shallow else (size, layers), draft)


def best(candidates: Iterable[Candidate]) -> Candidate:
    return min(candidates, key=lambda candidate: candidate.rank)


def _folded(gates: Sequence[Gate]) -> list[Gate]:
    """One gate for each two equal ones in a row."""
    return [gate for gate, run in groupby(gates) for _ in list(run)[::2]]
