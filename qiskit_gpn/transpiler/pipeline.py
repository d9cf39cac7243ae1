"""The one builder of the race between Qiskit's stages and the same stages with our passes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from qiskit.transpiler import PassManager, StagedPassManager
from qiskit.transpiler.passes import ElidePermutations
from qiskit.transpiler.preset_passmanagers import generate_embed_passmanager

from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.transpiler.passes import (
    PlaceBlocks,
    RebuildAllButGraphs,
    RebuildBlocks,
    RouteBlocks,
)
from qiskit_gpn.transpiler.preparation import OpenShadowingGates, RecoverSwaps, TranslatePhasedGates
from qiskit_gpn.transpiler.race import Challenger, KeepBest, Race, Steps

OUR_CHOICE = (None, "default", "gpn")
"""Layout and routing methods that leave the choice to us."""

_WELL_COUPLED = 0.5
"""From this share of coupled pairs, an all-to-all network may survive routing."""


@dataclass(frozen=True)
class Pipeline:
    """Qiskit's stages, and what the user's call leaves to us.

    Attributes:
        stages: The steps of each stage, in order, from the first up to scheduling.
        placing: Steps that lay the circuit out for our router, and do not route it.
        routes: Whether our router may take part.
        elides_swaps: Whether Qiskit would move a `swap` gate into the layout.
    """

    stages: dict[str, Steps]
    hardware: Hardware
    options: Options
    placing: Steps
    routes: bool
    elides_swaps: bool

    def race(self, first: str, last: str, *, stock_opening: Steps = ()) -> list[Any]:
        """Passes that stand in for the stages from `first` to `last`."""
        names = list(self.stages)
        start, end = names.index(first), names.index(last) + 1
        raced = names[start:end]
        race = Race(
            [*stock_opening, *self._steps(raced)],
            list(self._challengers(raced)),
            self._steps(names[end:]),
            self.options.objective,
        )
        opening = [OpenShadowingGates(self.hardware)] if "init" in raced else []
        return [*opening, KeepBest(race)]

    def _challengers(self, raced: list[str]) -> Iterator[Challenger]:
        hardware, options = self.hardware, self.options
        routes = self.routes and hardware.is_sparse and "routing" in raced
        if routes:
            yield self._routed(raced)
        if "init" in raced:
            graphs = not routes or hardware.density >= _WELL_COUPLED
            rebuild = (RebuildBlocks if graphs else RebuildAllButGraphs)(
                hardware.fully_coupled(), options
            )
            yield Challenger([*self._unswapping(), rebuild], self._steps(raced))
        elif raced == ["layout"]:
            yield Challenger(self.placing)
        elif raced == ["optimization"]:
            attempt = [*self._unswapping(), RebuildBlocks(hardware, options)]
            yield Challenger(attempt, self._steps(["translation", *raced]))

    def _routed(self, raced: list[str]) -> Challenger:
        attempt = self._unswapping() if "init" in raced else []
        routing = raced.index("routing")
        for name in raced[:routing]:
            attempt += self.placing if name == "layout" else self._steps([name])
        attempt.append(RouteBlocks(self.hardware, self.options))
        return Challenger(attempt, self._steps(raced[routing:]))

    def _unswapping(self) -> list[Any]:
        return [RecoverSwaps(), ElidePermutations()] if self.elides_swaps else []

    def _steps(self, names: Sequence[str]) -> list[Any]:
        steps: list[Any] = []
        for name in names:
            if name == "translation":
                steps.append(TranslatePhasedGates(self.hardware))
            steps += self.stages[name]
        return steps


def stages_of(manager: StagedPassManager) -> dict[str, Steps]:
    """The stages that the race may cover. Scheduling changes no gate count, so it runs once."""
    names = takewhile(lambda name: "scheduling" not in name, manager.expanded_stages)
    return {name: tasks_of(getattr(manager, name)) for name in names}


def tasks_of(stage: PassManager | None) -> list[Any]:
    return [] if stage is None else list(stage.to_flow_controller().tasks)


def our_placing(hardware: Hardware, options: Options) -> Steps:
    return [
        PlaceBlocks(hardware, options),
        *tasks_of(generate_embed_passmanager(hardware.coupling)),
    ]


def user_synthesized(hls_config: Any) -> frozenset[str]:
    """Names of the gates for which the user chose a synthesizer, evolutions aside."""
    return frozenset(() if hls_config is None else hls_config.methods) - {"PauliEvolution"}
