"""The preset's pass manager: Qiskit's stages, raced against the same with our passes."""

from dataclasses import dataclass
from typing import Any

import dill
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import FlowControllerLinear
from qiskit.transpiler import (
    AnalysisPass,
    PassManager,
    StagedPassManager,
)
from qiskit.transpiler.exceptions import CircuitTooWideForTarget

from qiskit_gpn.circuit.phased_gates import TranslatePhasedGates
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.transpiler.namesakes import OpenNamesakes
from qiskit_gpn.transpiler.race import Challenger, Course, KeepBest, Steps
from qiskit_gpn.transpiler.router import RouteBlocks
from qiskit_gpn.transpiler.stages import OUR_CHOICE, place, unswap, user_synthesized
from qiskit_gpn.transpiler.synthesis import RebuildBlocks

_WELL_COUPLED = 0.5
"""From this share of coupled pairs, an all-to-all network may survive routing."""


@dataclass(frozen=True)
class Recipe:
    """`given` holds the options for Qiskit; `placing` is its layout stage without the routing."""

    level: int
    hardware: Hardware
    options: Options
    from_zero: bool
    given: dict[str, Any]
    placing: PassManager | None


class PresetPassManager(StagedPassManager):
    """The stages are Qiskit's own, and can be edited as usual.

    They run once as they are and again with our passes, so an edit applies to both.
    """

    def __init__(self, stock: StagedPassManager, recipe: Recipe) -> None:
        super().__init__(stock.stages, **{s: getattr(stock, s) for s in stock.expanded_stages})
        self._recipe = recipe
        self._given_stages = {name: getattr(stock, name, None) for name in ("layout", "routing")}

    def to_flow_controller(self) -> FlowControllerLinear:
        names, hardware = self.expanded_stages, self._recipe.hardware
        end = names.index("pre_scheduling") if "pre_scheduling" in names else len(names)
        raced = names[1:end]
        course = Course(
            self._steps(raced), self._challengers(raced), objective=self._recipe.options.objective
        )
        before, after = (
            [pm.to_flow_controller() for name in part if (pm := getattr(self, name)) is not None]
            for part in (names[:1], names[end:])
        )
        ours = [_CheckWidth(hardware), OpenNamesakes(hardware), KeepBest(course)]
        return FlowControllerLinear([*before, *ours, *after])

    def _steps(self, names: tuple[str, ...]) -> Steps:
        steps = [getattr(self, name) for name in names]
        if "translation" in names:
            steps.insert(names.index("translation"), TranslatePhasedGates(self._recipe.hardware))
        return steps

    def _challengers(self, names: tuple[str, ...]) -> list[Challenger]:
        recipe = self._recipe
        routes = recipe.hardware.is_sparse and self._is_ours("routing")
        rebuild = RebuildBlocks(
            recipe.hardware.fully_coupled(),
            recipe.options,
            from_zero=recipe.from_zero,
            graphs=not routes or recipe.hardware.density >= _WELL_COUPLED,
            sealed=user_synthesized(recipe.given.get("hls_config")),
        )
        unswapping = unswap(recipe.level, recipe.given.get("routing_method"))
        rebuilt = Challenger([*unswapping, rebuild], self._steps(names))
        return [self._routed(names, unswapping), rebuilt] if routes else [rebuilt]

    def _routed(self, names: tuple[str, ...], unswapping: Steps) -> Challenger:
        hardware, options = self._recipe.hardware, self._recipe.options
        from_zero = self._recipe.from_zero
        layout, routing = names.index("layout"), names.index("routing")
        attempt = [
            *unswapping,
            *self._steps(names[:layout]),
            *self._placing(),
            *self._steps(names[layout + 1 : routing]),
            RouteBlocks(hardware, options, from_zero=from_zero),
        ]
        return Challenger(attempt, self._steps(names[routing:]))

    def _placing(self) -> Steps:
        recipe = self._recipe
        if self._is_ours("layout") and "initial_layout" not in recipe.given:
            return place(recipe.hardware, recipe.options, from_zero=recipe.from_zero)
        untouched = self.layout is self._given_stages["layout"]
        return [recipe.placing if untouched and recipe.placing else self.layout]

    def _is_ours(self, stage: str) -> bool:
        """Whether the user has left this stage to us, in the options and since."""
        given = self._given_stages[stage]
        untouched = given is not None and getattr(self, stage) is given
        return untouched and self._recipe.given.get(f"{stage}_method") in OUR_CHOICE

    def __reduce__(self) -> tuple[Any, ...]:
        # Qiskit's stages hold closures, which only dill can pickle.
        return _restore, (dill.dumps(vars(self)),)


def _restore(state: bytes) -> PresetPassManager:
    manager = PresetPassManager.__new__(PresetPassManager)
    manager.__dict__.update(dill.loads(state))
    return manager


class _CheckWidth(AnalysisPass):
    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._width = None if hardware.coupling is None else hardware.coupling.size()

    def run(self, dag: DAGCircuit) -> None:
        if self._width is not None and dag.num_qubits() > self._width:
            raise CircuitTooWideForTarget(
                f"the circuit has {dag.num_qubits()} qubits, but the device has only {self._width}"
            )
