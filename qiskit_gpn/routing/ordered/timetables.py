"""Route two-body rotations that do not all commute, such as a cost layer and an XY mixer.

The annealer moves all the levels' swaps at once, so each level ends where the next is best begun.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge, Graph
from qiskit_gpn.core.native import runs_on_pairs
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import Problem
from qiskit_gpn.core.rotations import Playback
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.routing.annealing.annealer import Annealer, T
from qiskit_gpn.routing.annealing.prices import uniform_prices
from qiskit_gpn.routing.annealing.worldlines import Timetable, Weights
from qiskit_gpn.routing.greedy import greedy_schedule
from qiskit_gpn.routing.ordered.visits import levels_of_visits
from qiskit_gpn.routing.permutations import swap_gates
from qiskit_gpn.synthesis.rotations.networks import finished_network
from qiskit_gpn.synthesis.rotations.outputs import all_wires

Level = dict[Edge, list[int]]

_RUNS = int(T("RUNS", 6))
_WORK_A_VISIT, _MOST_WORK = T("WV", 3e6), 1.5e9
_LEVELS_TOGETHER = 40
_MOST_DENSITY = 0.7
"""Denser circuits are better left to the beam search."""


def annealed_visits(problem: Problem, objective: Objective, budget: Budget) -> Network | None:
    levels = levels_of_visits(problem.ordered)
    graph = Graph.from_edges(problem.n, (pair for level in levels for pair in level))
    if not levels or (problem.n > 16 and graph.m > _MOST_DENSITY * problem.n * (problem.n - 1) / 2):
        return None
    work = budget.effort * min(_MOST_WORK, _WORK_A_VISIT * sum(map(len, levels))) / _RUNS
    each = budget.allot(work if budget.compiled else work / 2000, compiled=budget.compiled)
    found = run_searches(
        (partial(_run, problem, graph, levels), each.fork(i)) for i in range(_RUNS)
    )
    return min(found, key=lambda pair: pair[0])[1]


def has_long_visits(problem: Problem) -> bool:
    """Whether most pairs take XX, YY and ZZ, which are cheaper fused than any network has them."""
    lengths = [
        len(visit) for level in levels_of_visits(problem.ordered) for visit in level.values()
    ]
    return 2 * sum(length > 2 for length in lengths) > len(lengths)


def _run(
    problem: Problem, graph: Graph, levels: list[Level], budget: Budget
) -> tuple[int, Network]:
    """The network, after its gates once each run on a pair is fused."""
    device = problem.device
    start = problem.placement or Annealer(graph, budget).placement(device, uniform_prices(device))
    writer = None
    for first in range(0, len(levels), _LEVELS_TOGETHER):
        some = levels[first : first + _LEVELS_TOGETHER]
        timetable = _timetable(some, device, start)
        weights = Weights(
            3,
            3
            if 2 * sum(len(v) > 2 for lv in some for v in lv.values()) > sum(map(len, some))
            else 2,
            False,
        )
        annealer = Annealer(
            graph,
            budget.fork(first).allot(
                budget.work * len(some) / len(levels), compiled=budget.compiled
            ),
        )
        tokens = annealer.ordered_swaps(
            device, start, timetable, weights, fixed=problem.is_placed or first > 0
        )
        places = np.argsort(tokens)[:, : problem.n]
        writer = writer or _VisitWriter(replace(problem, placement=tuple(places[0].tolist())))
        writer.write(some, timetable.starts, places)
        start = places[-1].tolist()
    assert writer is not None
    return sum(min(3, len(run)) for run in runs_on_pairs(writer.gates)), writer.network()


def _timetable(levels: list[Level], device: Device, start: Sequence[int]) -> Timetable:
    """Each level gets moments for its longest way and for its share of greedy swaps."""
    graphs, moments = [Graph.from_edges(len(start), level) for level in levels], []
    for graph in graphs:
        way = max(device.distances[start[u], start[v]] for u, v in graph.edges)
        swaps = len(greedy_schedule(graph, device, start).swaps)
        moments.append(round(T("L", 1) * max(way / 2, T("B", 1.5) + 5 * swaps / graph.n)))
    return Timetable(graphs, [0, *accumulate(moments)])


class _VisitWriter:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.gates = problem, list[Gate]()
        self._playback = Playback.starting(problem.ordered, all_wires(problem))

    def network(self) -> Network:
        assert self._playback.is_done, "each level's rotations follow only those of earlier levels"
        return finished_network("swaps", self._problem, self.gates, self._playback)

    def write(self, levels: list[Level], starts: Sequence[int], places: np.ndarray) -> None:
        """places[snapshot][variable] is a qubit."""
        for level, (first, last) in zip(levels, pairwise(starts), strict=True):
            due = _meetings(level, places[first : last + 1], self._problem.device)
            for moment, (now, then) in enumerate(
                pairwise([*places[first : last + 1].tolist(), []])
            ):
                swaps = {(min(p, q), max(p, q)) for p, q in zip(now, then, strict=False) if p != q}
                visits = {
                    (min(now[u], now[v]), max(now[u], now[v])): level[u, v] for u, v in due[moment]
                }
                for pair in sorted(visits.keys() - swaps):
                    self._visit(*pair, visits[pair], swapping=False)
                for pair in sorted(swaps):
                    self._visit(*pair, visits.get(pair, []), swapping=True)

    def _visit(self, p: int, q: int, rotations: list[int], *, swapping: bool) -> None:
        """Between two equal CX, or the first two of a swap, both ZZ and XX are on one wire."""
        path = self._problem.device.path(p, q)
        way, gate = swap_gates(pairwise(path[:-1])), (path[-2], q)
        self._add(way)
        for _ in range(2 * len(rotations)):
            self._add([gate])
            if self._playback.done.issuperset(rotations):
                break
            self._add([gate])
        else:
            self._add([gate])
        self._add([gate[::-1], gate] if swapping else [gate, *way[::-1]])

    def _add(self, gates: list[Gate]) -> None:
        self.gates += gates
        self._playback.apply(gates)


def _meetings(level: Level, places: np.ndarray, device: Device) -> list[list[Edge]]:
    """The pairs that meet in each snapshot: as they are swapped, or else where they are nearest."""
    due: list[list[Edge]] = [[] for _ in places]
    for u, v in level:
        lengths = device.distances[places[:, u], places[:, v]]
        lengths[:-1] -= places[1:, u] == places[:-1, v]
        due[int(lengths.argmin())].append((u, v))
    return due
