"""A beam search over CX gates, for ordered rotations. These are kernels.

State: the rows in the basis of its wires, each rotation's level, and when each wire is free.
Move: one CX on a coupler. Every rotation that can then run does so.
Score: a reward for each rotation done and for each row, less penalties for depth and poor couplers.
All states of a beam have equally many gates. One that has run nothing for `_PATIENCE` gates may
only shorten its cheapest ready rotation, so the rotations always come to an end.
"""

from typing import NamedTuple

from qiskit_gpn.core.kernels.integers import wide
from qiskit_gpn.core.kernels.random_numbers import Cells
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE
from qiskit_gpn.synthesis.rotations.cost_kernel import BITS, MaskCosts
from qiskit_gpn.synthesis.rotations.score_kernel import (
    DONE,
    FORCED,
    LAST_OUTPUT,
    LEVELS,
    OUTPUT,
    SHORTER,
    Scoring,
    gain_of,
    weigh_row,
)

_UNFORCED = -1
_FAR = 1 << 30
_PRIME = (1 << 31) - 1
_PATIENCE = 7  # From 5 to 16 it made no clear difference on generated circuits.
_LAST_PATIENCE = 24  # Once all rotations have run, the outputs get so many gates to come nearer.


class BeamStates(NamedTuple):
    """There are two beams of `width` slots, which take turns."""

    width: int
    rotations: int  # They are the first rows.
    done_reward: float
    first: Cells  # [rotation]: where its entries in `earlier` begin
    earlier: Cells
    moves: Cells  # rows of (control, target)
    prices: Cells  # [move]
    lateness: Cells  # [moments by which a gate comes before the end]: its penalty
    salts: Cells  # [wire]: equal where wires are interchangeable
    cells: Cells  # [slot]: the rows
    level: Cells  # [slot][rotation]
    free: Cells  # [slot][wire], then the depth
    terms: Cells  # [slot][wire]: a hash of its term
    facts: Cells  # [slot]: rotations done, gates since the last, a hash of the terms, outputs' cost
    penalty: Cells  # [slot]
    score: Cells  # [slot]
    heap: Cells  # scores of the best moves, least first
    heap_moves: Cells  # slot * moves + move
    seen: Cells  # hashes of states
    history: Cells  # [step][place in the beam]: as in `heap_moves`
    path: Cells
    stop: Cells


def search(b: BeamStates, s: Scoring, c: MaskCosts, goal: int, steps: int) -> int:
    """Fill `path`, and return its length. It ends when `goal` rotations have run or, if that is
    more than there are, when the outputs are in place or come no nearer.
    """
    _run_ready(b, s, 0)
    step, size, kind, record, since = 0, 1, OUTPUT, _FAR, 0
    while True:
        offset = step % 2 * b.width
        best, offers = _weigh_beam(b, s, c, offset, size, kind)
        done, left = b.facts[best][0], b.facts[best][3]
        if done == b.rotations:
            record, since = min(record, left), 0 if left < record else since + 1
        is_finished = done == b.rotations and (left == 0 or since > _LAST_PATIENCE)
        if is_finished or done >= goal or step == steps or b.stop[0]:
            return _trace(b, step, best - offset)
        kind = LAST_OUTPUT if done == b.rotations else kind
        born = _next_beam(b, s, step, offers)
        if born > 0:
            step, size = step + 1, born
        elif done == b.rotations or b.facts[best][1] >= _FAR:
            return _trace(b, step, best - offset)
        else:
            for slot in range(offset, offset + size):
                b.facts[slot][1] = _FAR


def _weigh_beam(
    b: BeamStates, s: Scoring, c: MaskCosts, offset: int, size: int, kind: int
) -> tuple[int, int]:
    """The best slot, which is a finished one if there is any, and the moves on the heap."""
    best, offers = offset, 0
    for slot in range(offset, offset + size):
        forced = _weigh_state(b, s, c, slot, kind)
        if b.facts[slot][0] == b.rotations and b.facts[slot][3] == 0:
            return slot, 0
        best = slot if b.score[slot] > b.score[best] else best
        offers = _offer_moves(b, s, slot, forced, offers)
    return best, offers


def _weigh_state(b: BeamStates, s: Scoring, c: MaskCosts, slot: int, kind: int) -> int:
    """Set its score and the gains. Returns the axis of any rotation that must be shortened."""
    cells, level = b.cells[slot], b.level[slot]
    score, cheapest, least, left = b.done_reward * b.facts[slot][0] - b.penalty[slot], 0, _FAR, 0
    for row in range(len(s.axis)):
        its_kind = level[row] if row < b.rotations else kind
        if its_kind == DONE or (row < b.rotations and its_kind == LEVELS):
            continue
        cost = weigh_row(s, c, cells, row, its_kind, wide(s.axis[row]))
        score += s.rewards[its_kind][cost]
        left += cost if row >= b.rotations else 0
        if its_kind == 0 and cost < least:
            cheapest, least = row, cost
    b.score[slot], b.facts[slot][3] = score, left
    s.work[0] += len(s.axis) + 3 * len(b.moves)
    if b.facts[slot][1] < _PATIENCE or least == _FAR:
        return _UNFORCED
    _weigh_forced(b, s, c, slot, cheapest)
    return s.axis[cheapest]


def _weigh_forced(b: BeamStates, s: Scoring, c: MaskCosts, slot: int, row: int) -> None:
    """Leave in the FORCED plane how much each move shortens the row."""
    for move in range(len(b.moves)):
        s.gain[FORCED][b.moves[move][0]][b.moves[move][1]] = 0.0
    for wire in range(s.n):
        s.spread[FORCED][wire] = 0.0
    weigh_row(s, c, b.cells[slot], row, SHORTER, FORCED)


def _offer_moves(b: BeamStates, s: Scoring, slot: int, forced: int, offers: int) -> int:
    """Put the moves that are good enough on the heap, and clear the gains."""
    free = b.free[slot]
    for move in range(len(b.moves)):
        control, target = b.moves[move][0], b.moves[move][1]
        gain = gain_of(s, Z_TYPE, target, control) + gain_of(s, X_TYPE, control, target)
        score = b.score[slot] + gain
        s.gain[Z_TYPE][target][control] = s.gain[X_TYPE][control][target] = 0.0
        if offers == len(b.heap) and score - b.prices[move] <= b.heap[0]:
            continue
        if forced != _UNFORCED and not _shortens(s, forced, control, target):
            continue
        score -= _penalty(b, s, free, move)
        offers = _push(b, offers, score, slot * len(b.moves) + move)
    for wire in range(s.n):
        s.spread[Z_TYPE][wire] = s.spread[X_TYPE][wire] = 0.0
    return offers


def _shortens(s: Scoring, axis: int, control: int, target: int) -> bool:
    if axis == Z_TYPE:
        return gain_of(s, FORCED, target, control) > 0.5
    return gain_of(s, FORCED, control, target) > 0.5


def _penalty(b: BeamStates, s: Scoring, free: Cells, move: int) -> float:
    slack = free[s.n] - max(free[b.moves[move][0]], free[b.moves[move][1]])
    return b.prices[move] + b.lateness[min(slack, len(b.lateness) - 1)]


def _push(b: BeamStates, size: int, score: float, entry: int) -> int:
    if size == len(b.heap):
        if score > b.heap[0]:
            _sink(b, size, score, entry)
        return size
    at = size
    while at > 0 and b.heap[(at - 1) // 2] > score:
        b.heap[at], b.heap_moves[at] = b.heap[(at - 1) // 2], b.heap_moves[(at - 1) // 2]
        at = (at - 1) // 2
    b.heap[at], b.heap_moves[at] = score, entry
    return size + 1


def _sink(b: BeamStates, size: int, score: float, entry: int) -> None:
    """Replace the heap's least entry."""
    at, child = 0, 1
    while child < size:
        child += child + 1 < size and b.heap[child + 1] < b.heap[child]
        if b.heap[child] >= score:
            break
        b.heap[at], b.heap_moves[at] = b.heap[child], b.heap_moves[child]
        at, child = child, 2 * child + 1
    b.heap[at], b.heap_moves[at] = score, entry


def _next_beam(b: BeamStates, s: Scoring, step: int, offers: int) -> int:
    """Make the best moves that lead to new states, and return how many there are."""
    for last in range(offers - 1, 0, -1):
        least = b.heap_moves[0]
        _sink(b, last, b.heap[last], b.heap_moves[last])
        b.heap_moves[last] = least
    born, offset = 0, (step + 1) % 2 * b.width
    for i in range(offers):
        parent, move = divmod(b.heap_moves[i], len(b.moves))
        if born < b.width and _make_child(b, s, parent, move, offset + born, step):
            b.history[step][born] = b.heap_moves[i]
            born += 1
    return born


def _make_child(b: BeamStates, s: Scoring, parent: int, move: int, slot: int, step: int) -> bool:
    """False if that state has been seen. A forced move may go back to one of an earlier step."""
    control, target = b.moves[move][0], b.moves[move][1]
    old, new = b.terms[parent][target], b.terms[parent][target] ^ b.terms[parent][control]
    terms = b.facts[parent][2] ^ _mixed(old ^ b.salts[target]) ^ _mixed(new ^ b.salts[target])
    done, time = b.facts[parent][0], (step + 1) * (b.facts[parent][1] >= _PATIENCE)
    if not _is_new(b, terms ^ _mixed(done + (time << 16))):
        return False
    can_run = _copy_with_gate(b, s, parent, slot, control, target)
    b.terms[slot][target] = new
    b.facts[slot][0], b.facts[slot][1], b.facts[slot][2] = done, b.facts[parent][1] + 1, terms
    b.penalty[slot] = b.penalty[parent] + _penalty(b, s, b.free[parent], move)
    free = b.free[slot]
    free[control] = free[target] = max(free[control], free[target]) + 1
    free[s.n] = max(free[s.n], free[target])
    if can_run:
        _run_ready(b, s, slot)
    b.facts[slot][1] *= b.facts[slot][0] < b.rotations
    return not can_run or _is_new(b, terms ^ _mixed(b.facts[slot][0]))


def _mixed(value: int) -> int:
    """A hash of 31 bits to 61 that is far from linear."""
    low = (value % _PRIME + 0x1234567) * 0x2545F491 % _PRIME
    high = (low ^ low >> 13) * 0x3C6EF372 % _PRIME
    return (high ^ high >> 11) * 0x1B873593 % _PRIME << 30 ^ high


def _is_new(b: BeamStates, key: int) -> bool:
    cell = key & (len(b.seen) - 1)
    is_new, b.seen[cell] = b.seen[cell] != key, key
    return is_new


def _copy_with_gate(
    b: BeamStates, s: Scoring, parent: int, slot: int, control: int, target: int
) -> bool:
    """Returns whether a ready rotation has come to one wire."""
    cells, level, can_run = b.cells[slot], b.level[slot], False
    _copy(b.cells[parent], cells)
    _copy(b.level[parent], level)
    _copy(b.free[parent], b.free[slot])
    _copy(b.terms[parent], b.terms[slot])
    for row in range(len(s.axis)):
        source, toggled = (control, target) if s.axis[row] == X_TYPE else (target, control)
        at = row * (1 + s.words)
        hit = cells[at + 1 + source // BITS] >> source % BITS & 1
        cells[at] ^= s.keys[toggled] * hit
        cells[at + 1 + toggled // BITS] ^= hit << toggled % BITS
        if cells[at] == s.keys[source] and row < b.rotations and level[row] == 0:
            can_run = True
    s.work[0] += 3 * len(s.axis)
    return can_run


def _copy(source: Cells, destination: Cells) -> None:
    for i in range(len(source)):
        destination[i] = source[i]


def _run_ready(b: BeamStates, s: Scoring, slot: int) -> None:
    """Work out the levels afresh, in order, and run what can run."""
    level = b.level[slot]
    for row in range(b.rotations):
        if level[row] == DONE:
            continue
        highest = DONE
        for i in range(b.first[row], b.first[row + 1]):
            highest = max(highest, level[b.earlier[i]])
        level[row] = min(highest + 1, LEVELS)
        if highest == DONE and _is_on_one_wire(s, b.cells[slot], row):
            level[row], b.facts[slot][0], b.facts[slot][1] = DONE, b.facts[slot][0] + 1, 0
    s.work[0] += 2 * b.rotations + len(b.earlier)


def _is_on_one_wire(s: Scoring, cells: Cells, row: int) -> bool:
    wires = 0
    for word in range(s.words):
        bits = cells[row * (1 + s.words) + 1 + word]
        wires += int(bits != 0) + int(bits & (bits - 1) != 0)
    return wires == 1


def _trace(b: BeamStates, steps: int, place: int) -> int:
    for step in range(steps - 1, -1, -1):
        slot, b.path[step] = divmod(b.history[step][place], len(b.moves))
        place = slot % b.width
    return steps
