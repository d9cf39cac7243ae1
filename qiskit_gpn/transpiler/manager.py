"""The preset's pass manager."""

from dataclasses import replace
from itertools import chain
from operator import is_
from typing import Any

import dill
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, StagedPassManager
from qiskit.transpiler.exceptions import CircuitTooWideForTarget

from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.transpiler.pipeline import Pipeline, stages_of, tasks_of
from qiskit_gpn.transpiler.race import Steps


class PresetPassManager(StagedPassManager):
    """The stages are Qiskit's own, and can be edited as usual.

    They run once as they are and again with our passes, so an edit applies to both.
    """

    def __init__(self, stock: StagedPassManager, pipeline: Pipeline) -> None:
        super().__init__(stock.stages, **{s: getattr(stock, s) for s in stock.expanded_stages})
        self._pipeline = pipeline

    @property
    def _tasks(self) -> list[list[Any]]:
        """What runs, alone or within another manager. Qiskit has no public hook for the latter."""
        if "_pipeline" not in vars(self):
            return []
        # Qiskit asks many times a run, so the race is built anew only after an edit.
        steps = [tasks_of(getattr(self, name)) for name in self.expanded_stages]
        known, tasks = vars(self).get("_built", ([], []))
        if list(map(len, known)) != list(map(len, steps)) or not all(
            map(is_, chain(*known), chain(*steps))
        ):
            self._built = steps, (tasks := self._raced_tasks())
        return [[task] for task in tasks]

    @_tasks.setter
    def _tasks(self, _: Any) -> None:
        """Qiskit stores the plain stages here whenever one changes."""

    def _raced_tasks(self) -> list[Any]:
        pipeline = self._edited_pipeline()
        first, *raced = pipeline.stages
        later = self.expanded_stages[len(pipeline.stages) :]
        return [
            *pipeline.stages[first],
            _CheckWidth(pipeline.hardware),
            *pipeline.race(raced[0], raced[-1]),
            *(task for name in later for task in tasks_of(getattr(self, name))),
        ]

    def _edited_pipeline(self) -> Pipeline:
        """Passes added at either end of a stage run around ours. Other edits replace ours."""
        given, stages = self._pipeline, stages_of(self)
        found = {
            name: _additions(given.stages[name], stages[name]) for name in ("layout", "routing")
        }
        additions = {name: around for name, around in found.items() if around is not None}
        return replace(
            given,
            stages=stages,
            additions=additions,
            given_placing=given.given_placing if "layout" in additions else stages["layout"],
            moves=given.moves and "layout" in additions and "routing" in additions,
            routes=given.routes and "routing" in additions and bool(stages["layout"]),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Qiskit's stages hold closures, which only dill can pickle.
        return _restore, (dill.dumps(vars(self)),)


def _additions(original: Steps, edited: Steps) -> tuple[Steps, Steps] | None:
    """The steps before and after the original ones, if those still stand together."""
    for start in range(len(edited) - len(original) + 1):
        end = start + len(original)
        if all(map(is_, original, edited[start:end])):
            return edited[:start], edited[end:]
    return None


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
