"""The one planner: which plans to make for a program, and which of them to compile to the end."""

from dataclasses import replace
from typing import NamedTuple

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.blocks.cost_layers import CostLayers
from qiskit_gpn.circuit.blocks.shape import Shape
from qiskit_gpn.circuit.program import Program, read_program
from qiskit_gpn.circuit.symbols import lost_symbols, with_symbols
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.planning.emitter import emit
from qiskit_gpn.planning.options import Options
from qiskit_gpn.planning.plan import Plan
from qiskit_gpn.planning.report import Report
from qiskit_gpn.planning.sections import strategies
from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.planning.sections.strategies import Baseline, Freedom, Task
from qiskit_gpn.planning.target.guards import guard_small_angles
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.planning.target.pairs import in_native_pairs

_WELL_COUPLED = 0.5
"""From this share of coupled pairs, an all-to-all network may survive Qiskit's routing."""

_FAR_AHEAD = 0.6
"""Rebuilding blocks and leaving the routing to Qiskit seldom gets below this share of its gates."""

_CLOSE = 1.2
"""Lowering and better qubits seldom make up for a score that is worse by this factor."""

_LONG_PLAN, _FAR_AHEAD_IF_LONG, _CLOSE_IF_LONG = 6000, 0.85, 1.01
"""The same for a plan of more gates than this, which keeps little signal on any chip.

Compiling a second one to the end would take several times as long as Qiskit alone.
"""


_RIVAL_OBJECTIVES = "fidelity", "size", "depth"
"""Where all qubits are coupled, the searches for one objective may serve an earlier one better."""


class Shortlist(NamedTuple):
    """One or two plans for a program, the more promising first, and what ranks them."""

    program: Program
    plans: list[Plan]
    objective: Objective


def find_plans(
    dag: DAGCircuit,
    hardware: Hardware,
    options: Options,
    freedom: Freedom,
    baseline: Baseline,
    fitted: Fitted | None = None,
) -> Shortlist:
    """Read the circuit, and return the plans that are worth compiling to the end.

    There is always one, though it may change nothing. The circuit is left as it is.
    """
    shapes = {Shape.ORDERED} if options.method == "auto" else set()
    if shapes and (freedom.routes or hardware.native.has_iswap):
        shapes |= {Shape.TERMS, Shape.GRAPHS} if hardware.native.has_iswap else {Shape.TERMS}
    program = read_program(dag, hardware.gates, from_zero=options.from_zero, stretches_for=shapes)
    weights, has_mixer = program.cost if hardware.calibration.exists else CostLayers()
    objective = options.objective
    if not weights or (objective.settings.values_clean_runs and not has_mixer):
        objective = objective.without_signal()
    options = replace(options, objective=objective, weights=weights)
    plans = _best_plans(Task(program, hardware, options, freedom, baseline), fitted)
    return Shortlist(program, plans, objective)


def rebuild_in_place(
    dag: DAGCircuit, hardware: Hardware, options: Options
) -> tuple[DAGCircuit, Report]:
    """The best plan that moves no qubit, emitted. It is the same DAG if nothing is gained."""
    program, (plan, *_), _ = find_plans(dag, hardware, options, Freedom(), Baseline())
    result = in_native_pairs(emit(plan), hardware) if program.has_stretches else emit(plan)
    if result is not dag:
        lost, result = lost_symbols(dag, result), guard_small_angles(result)
        result = with_symbols(result, lost) if lost else result
    return result, plan.report


def _best_plans(task: Task, fitted: Fitted | None) -> list[Plan]:
    """Scores compare only among routed plans, or among those that leave routing to Qiskit."""
    routed = list[Plan]()
    if task.freedom.places or task.freedom.routes:
        routed = task.plans(strategies.by_fitted(fitted), routed=True) if fitted else []
        if fitted and routed and fitted.is_alone:
            return routed
        routed = _ranked(task, task.plans(strategies.ROUTED, routed, routed=True))
    far = _FAR_AHEAD_IF_LONG if routed and routed[0].size > _LONG_PLAN else _FAR_AHEAD
    is_enough = len(routed) == 2 or task.beats_qiskit(routed, far)
    if is_enough and task.freedom.routes and task.hardware.density < _WELL_COUPLED:
        return routed
    unrouted = _ranked(task, _unrouted(task))
    if routed[1:] and not unrouted[0].body.is_changed:
        return routed
    return [routed[0], unrouted[0]] if routed else unrouted


def _unrouted(task: Task) -> list[Plan]:
    hardware, objective, freedom = task.hardware, task.options.objective, task.freedom
    is_sparse = freedom.any_pair and hardware.density < _WELL_COUPLED
    table = strategies.unrouted(permutes=freedom.permutes)
    if is_sparse and freedom.routes:
        table = list(strategies.BESIDE_ROUTED)
    objectives = [objective.without_timing() if is_sparse else objective]
    if objective.settings.counts_errors and not hardware.is_sparse:
        objectives += map(
            objective.instead, _RIVAL_OBJECTIVES[not objective.settings.counts_signal :]
        )
    hardware, plans = hardware.fully_coupled() if freedom.any_pair else hardware, list[Plan]()
    for one in objectives:
        variant = replace(task, hardware=hardware, options=replace(task.options, objective=one))
        found = variant.plans(table, routed=False)
        plans += [new for new in found if not plans or all(new.network != p.network for p in plans)]
    return plans


def _ranked(task: Task, plans: list[Plan]) -> list[Plan]:
    """The best plan, and the next if it is close."""
    if len(plans) < 2:
        return plans
    objective = task.options.objective.within(task.baseline.size)
    best = objective.best(plans)
    second = objective.best(plan for plan in plans if plan is not best)
    close = _CLOSE_IF_LONG if best.size > _LONG_PLAN else _CLOSE
    is_close = objective.value(second) <= close * objective.value(best)
    return [best, second] if is_close else [best]
