"""The one builder of the race between Qiskit's stages and the same stages with our passes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse, takewhile
from typing import Any

from qiskit.transpiler import PassManager, StagedPassManager
from qiskit.transpiler.passes import ConsolidateBlocks, RemoveIdentityEquivalent, Split2QUnitaries
from qiskit.transpiler.preset_passmanagers import generate_embed_passmanager

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.repair import needs_repairs
from qiskit_gpn.transpiler.passes import (
    ChooseQubits,
    FusePairs,
    MoveAndRouteStretches,
    PlaceAnywhere,
    PlaceBlocks,
    PlaceOnLiveQubits,
    RebuildAllButGraphs,
    RebuildAndPermuteStretches,
    RebuildBlocks,
    RebuildStretches,
    RepairGates,
    RouteBlocks,
    RouteOnLiveCouplers,
    RouteStretches,
)
from qiskit_gpn.transpiler.preparation import (
    OpenShadowingGates,
    RecoverSwaps,
    SavePulses,
    SynthesizeGates,
    TranslatePhasedGates,
)
from qiskit_gpn.transpiler.race import Challenger, KeepBest, Race, Steps, is_post_layout

OUR_CHOICE = (None, "default", "gpn")
"""Layout and routing methods that leave the choice to us."""

_WELL_COUPLED = 0.5
"""From this share of coupled pairs, an all-to-all network may survive routing."""


_REPAIR_ROUNDS = 2
"""Translation may turn a repaired gate into another that needs it."""


_FOR_GRAPHS = {Shape.GRAPHS: 1.0, Shape.TERMS: 0.1, Shape.ORDERED: 0.1}
_FOR_ROTATIONS = {Shape.TERMS: 1.0, Shape.ORDERED: 1.0}
_FOR_ORDERED = {Shape.ORDERED: 1.0}
_FOR_ISWAPS = _FOR_ROTATIONS | {Shape.GRAPHS: 1.0}
"""Each challenger's share of the effort, on the shapes of circuit for which it runs."""
_FUSING = (ConsolidateBlocks, Split2QUnitaries)
"""Qiskit's passes that would hide rotations in matrices."""


@dataclass(frozen=True)
class Pipeline:
    """Qiskit's stages, and what the user's call leaves to us.

    Attributes:
        stages: The steps of each stage, in order, from the first up to scheduling.
        given_placing: The layout stage that the user chose, without routing. Empty if it is ours.
        routes: Whether our routers may take part.
        moves: Whether a finished circuit may move to better qubits.
        elides_swaps: Whether Qiskit would move a `swap` gate into the layout.
        additions: The steps that the user has put before and after a stage's own.
    """

    stages: dict[str, Steps]
    hardware: Hardware
    options: Options
    given_placing: Steps
    routes: bool
    moves: bool
    elides_swaps: bool
    hls_config: Any
    qubits_initially_zero: bool
    additions: dict[str, tuple[Steps, Steps]] = field(default_factory=dict)

    def race(self, first: str, last: str, *, stock_opening: Steps = ()) -> list[Any]:
        """Passes that stand in for the stages from `first` to `last`."""
        names = list(self.stages)
        start, end = names.index(first), names.index(last) + 1
        raced, hardware = names[start:end], self.hardware
        race = Race(
            stock=[*stock_opening, *self._stock_steps(raced)],
            opening=[SynthesizeGates(hardware, self.hls_config, zero=self.qubits_initially_zero)],
            challengers=list(self._challengers(raced)),
            repairs=list(self._repairs(raced)),
            mends=needs_repairs(hardware)
            or (
                bool(hardware.calibration.dead_gates)
                and not {"layout", "routing"}.isdisjoint(raced)
            ),
            finish=self._stock_steps(names[end:]),
            choosing=[ChooseQubits(hardware, self.options)]
            if self.moves and hardware.coupling and hardware.calibration.exists
            else [],
            hardware=hardware,
            objective=self.options.objective,
        )
        before = [OpenShadowingGates(hardware, self.hls_config)] if "init" in raced else []
        return [*before, KeepBest(race)]

    def _challengers(self, raced: list[str]) -> Iterator[Challenger]:
        """The searches for rotations come last, so that they know what they have to beat."""
        if self._routes(raced):
            attempt, rest = self._routed(raced, PlaceBlocks, RouteBlocks)
            unswapping = self._unswapping() if "init" in raced else ()
            yield Challenger([*unswapping, *attempt], rest, _FOR_GRAPHS)
        if "init" in raced:
            yield from self._before_routing(raced)
        elif self._only_places(raced) and self.hardware.is_sparse:
            yield Challenger(self._placing(PlaceBlocks), self._our_steps(raced[1:]))
        elif raced == ["optimization"]:
            yield from self._in_place(raced, self.hardware, self.options, [])
        if self._routes(raced):
            yield self._routing_stretches(raced)

    def _unswapping(self) -> Steps:
        return [RecoverSwaps()] if self.elides_swaps else []

    def _before_routing(self, raced: list[str]) -> Iterator[Challenger]:
        """Networks for all-to-all wires, which Qiskit then routes if it must."""
        hardware, options = self.hardware.fully_coupled(), self.options
        if is_sparse := self.hardware.density < _WELL_COUPLED:
            options = replace(options, objective=options.objective.before_routing())
        if is_sparse and self._routes(raced):
            attempt = [RebuildAllButGraphs(hardware, options), FusePairs(hardware, options)]
            yield Challenger([*self._unswapping(), *attempt], self._our_steps(raced), _FOR_GRAPHS)
        else:
            yield from self._in_place(raced, hardware, options, _dropping(self.stages["init"]))

    def _in_place(
        self, raced: list[str], hardware: Hardware, options: Options, opening: Steps
    ) -> Iterator[Challenger]:
        blocks = [RebuildBlocks(hardware, options), FusePairs(hardware, options)]
        yield Challenger([*self._unswapping(), *blocks], self._our_steps(raced))
        rebuild = RebuildAndPermuteStretches if self.elides_swaps else RebuildStretches
        attempt = [*opening, rebuild(hardware, options), *self._unswapping()]
        shares = _FOR_ISWAPS if hardware.native.has_iswap else _FOR_ORDERED
        yield Challenger(attempt, self._our_steps(raced), shares)

    def _routing_stretches(self, raced: list[str]) -> Challenger:
        is_edited = any(steps for around in self.additions.values() for steps in around)
        if "layout" in raced and not (self.given_placing or is_edited):
            attempt, rest = self._routed(raced, PlaceAnywhere, MoveAndRouteStretches)
        else:
            attempt, rest = self._routed(raced, PlaceOnLiveQubits, RouteStretches)
        return Challenger([s for s in attempt if not isinstance(s, _FUSING)], rest, _FOR_ROTATIONS)

    def _repairs(self, raced: list[str]) -> Iterator[Steps]:
        """Qiskit's own way, kept to the live hardware and the legal angles."""
        if self.hardware.calibration.dead_gates and self._routes(raced):
            attempt, rest = self._routed(raced, PlaceOnLiveQubits, RouteOnLiveCouplers)
            yield [*attempt, *filterfalse(is_post_layout, rest)]
        if self.hardware.calibration.dead_gates and self._only_places(raced):
            yield [*self._placing(PlaceOnLiveQubits), *self._our_steps(raced[1:])]
        yield self._our_steps(raced)

    def _routes(self, raced: list[str]) -> bool:
        return self.routes and self.hardware.is_sparse and "routing" in raced

    def _only_places(self, raced: list[str]) -> bool:
        return raced[0] == "layout" and not self.routes

    def _routed(self, raced: list[str], placer: type, router: type) -> tuple[Steps, Steps]:
        """The steps up to our router, and those after it."""
        routing, attempt = raced.index("routing"), list[Any]()
        for name in raced[:routing]:
            attempt += self._placing(placer) if name == "layout" else self.stages[name]
        before, _ = self.additions.get("routing", ((), ()))
        rest = self._our_steps(raced[routing:])[len(before) :]
        return [*attempt, *before, router(self.hardware, self.options)], rest

    def _placing(self, placer: type) -> Steps:
        before, after = self.additions.get("layout", ((), ()))
        placing = self.given_placing or [
            placer(self.hardware, self.options),
            *tasks_of(generate_embed_passmanager(self.hardware.coupling)),
        ]
        return [*before, *placing, *after]

    def _stock_steps(self, names: Sequence[str]) -> list[Any]:
        return [step for name in names for step in self._stage(name)]

    def _stage(self, name: str) -> Steps:
        phased = [TranslatePhasedGates(self.hardware)] if name == "translation" else []
        return [*phased, *self.stages[name]]

    def _our_steps(self, names: Sequence[str]) -> list[Any]:
        """The same stages for a challenger, whose translation must obey the target in full."""
        translation = self._stage("translation")
        if repairs := needs_repairs(self.hardware):
            translation = [RepairGates(self.hardware, self.options), *translation] * (
                1 + _REPAIR_ROUNDS
            )
        translation = [FusePairs(self.hardware, self.options), *translation]
        if names[0] == "optimization":
            names = ["translation", *names]
        steps = [
            s
            for name in names
            for s in (translation if name == "translation" else self.stages[name])
        ]
        if repairs and "translation" not in names:
            # A plugin's last chance, and translation needs the physical qubits.
            steps += translation if "routing" in names else translation[1:2]
        elif "translation" not in names:
            steps += translation[:1]
        elif repairs and self.hardware.is_clifford_t:
            steps += translation[1:2]  # There Qiskit lowers swaps only as it optimizes.
        saves_pulses = (
            self.hardware.counts_errors(self.options.objective) and self.hardware.has_pulses
        )
        return [*steps, SavePulses()] if saves_pulses and "optimization" in names else steps


def _dropping(init: Steps) -> Steps:
    """Enough of the init stage to drop the gates that Qiskit takes for the identity."""
    return [step for step in init if isinstance(step, RemoveIdentityEquivalent)]


def stages_of(manager: StagedPassManager) -> dict[str, Steps]:
    """The stages that the race may cover. Scheduling changes no gate count, so it runs once."""
    names = takewhile(lambda name: "scheduling" not in name, manager.expanded_stages)
    return {name: tasks_of(getattr(manager, name)) for name in names}


def tasks_of(stage: PassManager | None) -> list[Any]:
    return [] if stage is None else list(stage.to_flow_controller().tasks)
