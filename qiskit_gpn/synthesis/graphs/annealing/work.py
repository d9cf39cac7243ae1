"""Share one circuit's work among the searches for its graphs."""

from collections.abc import Sequence
from typing import NamedTuple

from qiskit_gpn.core.work.budget import MILLISECOND, SECOND, Budget

# The work of each run at effort 1: for each edge, and the least and the most for a whole circuit.
_WORK_PER_EDGE, _LEAST_WORK, _MOST_WORK = 0.5 * MILLISECOND, SECOND / 12, 3 * SECOND
# A small graph is solved sooner. It gets this for each pair of edges, or each edge and pair.
_INTERPRETED_WORK_PER_PAIR, _COMPILED_WORK_PER_TRIPLE = 30, 1 / 60
# Up to the pairs of 64 edges, and up to this effort, loading numba would take longer than the work.
_MOST_PAIRS_INTERPRETED, _MOST_EFFORT_INTERPRETED = 64**2, 4


class Demand(NamedTuple):
    """A graph's edges, and how many of them lie where gates can be saved."""

    edges: int
    promising: int


def allot(demands: Sequence[Demand], budget: Budget) -> list[Budget]:
    """A budget for each demand. They are compiled if together they are worth loading numba."""
    effort = budget.effort
    pairs = [demand.promising**2 if effort else 0 for demand in demands]
    if sum(pairs) * max(1, effort / _MOST_EFFORT_INTERPRETED) <= _MOST_PAIRS_INTERPRETED:
        works = [effort * _INTERPRETED_WORK_PER_PAIR * count for count in pairs]
        return [budget.allot(work, compiled=False) for work in works]
    asked = [m * min(_WORK_PER_EDGE, _COMPILED_WORK_PER_TRIPLE * k**2) for m, k in demands]
    scale = effort * min(max(sum(asked), _LEAST_WORK), _MOST_WORK) / sum(asked)
    return [budget.allot(scale * work, compiled=True) for work in asked]
