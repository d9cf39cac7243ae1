"""Order annealing: search for the order and the fill edges that suit ordered.py best."""

from collections.abc import Sequence

import numpy as np

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.kernels.random_numbers import EXPONENTIAL, rng_state
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import GraphProblem, Start
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.graphs.annealing.adjacency import adjacency
from qiskit_gpn.synthesis.graphs.annealing.order_kernel import (
    EDGE,
    NONE,
    PACE,
    OrderCooling,
    OrderState,
    anneal,
)
from qiskit_gpn.synthesis.graphs.bounds import connected_floor
from qiskit_gpn.synthesis.graphs.colouring import coloured_gates
from qiskit_gpn.synthesis.graphs.ordered import greedy_order, ordered_gates

_MOST_CELLS = 1 << 25  # One for each pair of 8,192 vertices. Sharing one only misleads the search.
_SPARE_ENTRIES = 8  # Room in each vertex's row for fill edges, beyond twice its degree.
_COOLINGS = ((0.8, 0.11), 0.5), ((0.5, 0.11), 0.2)
"""For each run, its temperatures and its rigid part. `benchmarks.tuning graphs` tunes them."""


def anneal_order(
    problem: GraphProblem, objective: Objective, budget: Budget, known: Network | None = None
) -> Network:
    """The network that one run ends with. The graph is connected."""
    graph = problem.graph
    cooling = OrderCooling(budget.steps(PACE), *_COOLINGS[budget.run], connected_floor(problem))
    state = _initial_state(problem, greedy_order(graph), budget.rng())
    run_kernel(anneal, state, cooling, budget.stop, compiled=budget.compiled)
    working = _working_graph(state)
    dropped = Graph.from_edges(graph.n, set(graph.edges).difference(working.edges))
    gates = ordered_gates(working, state.order.tolist(), problem.start)
    return Network.by("search", gates + coloured_gates(dropped))


def _initial_state(
    problem: GraphProblem, order: Sequence[int], rng: np.random.Generator
) -> OrderState:
    n, position = problem.n, np.argsort(order)
    wanted_start, owners, wanted, _ = adjacency(problem.graph)
    in_order = wanted[np.lexsort((position[wanted], owners))]
    start = 2 * wanted_start + _SPARE_ENTRIES * np.arange(n + 1)
    rows = np.zeros(start[-1], np.int64)
    rows[np.arange(len(owners)) + (start - wanted_start)[owners]] = in_order

    cells = min(n * (n - 1) // 2, _MOST_CELLS)
    steps = np.zeros(1 << (cells - 1).bit_length(), np.int32)
    is_step = (owners[1:] == owners[:-1]) & (position[in_order[1:]] < position[owners[1:]])
    _tally(steps, in_order[:-1][is_step], in_order[1:][is_step], 1)
    _tally(steps, owners[owners < wanted], wanted[owners < wanted], EDGE)
    return OrderState(
        n=n,
        first_step=int(problem.start is Start.INPUTS),
        wanted_start=wanted_start,
        wanted=wanted,
        order=np.array(order, np.int64),
        position=position,
        start=start,
        degree=np.diff(wanted_start),
        rows=rows,
        steps=steps,
        price=np.array([1.0, 1.0, 0.0, 0.0]),
        cursor=np.zeros(n, np.int64),
        waiting=np.full(n, NONE, np.int64),
        next_waiting=np.zeros(n, np.int64),
        exponential=EXPONENTIAL.copy(),
        gumbel=-np.log(EXPONENTIAL),
        rng=rng_state(rng),
    )


def _tally(steps: np.ndarray, a: np.ndarray, b: np.ndarray, amount: int) -> None:
    high = np.maximum(a, b)
    np.add.at(steps, (high * (high - 1) // 2 + np.minimum(a, b)) & (len(steps) - 1), amount)


def _working_graph(state: OrderState) -> Graph:
    rows = state.rows.tolist()
    spans = zip(state.start.tolist(), state.degree.tolist(), strict=False)
    edges = ((u, v) for u, (at, size) in enumerate(spans) for v in rows[at : at + size] if u < v)
    return Graph.from_edges(state.n, edges)
