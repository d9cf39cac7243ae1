"""Two-body rotations as visits of one variable to another, on levels within which all commute."""

from collections import defaultdict
from dataclasses import dataclass, field

from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.core.rotations import RotationList

Level = dict[Edge, list[int]]
"""The rotations that each pair has to run."""

_MIXED = -1


@dataclass(eq=False)
class Visit:
    """Rotations in a row on one pair, or a single one on one variable."""

    variables: tuple[int, ...]
    axis: int
    rotations: list[int] = field(default_factory=list)


def levels_of_visits(ordered: RotationList) -> list[Level]:
    """Empty if any rotation or output is on more variables."""
    masks = [mask for _, mask in ordered.rotations]
    if any(m.bit_count() > 2 for m in masks) or any(m.bit_count() > 1 for m in ordered.outputs):
        return []
    levels: dict[int, Level] = defaultdict(lambda: defaultdict(list))
    axes, floor, top = [_MIXED] * ordered.n, [0] * ordered.n, [0] * ordered.n
    for visit in _visits(ordered):
        for v in visit.variables:
            if visit.axis == _MIXED or visit.axis != axes[v]:
                axes[v], floor[v] = visit.axis, top[v]
        if len(visit.variables) == 2:
            u, v = visit.variables
            level = max(floor[u], floor[v])
            levels[level][u, v] += visit.rotations
            top[u], top[v] = max(top[u], level + 1), max(top[v], level + 1)
    return [levels[level] for level in sorted(levels)]


def has_long_visits(levels: list[Level]) -> bool:
    """Whether most visits have XX, YY and ZZ, which are cheaper fused than in any network."""
    lengths = [len(visit) for level in levels for visit in level.values()]
    return 2 * sum(length > 2 for length in lengths) > len(lengths)


def _visits(ordered: RotationList) -> list[Visit]:
    """A visit takes in the one-body rotations between its own."""
    visits: list[Visit] = []
    last: dict[int, Visit] = {}
    since: dict[int, list[Visit]] = defaultdict(list)
    for index, (axis, mask) in enumerate(ordered.rotations):
        visit = Visit(tuple(members(mask)), axis, [index])
        if len(visit.variables) == 1:
            since[visit.variables[0]].append(visit)
            continue
        u, v = visit.variables
        between = since.pop(u, []) + since.pop(v, [])
        if u in last and last[u] is last.get(v):
            last[u].axis = _MIXED
            last[u].rotations.append(index)
        else:
            visits += [*between, visit]
            last[u] = last[v] = visit
    return visits
