"""The preset's pass manager."""

from dataclasses import replace
from typing import Any

import dill
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import FlowControllerLinear
from qiskit.transpiler import AnalysisPass, StagedPassManager
from qiskit.transpiler.exceptions import CircuitTooWideForTarget

from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.transpiler.pipeline import Pipeline, stages_of, tasks_of


class PresetPassManager(StagedPassManager):
    """The stages are Qiskit's own, and can be edited as usual.

    They run once as they are and again with our passes, so an edit applies to both.
    """

    def __init__(self, stock: StagedPassManager, pipeline: Pipeline) -> None:
        super().__init__(stock.stages, **{s: getattr(stock, s) for s in stock.expanded_stages})
        self._pipeline = pipeline

    def to_flow_controller(self) -> FlowControllerLinear:
        pipeline = self._edited_pipeline()
        first, *raced = pipeline.stages
        later = self.expanded_stages[len(pipeline.stages) :]
        return FlowControllerLinear(
            [
                *pipeline.stages[first],
                _CheckWidth(pipeline.hardware),
                *pipeline.race(raced[0], raced[-1]),
                *(task for name in later for task in tasks_of(getattr(self, name))),
            ]
        )

    def _edited_pipeline(self) -> Pipeline:
        """A layout or routing stage that the user has changed is no longer left to us."""
        given, stages = self._pipeline, stages_of(self)
        placing = given.placing if stages["layout"] == given.stages["layout"] else stages["layout"]
        routes = given.routes and stages["routing"] == given.stages["routing"]
        return replace(given, stages=stages, placing=placing, routes=routes)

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
