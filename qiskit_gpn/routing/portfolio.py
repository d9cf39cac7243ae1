"""Try the constructions, then spend the budget on the annealing that looks most promising."""

import logging
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from qiskit_gpn.core.workers import Stop, run_searches
from qiskit_gpn.routing.annealing.annealer import Run
from qiskit_gpn.routing.chain import reversal, row
from qiskit_gpn.routing.embedding import embedding
from qiskit_gpn.routing.greedy import greedy_placement, greedy_schedule
from qiskit_gpn.routing.schedule import Schedule
from qiskit_gpn.routing.task import Candidate, Task, best

_LOG = logging.getLogger(__name__)

_TINY = 8
"""Up to this many vertices the kernels are interpreted, to spare the wait for numba."""

_HOPE, _SHALLOW_HOPE = 1.15, 1.3
"""A full run seldom improves on its trial by more than this."""

_ROOMS, _SHALLOW_ROOMS = (1.0, 0.85, 1.15), (0.8, 0.6, 1.0, 0.5)
"""Factors on the usual number of swap layers, taken in turn. Fewer layers force more swaps."""

_QUICK_EDGES = 200
_TRIAL_SHARE = 0.06
_RUN_WORK = 1.5e4
_LONG_WORK = 1e9

Search = Callable[[Task, Run, float], Candidate]


def best_candidate(task: Task, effort: float, seed: int) -> Candidate:
    """At effort 0 nothing is annealed."""
    graph, rng = task.graph, np.random.default_rng(seed)
    density = 2 * graph.m / (graph.n * (graph.n - 1))
    if (direct := _direct(task)) is not None:
        # Only where couplers form many triangles can anything beat two CX an edge.
        return best([direct, *task.by_twine()]) if graph.m >= 2 * graph.n - 3 else direct
    # These take time in proportion to all the pairs, which a large sparse graph would not repay.
    found = list(_all_pairs(task)) if graph.n <= 200 or density > 0.05 else []
    if density > 0.9 and graph.n > 24:  # Searches gain next to nothing on Twine here.
        return best(found)
    if effort == 0 or graph.m <= _QUICK_EDGES:
        found += _greedy(task, rng)
    return best([*found, *_annealed(task, found, effort, seed)] if effort else found)


def _direct(task: Task) -> Candidate | None:
    """The network without swaps, if there is one."""
    start = embedding(task.graph, task.device) if task.start is None else task.start
    if start is None or any(
        (start[u], start[v]) not in task.device.errors for u, v in task.graph.edges
    ):
        return None
    return task.by_embedding(start)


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
    """A short trial of each kind of search, then full runs of those that could win."""
    work = effort * _budget(task.graph.n)
    if work > _LONG_WORK:
        _LOG.info("Routing %d terms on %d qubits", task.graph.m, task.graph.n)
    rooms = _SHALLOW_ROOMS if task.shallow else _ROOMS
    searches = [_anneal_swaps] if task.line is None else [_anneal_swaps, _anneal_chain]
    plan = [(search, rooms[0]) for search in searches]
    trials = _launch(task, plan, _TRIAL_SHARE * work, [seed, 0])
    leader = best([*found, *trials])
    ranked = sorted(zip(trials, searches, strict=True), key=lambda trial: trial[0].rank)
    hope = _SHALLOW_HOPE if task.shallow else _HOPE
    hopeful = [search for trial, search in ranked if trial.rank[0] <= hope * leader.rank[0]]
    if not hopeful:
        return trials
    # Past some length a run gains little, and a fresh start gains more.
    enough = _RUN_WORK * len(leader.draft.gates) ** 1.5
    runs = 2 * int(np.clip(work / enough / 2, 2 if task.shallow else 1, 8))
    plan = [(hopeful[i % len(hopeful)], rooms[i // len(hopeful) % len(rooms)]) for i in range(runs)]
    return trials + _launch(task, plan, (1 - 2 * _TRIAL_SHARE) * work / runs, [seed, 1])


def _budget(n: int) -> float:
    """The work at effort 1: about 1 s for 20 vertices, 5 s for 50 and 18 s for 150 or more."""
    return 2e4 * n * n if n <= _TINY else min(5e4 * n**3, 8.5e6 * min(n, 150) ** 1.3)


def _launch(
    task: Task, plan: Sequence[tuple[Search, float]], work: float, seed: list[int]
) -> list[Candidate]:
    def launch(index: int, stop: Stop) -> Candidate:
        search, room = plan[index]
        rng = np.random.default_rng([*seed, index])
        return search(task, Run(task.graph, work, task.graph.n > _TINY, rng, stop), room)

    return run_searches([partial(launch, index) for index in range(len(plan))])


def _anneal_swaps(task: Task, run: Run, room: float) -> Candidate:
    graph, device, fixed = task.graph, task.device, task.start is not None
    start = run.placement(device) if task.start is None else task.start
    greedy = greedy_schedule(graph, device, start)
    # Layers enough for the average vertex's swaps, for a hub's meetings, and for the longest way.
    hub = max(map(len, graph.neighbours))
    way = max(device.distances[start[u], start[v]] for u, v in graph.edges)
    average = min(4, graph.n / 3) + 5.5 * len(greedy.swaps) / graph.n
    layers = max(1, round(room * max(average, hub, way)))
    schedule = run.swaps(device, start, layers, fixed=fixed, guests=not task.shallow)
    return best([task.by_swaps(schedule), task.by_swaps(greedy)])


def _anneal_chain(task: Task, run: Run, room: float) -> Candidate:
    return task.by_chain(run.chain(task.line_start, max(1.0, 1.4 * room), shallow=task.shallow))
