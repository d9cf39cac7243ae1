"""One graph to route on one connected device: what its candidates are, and how they rank."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from qiskit_gpn.networks.network import Gate, depth
from qiskit_gpn.networks.schedule import reschedule
from qiskit_gpn.orderings.graph import Graph
from qiskit_gpn.routing.chain import chain_draft
from qiskit_gpn.routing.combs import Comb, find_comb, gather
from qiskit_gpn.routing.device import Device
from qiskit_gpn.routing.open_end import left_open
from qiskit_gpn.routing.routed import Draft
from qiskit_gpn.routing.schedule import Schedule
from qiskit_gpn.routing.swaps import swap_draft
from qiskit_gpn.routing.twine import twine_draft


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
    def line(self) -> Comb | None:
        return find_comb(self.device, self.graph.n, self.start, pendants=False)

    @cached_property
    def line_start(self) -> list[int] | None:
        """With a fixed start, each vertex's place once they are all on the line."""
        if self.start is None or self.line is None:
            return None
        qubits = self.line.qubits
        return [qubits.index(q) for q in gather(self.device, self.start, qubits)[1]]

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
            self._on_comb(chain_draft(self.graph, way).moved(self.line.qubits), self.line)
            for way in self._ways(schedule, self.graph.n + 1)
        )

    def by_twine(self) -> Iterator[Candidate]:
        for comb in (find_comb(self.device, self.graph.n, self.start, pendants=True), self.line):
            if comb is not None:
                start = (
                    None if self.start is None else gather(self.device, self.start, comb.qubits)[1]
                )
                yield self._on_comb(twine_draft(self.graph, comb, start), comb)

    def _ways(self, schedule: Schedule, qubits: int) -> list[Schedule]:
        """A schedule may run backwards if the start is free, and one end may be better open."""
        either = self.open_end and self.start is None
        return [schedule, schedule.backwards(qubits)] if either else [schedule]

    def _on_comb(self, draft: Draft, comb: Comb) -> Candidate:
        if self.start is None:
            return self._candidate(draft)
        gates, _ = gather(self.device, self.start, comb.qubits)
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
