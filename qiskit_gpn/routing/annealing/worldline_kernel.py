"""Simulated annealing of a whole swap schedule, placement included. These are kernels.

State: every qubit holds a token, and the first n tokens are the vertices. A token's worldline is
its qubit in each snapshot. Between two snapshots lies one moment of disjoint swaps, and a swap may
have a third vertex, idle beside it, that meets both of its ends.

Move: exchange two worldlines over a range of snapshots, which adds or removes a swap at each end
of the range. So a move shifts a swap in time, makes or cancels a pair of swaps or, if the range
includes the first snapshot, changes the placement.

Energy: `swap_price` for each swap; `term_price` for each edge whose term appears inside no swap,
and for each third vertex; `penalty` times the least `length` between each edge's ends; and
`site_price` for each vertex in each snapshot. On a calibrated device these vary with its errors.
For the signal, each token's half of a swap or a term is also scaled by its `load`.
Edges that do not all commute lie on levels, and each level has its own range of snapshots.
"""

from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.kernels.integers import wide
from qiskit_gpn.core.kernels.ramps import Ramp, along
from qiskit_gpn.core.kernels.random_numbers import QUANTILES, random_below

PACE = 400  # The steps, as `Worldlines.work` counts them, in one unit of work.
NOBODY = -1
STEP = 16  # The length of a usual coupler. Lengths are integers.
_BESIDE = 25  # No two qubits without a coupler are this near.
_REACH = 8  # The mean number of moments over which a move looks for its other end.
_HOPELESS = 3  # A better path seldom makes up for so many terms.
SNAPSHOT_BITS = 16
_SNAPSHOT_MASK = (1 << SNAPSHOT_BITS) - 1
_FAR = (1 << 31) - 1


class Worldlines(NamedTuple):
    """The worldlines, the problem, and what is kept up to date about both."""

    n: int
    moments: int
    term_price: int  # saved for each term that appears inside a swap
    thirds: bool
    swap_price: np.ndarray  # [qubit][qubit]: 0 for staying
    load: np.ndarray  # [token]: how much its faults count, or empty if all tokens are alike
    edge_load: np.ndarray  # [edge]: the mean of its ends' loads
    site_price: np.ndarray  # [snapshot][qubit], or no rows if all qubits are alike
    length: np.ndarray  # [qubit][qubit]: STEP for each usual coupler between them
    qubit: np.ndarray  # [token][snapshot]
    token: np.ndarray  # [snapshot][qubit]
    third: np.ndarray  # [token][moment]: the third vertex of its swap
    attached_to: np.ndarray  # [token][moment]: a side of the swap whose third it is
    pinned: np.ndarray  # [token]: 1 if its first snapshot is fixed, 2 if its last is too
    first: np.ndarray  # [token]: where its rows of `incident` begin
    incident: np.ndarray  # rows of (neighbour, edge, the edge's first snapshot, one past its last)
    edge: np.ndarray  # [level][token][token]: the edge's number, or m if there is none
    level: np.ndarray  # [moment]. There are third vertices only where there is one level.
    distance: np.ndarray  # [qubit][qubit]
    near: np.ndarray  # [qubit]: its degree, then its neighbours
    nearest: np.ndarray  # [edge]: its least length and, in the low bits, a snapshot with it
    proposed: np.ndarray  # [row of `incident`]: `nearest` if the move is made
    appearances: np.ndarray  # [edge]: how often it appears inside swaps
    detached: np.ndarray  # rows of (moment, side, side, third), to undo a move
    exponential: np.ndarray  # quantiles of the exponential distribution
    rng: np.ndarray
    work: np.ndarray


def anneal(
    w: Worldlines,
    heats: Ramp,
    penalties: Ramp,
    whole: int,
    stages: int,
    work: int,
    stop: np.ndarray,
) -> None:
    """Make `work` steps of moves at each temperature. Of 1024, `whole` exchange whole worldlines.

    The loops share a function because numba optimizes all the code again at each level of calls.
    """
    for stage in range(stages):
        if stop[0]:
            return
        progress = stage / (stages - 1)
        heat, penalty = along(heats, progress), along(penalties, progress)
        w.work[0] = 0
        while w.work[0] < work:
            w.work[0] += 16
            is_whole = random_below(w.rng, 1024) < whole
            a, b, low, high, price = whole_move(w) if is_whole else partial_move(w)
            if not _is_allowed(w, a, b, low, high):
                continue
            longer = _lengthening(w, a, b, low, high) + _lengthening(w, b, a, low, high)
            allowance, is_near = _allowance(w, a, b, low, high, price, heat, longer * penalty)
            if is_near and _exchange_within(w, a, b, low, high, allowance):
                _keep_proposed(w, a)
                _keep_proposed(w, b)


def _is_allowed(w: Worldlines, a: int, b: int, low: int, high: int) -> bool:
    pinned = max(w.pinned[a], w.pinned[b])
    return not (a == b or (low == 0 and pinned > 0) or (high > w.moments and pinned > 1))


def _allowance(
    w: Worldlines, a: int, b: int, low: int, high: int, price: float, heat: float, for_length: float
) -> tuple[float, bool]:
    """What the terms may cost if the move is to be made, and whether it is worth finding out.

    `price` is what the move adds for swaps, and `for_length` the penalty times its added length.
    """
    # Metropolis: the energy may rise by an exponential draw. The rest is left for the terms.
    rise = heat * w.exponential[random_below(w.rng, QUANTILES)]
    allowance = rise - price - for_length / STEP
    term = w.term_price * (max(1.0, (w.load[a] + w.load[b]) / 2) if len(w.load) > 0 else 1.0)
    allowance -= load_change(w, a, b, low, high, price, allowance > -_HOPELESS * term)
    # Few moves save more than one term, so the others are not worth pricing exactly.
    return allowance, allowance + term >= 0


def whole_move(w: Worldlines) -> tuple[int, int, int, int, float]:
    """A vertex and a token near it, or near one of its neighbours in the graph."""
    a, snapshot = random_below(w.rng, w.n), random_below(w.rng, w.moments + 1)
    row = w.first[a] + random_below(w.rng, 2 * (w.first[a + 1] - w.first[a]))
    q = w.qubit[w.incident[row][0] if row < w.first[a + 1] else a][snapshot]
    for _ in range(1 + random_below(w.rng, 3)):
        q = _beside(w, q)
    return a, wide(w.token[snapshot][q]), 0, w.moments + 1, 0.0


def partial_move(w: Worldlines) -> tuple[int, int, int, int, float]:
    """Two tokens, equal for no move; the snapshots low..high-1; and the price of their swaps."""
    a, moment = random_below(w.rng, w.n), random_below(w.rng, w.moments)
    # Seven random bits: the direction in time, and how many chances of a new swap to pass over.
    mode = random_below(w.rng, 128)
    q = _beside(w, w.qubit[a][moment])
    b = wide(w.token[moment][q])
    if b >= w.n and w.token[moment + 1][q] != b:  # Or swaps of two spare tokens would never go.
        a = b
    if w.qubit[a][moment + 1] != w.qubit[a][moment]:
        b = wide(w.token[moment][w.qubit[a][moment + 1]])
    swaps = can_swap(w, a, b, moment)
    if swaps == 0:
        return a, a, 0, 0, 0.0
    skip = w.moments if mode & 24 == 0 and swaps > 0 else 0 if mode & 6 else mode >> 5
    end, toggle = _other_end(w, a, b, moment, 2 * (mode & 1) - 1, skip)
    if toggle == 0 and 0 <= end < w.moments:
        return a, a, 0, 0, 0.0
    price = swaps * w.swap_price[w.qubit[a][moment]][w.qubit[b][moment]]
    if toggle != 0:
        price += toggle * w.swap_price[w.qubit[a][end]][w.qubit[b][end]]
    return a, b, min(moment, end) + 1, max(moment, end) + 1, price


def load_change(
    w: Worldlines, a: int, b: int, low: int, high: int, price: float, has_a_chance: bool
) -> float:
    """What it adds that the two tokens differ. `price` is that of their swaps at a load of 1."""
    if len(w.load) == 0:
        is_mixed = len(w.site_price) > 0 and (a < w.n) != (b < w.n)
        return _site_change(w, min(a, b), max(a, b), low, high) if is_mixed else 0.0
    change = price * ((w.load[a] + w.load[b]) / 2 - 1)
    if has_a_chance and w.load[a] != w.load[b]:
        change += (w.load[a] - w.load[b]) * _path_change(w, a, b, low, high)
    return change


def _site_change(w: Worldlines, a: int, b: int, low: int, high: int) -> float:
    """How much more b's qubits cost than a's, in these snapshots."""
    change = 0.0
    for snapshot in range(max(low, 0), high):
        prices = w.site_price[snapshot]
        change += prices[w.qubit[b][snapshot]] - prices[w.qubit[a][snapshot]]
    return change


def _path_change(w: Worldlines, a: int, b: int, low: int, high: int) -> float:
    """The same together with each one's halves of its swaps."""
    change = _site_change(w, a, b, low, high) if len(w.site_price) > 0 else 0.0
    mine, theirs = w.qubit[a], w.qubit[b]
    for moment in range(max(low, 0), high - 1):
        change += w.swap_price[theirs[moment]][theirs[moment + 1]] / 2
        change -= w.swap_price[mine[moment]][mine[moment + 1]] / 2
    w.work[0] += 2 * (high - low)
    return change


def _beside(w: Worldlines, q: int) -> int:
    return w.near[q][1 + random_below(w.rng, w.near[q][0])]


def can_swap(w: Worldlines, a: int, b: int, moment: int) -> int:
    """1 if the two tokens could swap in this moment, -1 if they do, else 0."""
    p, next_p = w.qubit[a][moment], w.qubit[a][moment + 1]
    q, next_q = w.qubit[b][moment], w.qubit[b][moment + 1]
    could = (next_p == p) & (next_q == q) & (w.distance[p][q] == 1)
    return int(could) - int((next_p == q) & (next_q == p))


def _other_end(w: Worldlines, a: int, b: int, moment: int, way: int, skip: int) -> tuple[int, int]:
    """Look along time for another moment to toggle, past `skip` that would add a swap."""
    reach = 2 + int(_REACH * w.exponential[random_below(w.rng, QUANTILES)])
    end = moment + way
    while reach > 0 and 0 <= end < w.moments:
        toggle = can_swap(w, a, b, end)
        if toggle < 0 or toggle > skip:
            return end, toggle
        end, reach, skip = end + way, reach - 1, skip - toggle
        w.work[0] += 2
    return end, 0


def _lengthening(w: Worldlines, a: int, b: int, low: int, high: int) -> int:
    """How much longer a's edges get if it takes b's place in these snapshots."""
    longer, work = 0, 0
    for row in range(w.first[a], w.first[a + 1]):
        c, old = w.incident[row][0], w.nearest[w.incident[row][1]]
        new, lost = old, (low <= old & _SNAPSHOT_MASK) & (old & _SNAPSHOT_MASK < high)
        if (lost | (old >> SNAPSHOT_BITS > _BESIDE)) & (c != b):
            opens, closes = wide(w.incident[row][2]), wide(w.incident[row][3])
            begin, end = max(low, opens), min(high, closes)
            new = _nearest(w, b, c, begin, end, _FAR if lost else old)
            work += max(0, end - begin) + 8
            if lost and new >> SNAPSHOT_BITS > _BESIDE:
                new = _nearest(w, a, c, end, closes, _nearest(w, a, c, opens, begin, new))
                work += closes - opens - end + begin + 7
            longer += (new >> SNAPSHOT_BITS) - (old >> SNAPSHOT_BITS)
        w.proposed[row] = new
        work += 1
    w.work[0] += work
    return longer


def _nearest(w: Worldlines, a: int, b: int, low: int, high: int, best: int) -> int:
    for snapshot in range(max(low, 0), high):
        length = w.length[w.qubit[a][snapshot]][w.qubit[b][snapshot]]
        best = min(best, length * (1 << SNAPSHOT_BITS) + snapshot)
    return best


def _keep_proposed(w: Worldlines, a: int) -> None:
    for row in range(w.first[a], w.first[a + 1]):
        w.nearest[w.incident[row][1]] = w.proposed[row]


def _exchange_within(w: Worldlines, a: int, b: int, low: int, high: int, allowance: float) -> bool:
    """Make the exchange, unless the terms that leave their swaps cost more than `allowance`."""
    if w.term_price == 0:
        exchange(w, a, b, low, high)
        return True
    begin, end = max(low - 1, 0), min(high, w.moments)
    w.work[0] += (end - begin) * 20
    terms, count = _detach_thirds(w, a, b, begin, end, 0)
    terms += _count_swap_terms(w, a, b, begin, end, -1)
    exchange(w, a, b, low, high)
    terms += _count_swap_terms(w, a, b, begin, end, 1)
    if w.thirds:
        for moment in range(begin, end):
            terms += _find_third(w, a, moment) + _find_third(w, b, moment)
    if terms * w.term_price <= allowance:
        return True
    _undo_exchange(w, a, b, low, high, count)
    return False


def _undo_exchange(w: Worldlines, a: int, b: int, low: int, high: int, count: int) -> None:
    """`count` is the number of third vertices that the exchange detached."""
    begin, end = max(low - 1, 0), min(high, w.moments)
    _detach_thirds(w, a, b, begin, end, count)
    _count_swap_terms(w, a, b, begin, end, -1)
    exchange(w, a, b, low, high)
    _count_swap_terms(w, a, b, begin, end, 1)
    for i in range(count):
        row = w.detached[i]
        _set_third(w, row[0], row[1], row[2], row[3], 1)


def exchange(w: Worldlines, a: int, b: int, low: int, high: int) -> None:
    for snapshot in range(low, high):
        p, q = w.qubit[a][snapshot], w.qubit[b][snapshot]
        w.qubit[a][snapshot], w.qubit[b][snapshot] = q, p
        w.token[snapshot][p], w.token[snapshot][q] = b, a


def _count_term(w: Worldlines, moment: int, u: int, v: int, times: int) -> float:
    """Count a term's appearances inside swaps. Returns the change in terms that have none."""
    edge = w.edge[w.level[moment]][u][v]
    before = w.appearances[edge]
    w.appearances[edge] = before + times
    return (int(before + times == 0) - int(before == 0)) * w.edge_load[edge]


def _count_swap_terms(w: Worldlines, a: int, b: int, begin: int, end: int, times: int) -> float:
    terms = 0.0
    for moment in range(begin, end):
        after = w.token[moment + 1]
        c, d = wide(after[w.qubit[a][moment]]), wide(after[w.qubit[b][moment]])
        if c != a:
            terms += _count_term(w, moment, a, c, times)
        if d != b and d != a:
            terms += _count_term(w, moment, b, d, times)
    return terms


def _set_third(w: Worldlines, moment: int, u: int, v: int, third: int, times: int) -> float:
    """Attach (1) or detach (-1) the third vertex of a swap, which costs as much as one term."""
    w.third[u][moment] = w.third[v][moment] = third if times > 0 else NOBODY
    w.attached_to[third][moment] = u if times > 0 else NOBODY
    return times + _count_term(w, moment, third, u, times) + _count_term(w, moment, third, v, times)


def _detach_thirds(
    w: Worldlines, a: int, b: int, begin: int, end: int, count: int
) -> tuple[float, int]:
    """Detach the thirds that involve a or b, and note them from row `count` on."""
    terms = 0.0
    for moment in range(begin, end):
        for token in (a, b):
            u = token if w.attached_to[token][moment] == NOBODY else w.attached_to[token][moment]
            third = wide(w.third[u][moment])
            if third != NOBODY:
                v, row = wide(w.token[moment + 1][w.qubit[u][moment]]), w.detached[count]
                terms += _set_third(w, moment, u, v, third, -1)
                row[0], row[1], row[2], row[3] = moment, u, v, third
                count += 1
    return terms, count


def _find_third(w: Worldlines, a: int, moment: int) -> float:
    """Make a a third vertex, or give its swap one, if that adds two terms that no swap has."""
    here, there = w.qubit[a][moment], w.qubit[a][moment + 1]
    for side in range(1 + int(here != there)):
        near = w.near[there if side else here]
        for i in range(near[0]):
            c, after = wide(w.token[moment][near[i + 1]]), wide(w.token[moment + 1][near[i + 1]])
            if ((c == after) != (here == there)) & (w.appearances[w.edge[0][a][c]] == 0):
                third, u, v = (c, a, wide(w.token[moment][there])) if c == after else (a, c, after)
                vacant = w.third[u][moment] == NOBODY and w.attached_to[third][moment] == NOBODY
                if vacant and w.appearances[w.edge[0][third][v]] == 0:
                    return _set_third(w, moment, u, v, third, 1)
    return 0.0
