"""Route two-body rotations that do not all commute, such as a cost layer and an XY mixer.

The annealer moves all the levels' swaps at once, so each level ends where the next is best begun.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.work.budget import MILLISECOND, SECOND, Budget
from qiskit_gpn.core.work.workers import run_searches
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import loads_of, uniform_prices
from qiskit_gpn.routing.annealing.worldlines import Timetable, Weights
from qiskit_gpn.routing.greedy import greedy_schedule
from qiskit_gpn.routing.ordered.visit_gates import VisitWriter
from qiskit_gpn.routing.ordered.visits import Level, has_long_visits, levels_of_visits
from qiskit_gpn.synthesis.rotations.search import is_worth_compiling

_WORK_PER_VISIT, _MOST_WORK = 10 * MILLISECOND, 3.75 * SECOND  # For all the runs, at effort 1.
_MOST_DENSITY = 0.7  # Past 16 variables, denser circuits are better left to the beam search.

# `python -m benchmarks.tuning mixers` tunes these.
_RUNS = 8
_LEVELS_TOGETHER = 40  # A longer circuit is annealed so many levels at a time.
_LEAST_MOMENTS, _MOMENTS_PER_SWAP = 1.5, 5  # For a level, and for each greedy swap of a variable.


def annealed_visits(
    problem: RotationProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network | None:
    levels = levels_of_visits(problem.ordered)
    graph = Graph.from_edges(problem.n, (pair for level in levels for pair in level))
    if not levels or (
        graph.n > 16 and graph.density > _MOST_DENSITY and not has_long_visits(levels)
    ):
        return None
    work = budget.effort * min(_MOST_WORK, _WORK_PER_VISIT * sum(map(len, levels))) / _RUNS
    compiled = bool(budget.effort) and is_worth_compiling(problem)
    # A small circuit should be quick, so it gets less work where that is interpreted.
    each = budget.allot(work if compiled else work / 15, compiled=compiled)
    loads = loads_of(problem, objective)
    search = partial(_run, problem, graph, levels, loads)
    found = run_searches((search, each.fork(i)) for i in range(_RUNS))
    if objective.settings.counts_signal and problem.weights:
        # Size and depth do not tell which variables the faults reach.
        return objective.on(problem, placed=problem.is_placed).best(found)
    return min(found, key=lambda network: objective.rank(network.fused()))


def _run(
    problem: RotationProblem,
    graph: Graph,
    levels: list[Level],
    loads: Sequence[float],
    budget: Budget,
) -> Network:
    device, writer = problem.device, None
    start = problem.placement or Annealer(graph, budget).placement(device, uniform_prices(device))
    weights = Weights(3, 3 if has_long_visits(levels) else 2, False)
    for first in range(0, len(levels), _LEVELS_TOGETHER):
        some = levels[first : first + _LEVELS_TOGETHER]
        share = budget.allot(budget.work * len(some) / len(levels), compiled=budget.compiled)
        timetable, pinned = _timetable(some, device, start), _pins(problem, levels, first)
        annealer = Annealer(graph, share.fork(first))
        tokens = annealer.ordered_swaps(device, start, timetable, weights, loads, pinned)
        places = np.argsort(tokens)[:, : problem.n]
        writer = writer or VisitWriter(replace(problem, placement=tuple(places[0].tolist())))
        writer.write(some, timetable.starts, places)
        start = places[-1].tolist()
    assert writer is not None
    return writer.network()


def _pins(problem: RotationProblem, levels: list[Level], first: int) -> list[int]:
    """Which ends of each path are fixed, when the levels from `first` on are annealed."""
    if problem.end is End.RESTORED and len(levels) <= _LEVELS_TOGETHER:
        return [2] * problem.device.n
    return [int(problem.is_placed or first > 0)] * problem.n


def _timetable(levels: list[Level], device: Device, start: Sequence[int]) -> Timetable:
    """Each level gets moments for its longest way and for its share of greedy swaps."""
    graphs, moments = [Graph.from_edges(len(start), level) for level in levels], []
    for graph in graphs:
        way = max(device.distances[start[u], start[v]] for u, v in graph.edges)
        swaps = len(greedy_schedule(graph, device, start).swaps)
        moments.append(round(max(way / 2, _LEAST_MOMENTS + _MOMENTS_PER_SWAP * swaps / graph.n)))
    return Timetable(graphs, [0, *accumulate(moments)])
