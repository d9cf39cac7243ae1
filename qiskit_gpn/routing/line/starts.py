"""Choose which variable starts where, so that the heavy terms lose least."""

from itertools import combinations_with_replacement

import numpy as np

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.estimate import Estimate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.kernels.random_numbers import EXPONENTIAL, rng_state
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem
from qiskit_gpn.core.signal.strings import Strings, string_shares
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.routing.line.start_kernel import PACE, STAGES, Starts, anneal

# `python -m benchmarks.tuning signal` tunes the heats.
_HEATS = 0.3, 0.02  # Times the usual change in energy of one move.
_MOST_SWEEPS = 25  # More tries than so many of each pair, at each temperature, gain nothing.


def best_starts(problem: GraphProblem, loss: np.ndarray, budget: Budget) -> list[int]:
    """The place of each variable, given the `pair_losses` of the places."""
    n, rng, share = problem.n, budget.rng(), _shares(problem)
    state = Starts(n, rng.permutation(n), share, loss, EXPONENTIAL.copy(), rng_state(rng))
    scale = 2 * n**0.5 * share.std() * loss.std() + 1e-12
    affordable = budget.steps(PACE) // n // STAGES
    moves = min(_MOST_SWEEPS * n * n // 2, affordable)
    settings = (scale * _HEATS[0], scale * _HEATS[1]), moves, budget.stop
    run_kernel(anneal, state, *settings, compiled=budget.compiled)
    return np.argsort(state.variable).tolist()


def _shares(problem: GraphProblem) -> np.ndarray:
    table = np.zeros((problem.n, problem.n))
    for (term, _), share in zip(*string_shares(problem.weights), strict=True):
        if len(variables := list(members(term))) < 3:
            table[variables[0], variables[-1]] += max(0.0, share)
    return table + np.triu(table, 1).T


def pair_losses(problem: GraphProblem, network: Network) -> np.ndarray:
    """What a term on each two vertices would lose. The diagonal has what a field would."""
    n, pairs = problem.n, list(combinations_with_replacement(range(problem.n), 2))
    strings = [(1 << u | 1 << v, 1 << pivot) for u, v in pairs for pivot in (u, v)]
    clique = GraphProblem(Graph.from_edges(n, pairs), repeats=problem.repeats)
    estimate = Estimate(network, problem.device, clique)
    survival = estimate.exposure_of(Strings(strings, np.ones(len(strings)))).survival
    table = np.zeros((n, n))
    table[np.triu_indices(n)] = 1 - survival.reshape(-1, 2).mean(axis=1)
    return table + np.triu(table, 1).T
