"""The kernel of forest annealing, which rewrites a network in place.

State: a grid of wires and moments. A cell holds a wire's parent between two moments, or n for
    none. A change of parent from a to b is a gate, whose control is the wire that holds {a, b}.
Move: give one wire a single parent for some moments. That adds, removes or shifts gates.
Energy: the gates, plus a congestion charge on busy wires, less a reward for each edge that
    appears. An edge that does not appear gets a gate pair of its own afterwards.
"""

from typing import NamedTuple

from qiskit_gpn.core.kernels.random_numbers import QUANTILES, Cells, random_below

PACE = 15  # The moves in one unit of work.
NONE = -1
# These bound the time of a move: the moments that it changes, the moments over which it looks for
# a wire's next gate, and the neighbours that it tries.
_LONGEST_CHANGE, _LONGEST_WAIT, _MOST_TRIED = 8, 32, 16


class ForestState(NamedTuple):
    """Wire v's cell before moment t is v * width + t. The first and last cells never change."""

    n: int
    width: int
    start: Cells  # The graph, as compressed rows.
    neighbours: Cells
    edge_numbers: Cells
    parent: Cells  # Has a last row for n itself, which is nobody's child.
    is_control: Cells
    uses: Cells  # The gates on each wire.
    congestion: Cells  # What a gate pays, beyond its own 1, for each wire that it uses.
    visits: Cells  # How often each edge appears. One more entry stands for all the non-edges.
    edge_to: Cells  # The edge from the wire being moved to each vertex.
    exponential: Cells
    rng: Cells


class ForestCooling(NamedTuple):
    """Each pair of settings runs from its first value to its second over the sweeps."""

    hot: float
    cold: float
    first_reward: float  # For an edge, which is worth about the 2 gates that it would cost alone.
    last_reward: float
    full_congestion: float  # For a wire that is busy in every moment.


def anneal(s: ForestState, cooling: ForestCooling, sweeps: int, stop: Cells) -> None:
    """Each sweep tries moves on every wire."""
    for sweep in range(sweeps):
        if stop[0]:
            return
        progress = sweep / sweeps
        temperature = cooling.hot + progress * (cooling.cold - cooling.hot)
        reward = cooling.first_reward + progress * (cooling.last_reward - cooling.first_reward)
        for k in range(s.n):
            if s.start[k] < s.start[k + 1]:
                _visit(s, k, temperature, reward, cooling.full_congestion)


def _visit(
    s: ForestState, k: int, temperature: float, reward: float, full_congestion: float
) -> None:
    """Update wire k's congestion, and try some moves on it."""
    uses = s.uses[k]
    for at in range(s.start[k], s.start[k + 1]):
        s.edge_to[s.neighbours[at]] = s.edge_numbers[at]
        uses += 2 * (s.visits[s.edge_numbers[at]] == 0)
    load = min(1.1, uses / (s.width - 1))
    s.congestion[k] = full_congestion * load * load * load * load
    for _ in range(2 * (s.start[k + 1] - s.start[k]) + 10):
        t, x = _propose(s, k)
        if x != s.parent[k * s.width + t + 1] and not s.is_control[k * s.width + t]:
            end = _choose_end(s, k, t, x, temperature, reward)
            if end != NONE:
                _set_parent(s, k, t, end, x)
    for at in range(s.start[k], s.start[k + 1]):
        s.edge_to[s.neighbours[at]] = len(s.visits) - 1


def _holder(s: ForestState, a: int, b: int, t: int) -> int:
    """The wire that holds {a, b} all through moment t, if any."""
    at = a * s.width + t
    if s.parent[at] == b and s.parent[at + 1] == b:
        return a
    at = b * s.width + t
    return b if s.parent[at] == a and s.parent[at + 1] == a else NONE


def _propose(s: ForestState, k: int) -> tuple[int, int]:
    """A moment, and a parent for wire k to have after it. Its present one means no move."""
    row, moments = k * s.width, s.width - 1
    t, kind = random_below(s.rng, moments - 1), random_below(s.rng, 100)
    a = s.parent[row + t]
    if kind < 50:  # Put off the next gate, or bring it forward.
        limit = min(moments - 2, t + _LONGEST_WAIT)
        while t < limit and s.parent[row + t + 1] == a:
            t += 1
        if kind < 25:
            return t, a
        return max(0, t - 1 - random_below(s.rng, _LONGEST_CHANGE)), s.parent[row + t + 1]
    if kind < 58 and a != s.n:  # Climb to the grandparent.
        return t, s.parent[a * s.width + t]
    first, degree = s.start[k], s.start[k + 1] - s.start[k]
    index = random_below(s.rng, degree)
    if kind < 65:  # Join a neighbour's parent, which may let that neighbour step across.
        soon = min(moments, t + random_below(s.rng, 6))
        x = s.parent[s.neighbours[first + index] * s.width + soon]
        return t, a if x == k else x
    for _ in range(min(degree, _MOST_TRIED)):  # Move under a sibling whose edge is missing.
        x = s.neighbours[first + index]
        if s.visits[s.edge_to[x]] == 0 and s.parent[x * s.width + t] == a:
            return t, x
        index = index + 1 if index + 1 < degree else 0
    return t, s.parent[row + t + 1]


def _price(s: ForestState, k: int, a: int, b: int, t: int, is_new: bool) -> float:
    """The cost of wire k going from a to b in moment t. Huge if no idle wire can control it."""
    if a == b:
        return 0.0
    control = _holder(s, a, b, t)
    if control == NONE or (is_new and s.is_control[control * s.width + t]):
        return 1e9
    return 1.0 + s.congestion[k] + s.congestion[control]


def _choose_end(s: ForestState, k: int, t: int, x: int, temperature: float, reward: float) -> int:
    """The moment in which wire k should leave x again, or NONE to reject the move."""
    row = k * s.width
    a, replaced = s.parent[row + t], s.parent[row + t + 1]
    change = _price(s, k, a, x, t, True)
    if change > 1e8:
        return NONE
    change -= _price(s, k, a, replaced, t, False)
    reward += 2 * s.congestion[k]
    if s.visits[s.edge_to[x]] == 0:
        change -= reward + 2 * s.congestion[x]
    allowed = temperature * s.exponential[random_below(s.rng, QUANTILES)]
    best, end, swallows = 1e8, NONE, a != replaced
    for u in range(t + 1, min(s.width - 1, t + 2 + _LONGEST_CHANGE)):
        if s.is_control[row + u]:
            break
        c, b = s.parent[row + u], s.parent[row + u + 1]
        if b != c:
            change -= _price(s, k, c, b, u, False)
            if swallows and s.visits[s.edge_to[c]] == 1:
                change += reward + 2 * s.congestion[c]
            swallows = True
        total = change + _price(s, k, x, b, u, True)
        if total <= allowed:
            total += 2 * temperature * random_below(s.rng, QUANTILES) / QUANTILES
            if total < best:
                best, end = total, u
        if b == x:
            break
    return end


def _set_parent(s: ForestState, k: int, t: int, end: int, x: int) -> None:
    """Give wire k the parent x between moments t and `end`."""
    _count_gates(s, k, t, end, -1)
    for at in range(k * s.width + t + 1, k * s.width + end + 1):
        s.parent[at] = x
    _count_gates(s, k, t, end, 1)


def _count_gates(s: ForestState, k: int, t: int, end: int, sign: int) -> None:
    for u in range(t, end + 1):
        a, b = s.parent[k * s.width + u], s.parent[k * s.width + u + 1]
        if a != b:
            control = _holder(s, a, b, u)
            s.is_control[control * s.width + u] += sign
            s.uses[control] += sign
            s.uses[k] += sign
            s.visits[s.edge_to[b]] += sign
