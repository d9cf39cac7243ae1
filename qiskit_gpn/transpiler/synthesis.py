"""The public pass."""

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass

from qiskit_gpn.planning.planner import rebuild_in_place
from qiskit_gpn.planning.report import REPORT, Report
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.transpiler.fallback import falling_back


class GraphicParitySynthesis(TransformationPass):
    """Find CNOT/Rz blocks and rebuild each from its interaction graph, if that is cheaper.

    The unitary stays the same, global phase included, and no qubit moves. New gates are `cx`,
    `rz`, one-qubit changes of frame and, where the target has it, `rzz`, so translation comes
    afterwards. The pass leaves a printable report in `property_set["gpn_report"]`.

    Args:
        target: Costs are counted in its gates, and a block whose qubits it does not all couple
            is left alone. Without one, costs are CX gates and all qubits are coupled.
        method: "auto", "perfect", "randomized", "search" or "exact", as for `synthesize`.
            A block that the method cannot build is left alone.
        objective: "auto", "signal", "fidelity", "size" or "depth", as for `generate_pass_manager`.
            None adds gates.
        effort: Scales the search. 0 runs only the linear-time constructions.
        seed: The same input and seed give the same output.
    """

    def __init__(
        self,
        *,
        target: Target | None = None,
        method: str = "auto",
        objective: str = "auto",
        effort: float = 1.0,
        seed: int = 0,
    ) -> None:
        if target is not None and not isinstance(target, Target):
            raise TypeError(
                f"target must be a Target, such as backend.target, got {type(target).__name__}"
            )
        super().__init__()
        self._hardware = Hardware.of_target(target)
        self._options = self._hardware.read_options(
            method=method, objective=objective, effort=effort, seed=seed
        )

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        failures: list[str] = []
        with falling_back(failures):
            result, self.property_set[REPORT] = rebuild_in_place(dag, self._hardware, self._options)
            return result
        self.property_set[REPORT] = Report(failures=tuple(failures))
        return dag
