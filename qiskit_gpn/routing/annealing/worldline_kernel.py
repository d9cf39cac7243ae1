"""Simulated annealing of a whole swap schedule, placement included. These are kernels.

Every qubit holds a token, and the first n tokens are the vertices. A token's worldline is its
qubit in each frame; between two frames lies a layer of disjoint swaps. The one move exchanges two
worldlines over a run of frames, which adds or removes a swap at each end of the run. So it shifts
a swap in time, makes or cancels a pair of swaps or, at the first frame, changes the placement.

The energy is the gate count, with a penalty on edges whose ends never become neighbours.
"""

from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.random_numbers import QUANTILES, roll

NOBODY = -1
_REACH = 8
FRAME_BITS = 16
_FRAME_MASK = (1 << FRAME_BITS) - 1
_FAR = (1 << 31) - 1


class Weave(NamedTuple):
    """The worldlines, the problem, and what is kept up to date about both."""

    n: int
    layers: int
    swap_price: int
    term_price: int  # saved for each term that appears inside a swap
    guests: bool
    qubit: np.ndarray  # [token][frame]
    token: np.ndarray  # [frame][qubit]
    guest: np.ndarray  # [token][layer]: the idle neighbour that meets both sides of its swap
    host: np.ndarray  # [token][layer]: one side of the swap that it is the guest of
    pinned: np.ndarray  # [token]: 1 if its first frame is fixed, 2 if its last is too
    first: np.ndarray  # [token]: where its rows of `incident` begin
    incident: np.ndarray  # rows of (neighbour, edge)
    edge: np.ndarray  # [token][token]: the edge's number, or m if there is none
    distance: np.ndarray  # [qubit][qubit]
    near: np.ndarray  # [qubit]: its degree, then its neighbours
    nearest: np.ndarray  # [edge]: its least length, then in the low bits a frame that has it
    trial: np.ndarray  # [row of `incident`]: `nearest` if the move is made
    shown: np.ndarray  # [edge]: how often it appears inside swaps
    dismissed: np.ndarray  # rows of (layer, side, side, guest), to undo a move
    tail: np.ndarray  # quantiles of the exponential distribution
    dice: np.ndarray
    work: np.ndarray


def anneal(w: Weave, work: int, heat: float, penalty: float, whole: int) -> None:
    """Make moves at one temperature. Of 1024, `whole` exchange whole worldlines."""
    w.work[0] = 0
    while w.work[0] < work:
        w.work[0] += 16
        if roll(w.dice, 1024) < whole:
            a, b, low, high, swaps = _whole_move(w)
        else:
            a, b, low, high, swaps = _partial_move(w)
        pinned = max(w.pinned[a], w.pinned[b])
        if a == b or (low == 0 and pinned > 0) or (high > w.layers and pinned > 1):
            continue
        longer = _stretch(w, a, b, low, high) + _stretch(w, b, a, low, high)
        spare = heat * w.tail[roll(w.dice, QUANTILES)] - swaps * w.swap_price - longer * penalty
        # Few moves save more than one term, so the others are not worth pricing exactly.
        if spare + w.term_price >= 0 and _exchange_within(w, a, b, low, high, spare):
            _keep_trial(w, a)
            _keep_trial(w, b)


def _whole_move(w: Weave) -> tuple[int, int, int, int, int]:
    """A vertex and a token near it, or near one of its neighbours in the graph."""
    a, frame = roll(w.dice, w.n), roll(w.dice, w.layers + 1)
    row = w.first[a] + roll(w.dice, 2 * (w.first[a + 1] - w.first[a]))
    q = w.qubit[w.incident[row][0] if row < w.first[a + 1] else a][frame]
    for _ in range(1 + roll(w.dice, 3)):
        q = _beside(w, q)
    return a, int(w.token[frame][q]), 0, w.layers + 1, 0


def _partial_move(w: Weave) -> tuple[int, int, int, int, int]:
    """Two tokens, the frames low..high-1, and the change in swaps. Equal tokens mean no move."""
    a, layer, mode = roll(w.dice, w.n), roll(w.dice, w.layers), roll(w.dice, 128)
    q = _beside(w, w.qubit[a][layer])
    b = int(w.token[layer][q])
    if b >= w.n and w.token[layer + 1][q] != b:  # Or swaps of two spare tokens would never go.
        a = b
    if w.qubit[a][layer + 1] != w.qubit[a][layer]:
        b = int(w.token[layer][w.qubit[a][layer + 1]])
    swaps = _toggle(w, a, b, layer)
    if swaps == 0:
        return a, a, 0, 0, 0
    skip = w.layers if mode & 24 == 0 and swaps > 0 else 0 if mode & 6 else mode >> 5
    end, toggle = _other_end(w, a, b, layer, 2 * (mode & 1) - 1, skip)
    if toggle == 0 and 0 <= end < w.layers:
        return a, a, 0, 0, 0
    return a, b, min(layer, end) + 1, max(layer, end) + 1, swaps + toggle


def _beside(w: Weave, q: int) -> int:
    return w.near[q][1 + roll(w.dice, w.near[q][0])]


def _toggle(w: Weave, a: int, b: int, layer: int) -> int:
    """1 if the two tokens could swap in this layer, -1 if they do, else 0."""
    p, next_p = w.qubit[a][layer], w.qubit[a][layer + 1]
    q, next_q = w.qubit[b][layer], w.qubit[b][layer + 1]
    could = (next_p == p) & (next_q == q) & (w.distance[p][q] == 1)
    return int(could) - int((next_p == q) & (next_q == p))


def _other_end(w: Weave, a: int, b: int, layer: int, way: int, skip: int) -> tuple[int, int]:
    """Look along time for another layer to toggle, past `skip` that would add a swap."""
    reach = 2 + int(_REACH * w.tail[roll(w.dice, QUANTILES)])
    end = layer + way
    while reach > 0 and 0 <= end < w.layers:
        toggle = _toggle(w, a, b, end)
        if toggle < 0 or toggle > skip:
            return end, toggle
        end, reach, skip = end + way, reach - 1, skip - toggle
        w.work[0] += 2
    return end, 0


def _stretch(w: Weave, a: int, b: int, low: int, high: int) -> int:
    """How much longer a's edges get if it takes b's place in these frames."""
    longer, work = 0, 0
    for row in range(w.first[a], w.first[a + 1]):
        c, old = w.incident[row][0], w.nearest[w.incident[row][1]]
        new, lost = old, (low <= old & _FRAME_MASK) & (old & _FRAME_MASK < high)
        if (lost | (old >> FRAME_BITS > 1)) & (c != b):
            new = _nearest(w, b, c, low, high, _FAR if lost else old)
            work += high - low + 8
            if lost and new >> FRAME_BITS > 1:
                new = _nearest(w, a, c, high, w.layers + 1, _nearest(w, a, c, 0, low, new))
                work += w.layers - high + low + 8
            longer += (new >> FRAME_BITS) - (old >> FRAME_BITS)
        w.trial[row] = new
        work += 1
    w.work[0] += work
    return longer


def _nearest(w: Weave, a: int, b: int, low: int, high: int, best: int) -> int:
    for frame in range(max(low, 0), high):
        best = min(
            best, w.distance[w.qubit[a][frame]][w.qubit[b][frame]] * (1 << FRAME_BITS) + frame
        )
    return best


def _keep_trial(w: Weave, a: int) -> None:
    for row in range(w.first[a], w.first[a + 1]):
        w.nearest[w.incident[row][1]] = w.trial[row]


def _exchange_within(w: Weave, a: int, b: int, low: int, high: int, spare: float) -> bool:
    """Make the exchange, unless the terms that leave their swaps cost more than `spare`."""
    if w.term_price == 0:
        _exchange(w, a, b, low, high)
        return True
    begin, end = max(low - 1, 0), min(high, w.layers)
    w.work[0] += (end - begin) * 20
    terms, count = _dismiss(w, a, b, begin, end, 0)
    terms += _show_swaps(w, a, b, begin, end, -1)
    _exchange(w, a, b, low, high)
    terms += _show_swaps(w, a, b, begin, end, 1)
    if w.guests:
        for layer in range(begin, end):
            terms += _invite(w, a, layer) + _invite(w, b, layer)
    if terms * w.term_price <= spare:
        return True
    _dismiss(w, a, b, begin, end, count)
    _show_swaps(w, a, b, begin, end, -1)
    _exchange(w, a, b, low, high)
    _show_swaps(w, a, b, begin, end, 1)
    for i in range(count):
        row = w.dismissed[i]
        _seat(w, row[0], row[1], row[2], row[3], 1)
    return False


def _exchange(w: Weave, a: int, b: int, low: int, high: int) -> None:
    for frame in range(low, high):
        p, q = w.qubit[a][frame], w.qubit[b][frame]
        w.qubit[a][frame], w.qubit[b][frame], w.token[frame][p], w.token[frame][q] = q, p, b, a


def _show(w: Weave, u: int, v: int, times: int) -> int:
    """Count a term's appearances inside swaps. Returns the change in terms that have none."""
    before = w.shown[w.edge[u][v]]
    w.shown[w.edge[u][v]] = before + times
    return int(before + times == 0) - int(before == 0)


def _show_swaps(w: Weave, a: int, b: int, begin: int, end: int, times: int) -> int:
    terms = 0
    for layer in range(begin, end):
        c, d = w.token[layer + 1][w.qubit[a][layer]], w.token[layer + 1][w.qubit[b][layer]]
        if c != a:
            terms += _show(w, a, c, times)
        if d != b and d != a:
            terms += _show(w, b, d, times)
    return terms


def _seat(w: Weave, layer: int, u: int, v: int, guest: int, times: int) -> int:
    """Seat (1) or dismiss (-1) the guest of a swap, which costs as much as one term."""
    w.guest[u][layer] = w.guest[v][layer] = guest if times > 0 else NOBODY
    w.host[guest][layer] = u if times > 0 else NOBODY
    return times + _show(w, guest, u, times) + _show(w, guest, v, times)


def _dismiss(w: Weave, a: int, b: int, begin: int, end: int, count: int) -> tuple[int, int]:
    """Dismiss a, b and their guests, and note who sat where from row `count` on."""
    terms = 0
    for layer in range(begin, end):
        for token in (a, b):
            u = token if w.host[token][layer] == NOBODY else w.host[token][layer]
            guest = w.guest[u][layer]
            if guest != NOBODY:
                v, row = w.token[layer + 1][w.qubit[u][layer]], w.dismissed[count]
                terms += _seat(w, layer, u, v, guest, -1)
                row[0], row[1], row[2], row[3] = layer, u, v, guest
                count += 1
    return terms, count


def _invite(w: Weave, a: int, layer: int) -> int:
    """Seat a, or a guest of a, if that shows two terms that no swap shows yet."""
    here, there = w.qubit[a][layer], w.qubit[a][layer + 1]
    for side in range(1 + int(here != there)):
        near = w.near[there if side else here]
        for i in range(near[0]):
            c, after = int(w.token[layer][near[i + 1]]), int(w.token[layer + 1][near[i + 1]])
            if ((c == after) != (here == there)) & (w.shown[w.edge[a][c]] == 0):
                guest, u, v = (c, a, int(w.token[layer][there])) if c == after else (a, c, after)
                vacant = w.guest[u][layer] == NOBODY and w.host[guest][layer] == NOBODY
                if vacant and w.shown[w.edge[guest][v]] == 0:
                    return _seat(w, layer, u, v, guest, 1)
    return 0
