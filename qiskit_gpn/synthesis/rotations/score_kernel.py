"""The score of one state of the beam, and what each move would add to it. These are kernels.

A *row* is a pending rotation or an output, as a key and then the words of its mask on the wires.
The score sums a reward for each row, by its cost. A rotation's reward falls with its level, the
longest chain of pending rotations before it.
"""

from typing import NamedTuple

from qiskit_gpn.core.bitsets import count_ones
from qiskit_gpn.core.kernels.integers import wide
from qiskit_gpn.core.kernels.random_numbers import Cells
from qiskit_gpn.synthesis.rotations.cost_kernel import BITS, MaskCosts, estimated_cost

DONE, LEVELS = -1, 8  # A rotation behind so many levels is too far off to count.
OUTPUT, LAST_OUTPUT, SHORTER = LEVELS + 1, LEVELS + 2, LEVELS + 3
"""Further kinds of reward: outputs, the same once all rotations have run, and minus the cost."""

NOWHERE = -1
FORCED = 2
"""The plane of `gain` for the moves that shorten one chosen rotation."""

PACE = 650
"""The steps, as `Scoring.work` counts them, in one unit of work."""


class Scoring(NamedTuple):
    n: int
    words: int
    keys: Cells  # [wire]
    axis: Cells  # [row]
    home: Cells  # [row]: the wire on which an output must end, or NOWHERE
    near: Cells  # [wire]: its degree, then its neighbours; or empty if all are coupled
    rewards: Cells  # [level or other kind][cost]
    gain: Cells  # [axis][wire of a mask][wire that it toggles]
    spread: Cells  # [axis][wire of a mask]: added to all of that wire's gains
    wires: Cells  # the wires of the row in hand
    work: Cells


def weigh_row(s: Scoring, c: MaskCosts, cells: Cells, row: int, kind: int, plane: int) -> int:
    """Add to the gain of each move that changes this row, and return the row's cost."""
    at, count = row * (1 + s.words), 0
    for word in range(s.words):
        bits = cells[at + 1 + word]
        while bits:
            lowest = bits & -bits
            s.wires[count] = word * BITS + count_ones(lowest - 1)
            bits, count = bits ^ lowest, count + 1
    # An output away from home costs as if it had to reach that wire too, and one gate more.
    home = s.home[row]
    away = int(home != NOWHERE and cells[at + 1 + home // BITS] >> home % BITS & 1 == 0)
    s.wires[count] = home
    if len(s.near) == 0:
        return _weigh_anywhere(s, count, away, home, kind, plane)
    key = cells[at] ^ s.keys[home] if away else cells[at]
    if len(c.table) > 0 and home == NOWHERE:
        return _weigh_by_table(s, c, key, count, kind, plane)
    return _weigh_on_couplers(s, c, key, count, away, home, kind, plane)


def _weigh_anywhere(s: Scoring, count: int, away: int, home: int, kind: int, plane: int) -> int:
    cost, rewards = count - 1 + 2 * away, s.rewards[kind]
    longer = rewards[cost + 1] - rewards[cost]
    shorter = rewards[max(cost - 1, 0)] - rewards[cost]
    for i in range(count):
        gain = s.gain[plane][s.wires[i]]
        s.spread[plane][s.wires[i]] += longer
        for j in range(count + away):
            if s.wires[j] != home or away:
                gain[s.wires[j]] += shorter - longer
    s.work[0] += 6 + count * (count + 2)
    return cost


def _weigh_by_table(s: Scoring, c: MaskCosts, key: int, count: int, kind: int, plane: int) -> int:
    cost, rewards = c.table[key], s.rewards[kind]
    now = rewards[cost]
    for i in range(count):
        near, gain = s.near[s.wires[i]], s.gain[plane][s.wires[i]]
        for j in range(1, 1 + near[0]):
            gain[near[j]] += rewards[c.table[key ^ 1 << near[j]]] - now
    s.work[0] += 6 + 5 * count
    return int(cost)


def _weigh_on_couplers(
    s: Scoring, c: MaskCosts, key: int, count: int, away: int, home: int, kind: int, plane: int
) -> int:
    cost, rewards = _cost(s, c, key, count + away, NOWHERE) + away, s.rewards[kind]
    for i in range(count):
        near, gain = s.near[s.wires[i]], s.gain[plane][s.wires[i]]
        for j in range(1, 1 + near[0]):
            after = cost + 1 - 2 * away
            if near[j] != home:
                after = _cost(s, c, key ^ s.keys[near[j]], count + away, wide(near[j])) + away
            gain[near[j]] += rewards[after] - rewards[cost]
    s.work[0] += 6 + count * (14 + count * count // 8)
    return cost


def _cost(s: Scoring, c: MaskCosts, key: int, count: int, toggled: int) -> int:
    if len(c.table) > 0:
        return int(c.table[key])
    return estimated_cost(c, key, s.wires, count, toggled)


def gain_of(s: Scoring, plane: int, source: int, toggled: int) -> float:
    return s.gain[plane][source][toggled] + s.spread[plane][source]
