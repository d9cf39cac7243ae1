"""The table of ways to plan a program, and when each is tried."""

import logging
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal, NamedTuple

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.program import Program
from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.native import Native
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.sections.blocks import Blocks
from qiskit_gpn.planning.sections.fitted import Fitted, FittedLayers
from qiskit_gpn.planning.sections.layers import Layers
from qiskit_gpn.planning.sections.sections import Sections
from qiskit_gpn.planning.sections.stretches import Stretches
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.walk import only_placed, plan_of

logger = logging.getLogger(__name__)

_FOR_GRAPHS = {Shape.GRAPHS: 1.0, Shape.TERMS: 0.1, Shape.ORDERED: 0.1}
"""The share of the effort for routing by layers. On other shapes, stretches nearly always win."""

_FEW_LONG_TERMS, _SOME_LONG_TERMS = 0.2, 50
"""Routing by layers leaves the terms on three or more qubits to Qiskit, at some 30 gates each.

So it cannot win if they are more than this share of the terms, and this many beyond it.
"""


class Freedom(NamedTuple):
    """What a plan may do, which depends on the entry point and on the user's call.

    Attributes:
        places, routes: Whether it may choose the layout, and route on the device.
        any_pair: Whether it may instead use any pair of qubits, as Qiskit routes afterwards.
        permutes: Whether it may then leave qubits on each other's wires, for the layout to take.
        start: The physical qubit that the user has given each of the circuit's, if any.
    """

    places: bool = False
    routes: bool = False
    any_pair: bool = False
    permutes: bool = False
    start: Sequence[int] | None = None


class Baseline(NamedTuple):
    """Qiskit's own result. If the target cannot run it, a plan of any size beats it."""

    size: float = math.inf
    has_faults: bool = False


class Strategy(NamedTuple):
    """One row of the table.

    Attributes:
        suits: Whether to try it, given the plans of the rows above.
        efforts: Its share of the effort on each shape, if that is not all of it.
        to_beat: Whose size its searches must be within reach of, or else give up.
        native: The gate that its networks are made for, if that is not the target's best.
    """

    sections: Callable[..., Sections]
    suits: Callable[["Task", Sequence[Plan]], object]
    efforts: Mapping[Shape, float] = {}
    to_beat: Literal["nobody", "qiskit", "everybody"] = "nobody"
    native: Native | None = None


@dataclass(frozen=True)
class Task:
    """A program, and all that its plans depend on."""

    program: Program
    hardware: Hardware
    options: Options
    freedom: Freedom
    baseline: Baseline

    def plans(
        self, table: Iterable[Strategy], earlier: Sequence[Plan] = (), *, routed: bool
    ) -> list[Plan]:
        plans = list(earlier)
        for strategy in table:
            try:
                if strategy.suits(self, plans):
                    plans.append(self._plan(strategy, self._options(strategy, plans), routed))
            except NotApplicable as reason:
                logger.debug("a plan does not apply: %s", reason)
        return plans

    def _options(self, strategy: Strategy, plans: Sequence[Plan]) -> Options:
        objective, budget = self.options.objective, self.options.budget
        if strategy.to_beat != "nobody":
            sizes = [plan.size for plan in plans if strategy.to_beat == "everybody"]
            qiskits = math.inf if self.baseline.has_faults else self.baseline.size
            objective = objective.within(min([qiskits, *sizes]))
        if (share := strategy.efforts.get(self.program.shape)) is not None:
            budget = budget.share(share)
        return replace(self.options, objective=objective, budget=budget)

    def _plan(self, strategy: Strategy, options: Options, routed: bool) -> Plan:
        device = self.hardware.device if routed else ALL_TO_ALL
        if strategy.native is not None:
            device = replace(device, native=strategy.native)
        sections = strategy.sections(self.program, self.hardware, options, device)
        if routed and not self.freedom.routes:
            return only_placed(sections)
        return plan_of(sections, self.freedom.start)

    def beats_qiskit(self, plans: Sequence[Plan], factor: float = 1.0) -> bool:
        return any(plan.size < factor * self.baseline.size for plan in plans)

    @cached_property
    def has_many_long_terms(self) -> bool:
        blocks = (block for body, _ in self.program.with_bodies() for block in body.blocks)
        terms = (term for block in blocks if block.polynomial for term in block.polynomial.terms)
        is_long = [len(term) > 2 for term in terms] if self.program.shape is Shape.TERMS else []
        return sum(is_long) > _FEW_LONG_TERMS * len(is_long) + _SOME_LONG_TERMS


def _always(*_: object) -> bool:
    return True


def _has_layers(task: Task, _: Sequence[Plan]) -> bool:
    return task.program.shape in _FOR_GRAPHS and not task.has_many_long_terms


def _lacks_some_rotations(task: Task, plans: Sequence[Plan]) -> bool:
    """Where some couplers lack the rotation, a network made for CX gates may be better."""
    hardware = task.hardware
    return hardware.is_patchy and hardware.native is Native.RZZ and _has_layers(task, plans)


def _may_route_stretches(task: Task, _: Sequence[Plan]) -> bool:
    return task.program.shape in (Shape.TERMS, Shape.ORDERED) and task.freedom.routes


def _has_no_other_plan(task: Task, plans: Sequence[Plan]) -> bool:
    return task.has_many_long_terms and not plans


def _must_avoid_dead_hardware(task: Task, plans: Sequence[Plan]) -> bool:
    may_be_dead = task.baseline.has_faults and bool(task.hardware.calibration.dead_gates)
    return may_be_dead and not task.beats_qiskit(plans)


def _has_stretches(task: Task, _: Sequence[Plan]) -> bool:
    return task.program.has_stretches


def by_fitted(fitted: Fitted) -> list[Strategy]:
    return [Strategy(partial(FittedLayers, fitted), _always)]


ROUTED = (
    Strategy(Layers, _has_layers, _FOR_GRAPHS, "qiskit"),
    Strategy(Layers, _lacks_some_rotations, _FOR_GRAPHS, "qiskit", Native.CX),
    Strategy(Stretches, _may_route_stretches, to_beat="everybody"),
    Strategy(Layers, _has_no_other_plan, _FOR_GRAPHS, "qiskit"),
    Strategy(Sections, _must_avoid_dead_hardware),
)
"""On the couplers of a device."""

BESIDE_ROUTED = (
    Strategy(
        partial(Blocks, graphs=False), lambda t, _: t.program.shape in _FOR_GRAPHS, _FOR_GRAPHS
    ),
    Strategy(Sections, lambda _, plans: not plans),
)
"""For Qiskit to route, as a second chance where we can route too."""


def unrouted(*, permutes: bool) -> list[Strategy]:
    """Where the qubits are all coupled, or another router must follow."""
    stretches = partial(Stretches, permutes=permutes)
    return [Strategy(Blocks, _always), Strategy(stretches, _has_stretches, to_beat="everybody")]
