"""Compile a circuit with and without us, and keep the better result."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass
from qiskit.transpiler.exceptions import CircuitTooWideForTarget
from qiskit.transpiler.passes import HighLevelSynthesis

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.high_level import RandomFormula, open_shadowing_gates, synthesize_gates
from qiskit_gpn.circuit.wrappers import sees_all_qubits
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.signal.weights import renamed
from qiskit_gpn.planning.compiled import CompiledCircuit, describe_race, with_estimates
from qiskit_gpn.planning.expected_signal import CircuitEstimate
from qiskit_gpn.planning.planner import Baseline, Shortlist
from qiskit_gpn.planning.report import REPORT, NotApplicable, Report, discarded
from qiskit_gpn.transpiler.fallback import falling_back
from qiskit_gpn.transpiler.passes import SHORTLIST, ApplyPlan, FindPlan
from qiskit_gpn.transpiler.pipeline import Pipeline, without_permutations, without_post_layout
from qiskit_gpn.transpiler.progress import Progress, Steps
from qiskit_gpn.transpiler.rewrites import move_qubits, places_of

logger = logging.getLogger(__name__)

_LEAST_ERROR_AFTER_MOVING = 0.5
"""Better qubits seldom leave less than this share of the expected error of Qiskit's result."""

_HOPELESS_ERROR = 20
"""With this expected error, no choice of qubits leaves a run without a fault."""

_ONLY_ONCE = "qiskit-gpn was left out: a pass of yours keeps an iterator, so it can run only once."


class KeepBest(TransformationPass):
    """Never worse than Qiskit alone, because Qiskit alone is always in the race and wins ties."""

    def __init__(self, pipeline: Pipeline) -> None:
        super().__init__()
        self._pipeline = pipeline

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        pipeline, failures = self._pipeline, list[str]()
        start = Progress.of(self._checked(dag), self.property_set, pipeline.users_passes())
        synthesized = None
        with falling_back(failures):
            synthesized = self._synthesized(start)
        stock = start.after(pipeline.qiskit_alone())
        qiskits = _entry(pipeline, stock, stock.after(pipeline.later_stages()))
        winner, report = stock if pipeline.later_stages() else qiskits.finished, Report()
        if not (start.user_state.is_whole and stock.user_state.is_whole):
            failures.append(_ONLY_ONCE)
            _explain_once(_ONLY_ONCE)
        elif synthesized is not None:
            with falling_back(failures):
                winner, report = _Race(pipeline, qiskits, synthesized, failures).run()
        winner.user_state.restore()
        properties = dict(winner.properties)
        self.property_set.clear()
        self.property_set.update(properties, **{REPORT: replace(report, failures=tuple(failures))})
        logger.debug("%s", self.property_set[REPORT])
        if report.advice:
            _explain_once(report.advice)
        return winner.dag

    def _checked(self, dag: DAGCircuit) -> DAGCircuit:
        """The circuit that both ways begin with."""
        hardware = self._pipeline.hardware
        if "init" not in self._pipeline.raced:
            return dag
        if hardware.coupling is not None and dag.num_qubits() > (width := hardware.coupling.size()):
            raise CircuitTooWideForTarget(
                f"the circuit has {dag.num_qubits()} qubits, but the device has only {width}"
            )
        with falling_back([]):
            return open_shadowing_gates(dag, hardware.gates, self._pipeline.hls_config)
        return dag

    def _synthesized(self, start: Progress) -> Progress:
        """The circuit in standard gates. A random formula is drawn once for all, in `start`."""
        pipeline = self._pipeline
        settings = pipeline.hardware.gates, pipeline.hls_config
        zero = pipeline.qubits_initially_zero
        synthesize = [lambda dag, _: synthesize_gates(dag, *settings, zero=zero)]
        # Only the very pass of Qiskit's own pipeline draws what a call without us would draw.
        steps = (*pipeline.qiskit_alone(), *pipeline.later_stages())
        for synthesis in (step for step in steps if isinstance(step, HighLevelSynthesis)):
            with suppress(RandomFormula):
                return start.after(synthesize)
            start.dag = start.after([synthesis]).dag
        with suppress(RandomFormula):
            return start.after(synthesize)
        raise NotApplicable("a product formula may be random")


class _Entry(NamedTuple):
    """One circuit of the race: as our stages leave it, once optimized, and at the very end."""

    raced: Progress
    optimized: Progress
    finished: Progress


def _entry(pipeline: Pipeline, raced: Progress, optimized: Progress) -> _Entry:
    return _Entry(raced, optimized, optimized.after(pipeline.users_last_steps()))


class _Race:
    """Compiles the shortlisted plans to the end, and compares them with Qiskit's result."""

    def __init__(
        self, pipeline: Pipeline, qiskits: _Entry, synthesized: Progress, failures: list[str]
    ) -> None:
        self._keeps_order = sees_all_qubits(synthesized.dag)
        if self._keeps_order:
            pipeline = replace(pipeline, moves=False, elides_swaps=False)
        self._pipeline, self._synthesized, self._failures = pipeline, synthesized, failures
        self._entries: dict[CompiledCircuit, _Entry] = {}
        self._qiskits = self._enter(qiskits)

    def run(self) -> tuple[Progress, Report]:
        """The circuit to go on with, and the report."""
        pipeline = self._pipeline
        baseline = Baseline(self._qiskits.size, any(self._qiskits.faults))
        find = FindPlan(pipeline.hardware, pipeline.options, pipeline.freedom, baseline)
        planned = self._synthesized.after([*self._keeping_order(pipeline.before_plan()), find])
        shortlist: Shortlist = planned.properties[SHORTLIST]
        self._adopt(shortlist, places_of(planned.dag, planned.properties).starts)
        for rank, plan in enumerate(shortlist.plans):
            if plan.body.is_changed or self._may_differ(planned, baseline):
                with falling_back(self._failures):
                    self._compile(planned, rank)
        if pipeline.chooses_qubits and pipeline.hardware.counts_errors(pipeline.options.objective):
            with falling_back(self._failures):
                self._move_for_least_error()
                self._move_qiskits()
        winner = self._leader()
        return self._result(self._entries[winner]), self._report(winner, shortlist)

    def _adopt(self, shortlist: Shortlist, inputs: Sequence[int]) -> None:
        """Take over the cost and the objective that were read. `inputs` has each input's wire."""
        weights = renamed(shortlist.plans[0].weights, inputs)
        options = replace(self._pipeline.options, objective=shortlist.objective, weights=weights)
        self._pipeline = replace(self._pipeline, options=options)
        self._qiskits.estimate.weights = weights

    def _keeping_order(self, steps: Steps) -> Steps:
        return without_permutations(steps) if self._keeps_order else steps

    def _may_differ(self, planned: Progress, baseline: Baseline) -> bool:
        """Whether our small rewrites could gain on Qiskit, though the plan keeps every gate."""
        shape, pipeline = planned.properties[SHORTLIST].program.shape, self._pipeline
        if baseline.has_faults or not pipeline.freedom.rebuilds:
            return baseline.has_faults
        if shape is Shape.GRAPHS:
            has_elided = planned.properties["virtual_permutation_layout"] is not None
            return has_elided or pipeline.hardware.native.has_iswap
        return shape in (Shape.TERMS, Shape.ORDERED)

    def _compile(self, planned: Progress, rank: int) -> None:
        pipeline, shortlist = self._pipeline, planned.properties[SHORTLIST]
        ours = pipeline.after_plan(fuses=shortlist.program.shape is not Shape.GRAPHS)
        last = pipeline.last_steps(has_best_qubits=shortlist.plans[rank].has_best_qubits)
        later: Steps = [*pipeline.later_stages(), *last]
        if pipeline.chooses_qubits:
            later = without_post_layout(later)
        if pipeline.chooses_qubits or pipeline.hardware.calibration.dead_gates:
            ours = without_post_layout(ours)
        raced = planned.after([ApplyPlan(rank), *self._keeping_order(ours)])
        self._enter(_entry(pipeline, raced, raced.after(later)))

    def _move_for_least_error(self) -> None:
        """The qubits that keep most signal may have more error than Qiskit's, which is barred."""
        ours = [one for one in list(self._entries)[1:] if one.size <= self._qiskits.size]
        if ours and self._leader() is self._qiskits and self._by_signal():
            options = replace(self._pipeline.options, objective=self._without_signal)
            entry, steps = (
                self._entries[ours[0]],
                replace(self._pipeline, options=options).last_steps(),
            )
            self._enter(_entry(self._pipeline, entry.raced, entry.optimized.after(steps)))

    def _move_qiskits(self) -> None:
        """Try Qiskit's own gates on better qubits, unless they would still be lost, or beaten."""
        qiskits, entry = self._qiskits, self._entries[self._qiskits]
        is_hopeless = qiskits.error > _HOPELESS_ERROR and not any(qiskits.faults)
        if not (is_hopeless or self._is_qiskits_beaten()):
            moved = entry.optimized.after(self._pipeline.last_steps())
            self._enter(_entry(self._pipeline, entry.raced, moved))

    def _is_qiskits_beaten(self) -> bool:
        leader, qiskits = self._leader(), self._qiskits
        if leader is qiskits:
            return False
        # With the same pairs of gates it has the same places to go, and ours has taken the best.
        is_alike = leader.gates_by_pair == qiskits.gates_by_pair and leader.depth < qiskits.depth
        return is_alike or leader.error < _LEAST_ERROR_AFTER_MOVING * qiskits.error

    def _enter(self, entry: _Entry) -> CompiledCircuit:
        circuit = dag_to_circuit(entry.finished.dag, copy_operations=False)
        misplaced = self._keeps_order and entry.finished.moves_qubits()
        qiskits, pipeline = next(iter(self._entries), None), self._pipeline
        places = places_of(entry.finished.dag, entry.finished.properties)
        calibration, weights = pipeline.hardware.calibration, pipeline.options.weights
        estimate = CircuitEstimate(circuit, calibration, places, weights)
        compiled = CompiledCircuit(circuit, pipeline.hardware, estimate, qiskits, misplaced)
        self._entries[compiled] = entry
        return compiled

    def _leader(self) -> CompiledCircuit:
        objective = self._pipeline.options.objective if self._by_signal() else self._without_signal
        return objective.winner(self._qiskits, list(self._entries)[1:])

    @property
    def _without_signal(self) -> Objective:
        return self._pipeline.options.objective.for_circuit(has_cost=False, has_mixer=False)

    def _by_signal(self) -> bool:
        """Signals decide if the objective wants them, and every circuit's can be read."""
        is_wanted = self._without_signal is not self._pipeline.options.objective
        return is_wanted and all(one.signal is not None for one in self._entries)

    def _result(self, entry: _Entry) -> Progress:
        """What is handed to any later stages, which must not find the notes of our trial runs."""
        if not self._pipeline.later_stages():
            return entry.finished
        old, new = entry.raced.properties["layout"], entry.finished.properties["layout"]
        # Later stages will make Qiskit's own result again, unless it has moved to other qubits.
        is_qiskits = entry is self._entries[self._qiskits]
        if not self._pipeline.chooses_qubits or (is_qiskits and old == new):
            return entry.raced
        if self._pipeline.hands_on_finished:
            return entry.raced.with_circuit_of(entry.finished)
        places = [new[old[qubit]] for qubit in range(entry.raced.dag.num_qubits())]
        return entry.raced.after([partial(move_qubits, places)])

    def _report(self, winner: CompiledCircuit, shortlist: Shortlist) -> Report:
        """If Qiskit's gates are kept, it lists the blocks of the best plan as left alone."""
        theirs = self._entries[self._qiskits].raced
        rivals = [one for one, entry in self._entries.items() if entry.raced is not theirs]
        if winner not in rivals:
            reason = "the attempt failed" if self._failures else "Qiskit's own result is as good"
            report = discarded(shortlist.plans[0].report, reason)
        else:
            report = self._entries[winner].raced.properties[REPORT]
        note = describe_race(winner, self._qiskits, rivals, by_signal=self._by_signal())
        report = replace(report, note=note)
        if not self._pipeline.hardware.calibration.exists:
            return report
        return with_estimates(report, winner, self._qiskits, shortlist.program.cost.has_mixer)


@cache
def _explain_once(advice: str) -> None:
    # transpile() hands back no report, and a first try on a simulator would look like a failure.
    logger.warning("%s", advice)
