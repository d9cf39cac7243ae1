"""What the whole cost would keep, and its circuit if that is as good as a part of it."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from qiskit.converters import circuit_to_dag
from qiskit.transpiler import TranspilerError

from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.fitting.candidates import Candidate, compiled
from qiskit_gpn.fitting.request import Request
from qiskit_gpn.planning.planner import find_plans
from qiskit_gpn.planning.sections.strategies import Baseline, Freedom
from qiskit_gpn.routing.fitting.gains import gate_loss, usual_gates
from qiskit_gpn.routing.fitting.methods import line_schedule
from qiskit_gpn.routing.methods import near_clique
from qiskit_gpn.routing.swaps import swap_network

_SLACK = 0.97
"""Leaving terms out changes the algorithm, which a gain of under 3% is not worth."""

_HOPELESS = 0.01  # A cost whose gate count alone leaves less signal is not planned, to save time.

_LARGE = 70  # Up to so many variables, the planner takes only a few seconds for a clique.


class WholeCost(NamedTuple):
    """Its estimated signal, and its circuit if that is the one to run."""

    signal: float | None
    candidate: Candidate | None = None


def whole_cost(request: Request, part: Candidate) -> WholeCost:
    """It is compiled in full only if it may be within the caps and as good as `part`.

    A part can reach a lower cost in one layer even without noise, but that does not count here.
    """
    if request.fields.all():
        return WholeCost(part.signal, part)
    share = _SLACK * min(1.0, part.promise)
    planned = _planned_signal(request) if request.hardware.calibration.exists else None
    # Both of these are by their networks, which are yet to be lowered and moved.
    if _is_past_caps(request) or (planned is not None and planned < share * (part.foretold or 0.0)):
        return WholeCost(planned)
    with suppress(TranspilerError):  # The whole cost may not fit a device that is in pieces.
        whole = compiled(request, request.everything)
        if part.kept.all() and (not whole.is_allowed or (whole.signal or 0) < (part.signal or 0)):
            return WholeCost(part.signal, part)
        signal = planned if whole.signal is None else whole.signal
        is_as_good = whole.is_allowed and (signal or 0.0) >= share * (part.survival or 0.0)
        return WholeCost(signal, replace(whole, foretold=signal) if is_as_good else None)
    return WholeCost(None)


def _is_past_caps(request: Request) -> bool:
    """Each term takes a gate of its own, or at least half an iSWAP."""
    least = request.reps * (~request.fields).sum() / (1 + request.hardware.native.has_iswap)
    return least > min(request.caps.gates, request.caps.depth * len(request.live_qubits) / 2)


def _planned_signal(request: Request) -> float | None:
    """From a plan on its own qubits, which spares lowering it."""
    problem = request.problem
    if (rough := math.exp(-gate_loss(problem) * usual_gates(problem).sum())) < _HOPELESS:
        return rough
    return _by_line_strategy(request) or _by_planner(request)


def _by_line_strategy(request: Request) -> float | None:
    """For a large clique the planner would take long to arrive at this."""
    problem, graph = request.problem, Graph.from_edges(request.n, request.problem.edges)
    is_plain = problem.cost.lengths.max() == 2 and not request.has_other_gates
    is_clique = is_plain and request.n > _LARGE and near_clique(graph) == 1
    if not (is_clique and request.hardware.is_sparse):
        return None
    if (schedule := line_schedule(problem, request.n)) is None:
        return None
    network = swap_network(graph, problem.device, schedule, thirds=False, forest=False)
    whole = GraphProblem(graph, weights=problem.weights, repeats=request.reps)
    network = replace(network, native=problem.device.native).with_permutation()
    return Estimate(network, problem.device, whole).signal


def _by_planner(request: Request) -> float | None:
    hardware = request.hardware
    freedom = Freedom(places=hardware.is_sparse, routes=hardware.is_sparse, any_pair=True)
    dag = circuit_to_dag(request.ansatz(request.everything), copy_operations=False)
    plan = find_plans(dag, hardware, request.options, freedom, Baseline()).plans[0]
    is_routed = plan.sets_layout or not hardware.is_sparse
    return plan.signal if is_routed else None
