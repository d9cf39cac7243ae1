"""The pass that finds a plan, and the pass that applies it. `planning` does their work."""

from qiskit.circuit.library import PermutationGate
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, Layout, TransformationPass
from qiskit.transpiler.passes import ElidePermutations
from qiskit.transpiler.preset_passmanagers import generate_embed_passmanager

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.planning.emitter import emit
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.planner import Baseline, Freedom, find_plans
from qiskit_gpn.planning.report import REPORT
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.transpiler.progress import run_steps, tasks_of

SHORTLIST = "gpn_shortlist"
"""The key of the `Shortlist` in the property set, which is all that the two passes share."""


class FindPlan(AnalysisPass):
    """Read the circuit, and leave the one or two best plans for it in the property set."""

    def __init__(
        self, hardware: Hardware, options: Options, freedom: Freedom, baseline: Baseline
    ) -> None:
        super().__init__()
        self._arguments = hardware, options, freedom, baseline

    def run(self, dag: DAGCircuit) -> None:
        self.property_set[SHORTLIST] = find_plans(dag, *self._arguments)


class ApplyPlan(TransformationPass):
    """Write the plan of this rank as a circuit, and set the layouts and the report to match."""

    def __init__(self, rank: int = 0) -> None:
        super().__init__()
        self._rank = rank

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        plan: Plan = self.property_set.pop(SHORTLIST).plans[self._rank]
        self.property_set[REPORT] = plan.report
        result = emit(plan, dag, self._laid_out(dag, plan) if plan.sets_layout else None)
        if plan.device is not ALL_TO_ALL:
            ends = [end for _, end in sorted(zip(plan.start, plan.end, strict=True))]
            moved = Layout(dict(zip(result.qubits, ends, strict=True)))
            earlier = self.property_set["final_layout"]
            both = earlier.compose(moved, result.qubits) if earlier else moved
            self.property_set["final_layout"] = both
        elif plan.end != plan.start:
            # Before layout, Qiskit's own pass knows how to record a permutation.
            result.apply_operation_back(PermutationGate(plan.end), result.qubits)
            result = run_steps([ElidePermutations()], result, self.property_set)
        return result

    def _laid_out(self, dag: DAGCircuit, plan: Plan) -> DAGCircuit:
        """An empty circuit on the device. Qiskit's own passes add the ancillas to the layout."""
        self.property_set["layout"] = Layout(dict(zip(dag.qubits, plan.start, strict=False)))
        embedding = tasks_of(generate_embed_passmanager(plan.hardware.coupling))
        return run_steps(embedding, dag.copy_empty_like(), self.property_set)
