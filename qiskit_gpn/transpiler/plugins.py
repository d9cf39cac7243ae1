"""The entry points named `gpn`.

Every transpile() imports this module, so the rest of the package loads only on use.
"""

from typing import Any, ClassVar

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.transpiler import CouplingMap, PassManager, PassManagerConfig, Target
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin


class _StagePlugin(PassManagerStagePlugin):
    stage: ClassVar[str]

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        from qiskit_gpn.transpiler.pipeline import Pipeline
        from qiskit_gpn.transpiler.stages import our_stage

        level = 2 if optimization_level is None else optimization_level
        return our_stage(Pipeline.of(pass_manager_config, level, self.stage), self.stage)


class InitPlugin(_StagePlugin):
    """`init_method="gpn"`: rebuild blocks before Qiskit lowers them."""

    stage = "init"


class LayoutPlugin(_StagePlugin):
    """`layout_method="gpn"`: place, route and finish the circuit."""

    stage = "layout"


class RoutingPlugin(_StagePlugin):
    """`routing_method="gpn"`: the same, from a circuit that Qiskit has placed."""

    stage = "routing"


class OptimizationPlugin(_StagePlugin):
    """`optimization_method="gpn"`: the same, from a circuit that Qiskit has routed."""

    stage = "optimization"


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
        from qiskit_gpn.planning.evolution import synthesize_evolution
        from qiskit_gpn.planning.target.hardware import Hardware
        from qiskit_gpn.transpiler.fallback import falling_back

        ours = ("method", "objective", "effort", "seed")
        gates = ("cx",) if target is None else target.operation_names
        hardware = Hardware(gates, coupling_map, target)
        given = {name: options.pop(name) for name in ours if name in options}
        settings = hardware.read_options(**given)
        with falling_back([]):
            return synthesize_evolution(high_level_object, hardware, settings, options)
        return None
