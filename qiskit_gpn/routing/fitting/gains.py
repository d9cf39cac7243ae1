"""What each term and each gate is worth, as a share of the cost that the kept terms reach."""

import math
from functools import lru_cache

import numpy as np

from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.problem import FittingProblem
from qiskit_gpn.core.signal.prices import loss_of_a_gate

_BUSY = 0.9  # Under a limit on the depth, about this share of the qubits has a gate at a time.

# `python -m benchmarks.tuning fitting` tunes these.
_PLANNED = 0.5  # The share of the gates that would pay for equal terms which really does.

_SHARES_CHANGED = 0.3, 0.15, 0.08, 0.04
"""Terms that change together upset each other's gains, so each round changes fewer of them."""


_GROWTH, _HALF_DEGREE, _MOST_LAYERS = 0.45, 2.0, 10
"""Over p layers a cost of couplings grows as p to this power, by half of that at this mean degree,
and not past so many. They were fitted to state vectors of generated costs on 12 to 16 variables."""


def reached(problem: FittingProblem, kept: np.ndarray, one_layer: float) -> float:
    """What the kept terms reach in all the layers, without noise, from what they reach in one.

    More layers help only where couplings join many variables, and not against heavy fields.
    """
    cost, is_coupling = problem.cost, problem.cost.lengths > 1
    degree = cost.lengths[kept & is_coupling].sum() / problem.n
    share = (cost.weights[is_coupling] ** 2).sum() / (cost.weights**2).sum()
    power = _GROWTH * share * (1 - 1 / (1 + (degree / _HALF_DEGREE) ** 3))
    return one_layer * min(problem.repeats, _MOST_LAYERS) ** power


def gate_loss(problem: FittingProblem) -> float:
    """The share of the signal that one more gate in the network takes, on typical qubits."""
    return problem.repeats * loss_of_a_gate(problem.device, problem.n)


def allowed_gates(problem: FittingProblem) -> float:
    return min(problem.most_gates, _BUSY * problem.most_depth * problem.n / 2)


def planned_gates(problem: FittingProblem) -> float:
    """Equal terms reach a cost that grows as the root of their number, so 1 / (2 loss) gates pay.

    Waits and the choice among the terms bring the best size lower.
    """
    loss = gate_loss(problem)
    return min(allowed_gates(problem), _PLANNED / (2 * loss) if loss else math.inf)


def is_limited(problem: FittingProblem) -> bool:
    """Whether a limit, and not the noise, sets the size of the network."""
    return planned_gates(problem) == allowed_gates(problem)


def gains_of(problem: FittingProblem, kept: np.ndarray) -> np.ndarray:
    """With nothing kept, any term would be all of the cost, and the heaviest would give most."""
    cost = problem.cost
    if (best := cost.optimum(kept)).value <= 0:
        return (cost.weights / np.abs(cost.weights).max()) ** 2
    return cost.gains(kept, best) / best.value


def usual_gates(problem: FittingProblem) -> np.ndarray:
    """About what each term takes with its swaps. One on two variables can go inside its swap."""
    device, lengths = problem.device, problem.cost.lengths
    if is_fully_coupled(problem):
        return np.where(lengths > 1, 2.0 * (lengths - 2) + device.native.term, 0)
    return np.where(lengths == 2, 3.0, 5.0 * (lengths - 1))


def is_fully_coupled(problem: FittingProblem) -> bool:
    return problem.device.n < 2 or problem.device.graph.density == 1


@lru_cache(maxsize=1)
def presumed_terms(problem: FittingProblem) -> np.ndarray:
    """The terms that would be kept if none took more than the usual gates."""
    gates, weights = usual_gates(problem), np.abs(problem.cost.weights)
    # Equal weights are drawn at random, as their own order would favour the first variables.
    jitter = np.random.default_rng(0).uniform(0.999, 1, len(weights))
    heaviest = _best_within(jitter * (weights / weights.max()) ** 2, gates, planned_gates(problem))
    return selected(problem, heaviest, gates, gates, allowed_gates(problem))


@lru_cache(maxsize=1)
def presumed_gains(problem: FittingProblem) -> np.ndarray:
    return gains_of(problem, presumed_terms(problem))


def gate_worth(problem: FittingProblem) -> float:
    """What a gate loses by its noise or, under a limit, about what it could gain elsewhere.

    Under a limit this is only a first guess, which annealing corrects.
    """
    presumed, gates, loss = presumed_terms(problem), usual_gates(problem), gate_loss(problem)
    paid = presumed & (gates > 0)
    if not paid.any() or (loss and gates[paid].sum() < 0.9 * allowed_gates(problem)):
        return loss or 1.0
    return max(loss, np.median(np.abs(presumed_gains(problem)[paid]) / gates[paid]) / 2)


def selected(
    problem: FittingProblem, kept: np.ndarray, gates: np.ndarray, prices: np.ndarray, spare: float
) -> np.ndarray:
    """From `kept`, move towards the terms that gain more than they lose, within `spare` gates.

    A term's price is its gates in units of the typical one, or infinity if it cannot be run.
    """
    kept, fields, is_offered = kept & (prices < np.inf), problem.cost.lengths == 1, prices < np.inf
    losses = gate_loss(problem) * np.where(is_offered, prices, 0)
    for share in _SHARES_CHANGED:
        gains = gains_of(problem, kept | fields)
        surplus = np.where(is_offered, gains - losses, -np.inf)
        wanted = fields | _best_within(np.where(surplus > 0, gains, 0), gates, spare)
        count = 1 + int(share * max(kept.sum(), wanted.sum()))
        kept[_first(wanted & ~kept, -surplus, count)] = True
        kept[_first(kept & ~wanted, surplus, count)] = False
    return kept | fields


def _best_within(gains: np.ndarray, gates: np.ndarray, spare: float) -> np.ndarray:
    """The terms that gain most for their gates, as far as there are gates to spare."""
    order = np.argsort(-gains / np.maximum(gates, 1e-9), kind="stable")
    chosen = np.zeros(len(gains), bool)
    chosen[order[gates[order].cumsum() <= spare]] = True
    return chosen & (gains > 0)


def best_presumed(problem: FittingProblem, among: np.ndarray, count: float) -> np.ndarray:
    """So many of these terms, by their presumed gains."""
    ranks = np.argsort(np.argsort(-presumed_gains(problem) * among, kind="stable"))
    return among & (ranks < count)


def _first(among: np.ndarray, keys: np.ndarray, count: int) -> np.ndarray:
    indices = np.flatnonzero(among)
    return indices[np.argsort(keys[indices], kind="stable")[:count]]


def graph_of(problem: FittingProblem, kept: np.ndarray) -> Graph:
    """It joins each variable of a kept term to the next, and the last to the first."""
    terms = (problem.cost.terms[index] for index in np.flatnonzero(kept))
    edges = ((term[i - 1], v) for term in terms for i, v in enumerate(term))
    return Graph.from_edges(problem.n, edges)
