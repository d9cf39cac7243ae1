"""The user's call, and a private copy of the stages that Qiskit alone would run for it."""

import copy
from dataclasses import dataclass, field, fields
from functools import cached_property
from inspect import signature
from threading import RLock
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import (
    PassManagerConfig,
    StagedPassManager,
    generate_preset_pass_manager,
    preset_passmanagers,
)

from qiskit_gpn.circuit.phased_gates import translate_phased_gates
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.jumps import after_routing, before_routing
from qiskit_gpn.transpiler.draft import Steps, tasks_of
from qiskit_gpn.transpiler.fallback import falling_back

STAGES = ("init", "layout", "routing", "translation", "optimization")

_ONLY_TIMING = (None, "default", "alap", "asap")
"""The scheduling methods that change no gate."""


@dataclass(frozen=True, eq=False)
class Pipeline:
    """No pass that the user adds to a manager is ever among these stages.

    Attributes:
        config: The arguments of the call, with None for each method that is ours.
        ours: The stages that we stand in for. In the preset, those are all.
        names_our_router: Whether the call has `routing_method="gpn"`.
        lock: Qiskit keeps the layouts of a run in its passes, so threads take turns with them.
    """

    config: PassManagerConfig
    level: int
    hardware: Hardware
    options: Options
    ours: frozenset[str]
    names_our_router: bool = False
    lock: RLock = field(default_factory=RLock)

    @classmethod
    def of(cls, config: PassManagerConfig, level: int, asked: str) -> "Pipeline":
        """For the plugin of the stage that is `asked` for, and any others that the call names."""
        ours = {stage for stage in STAGES if getattr(config, f"{stage}_method") == "gpn"} | {asked}
        config = changed(config, **{f"{stage}_method": None for stage in ours})
        names_our_router = "routing" in ours
        if not (config.coupling_map or config.initial_layout):  # Qiskit runs neither then.
            ours -= {"layout", "routing"}
        if ours & {"layout", "routing"}:
            config.seed_transpiler = config.seed_transpiler or 0
        hardware = Hardware.of_config(config)
        options = hardware.read_options(seed=config.seed_transpiler or 0)
        return cls(config, level, hardware, options, frozenset(ours), names_our_router)

    def __reduce__(self) -> tuple[Any, ...]:
        # Qiskit's stages hold closures, which cannot be pickled. A copy builds its own.
        return Pipeline, tuple(getattr(self, f.name) for f in fields(self) if f.name != "lock")

    @property
    def stage(self) -> str:
        """The one of our stages that does the work. It is the first that can do all of it."""
        return next(s for s in ("layout", "routing", "optimization", "init") if s in self.ours)

    @property
    def routes(self) -> bool:
        return self.config.routing_method in (None, "default")

    @property
    def keeps_starts(self) -> bool:
        """Whether the user has chosen the layout. Before it is made, "default" leaves it to us."""
        free = (None,) if self.stage == "optimization" else (None, "default")
        return self.config.initial_layout is not None or self.config.layout_method not in free

    @property
    def may_move(self) -> bool:
        """Whether a finished circuit may move to better qubits. Qiskit has the same rule."""
        return self.config.initial_layout is None and self.config.layout_method is None

    @property
    def may_round_later(self) -> bool:
        """Whether Qiskit will resynthesize the circuit that we hand on."""
        return self.level > 1 and "optimization" not in self.ours

    @cached_property
    def stock(self) -> StagedPassManager:
        return self._manager(self.config)

    @cached_property
    def pinned(self) -> StagedPassManager:
        """Without Qiskit's last choice of qubits, which it skips once a layout method is named."""
        named = changed(self.config, layout_method="default")
        return self._manager(named) if self.may_move else self.stock

    def steps(self, *stages: str, pinned: bool = False) -> list[Any]:
        manager, steps = self.pinned if pinned else self.stock, list[Any]()
        router = "layout" if "layout" in stages else "routing"  # Qiskit's layout stage routes too.
        for stage in stages:
            steps += [self._translate_phased_gates] * (stage == "translation")
            steps += [before_routing] * (stage == router)
            steps += tasks_of(getattr(manager, stage))
            steps += [after_routing] * (stage == "routing")
        return steps

    def later_steps(self) -> Steps:
        """What will run on the circuit that we hand on. We run it on copies, only to judge them."""
        later = [s for s in STAGES[STAGES.index(self.stage) + 1 :] if s not in self.ours]
        return self.steps(*later, pinned="layout" in self.ours) if later else []

    def scheduling_steps(self) -> Steps:
        """A backend's own scheduling may add gates, which count."""
        return [] if self.config.scheduling_method in _ONLY_TIMING else self.steps("scheduling")

    def _manager(self, config: PassManagerConfig) -> StagedPassManager:
        if self.hardware.is_clifford_t:  # Only the full call knows its pipeline.
            names = signature(generate_preset_pass_manager).parameters.keys() - {"basis_gates"}
            arguments = {name: value for name, value in vars(config).items() if name in names}
            return generate_preset_pass_manager(self.level, **arguments)
        return getattr(preset_passmanagers, f"level_{self.level}_pass_manager")(config)

    def _translate_phased_gates(self, dag: DAGCircuit) -> DAGCircuit:
        with falling_back([]):
            return translate_phased_gates(dag, self.hardware.gates)
        return dag


def changed(config: PassManagerConfig, **arguments: Any) -> PassManagerConfig:
    config = copy.copy(config)
    vars(config).update(arguments)
    return config
