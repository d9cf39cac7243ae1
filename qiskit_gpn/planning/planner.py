"""The one planner: which plans to make for a program, and which of them to compile to the end."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.blocks.cost_layers import CostLayers
from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.program import Program, read_program
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.emitter import emit
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.report import NotApplicable, Report
from qiskit_gpn.planning.sections.blocks import Blocks
from qiskit_gpn.planning.sections.layers import Layers
from qiskit_gpn.planning.sections.offered import OfferedLayers
from qiskit_gpn.planning.sections.sections import Sections
from qiskit_gpn.planning.sections.stretches import Stretches
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.pairs import in_native_pairs
from qiskit_gpn.planning.walk import only_placed, plan_of

logger = logging.getLogger(__name__)

_FOR_GRAPHS = {Shape.GRAPHS: 1.0, Shape.TERMS: 0.1, Shape.ORDERED: 0.1}
"""The share of the effort for routing by layers. On other shapes, stretches nearly always win."""

_FEW_LONG_TERMS, _SOME_LONG_TERMS = 0.2, 50
"""Routing by layers leaves the terms on three or more qubits to Qiskit, at some 30 gates each.

So it cannot win if they are more than this share of the terms, and this many beyond it.
"""

_WELL_COUPLED = 0.5
"""From this share of coupled pairs, an all-to-all network may survive Qiskit's routing."""

_FAR_AHEAD = 0.6
"""Rebuilding blocks and leaving the routing to Qiskit seldom gets below this share of its gates."""

_CLOSE = 1.2
"""Qiskit's later stages seldom make up for a score that is worse by this factor."""

_LONG_PLAN, _FAR_AHEAD_IF_LONG, _CLOSE_IF_LONG = 6000, 0.85, 1.01
"""The same for a plan of more gates than this, which keeps little signal on any chip.

Compiling a second one to the end would take several times as long as Qiskit alone.
"""


class Freedom(NamedTuple):
    """What a plan may do, which depends on the stage that it is found in and on the user's call.

    Attributes:
        places, routes: Whether it may choose the layout, and route on the device.
        rebuilds: Whether it may rebuild gates without routing them.
        any_pair: Whether it may then use pairs that are not coupled, as Qiskit routes afterwards.
        permutes: Whether it may then leave qubits on each other's wires, for the layout to take.
    """

    places: bool = False
    routes: bool = False
    rebuilds: bool = True
    any_pair: bool = False
    permutes: bool = False


class Baseline(NamedTuple):
    """Qiskit's own result. If the target cannot run it, a plan of any size beats it."""

    size: float = math.inf
    has_faults: bool = False


class Shortlist(NamedTuple):
    """One or two plans for a program, the more promising first, and what ranks them."""

    program: Program
    plans: list[Plan]
    objective: Objective


def find_plans(
    dag: DAGCircuit, hardware: Hardware, options: Options, freedom: Freedom, baseline: Baseline
) -> Shortlist:
    """Read the circuit, and return the plans that are worth compiling to the end.

    There is always one, though it may change nothing. The circuit is left as it is.
    """
    shapes = {Shape.ORDERED} if options.method == "auto" else set()
    if shapes and (freedom.routes or hardware.native.has_iswap):
        shapes |= {Shape.TERMS, Shape.GRAPHS} if hardware.native.has_iswap else {Shape.TERMS}
    program = read_program(dag, hardware.gates, from_zero=options.from_zero, stretches_for=shapes)
    weights, has_mixer = program.cost if hardware.calibration.exists else CostLayers()
    objective = options.objective.for_circuit(has_cost=bool(weights), has_mixer=has_mixer)
    options = replace(options, objective=objective, weights=weights)
    plans = _Planner(program, hardware, options, freedom, baseline).shortlist()
    return Shortlist(program, plans, objective)


def rebuild_in_place(
    dag: DAGCircuit, hardware: Hardware, options: Options
) -> tuple[DAGCircuit, Report]:
    """The best plan that moves no qubit, emitted. It is the same DAG if nothing is gained."""
    program, (plan, *_), _ = find_plans(dag, hardware, options, Freedom(), Baseline())
    result = emit(plan, dag)
    if any(body.stretches for body, _ in program.with_bodies()):
        result = in_native_pairs(result, hardware, fuses=True)
    return result, plan.report


@dataclass(frozen=True)
class _Planner:
    program: Program
    hardware: Hardware
    options: Options
    freedom: Freedom
    baseline: Baseline

    def shortlist(self) -> list[Plan]:
        """Scores compare only among routed plans, or among those that leave routing to Qiskit."""
        offer, may_route = self.options.offer, self.freedom.places or self.freedom.routes
        offered = self._attempt(OfferedLayers, self.options) if offer and may_route else []
        if offer and offered and offer.is_alone:
            return offered
        routed = self._ranked([*offered, *self._routed()]) if may_route else []
        is_sparse = self.hardware.density < _WELL_COUPLED
        far = _FAR_AHEAD_IF_LONG if routed and routed[0].size > _LONG_PLAN else _FAR_AHEAD
        is_enough = is_sparse and (len(routed) == 2 or self._beats_qiskit(routed, far))
        if routed and (is_enough or not self.freedom.rebuilds):
            return routed
        unrouted = self._ranked(self._unrouted())
        if routed[1:] and not unrouted[0].body.is_changed:
            return routed
        return [routed[0], unrouted[0]] if routed else unrouted

    def _routed(self) -> list[Plan]:
        """By layers, by stretches and, to get round dead hardware, with every gate kept."""
        shape, plans = self.program.shape, list[Plan]()
        are_layers_hopeless = shape is Shape.TERMS and self._has_many_long_terms()
        if shape in _FOR_GRAPHS and not are_layers_hopeless:
            plans += self._by_layers()
        if shape in (Shape.TERMS, Shape.ORDERED) and self.freedom.routes:
            options = self._to_beat(self.options, plans)
            plans += self._attempt(Stretches, options)
        if are_layers_hopeless and not plans:
            plans += self._by_layers()
        may_be_dead = self.baseline.has_faults and self.hardware.calibration.dead_gates
        if may_be_dead and not self._beats_qiskit(plans):
            plans += self._attempt(Sections, self.options)
        return plans

    def _by_layers(self) -> list[Plan]:
        options = self._to_beat(_with_share(self.options, _FOR_GRAPHS[self.program.shape]), [])
        plans = self._attempt(Layers, options)
        if self.hardware.is_patchy and self.hardware.native is Native.RZZ:
            # Where some couplers lack the rotation, a network made for CX gates may be better.
            plans += self._attempt(Layers, options, Native.CX)
        return plans

    def _has_many_long_terms(self) -> bool:
        blocks = (block for body, _ in self.program.with_bodies() for block in body.blocks)
        terms = (term for block in blocks if block.polynomial for term in block.polynomial.terms)
        is_long = [len(term) > 2 for term in terms]
        return sum(is_long) > _FEW_LONG_TERMS * len(is_long) + _SOME_LONG_TERMS

    def _unrouted(self) -> list[Plan]:
        """By blocks and by stretches. Where we can route, these are only a second chance."""
        program, hardware, options = self.program, self.hardware, self.options
        is_sparse = self.freedom.any_pair and hardware.density < _WELL_COUPLED
        if self.freedom.any_pair:
            hardware = hardware.fully_coupled()
        if is_sparse:
            options = replace(options, objective=options.objective.before_routing())
        is_fallback = is_sparse and self.freedom.routes
        if not self.freedom.rebuilds or (is_fallback and program.shape not in _FOR_GRAPHS):
            return [plan_of(Sections(program, hardware, options))]
        if is_fallback:
            options = _with_share(options, _FOR_GRAPHS[program.shape])
            return [plan_of(Blocks(program, hardware, options, graphs=False))]
        plans = self._in_place(hardware, options)
        for other in () if self.hardware.is_sparse else options.objective.alternatives():
            more = self._in_place(hardware, replace(options, objective=other))
            plans += [new for new in more if all(new.network != old.network for old in plans)]
        return plans

    def _in_place(self, hardware: Hardware, options: Options) -> list[Plan]:
        plans = [plan_of(Blocks(self.program, hardware, options))]
        if any(body.stretches for body, _ in self.program.with_bodies()):
            options, permutes = self._to_beat(options, plans), self.freedom.permutes
            plan = plan_of(Stretches(self.program, hardware, options, permutes=permutes))
            # Blocks are judged in CX gates, so on iSWAPs even keeping every gate can beat them.
            plans += [plan] if plan.body.is_changed or hardware.native.has_iswap else []
        return plans

    def _attempt(
        self, kind: type[Sections], options: Options, native: Native | None = None
    ) -> list[Plan]:
        """The routed plan that follows this kind of section, unless it does not apply."""
        device = self.hardware.device
        device = device if native is None else replace(device, native=native)
        try:
            sections = kind(self.program, self.hardware, options, device)
            if not self.freedom.routes:
                return [only_placed(sections)]
            return [plan_of(sections, sets_layout=self.freedom.places)]
        except NotApplicable as reason:
            logger.debug("a plan does not apply: %s", reason)
            return []

    def _to_beat(self, options: Options, plans: Sequence[Plan]) -> Options:
        """For a search that gives up when it is out of reach of the best result so far."""
        sizes = [math.inf if self.baseline.has_faults else self.baseline.size]
        most = min(sizes + [plan.size for plan in plans])
        return replace(options, objective=options.objective.within(most))

    def _beats_qiskit(self, plans: Sequence[Plan], factor: float = 1.0) -> bool:
        return any(plan.size < factor * self.baseline.size for plan in plans)

    def _ranked(self, plans: list[Plan]) -> list[Plan]:
        """The best plan, and the next if it is close."""
        if len(plans) < 2:
            return plans
        objective = self.options.objective.within(self.baseline.size)
        best = objective.best(plans)
        second = objective.best(plan for plan in plans if plan is not best)
        close = _CLOSE_IF_LONG if best.size > _LONG_PLAN else _CLOSE
        is_close = objective.value(second) <= close * objective.value(best)
        return [best, second] if is_close else [best]


def _with_share(options: Options, share: float) -> Options:
    return replace(options, budget=options.budget.share(share))
