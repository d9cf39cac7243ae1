"""Bring a plan to the target's own gates and qubits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from qiskit.passmanager import ConditionalController
from qiskit.transpiler import TranspilerError
from qiskit.transpiler.passes import GatesInBasis, Optimize1qGatesDecomposition

from qiskit_gpn.circuit.assembly import on_new_qubits
from qiskit_gpn.circuit.high_level import open_wide_gates
from qiskit_gpn.circuit.placeholders import Placeholders
from qiskit_gpn.circuit.pulses import with_fewer_pulses
from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.native import Native
from qiskit_gpn.planning.emitter import emit
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.qubit_choice import as_permutation
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.sections.strategies import Freedom
from qiskit_gpn.planning.target.guards import guard_small_angles, has_small_angles, without_guards
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.instructions import (
    check_supported,
    supporting_places,
    with_swaps_to_support,
)
from qiskit_gpn.planning.target.pairs import in_native_pairs
from qiskit_gpn.planning.target.repair import needs_repairs, repair_gates
from qiskit_gpn.transpiler.draft import Draft, Steps
from qiskit_gpn.transpiler.pipeline import Pipeline
from qiskit_gpn.transpiler.source import cancellations, unrouted

_REPAIR_ROUNDS = 3
"""Translation may turn a repaired gate into another that needs it, and that one again."""


def lowered(plan: Plan, source: Draft, pipeline: Pipeline, freedom: Freedom) -> Draft:
    """The finished circuit or, in the init stage, one that Qiskit has yet to lay out."""
    hardware = pipeline.hardware
    draft = source.with_dag(emit(plan), plan.start, plan.end)
    draft = replace(draft, is_laid_out=source.is_laid_out or plan.sets_layout)
    draft = draft.after([partial(open_wide_gates, native=hardware.gates)])
    pairs = partial(in_native_pairs, hardware=hardware, numeric=pipeline.level > 1)
    steps = [] if has_small_angles(draft.dag) else cancellations(pipeline)
    if pipeline.stage == "init":
        draft = _for_qiskit_to_place(draft, source) if plan.sets_layout else draft
        return draft.after([*steps, pairs, *_repair(draft, pipeline)])
    if plan.device is ALL_TO_ALL and freedom.any_pair:
        draft = _routed_by_qiskit(draft, pipeline, freedom.start)
    draft = _with_support(draft, pipeline, may_move=freedom.places)
    translation = _translation(draft, pipeline)
    placeholders, counts_errors = Placeholders(), pipeline.options.objective.settings.counts_errors
    if counts_errors and plan.weights and plan.body.has_networks and _takes_symbols(hardware):
        steps.append(partial(placeholders.put_in, fuses=pipeline.level > 1))
    steps += [pairs, *translation, *_optimization(plan, draft, pipeline, translation)]
    steps += [with_fewer_pulses] * (counts_errors and hardware.has_pulses)
    return draft.after(steps).after([placeholders.bind])


def _takes_symbols(hardware: Hardware) -> bool:
    """Whether a symbol in place of a number costs no gate on two qubits, and no symbolic phase."""
    return hardware.native is Native.CX and "rz" in hardware.gates and not hardware.angles.limited


def _for_qiskit_to_place(routed: Draft, source: Draft) -> Draft:
    """Its layout stage will find that the circuit fits the device as it is."""
    draft = unrouted(routed, elides=False, model=source.dag)
    if max(draft.ends[: draft.inputs]) >= draft.inputs:
        raise NotApplicable("before layout, Qiskit cannot record an output on a spare qubit")
    return draft


def _routed_by_qiskit(draft: Draft, pipeline: Pipeline, start: Sequence[int] | None) -> Draft:
    if start is not None:
        coupling = pipeline.hardware.coupling
        width = len(draft.starts) if coupling is None else coupling.size()
        places = [*start, *sorted(set(range(width)).difference(start))]
        draft = replace(draft.on_wires(places, on_new_qubits(draft.dag, width)), is_laid_out=True)
    elif pipeline.hardware.coupling is None:
        return draft
    stages = ["routing"] if draft.is_laid_out else ["layout", "routing"]
    try:
        return draft.after(pipeline.steps(*stages, pinned=True))
    except TranspilerError as error:
        raise NotApplicable("the named router cannot route the plan") from error


def _with_support(draft: Draft, pipeline: Pipeline, *, may_move: bool) -> Draft:
    """Put each instruction of a routed circuit on a qubit that has it, by moving or by swaps."""
    hardware, homes = pipeline.hardware, pipeline.hardware.calibration.homes
    if not (homes and draft.is_laid_out) or homes.keys().isdisjoint(draft.dag.count_ops()):
        return draft
    if may_move:
        places = supporting_places(draft.dag, hardware)
        draft = draft.moved(as_permutation(places, draft.dag.num_qubits()))
    draft = draft.after([partial(with_swaps_to_support, hardware=hardware)])
    check_supported(draft.dag, hardware)
    return draft


def _repair(draft: Draft, pipeline: Pipeline) -> Steps:
    repair = partial(repair_gates, hardware=pipeline.hardware, laid_out=draft.is_laid_out)
    return [repair] * needs_repairs(pipeline.hardware)


def _translation(draft: Draft, pipeline: Pipeline) -> Steps:
    """Qiskit's table of gates goes by names alone, and the repairs obey the target in full."""
    repair = _repair(draft, pipeline)
    return [*repair, *pipeline.steps("translation")] * (_REPAIR_ROUNDS if repair else 1)


def _optimization(plan: Plan, draft: Draft, pipeline: Pipeline, translation: Steps) -> Steps:
    """Our networks only have their one-qubit gates merged, as resynthesis would round them.

    Qiskit's own stage is for a plan without any, and for Clifford+T, where it rounds nothing.
    """
    config, hardware = pipeline.config, pipeline.hardware
    if config.optimization_method in (None, "default"):
        runs_stage = hardware.is_clifford_t or not plan.body.has_networks
    else:
        runs_stage = "optimization" in pipeline.ours
    if runs_stage:
        # Qiskit lowers swaps to Clifford+T only here, and may bring a dead gate back.
        again = _repair(draft, pipeline) if hardware.is_clifford_t else translation
        steps = [guard_small_angles, *pipeline.steps("optimization", pinned=True), without_guards]
        return [*steps, *again] if needs_repairs(hardware) else steps
    merge = Optimize1qGatesDecomposition(config.basis_gates, config.target)
    if needs_repairs(hardware):
        return [merge, *translation]
    stage = [step for step in translation if hasattr(step, "execute")]
    check = GatesInBasis(config.basis_gates, config.target)
    return [merge, check, ConditionalController(stage, _has_foreign_gates)]


def _has_foreign_gates(properties: Any) -> bool:
    return not properties["all_gates_in_basis"]
