"""Rebuild a program by its stretches of ordered rotations, all-to-all or on a device."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Op
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.circuit.rotations.stretches import Stretch
from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import FREE, End, RotationProblem, Start
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE
from qiskit_gpn.planning.builder import BodyBuilder
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.parts import StretchPart
from qiskit_gpn.planning.report import BlockReport, NotApplicable
from qiskit_gpn.planning.sections.networks import KnownNetworks
from qiskit_gpn.planning.sections.sections import Sections
from qiskit_gpn.planning.target.hardware import BlockCost
from qiskit_gpn.routing.chain import row

_LEAST_SHARE = 0.5
"""Of the gates on several qubits. With fewer in stretches, the placement would serve too few."""


class Stretches(Sections):
    """Unlike stretches share the budget by their gates.

    On a device every stretch gets a network. Elsewhere one that no network improves is kept, and
    only if the plan `permutes` may a network leave its qubits on each other's wires.
    """

    def __init__(self, *arguments: Any, permutes: bool = True) -> None:
        self._permutes, self._known = permutes, KnownNetworks()
        super().__init__(*arguments)
        items = [item for item, _ in self.flattened()]
        inside = sum(item.gates.total() for item in items if isinstance(item, Stretch))
        others = sum(isinstance(item, Op) and item.may_need_routing for item in items)
        if self.device is not ALL_TO_ALL and inside <= _LEAST_SHARE * (inside + others):
            raise NotApplicable("too little of the circuit is made of rotations")
        # Blocks are judged in CX gates, so on iSWAPs even keeping every gate can beat them.
        if not (inside or self.hardware.native.has_iswap):
            raise NotApplicable("no network improves a stretch")

    def cut(self) -> dict[Program, list[Any]]:
        items = {}
        for body, qubits in self.programs():
            stretches = body.stretches
            if self.device is ALL_TO_ALL:
                coupled = (s for s in stretches if self._is_coupled(s, qubits))
                stretches = [s for s in coupled if self._gains(s, is_top=body is self.program)]
            items[body] = self.in_order(body, stretches)
        return items

    def placement(self) -> dict[int, int]:
        """The qubits on which the largest stretch is best begun."""
        found = ((item, qubits) for item, qubits in self.flattened() if isinstance(item, Stretch))
        stretch, outer = max(found, key=lambda pair: pair[0].gates.total())
        network = self._needed(stretch, FREE, permutes=True)
        return dict(zip((outer[q] for q in stretch.qubits), network.placement, strict=True))

    def add(self, section: Stretch, builder: BodyBuilder, *, returns: bool) -> None:
        place = builder.place
        start = tuple(place[qubit] for qubit in section.qubits)
        if self.device is ALL_TO_ALL:
            permutes = self._permutes and section in self.program.stretches
            network = self._needed(section, FREE, permutes=permutes).renumbered().moved(start)
        else:
            network = self._needed(section, start, permutes=not returns)
        assert tuple(network.placement) == start, "a network must begin where its qubits are"
        builder.add_gates(Fragment.of_frames(section.before, section.qubits))
        builder.add_part(StretchPart(section, network), network.permutation)
        builder.add_gates(Fragment.of_frames(section.after, section.qubits))
        self.rows.append(self._row(section, network))

    def _is_coupled(self, stretch: Stretch, qubits: Sequence[int]) -> bool:
        return self.hardware.couples_all([qubits[qubit] for qubit in stretch.qubits])

    def _gains(self, stretch: Stretch, *, is_top: bool) -> bool:
        network = self._network(stretch, FREE, permutes=self._permutes and is_top)
        before = BlockCost(stretch, self.hardware)
        if network is None or not self.options.objective.improves(network, before):
            return False
        return network.width == before.width or not self.program.may_borrow_qubits()

    def _needed(self, stretch: Stretch, start: tuple[int, ...], *, permutes: bool) -> Network:
        if (network := self._network(stretch, start, permutes=permutes)) is None:
            raise NotApplicable("no network for a stretch is within reach of the best so far")
        return network

    def _network(
        self, stretch: Stretch, start: tuple[int, ...], *, permutes: bool
    ) -> Network | None:
        problem = RotationProblem(
            stretch.ordered,
            start=Start.PLUS if stretch.from_plus else Start.INPUTS,
            end=End.PERMUTED if permutes else End.RESTORED,
            device=self.device,
            placement=start,
            weights=self.weights_on([self._outer[stretch][qubit] for qubit in stretch.qubits]),
        )
        return self._known.find(problem, lambda: self._solve(problem, stretch))

    def _solve(self, problem: RotationProblem, stretch: Stretch) -> Network | None:
        objective, native = self.options.objective, self.hardware.native
        budget = self.options.budget.share(min(1, stretch.gates.total() / self._all_gates))
        if not problem.needs_routing:
            before = BlockCost(stretch, self.hardware).size
            objective = objective.within(min(before, objective.most_gates))
        if not problem.needs_routing and native.has_iswap:
            # A step along a line is one iSWAP, where the lone CX of other networks may be two.
            problem = replace(problem, device=replace(row(problem.n), native=native))
            objective = objective.without_timing()
        return solve(problem, objective, budget)

    @cached_property
    def _outer(self) -> dict[Stretch, Sequence[int]]:
        return {stretch: qubits for body, qubits in self.programs() for stretch in body.stretches}

    @cached_property
    def _all_gates(self) -> int:
        stretches = (stretch for body, _ in self.programs() for stretch in body.stretches)
        return sum({s.ordered.signature: s.gates.total() for s in stretches}.values())

    def _row(self, stretch: Stretch, network: Network) -> BlockReport:
        """One CX changes one Z mask and one X mask, so each of the commoner type needs its own."""
        rotations = {one for one in stretch.ordered.rotations if one.mask.bit_count() > 1}
        bound = max(sum(one.axis == axis for one in rotations) for axis in (Z_TYPE, X_TYPE))
        bound = max(0, bound - len(stretch.qubits) * stretch.from_plus)
        if self.hardware.native.has_iswap:  # One iSWAP does the work of two CX.
            bound = (bound + 1) // 2
        method = "routed: " * (self.device is not ALL_TO_ALL) + network.method
        counts = BlockCost(stretch, self.hardware).size, network.size, bound
        return BlockReport(len(stretch.qubits), len(rotations), *counts, method)
