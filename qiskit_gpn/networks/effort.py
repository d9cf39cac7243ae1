"""Share one circuit's budget of work among its searches.

A unit is one step of order annealing, or about one move of forest annealing. Both take some tens
of nanoseconds compiled, and a few microseconds interpreted.
"""

from collections.abc import Sequence
from typing import NamedTuple

# All for one of the independent searches, at effort 1.
_AN_EDGE = 30_000
_A_PAIR_OF_EDGES = 150  # Small graphs are solved long before they use their share by the edge.
_A_PAIR_OF_EDGES_INTERPRETED = 12
_A_CIRCUIT = 350_000_000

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


def plan(demands: Sequence[Demand], effort: float) -> Plan:
    pairs = [demand.promising**2 for demand in demands]
    if sum(pairs) * max(1, effort / _MOST_EFFORT_INTERPRETED) <= _MOST_PAIRS_INTERPRETED:
        return Plan([int(effort * _A_PAIR_OF_EDGES_INTERPRETED * p) for p in pairs], False)
    asked = [edges * min(_AN_EDGE, _A_PAIR_OF_EDGES * promising) for edges, promising in demands]
    scale = effort * min(1, _A_CIRCUIT / sum(asked))
    return Plan([int(min(scale * work, 2**62)) for work in asked], True)


def shared_effort(effort: float, edges: int, all_edges: int) -> float:
    """The effort for one piece's interpreted constructions, so that many pieces are quick too."""
    return effort * min(1, _FULL_SHARES_OF_RECOGNITION * edges / all_edges)
