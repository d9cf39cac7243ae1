"""Forest annealing: squeeze a finished network into fewer moments, and often fewer gates."""

from collections.abc import Iterator, Sequence

import numpy as np

from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.kernels.random_numbers import EXPONENTIAL, rng_state
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.core.scheduling import moments, reschedule
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.annealing.adjacency import Adjacency, adjacency
from qiskit_gpn.synthesis.graphs.annealing.forest_kernel import (
    NONE,
    PACE,
    ForestCooling,
    ForestState,
    anneal,
)
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates

# For size, only moves that cost nothing. For depth, gates are spent to relieve the busiest wires.
_FOR_SIZE = ForestCooling(0.05, 0.02, 2.1, 2.2, 0.0), ForestCooling(0.08, 0.02, 2.1, 2.2, 0.1)
_FOR_DEPTH = ForestCooling(0.6, 0.1, 2.0, 3.0, 4.0), ForestCooling(0.3, 0.05, 1.5, 3.0, 4.0)
_SWEEPS_PER_ROUND, _MOST_ROUNDS = 80, 100  # Each round cools anew, on a grid of the new depth.
# A grid is not worth building if it has more cells than this, or fewer moves for each.
_MOST_CELLS, _FEWEST_MOVES_PER_CELL = 10_000_000, 5


def anneal_forests(
    problem: GraphProblem, objective: Objective, budget: Budget, known: Network
) -> Network:
    """The best of `known` and of what each round of one run makes of it."""
    cooling = objective.settings.pick(size=_FOR_SIZE, depth=_FOR_DEPTH)[budget.run]
    rounds = annealed_rounds(problem, known, cooling, budget)
    return objective.within(2 * problem.graph.m).best([known, *rounds])


def annealed_rounds(
    problem: GraphProblem, start: Network, cooling: ForestCooling, budget: Budget
) -> Iterator[Network]:
    """A network after each round, which may be worse than the last.

    In `start`, wire v must always hold {v} or {v, parent}. What the wires begin with is kept.
    """
    graph, gates = problem.graph, start.gates
    moves = budget.steps(PACE)
    sweeps = moves // (4 * graph.m + 10 * graph.n)
    if not sweeps or graph.n * start.depth > min(_MOST_CELLS, moves / _FEWEST_MOVES_PER_CELL):
        return
    rows, rng = adjacency(graph), rng_state(budget.rng())
    rounds = min(_MOST_ROUNDS, 1 + sweeps // _SWEEPS_PER_ROUND)
    for _ in range(rounds):
        grid = _grid(graph, rows, gates, rng)
        run_kernel(anneal, grid, cooling, sweeps // rounds, budget.stop, compiled=budget.compiled)
        if budget.stop[0]:
            return
        left_out = tuple(graph.edges[edge] for edge in np.flatnonzero(grid.visits == 0))
        gates = reschedule(_gates(grid) + coloured_gates(Graph(graph.n, left_out)))
        yield Network.by("search", gates)


def _grid(graph: Graph, rows: Adjacency, gates: Sequence[Gate], rng: np.ndarray) -> ForestState:
    """Lay each gate midway between its earliest and its latest moment."""
    n = graph.n
    earliest, from_end = np.array(moments(gates)), np.array(moments(gates[::-1])[::-1])
    width = max(3, int(earliest.max()) + 1)
    moment = (earliest - 1 + width - 1 - from_end) // 2
    controls, targets = np.array(gates).T

    # The end state is the known one, so the parents are found backwards.
    parents, changes = [n] * n, []
    for control, target in reversed(gates):
        after = parents[target]
        parents[target] = control if parents[control] == after else parents[control]
        changes.append(after - parents[target])
    parent = np.zeros((n + 1, width), np.int32)
    parent[:, 0] = [*parents, NONE]
    parent[targets, moment + 1] = changes[::-1]
    parent = parent.cumsum(axis=1)

    is_control = np.zeros((n + 1) * width, np.int8)
    is_control[controls * width + moment] = 1
    wires = [*range(n), *targets.tolist()]
    held = zip(wires, [*parents, *parent[targets, moment + 1]], strict=True)
    number = {edge: i for i, edge in enumerate(graph.edges)}
    visited = [number.get((u, v) if u < v else (v, u), graph.m) for u, v in held]
    visits = np.bincount(visited, minlength=graph.m + 1)
    visits[-1] += 2
    return ForestState(
        n=n,
        width=width,
        start=rows.start,
        neighbours=rows.neighbours,
        edge_numbers=rows.edge_numbers,
        parent=parent.ravel(),
        is_control=is_control,
        uses=np.bincount(np.concatenate([controls, targets]), minlength=n),
        congestion=np.zeros(n + 1),
        visits=visits,
        edge_to=np.full(n + 1, graph.m, np.int64),
        exponential=EXPONENTIAL.copy(),
        rng=rng,
    )


def _gates(grid: ForestState) -> list[Gate]:
    parent = grid.parent.reshape(-1, grid.width)
    moment, targets = np.nonzero((parent[:, 1:] != parent[:, :-1]).T)
    before, after = parent[targets, moment], parent[targets, moment + 1]
    controls = np.where(parent[before, moment] == after, before, after)
    return list(zip(controls.tolist(), targets.tolist(), strict=True))
