"""Our stages, for the plugins and the preset alike. One does the work, and the others serve it."""

import copy
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import BaseController, PassManagerState
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import SetLayout

from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.planning.target.guards import guard_small_angles, without_guards
from qiskit_gpn.planning.target.jumps import after_routing, before_routing
from qiskit_gpn.transpiler.draft import Draft, tasks_of
from qiskit_gpn.transpiler.keep_best import KeepBest, checked
from qiskit_gpn.transpiler.pipeline import STAGES, Pipeline
from qiskit_gpn.transpiler.snapshot import FINISHED, INITIALIZED, INPUT, Snapshot

Tasks = Callable[[DAGCircuit], DAGCircuit]


def our_stage(pipeline: Pipeline, name: str, fitted: Fitted | None = None) -> PassManager:
    if name not in pipeline.ours:  # Qiskit asks for a routing stage even where it needs none.
        return PassManager()
    if name != pipeline.stage:
        return PassManager((_Init if name == "init" else _UnlessFinished)(pipeline, name))
    stage, given = PassManager(), pipeline.config.initial_layout
    if name == "layout":  # As in Qiskit's own, the first entry is the place for a given layout.
        stage.append([] if given is None else SetLayout(given))
    stage.append(_Work(pipeline, name, KeepBest(pipeline, fitted)))
    return stage


class QiskitsStage(BaseController):
    """One of Qiskit's stages, or these tasks in its place. Unlike Qiskit's, it can be pickled."""

    def __init__(self, pipeline: Pipeline, name: str, *tasks: Any) -> None:
        super().__init__()
        self.pipeline, self._name, self._tasks = pipeline, name, tasks

    @property
    def tasks(self) -> list[Any]:
        # Whatever a pass of the user's has done to our result, its qubits are final.
        manager = self.pipeline.pinned if self._name in STAGES[2:] else self.pipeline.stock
        return list(self._tasks) or tasks_of(getattr(manager, self._name))

    def iter_tasks(self, state: PassManagerState) -> Generator[Any, PassManagerState, None]:
        return (task for task in self.tasks)

    def execute(self, passmanager_ir: Any, state: PassManagerState, callback: Any = None) -> Any:
        run = partial(super().execute, state=state, callback=callback)
        with self.pipeline.lock:
            return self._run(passmanager_ir, state, lambda dag: run(dag)[0]), state

    def _run(self, dag: DAGCircuit, state: PassManagerState, tasks: Tasks) -> DAGCircuit:
        return tasks(dag)

    @property
    def _is_our_last(self) -> bool:
        return self._name == max(self.pipeline.ours, key=STAGES.index)


class _Init(QiskitsStage):
    """Qiskit's init stage hides rotations in matrices, so its input is kept for the planner."""

    def _run(self, dag: DAGCircuit, state: PassManagerState, tasks: Tasks) -> DAGCircuit:
        first = Draft.of(copy.copy(dag := checked(dag, self.pipeline)), state.property_set)
        dag = tasks(dag)
        state.property_set.update({INPUT: first, INITIALIZED: Snapshot(dag, state)})
        return dag


class _Work(QiskitsStage):
    def _run(self, dag: DAGCircuit, state: PassManagerState, tasks: Tasks) -> DAGCircuit:
        snapshot = state.property_set.pop(INITIALIZED, None)
        if not (snapshot and snapshot.shows(dag)):
            state.property_set.pop(INPUT, None)
        dag = tasks(dag)
        if not self._is_our_last:
            state.property_set[FINISHED] = Snapshot(dag, state)
        return dag


class _UnlessFinished(QiskitsStage):
    """It leaves a circuit that nobody has changed since we finished it."""

    def _run(self, dag: DAGCircuit, state: PassManagerState, tasks: Tasks) -> DAGCircuit:
        snapshot = state.property_set.pop(FINISHED, None)
        if not (snapshot and snapshot.shows(dag)):
            return self._run_safely(dag, tasks)
        if not self._is_our_last:
            state.property_set[FINISHED] = snapshot
        return dag

    def _run_safely(self, dag: DAGCircuit, tasks: Tasks) -> DAGCircuit:
        if self._name == "routing":
            return after_routing(tasks(before_routing(dag)))
        if self._name == "optimization" and self.pipeline.level > 1:
            return without_guards(tasks(guard_small_angles(dag)))
        return tasks(dag)
