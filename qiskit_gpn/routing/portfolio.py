"""Try the constructions, then spend the budget on the annealing that looks most promising."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from qiskit_gpn.networks.workers import Stop, run_searches
from qiskit_gpn.routing.annealing import Run
from qiskit_gpn.routing.chain import reversal, row
from qiskit_gpn.routing.embedding import embedding
from qiskit_gpn.routing.greedy import greedy_placement, greedy_schedule
from qiskit_gpn.routing.schedule import Schedule
from qiskit_gpn.routing.task import Candidate, Task, best

_LOG = logging.getLogger(__name__)

_TINY = 8
"""Up to this many vertices the kernels are interpreted, to spare the wait for numba."""

_TRIAL_SHARE = 0.06
_HOPE = 1.15
"""A full run seldom improves on a trial by more than this."""

Search = Callable[[Task, Run, float], Candidate]


def best_candidate(task: Task, effort: float, seed: int) -> Candidate:
    graph, rng = task.graph, np.random.default_rng(seed)
    density = 2 * graph.m / (graph.n * (graph.n - 1))
    if (direct := _direct(task)) is not None:
        # Only where couplers form many triangles can anything beat two CX an edge.
        return best([direct, *task.by_twine()]) if graph.m >= 2 * graph.n - 3 else direct
    found = list(_all_pairs(task)) if graph.n <= 60 or density > 0.05 else []
    if found and density > 0.9 and graph.n > 24:
        return best(found)
    if effort == 0:
        return best([*found, *_greedy(task, rng)])
    return best([*found, *_annealed(task, found, effort, seed)])


def _direct(task: Task) -> Candidate | None:
    """The network without swaps, if there is one."""
    start = embedding(task.graph, task.device) if task.start is None else task.start
    if start is None or any(
        (start[u], start[v]) not in task.device.errors for u, v in task.graph.edges
    ):
        return None
    return task.by_swaps(Schedule(start, []))


def _all_pairs(task: Task) -> Iterator[Candidate]:
    """The constructions in which any two vertices can meet."""
    yield from task.by_twine()
    if task.line is not None:
        yield task.by_chain(reversal(task.line_start or range(task.graph.n)))


def _greedy(task: Task, rng: np.random.Generator) -> Iterator[Candidate]:
    graph, device = task.graph, task.device
    start = greedy_placement(graph, device, rng) if task.start is None else task.start
    yield task.by_swaps(greedy_schedule(graph, device, start))
    if task.line is not None:
        line = row(graph.n)
        start = task.line_start or embedding(graph, line) or greedy_placement(graph, line, rng)
        swaps = greedy_schedule(graph, line, start).swaps
        yield task.by_chain(Schedule([p + 1 for p in start], [(p + 1, q + 1) for p, q in swaps]))


def _annealed(task: Task, found: list[Candidate], effort: float, seed: int) -> list[Candidate]:
    n = task.graph.n
    compiled = n > _TINY
    work = effort * (min(5e4 * n**3, 9e6 * min(n, 150) ** 1.3) if compiled else 2e4 * n * n)
    if work > 1e9:
        _LOG.info("Routing %d terms on %d qubits", task.graph.m, n)

    def launch(plan: list[tuple[Search, float]], each: float, stage: int) -> list[Candidate]:
        def search(index: int, stop: Stop) -> Candidate:
            method, room = plan[index]
            rng = np.random.default_rng([seed, stage, index])
            return method(task, Run(task.graph, each, compiled, rng, stop), room)

        return run_searches([partial(search, index) for index in range(len(plan))])

    methods: list[Search] = [_anneal_swaps] if task.line is None else [_anneal_swaps, _anneal_chain]
    trials = launch(
        [(method, 0.6 if task.shallow else 1.0) for method in methods], _TRIAL_SHARE * work, 0
    )
    limit = _HOPE * best([*found, *trials]).rank[0]
    ranked = sorted(zip(trials, methods, strict=True), key=lambda trial: trial[0].rank)
    hopeful = [method for trial, method in ranked if trial.rank[0] <= limit]
    if not hopeful:
        return trials
    rooms = (0.3, 0.4, 0.55, 0.75) if task.shallow else (1.0,) * 2
    plan = [(hopeful[i % len(hopeful)], room) for i, room in enumerate(rooms)]
    return trials + launch(plan, (1 - 2 * _TRIAL_SHARE) * work / len(plan), 1)


def _anneal_swaps(task: Task, run: Run, room: float) -> Candidate:
    """`room` scales the number of layers, whose best value is estimated from a greedy schedule."""
    graph, device = task.graph, task.device
    start = run.placement(device) if task.start is None else task.start
    greedy = greedy_schedule(graph, device, start)
    hub = max(map(len, graph.neighbours))
    layers = max(2, round(room * max(4 + 5.4 * len(greedy.swaps) / graph.n, hub)))
    schedule = run.swaps(
        device, start, layers, fixed=task.start is not None, guests=not task.shallow
    )
    return best([task.by_swaps(schedule), task.by_swaps(greedy)])


def _anneal_chain(task: Task, run: Run, room: float) -> Candidate:
    return task.by_chain(run.chain(task.line_start, shallow=task.shallow))
