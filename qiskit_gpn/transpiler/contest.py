"""Finish the best plans, and compare them with Qiskit's own result."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qiskit.converters import dag_to_circuit
from qiskit.transpiler.passes import GatesInBasis

from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.wrappers import sees_all_qubits
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.signal.weights import Weights, renamed
from qiskit_gpn.planning.compiled import CompiledCircuit, describe_comparison, with_estimates
from qiskit_gpn.planning.expected_signal import CircuitEstimate, Places
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.planner import Shortlist, find_plans
from qiskit_gpn.planning.qubit_choice import best_places
from qiskit_gpn.planning.report import NotApplicable, Report, discarded
from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.planning.sections.strategies import Baseline, Freedom
from qiskit_gpn.planning.target.guards import guard_repairs, guard_small_angles
from qiskit_gpn.planning.target.pairs import in_better_directions
from qiskit_gpn.transpiler.draft import Draft
from qiskit_gpn.transpiler.fallback import falling_back
from qiskit_gpn.transpiler.lowering import lowered
from qiskit_gpn.transpiler.pipeline import Pipeline

_LEAST_ERROR_AFTER_MOVING = 0.5
"""Better qubits seldom leave less than this share of the expected error of Qiskit's result."""

_HOPELESS_ERROR = 20
"""With this expected error, no choice of qubits leaves a run without a fault."""


class QiskitsWay(NamedTuple):
    """The circuit from which the stages after ours make Qiskit's own result, and that result."""

    handed_on: Draft
    finished: Draft


class _Entry(NamedTuple):
    """What we would hand on, and the plan that it follows unless its gates are Qiskit's."""

    draft: Draft
    plan: Plan | None = None


class Contest:
    """Each circuit is judged as it will be at the very end, after any stages that follow ours."""

    def __init__(
        self,
        pipeline: Pipeline,
        source: Draft,
        freedom: Freedom,
        way: QiskitsWay,
        failures: list[str],
    ) -> None:
        self._pipeline, self._source, self._freedom = pipeline, source, freedom
        self._way, self._failures = way, failures
        self._objective, self._weights = pipeline.options.objective, Weights()
        self._keeps_order = sees_all_qubits(source.dag)
        self._entries: dict[CompiledCircuit, _Entry] = {}
        self._qiskits = self._enter(_Entry(way.handed_on), way.finished)

    def run(self, fitted: Fitted | None) -> tuple[Draft, Report]:
        """The circuit to hand on, and the report."""
        hardware, options, qiskits = self._pipeline.hardware, self._pipeline.options, self._qiskits
        baseline = Baseline(qiskits.size, any(qiskits.faults))
        shortlist = find_plans(self._source.dag, hardware, options, self._freedom, baseline, fitted)
        self._objective = shortlist.objective
        variables = self._source.starts[: self._source.inputs]
        self._weights = qiskits.estimate.weights = renamed(shortlist.plans[0].weights, variables)
        for plan in shortlist.plans:
            if plan.body.is_changed or baseline.has_faults or self._may_differ(shortlist):
                with falling_back(self._failures):
                    self._enter_plan(plan)
        if self._chooses_qubits and self._objective.settings.counts_errors:
            with falling_back(self._failures):
                self._move_for_least_error()
                self._move_qiskits()
        winner = self._leader()
        return self._entries[winner].draft, self._report(winner, shortlist)

    def _may_differ(self, shortlist: Shortlist) -> bool:
        """Whether our small rewrites could gain on Qiskit, though a plan keeps every gate."""
        if (shape := shortlist.program.shape) is not Shape.GRAPHS:
            return shape in (Shape.TERMS, Shape.ORDERED)
        has_elided = not self._source.is_laid_out and self._source.starts != self._source.ends
        return has_elided or self._pipeline.hardware.native.has_iswap

    @property
    def _chooses_qubits(self) -> bool:
        pipeline, hardware = self._pipeline, self._pipeline.hardware
        is_free = pipeline.may_move and self._way.handed_on.is_laid_out and not self._keeps_order
        return is_free and bool(hardware.coupling) and hardware.calibration.exists

    def _enter_plan(self, plan: Plan) -> None:
        draft = lowered(plan, self._source, self._pipeline, self._freedom)
        moves = self._chooses_qubits and not plan.has_best_qubits
        self._enter_ours(draft, plan, self._objective if moves else None)

    def _move_for_least_error(self) -> None:
        """The qubits that keep most signal may have more error than Qiskit's, which is barred."""
        ours = [one for one in list(self._entries)[1:] if one.size <= self._qiskits.size]
        if ours and self._leader() is self._qiskits and self._by_signal():
            draft, plan = self._entries[ours[0]]
            self._enter_ours(draft, plan, self._objective.without_signal())

    def _move_qiskits(self) -> None:
        """Try Qiskit's own gates on better qubits, unless they would still be lost, or beaten."""
        is_hopeless = self._qiskits.error > _HOPELESS_ERROR and not any(self._qiskits.faults)
        if not (is_hopeless or self._is_qiskits_beaten()):
            self._enter_ours(self._way.finished, None, self._objective)

    def _is_qiskits_beaten(self) -> bool:
        leader, qiskits = self._leader(), self._qiskits
        if leader is qiskits:
            return False
        # With the same pairs of gates it has the same places to go, and ours has taken the best.
        is_alike = leader.gates_by_pair == qiskits.gates_by_pair and leader.depth < qiskits.depth
        return is_alike or leader.error < _LEAST_ERROR_AFTER_MOVING * qiskits.error

    def _enter_ours(self, draft: Draft, plan: Plan | None, mover: Objective | None) -> None:
        """It first moves to the best qubits for `mover`, if there is one."""
        hardware, later = self._pipeline.hardware, self._pipeline.later_steps()
        if mover is not None:
            unmoved = self._estimate(draft)
            draft = draft.moved(places := best_places(unmoved, hardware, mover))
        if draft.is_laid_out and self._objective.settings.counts_errors:
            draft = draft.after([partial(in_better_directions, hardware=hardware)])
        if draft.is_laid_out and "optimization" not in self._pipeline.ours:
            draft = draft.after([partial(guard_repairs, hardware=hardware)])
        if self._pipeline.may_round_later:
            draft = draft.after([guard_small_angles])
        finished = draft.after(later)
        if not self._is_supported(finished) and self._is_supported(self._way.finished):
            raise NotApplicable("the target lacks one of its gates on those qubits")
        compiled = self._enter(_Entry(draft, plan), finished)
        if mover is not None and not (later or self._pipeline.scheduling_steps()):
            compiled.estimate.take_reading(unmoved, places)

    def _is_supported(self, draft: Draft) -> bool:
        check = GatesInBasis(self._pipeline.config.basis_gates, self._pipeline.config.target)
        check.run(draft.dag)
        return bool(check.property_set["all_gates_in_basis"])

    def _enter(self, entry: _Entry, finished: Draft) -> CompiledCircuit:
        finished = finished.after(self._pipeline.scheduling_steps())
        estimate, misplaced = self._estimate(finished), self._keeps_order and finished.moves_qubits
        qiskits, hardware = next(iter(self._entries), None), self._pipeline.hardware
        compiled = CompiledCircuit(estimate.circuit, hardware, estimate, qiskits, misplaced)
        self._entries[compiled] = entry
        return compiled

    def _estimate(self, draft: Draft) -> CircuitEstimate:
        """A variable is what a wire of the source holds, so it ends as that wire's output."""
        source = self._source
        ends = dict(zip(source.ends, draft.ends, strict=False))
        variables = source.starts[: source.inputs]
        places = Places(draft.starts[: source.inputs], [ends[wire] for wire in variables])
        circuit = dag_to_circuit(draft.dag, copy_operations=False)
        return CircuitEstimate(circuit, self._pipeline.hardware.calibration, places, self._weights)

    def _leader(self) -> CompiledCircuit:
        """A circuit whose signal cannot be read may still win by its expected error."""
        qiskits, *rivals = self._entries
        if self._objective.settings.counts_signal:
            known = [one for one in rivals if one.signal is not None]
            if (best := self._objective.winner(qiskits, known)) is not qiskits:
                return best
            rivals = [one for one in rivals if one not in known]
        return self._objective.without_signal().winner(qiskits, rivals)

    def _by_signal(self) -> bool:
        is_wanted = self._objective.settings.counts_signal
        return is_wanted and all(one.signal is not None for one in self._entries)

    def _report(self, winner: CompiledCircuit, shortlist: Shortlist) -> Report:
        """If Qiskit's gates are kept, it lists the blocks of the best plan as left alone."""
        rivals = [one for one, entry in self._entries.items() if entry.plan]
        if (plan := self._entries[winner].plan) is None:
            reason = "the attempt failed" if self._failures else "Qiskit's own result is as good"
            report = discarded(shortlist.plans[0].report, reason)
        else:
            report = plan.report
        note = describe_comparison(winner, self._qiskits, rivals, by_signal=self._by_signal())
        report = replace(report, note=note)
        if not self._pipeline.hardware.calibration.exists:
            return report
        return with_estimates(report, winner, self._qiskits, shortlist.program.cost.has_mixer)
