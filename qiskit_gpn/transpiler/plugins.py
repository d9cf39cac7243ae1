"""The entry points named `gpn`.

Every transpile() imports this module, so the rest of the package loads only on use.
"""

from importlib import import_module
from typing import Any, ClassVar

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.transpiler import CouplingMap, PassManager, PassManagerConfig, Target
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class _StagePlugin(PassManagerStagePlugin):
    builder: ClassVar[str]

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        build = getattr(import_module(".stages", __package__), self.builder)
        return build(pass_manager_config, 2 if optimization_level is None else optimization_level)


class InitPlugin(_StagePlugin):
    """`init_method="gpn"`: rebuild blocks before Qiskit lowers them."""

    builder = "init_stage"


class LayoutPlugin(_StagePlugin):
    """`layout_method="gpn"`: place the qubits for the interaction graph."""

    builder = "layout_stage"


class RoutingPlugin(_StagePlugin):
    """`routing_method="gpn"`: route the phase polynomial itself."""

    builder = "routing_stage"


class OptimizationPlugin(_StagePlugin):
    """`optimization_method="gpn"`: rebuild blocks after translation."""

    builder = "optimization_stage"


class PauliEvolutionPlugin(HighLevelSynthesisPlugin):
    """`HLSConfig(PauliEvolution=["gpn", "default"])`: build an evolution from parity networks."""

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: list[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        from qiskit_gpn.transpiler.evolution import synthesize_evolution

        return synthesize_evolution(high_level_object, coupling_map, target, options)
