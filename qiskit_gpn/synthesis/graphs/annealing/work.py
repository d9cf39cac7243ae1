"""Share one circuit's budget of work among its searches.

A unit is one step of order annealing, which takes some tens of nanoseconds compiled and a few
microseconds interpreted.
"""

from collections.abc import Sequence
from typing import NamedTuple

from qiskit_gpn.core.budget import Budget

# All for one of the independent searches, at effort 1.
_AN_EDGE = 30_000
_LEAST_A_CIRCUIT = 5_000_000
_MOST_A_CIRCUIT = 180_000_000
_A_PAIR_OF_EDGES_INTERPRETED = 12

_MOST_PAIRS_INTERPRETED = 64**2
_MOST_EFFORT_INTERPRETED = 4
_FULL_SHARES_OF_RECOGNITION = 4


class Demand(NamedTuple):
    """A graph's edges, and how many of them lie where gates can be saved."""

    edges: int
    promising: int


def allot(demands: Sequence[Demand], budget: Budget) -> list[Budget]:
    """A budget for each demand. They are compiled if together they are worth loading numba."""
    effort = budget.effort
    pairs = [demand.promising**2 if effort else 0 for demand in demands]
    if sum(pairs) * max(1, effort / _MOST_EFFORT_INTERPRETED) <= _MOST_PAIRS_INTERPRETED:
        works = [int(effort * _A_PAIR_OF_EDGES_INTERPRETED * count) for count in pairs]
        return [budget.allot(work, compiled=False) for work in works]
    # A small graph is solved long before it uses a full share for each edge.
    asked = [demand.edges * min(_AN_EDGE, demand.promising**2) for demand in demands]
    scale = effort * min(max(sum(asked), _LEAST_A_CIRCUIT), _MOST_A_CIRCUIT) / sum(asked)
    return [budget.allot(int(min(scale * work, 2**62)), compiled=True) for work in asked]


def recognition_share(edges: int, all_edges: int) -> float:
    """One component's share of the effort for constructions, so that many are quick too."""
    return min(1, _FULL_SHARES_OF_RECOGNITION * edges / all_edges)
