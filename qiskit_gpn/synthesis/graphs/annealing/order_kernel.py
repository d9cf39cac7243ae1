"""The kernel of order annealing, which prices the network of ordered.py without emitting a gate.

State: an order of the vertices, and a working graph that the order is applied to.
Moves: slide one vertex along the order; add a fill edge; drop an edge, or take either back.
Energy: the size of the network, which is
    edges + first steps + Σ min(2, wires that step across a non-edge) + 2 · dropped edges.
"""

from typing import NamedTuple

from qiskit_gpn.core.kernels.ramps import Ramp, along, progress_along
from qiskit_gpn.core.kernels.random_numbers import QUANTILES, Cells, random_below

PACE = 60  # The steps, as the moves count them, in one unit of work.
NONE = -1
EDGE = 1 << 24
"""Added to an edge's count of steps, which makes every step across it free."""

_REACH = 1024  # The furthest that a vertex moves at once, so that a move's cost has no factor n.


class OrderState(NamedTuple):
    """An order, the graph it is applied to, and the counts that give its size."""

    n: int
    first_step: int  # Gates that a wire pays to reach its first parent: 0 from |+>.
    wanted_start: Cells  # The problem's graph, as compressed rows sorted by vertex.
    wanted: Cells
    order: Cells
    position: Cells
    start: Cells  # The working graph, as rows with room to spare, sorted by position.
    degree: Cells
    rows: Cells
    steps: Cells  # Wires that step across each pair. A huge graph's pairs may share a cell.
    price: Cells  # What the first, second, third and each later such wire adds to the size.
    cursor: Cells  # While a vertex slides: where it is in each neighbour's row,
    waiting: Cells  # and linked lists of the neighbours that are waiting for it to pass a vertex.
    next_waiting: Cells
    exponential: Cells
    gumbel: Cells
    rng: Cells


class OrderCooling(NamedTuple):
    """A run of so many steps. For its first `rigid` part, only the order changes."""

    steps: int
    heats: Ramp
    rigid: float
    goal: int  # A size at which to stop.


def anneal(s: OrderState, cooling: OrderCooling, stop: Cells) -> None:
    done = 0
    while done < cooling.steps and not stop[0]:
        v, progress = random_below(s.rng, s.n), done / cooling.steps
        temperature = along(cooling.heats, progress)
        _set_prices(s, 1 - progress_along((cooling.rigid, 0.9), progress))
        done += _move(s, v, temperature)
        if progress >= cooling.rigid:
            done += _edit_edges(s, v, 0.65 * temperature, _drop_penalty(progress))
        if random_below(s.rng, 4 * s.n) == 0 and _size(s) <= cooling.goal:
            return


def _set_prices(s: OrderState, blur: float) -> None:
    """Early on, a step that several wires share is discounted: it may yet become a fill edge."""
    s.price[1] = 1.0 - 0.5 * blur
    s.price[2] = 0.2 * blur


def _drop_penalty(progress: float) -> float:
    """A surcharge for dropping an edge, which would then no longer steer the order.

    At the very end it is a discount of less than a gate: a drop that costs nothing saves depth.
    """
    return 0.9 * (1 - progress) if progress < 0.98 else -0.4


def _cell(s: OrderState, a: int, b: int) -> int:
    high = max(a, b)
    return ((high * (high - 1) >> 1) + min(a, b)) & (len(s.steps) - 1)


def _add_step(s: OrderState, a: int, b: int) -> float:
    if min(a, b) == NONE:
        return 0.0
    cell = _cell(s, a, b)
    count = s.steps[cell]
    s.steps[cell] = count + 1
    return s.price[min(count, 3)]


def _remove_step(s: OrderState, a: int, b: int) -> float:
    if min(a, b) == NONE:
        return 0.0
    cell = _cell(s, a, b)
    count = s.steps[cell] - 1
    s.steps[cell] = count
    return -s.price[min(count, 3)]


def _splice(s: OrderState, a: int, x: int, b: int, adding: bool) -> float:
    """The change in size when x enters or leaves a wire's parents between a and b."""
    first_step = s.first_step if max(a, b) == NONE else 0
    if adding:
        return _remove_step(s, a, b) + _add_step(s, a, x) + _add_step(s, x, b) + first_step
    return _add_step(s, a, b) + _remove_step(s, a, x) + _remove_step(s, x, b) - first_step


def _parent(s: OrderState, k: int, index: int) -> int:
    """That entry of k's row, if there is one and it is earlier than k."""
    if index < 0 or index >= s.degree[k]:
        return NONE
    v = s.rows[s.start[k] + index]
    return v if s.position[v] < s.position[k] else NONE


def _rank(s: OrderState, k: int, position: int) -> int:
    """How many of k's neighbours come before `position`."""
    low, size = s.start[k], s.degree[k] if position else 0
    while size:
        half = size >> 1
        before = s.position[s.rows[low + half]] < position
        low += (size - half) * before
        size = half
    return low - s.start[k]


def _insert(s: OrderState, k: int, index: int, v: int) -> None:
    for at in range(s.start[k] + s.degree[k], s.start[k] + index, -1):
        s.rows[at] = s.rows[at - 1]
    s.rows[s.start[k] + index] = v
    s.degree[k] += 1


def _delete(s: OrderState, k: int, index: int) -> None:
    s.degree[k] -= 1
    for at in range(s.start[k] + index, s.start[k] + s.degree[k]):
        s.rows[at] = s.rows[at + 1]


def _move(s: OrderState, v: int, temperature: float) -> int:
    """Put v at a position drawn by Boltzmann weight from all those in reach. Returns the work."""
    old = s.position[v]
    low, high = max(0, old - _REACH), min(s.n, old + _REACH)
    for at in range(s.start[v], s.start[v] + s.degree[v]):
        _delete(s, s.rows[at], _rank(s, s.rows[at], old))
    _count(s, v, old, False, False)
    last = _count(s, v, low, True, True)
    gap, work = _slide(s, v, last, low, high, temperature)
    _count(s, v, high, False, False)
    _count(s, v, gap, True, False)
    new = gap - (gap > old)
    direction = 1 if new > old else -1
    for at in range(s.start[v], s.start[v] + s.degree[v]):
        _insert(s, s.rows[at], _rank(s, s.rows[at], gap), v)
    for p in range(old, new, direction):
        s.order[p] = s.order[p + direction]
        s.position[s.order[p]] = p
    s.order[new] = v
    s.position[v] = new
    return work + 8 * s.degree[v] + (high - low) // 4 + 8


def _count(s: OrderState, v: int, gap: int, adding: bool, sliding: bool) -> int:
    """Add or remove the steps due to v if it stood before position `gap`. Gives its last parent."""
    last = NONE
    for at in range(s.start[v], s.start[v] + s.degree[v]):
        k = s.rows[at]
        if s.position[k] < gap:
            _splice(s, last, k, NONE, adding)
            last = k
        else:
            index = _rank(s, k, gap)
            following = _parent(s, k, index)
            _splice(s, _parent(s, k, index - 1), v, following, adding)
            if sliding:
                _wait(s, k, index, following)
    return last


def _wait(s: OrderState, k: int, index: int, following: int) -> None:
    """Nothing changes for wire k until the sliding vertex passes k's next parent, or k itself."""
    passed = k if following == NONE else following
    s.cursor[k] = index
    s.next_waiting[k] = s.waiting[passed]
    s.waiting[passed] = k


def _slide(
    s: OrderState, v: int, last: int, low: int, high: int, temperature: float
) -> tuple[int, int]:
    """Slide v from `low` to `high`. Gives the gap that is best after adding noise, and the work."""
    size, best, best_gap, run_start, work = 0.0, 1e30, low, low, 0
    for p in range(low, high + 1):
        if p < high and s.waiting[s.order[p]] == NONE:
            continue
        # The gaps since the last change are equally good, so one draw serves them all.
        noisy = size - temperature * s.gumbel[random_below(s.rng, QUANTILES)]
        if noisy < best:
            best, best_gap = noisy, run_start + random_below(s.rng, p + 1 - run_start)
        if p < high:
            run_start = p + 1
            change, last, wires = _pass(s, v, s.order[p], last)
            size += change
            work += wires + 1
    for at in range(s.start[v], s.start[v] + s.degree[v]):
        k = s.rows[at]
        if s.position[k] >= high:
            following = _parent(s, k, s.cursor[k])
            s.waiting[k if following == NONE else following] = NONE
    return best_gap, work


def _pass(s: OrderState, v: int, u: int, last: int) -> tuple[float, int, int]:
    """Let v pass u. Gives the change in size, v's last parent, and the number of wires touched."""
    change, wires = 0.0, 0
    k = s.waiting[u]
    s.waiting[u] = NONE
    while k != NONE:
        index, next_k = s.cursor[k], s.next_waiting[k]
        a = s.rows[s.start[k] + index - 1] if index else NONE
        if k == u:
            change += _splice(s, a, v, NONE, False) + _splice(s, last, u, NONE, True)
            last = u
        else:
            b = _parent(s, k, index + 1)
            change += _remove_step(s, a, v) + _add_step(s, a, u)
            change += _remove_step(s, u, b) + _add_step(s, v, b)
            _wait(s, k, index + 1, b)
        k = next_k
        wires += 1
    return change, last, wires


def _edit_edges(s: OrderState, v: int, temperature: float, drop_penalty: float) -> int:
    """Propose to add or remove edges at v and between its parents. Returns the work."""
    first, degree = s.wanted_start[v], s.wanted_start[v + 1] - s.wanted_start[v]
    proposals = 2 * degree + 4
    for _ in range(proposals):
        kind, index = random_below(s.rng, 4), random_below(s.rng, s.degree[v])
        if kind == 0:
            a, b = v, s.wanted[first + random_below(s.rng, degree)]
        elif kind == 1:
            a, b = v, _parent(s, v, index)
        else:
            a, b = _parent(s, v, index), _parent(s, v, index + 1)
        if b != NONE:
            if s.position[a] > s.position[b]:
                a, b = b, a
            allowed = temperature * s.exponential[random_below(s.rng, QUANTILES)]
            _toggle(s, a, b, allowed, drop_penalty)
    return 2 * proposals


def _toggle(s: OrderState, x: int, k: int, allowed: float, drop_penalty: float) -> None:
    """Add or remove the edge from x to the later k, if the size grows by at most `allowed`."""
    index = _rank(s, k, s.position[x])
    adding = _parent(s, k, index) != x
    if adding and (_is_full(s, x) or _is_full(s, k)):
        return
    a, b = _parent(s, k, index - 1), _parent(s, k, index if adding else index + 1)
    cell = _cell(s, x, k)
    gain = 1.0 + drop_penalty if _is_wanted(s, x, k) else -1.0
    for wire in range(min(3, s.steps[cell] % EDGE)):
        gain += s.price[wire]
    if _splice(s, a, x, b, adding) + (-gain if adding else gain) > allowed:
        _splice(s, a, x, b, not adding)
    elif adding:
        s.steps[cell] += EDGE
        _insert(s, k, index, x)
        _insert(s, x, _rank(s, x, s.position[k]), k)
    else:
        s.steps[cell] -= EDGE
        _delete(s, k, index)
        _delete(s, x, _rank(s, x, s.position[k]))


def _is_full(s: OrderState, v: int) -> bool:
    return s.start[v] + s.degree[v] == s.start[v + 1]


def _is_wanted(s: OrderState, u: int, v: int) -> bool:
    low, size = s.wanted_start[u], s.wanted_start[u + 1] - s.wanted_start[u]
    while size > 1:
        half = size >> 1
        low += half * (s.wanted[low + half] <= v)
        size -= half
    return s.wanted[low] == v


def _size(s: OrderState) -> int:
    size = float(len(s.wanted))
    for k in range(s.n):
        last = NONE
        for at in range(s.start[k], s.start[k] + _rank(s, k, s.position[k])):
            x = s.rows[at]
            size += -1 if _is_wanted(s, k, x) else 1
            size += s.first_step if last == NONE else _share(s.steps[_cell(s, last, x)])
            last = x
    return int(size + 0.5)


def _share(wires: int) -> float:
    """One wire's part of the extra gates for a step that so many wires take."""
    return min(wires, 2) / wires if wires < EDGE else 0.0
