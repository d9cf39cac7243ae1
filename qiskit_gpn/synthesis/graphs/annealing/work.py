"""Share one circuit's budget of work among its searches.

A unit is one step of order annealing, which takes some tens of nanoseconds compiled and a few
microseconds interpreted.
"""

from collections.abc import Sequence
from typing import NamedTuple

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


class Plan(NamedTuple):
    """The work for each demand, and whether it is enough to be worth loading numba."""

    work: list[int]
    compiled: bool

    def moves(self, index: int) -> int:
        """That work in moves of forest annealing, which gain less than steps from compiling."""
        return self.work[index] // (4 if self.compiled else 1)


def plan(demands: Sequence[Demand], effort: float) -> Plan:
    pairs = [demand.promising**2 if effort else 0 for demand in demands]
    if sum(pairs) * max(1, effort / _MOST_EFFORT_INTERPRETED) <= _MOST_PAIRS_INTERPRETED:
        return Plan([int(effort * _A_PAIR_OF_EDGES_INTERPRETED * p) for p in pairs], False)
    # A small graph is solved long before it uses a full share for each edge.
    asked = [demand.edges * min(_AN_EDGE, demand.promising**2) for demand in demands]
    scale = effort * min(max(sum(asked), _LEAST_A_CIRCUIT), _MOST_A_CIRCUIT) / sum(asked)
    return Plan([int(min(scale * work, 2**62)) for work in asked], True)


def shared_effort(effort: float, edges: int, all_edges: int) -> float:
    """The effort for one piece's interpreted constructions, so that many pieces are quick too."""
    return effort * min(1, _FULL_SHARES_OF_RECOGNITION * edges / all_edges)
