"""Beam search for a network of terms of any size. These are kernels.

State: a table of masks, `WORD` bits to a column. For n wires its rows are
    0 to n:   what each wire holds, in the basis of the ending
    n to 2n:  what each wire must end with, in the basis of the wires
    from 2n:  the missing terms, in the basis of the wires.
Move: one CX that shortens a missing term or an ending. A term of one bit has appeared.
Energy: `Costs`, an estimate of the gates still needed. Each step keeps the lowest states.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.bitsets import count_ones
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.work.budget import Budget

PACE = 1600  # The steps, as the kernel counts them, in one unit of work.
WORD = 63
_CLOSING_PATIENCE = 12
"""Steps without progress, once every term has appeared, after which the search gives up."""
_LEVEL_SLACK = 12
"""Wires that lag further behind the deepest look alike, or they would attract useless gates."""
_NONE = 1 << 62
_MISSING, _IDLE, _KEY, _PAID, _DEPTH = range(5)
_SCORE, _PARENT, _CONTROL, _TARGET = range(4)


class Costs(NamedTuple):
    """The estimate of the gates still needed, by which states of one step are ranked."""

    term: np.ndarray  # By a missing term's length.
    wire: np.ndarray  # By the number of bits in which a wire and its ending differ.
    level: int  # For each moment that lies before a gate.
    patience: int  # After this many gates that make no term, a shortest term must get shorter.


class States(NamedTuple):
    masks: np.ndarray
    levels: np.ndarray  # The depth so far on each wire.
    keys: np.ndarray  # A linear hash of each wire's term.
    facts: np.ndarray  # Indexed by _MISSING, _IDLE, _KEY, _PAID and _DEPTH.


class Moves(NamedTuple):
    """CX(c, t) changes the estimate by `grow[t] + shrink[t, c]`, the wire's own cost aside."""

    grow: np.ndarray
    shrink: np.ndarray
    controls: np.ndarray  # For each target, the mask of controls that shorten something.
    urgent: np.ndarray  # The same for the shortest terms alone.
    ones: np.ndarray  # Scratch space for the bits of one mask.


class Workspace(NamedTuple):
    states: States
    spare: States
    moves: Moves
    heap: np.ndarray  # The best moves of this step, with the worst of them on top.
    seen: np.ndarray  # Keys of states. A collision only forgets one.
    history: np.ndarray  # The parent, control and target of each state of each step.


def beam_gates(
    masks: np.ndarray,
    keys: np.ndarray,
    costs: Costs,
    width: int,
    most_gates: int,
    budget: Budget,
) -> tuple[list[Gate], float]:
    """Gates that finish the problem unless the search gave up, and the work that it did.

    `keys` is a random number for each wire.
    """
    n, zeros = len(keys), partial(np.zeros, dtype=np.int64)
    shapes = masks.shape, (n,), (n,), (5,)
    states, spare = (States(*(zeros((width, *shape)) for shape in shapes)) for _ in range(2))
    states.masks[0], states.keys[0], states.facts[0, _MISSING] = masks, keys, len(masks) - 2 * n
    controls, urgent = (zeros((n, masks.shape[1])) for _ in range(2))
    moves = Moves(zeros(n), zeros((n, n)), controls, urgent, zeros(n))
    history = np.zeros((most_gates, width, 3), np.int32)
    space = Workspace(states, spare, moves, zeros((width, 4)), zeros(64 * width + 1021), history)
    limits = budget.steps(PACE), budget.stop
    steps, state, work = run_kernel(_search, space, costs, *limits, compiled=budget.compiled)
    gates = []
    for step in reversed(range(steps)):
        state, control, target = history[step, state].tolist()
        gates.append((control, target))
    return gates[::-1], budget.work_for(work, PACE)


def _search(
    space: Workspace, costs: Costs, most_work: int, stop: np.ndarray
) -> tuple[int, int, int]:
    """The step and the number of the state that came closest, and the work done."""
    states, spare, moves, heap, seen, history = space
    size, work = 1, 0
    best, best_step, best_state = _NONE, 0, 0
    for step in range(len(history) + 1):
        for slot in range(len(heap)):
            heap[slot][_SCORE] = _NONE
        for state in range(size):
            estimate, effort = _rate_moves(states, state, costs, moves)
            if estimate < best:
                best, best_step, best_state = estimate, step, state
            work += effort + _offer_moves(states, state, estimate, costs, moves, heap, seen, step)
        stuck = states.facts[0][_MISSING] == 0 and step > best_step + _CLOSING_PATIENCE
        if best == 0 or size == 0 or stuck or step == len(history) or work > most_work or stop[0]:
            break
        size = _advance(states, spare, heap, costs, seen, history[step])
        states, spare = spare, states
    return best_step, best_state, work


def _rate_moves(states: States, state: int, costs: Costs, moves: Moves) -> tuple[int, int]:
    """Fill `moves` for one state. Returns the state's own estimate, and the work done."""
    masks, n = states.masks[state], len(moves.grow)
    estimate, work = 0, 0
    for row in range(2 * n, 2 * n + states.facts[state][_MISSING]):
        length = _list_ones(masks, row, moves.ones)
        _rate_row(masks, row, length, costs.term, length, moves)
        estimate += costs.term[length]
        work += length * (length + 6 * len(masks[0])) + 4 * len(masks[0])
    for wire in range(n):
        if costs.wire[1]:
            estimate += _rate_ending(masks, wire, costs, moves)
        length = _length(masks, n + wire)
        work += length * length + 16 * len(masks[0])
    return estimate, work


def _rate_row(
    masks: np.ndarray, row: int, length: int, cost: np.ndarray, size: int, moves: Moves
) -> int:
    """Add a row that costs `cost[size]`, its bits being in `moves.ones`. Returns its `shrink`."""
    grow, shrink, controls, _, ones = moves
    longer, shorter = cost[size + 1] - cost[size], cost[size - 1] - cost[size + 1]
    for i in range(length):
        target = ones[i]
        grow[target] += longer
        for j in range(length):
            shrink[target][ones[j]] += shorter
        for word in range(len(masks[0])):
            controls[target][word] |= masks[row][word]
    return shorter


def _rate_ending(masks: np.ndarray, wire: int, costs: Costs, moves: Moves) -> int:
    """Like a term, except that it counts the bits by which it differs from {wire}."""
    row = len(moves.grow) + wire
    length = _list_ones(masks, row, moves.ones)
    sign = 1 - 2 * _has(masks, row, wire)
    distance = length + sign
    if distance:
        shorter = _rate_row(masks, row, length, costs.wire, distance, moves)
        for i in range(length):
            moves.shrink[moves.ones[i]][wire] += sign * shorter
            moves.controls[moves.ones[i]][wire // WORD] |= 1 << wire % WORD
    else:
        moves.grow[wire] += costs.wire[1]
    return costs.wire[distance] + costs.wire[_distance(masks, wire, wire)]


def _offer_moves(
    states: States,
    state: int,
    estimate: int,
    costs: Costs,
    moves: Moves,
    heap: np.ndarray,
    seen: np.ndarray,
    step: int,
) -> int:
    """Put one state's best moves on the heap, and clear `moves`. Returns the work done."""
    masks, levels, facts = states.masks[state], states.levels[state], states.facts[state]
    grow, shrink, controls, urgent, ones = moves
    forced = facts[_MISSING] > 0 and facts[_IDLE] >= costs.patience
    if forced:
        _mark_shortest(masks, facts[_MISSING], moves)
    work = 0
    for target in range(len(grow)):
        base = estimate + facts[_PAID] + grow[target] - costs.wire[_distance(masks, target, target)]
        for i in range(_list_ones(controls, target, ones)):
            control = ones[i]
            score = base + shrink[target][control]
            moment = max(levels[control], levels[target], facts[_DEPTH] - _LEVEL_SLACK)
            score += costs.level * moment
            shrink[target][control] = 0
            work += 8
            if score >= heap[0][_SCORE] or control == target:
                continue
            if forced and not _has(urgent, target, control):
                continue
            key = _key_after(states, state, control, target)
            score += costs.wire[_distance(masks, target, control)] + (key & 63)
            if score < heap[0][_SCORE] and _is_new(seen, key, step, forced):
                _replace_worst(heap, score, state, control, target)
        grow[target] = 0
        for word in range(len(controls[0])):
            controls[target][word] = urgent[target][word] = 0
    return work


def _advance(
    old: States, new: States, heap: np.ndarray, costs: Costs, seen: np.ndarray, history: np.ndarray
) -> int:
    """Make the states that the moves on the heap lead to. Returns how many there are."""
    size = 0
    for slot in range(len(heap)):
        if heap[slot][_SCORE] == _NONE:
            continue
        parent, control, target = heap[slot][_PARENT], heap[slot][_CONTROL], heap[slot][_TARGET]
        history[size][0], history[size][1], history[size][2] = parent, control, target
        for wire in range(len(old.keys[0])):
            new.keys[size][wire] = old.keys[parent][wire]
            new.levels[size][wire] = old.levels[parent][wire]
        level = max(old.levels[parent][control], old.levels[parent][target])
        new.levels[size][control] = new.levels[size][target] = level + 1
        new.keys[size][target] ^= old.keys[parent][control]
        before, facts = old.facts[parent], new.facts[size]
        n = len(old.keys[0])
        masks = old.masks[parent]
        facts[_MISSING] = _apply(masks, new.masks[size], n, before[_MISSING], control, target)
        facts[_PAID] = before[_PAID] + costs.level * max(level, before[_DEPTH] - _LEVEL_SLACK)
        facts[_DEPTH] = max(before[_DEPTH], level + 1)
        facts[_KEY] = _key_after(old, parent, control, target)
        facts[_IDLE] = before[_IDLE] + 1
        if facts[_MISSING] < before[_MISSING]:
            facts[_KEY] ^= _mix(new.keys[size][target], n)
            facts[_IDLE] = 0
        seen[facts[_KEY] % len(seen)] = facts[_KEY]
        size += 1
    return size


def _apply(
    old: np.ndarray, new: np.ndarray, n: int, missing: int, control: int, target: int
) -> int:
    """Write the masks after one CX, without the term that it makes. Returns the terms left."""
    words, end = len(old[0]), 2 * n + missing
    for word in range(words):
        for row in range(end):
            new[row][word] = old[row][word]
        new[target][word] ^= old[control][word]
    made = -1
    for row in range(n, end):
        if _has(old, row, target):
            new[row][control // WORD] ^= 1 << control % WORD
            if row >= 2 * n and _length(new, row) == 1:
                made = row
    if made < 0:
        return missing
    for word in range(words):
        new[made][word] = new[end - 1][word]
    return missing - 1


def _has(masks: np.ndarray, row: int, bit: int) -> int:
    return masks[row][bit // WORD] >> bit % WORD & 1


def _length(masks: np.ndarray, row: int) -> int:
    length = 0
    for word in range(len(masks[0])):
        length += count_ones(masks[row][word])
    return length


def _list_ones(masks: np.ndarray, row: int, ones: np.ndarray) -> int:
    length = 0
    for word in range(len(masks[0])):
        rest = masks[row][word]
        while rest:
            ones[length] = word * WORD + count_ones(~rest & (rest - 1))
            rest &= rest - 1
            length += 1
    return length


def _distance(masks: np.ndarray, wire: int, control: int) -> int:
    """In how many bits the wire differs from its ending, once another (`control`) is added."""
    distance = 0
    for word in range(len(masks[0])):
        difference = masks[wire][word] ^ (masks[control][word] if control != wire else 0)
        if word == wire // WORD:
            difference ^= 1 << wire % WORD
        distance += count_ones(difference)
    return distance


def _mark_shortest(masks: np.ndarray, missing: int, moves: Moves) -> None:
    """Fill `moves.urgent` with the moves that shorten one of the shortest terms."""
    n, least = len(moves.grow), _NONE
    for row in range(2 * n, 2 * n + missing):
        least = min(least, _length(masks, row))
    for row in range(2 * n, 2 * n + missing):
        if _length(masks, row) == least:
            for i in range(_list_ones(masks, row, moves.ones)):
                for word in range(len(masks[0])):
                    moves.urgent[moves.ones[i]][word] |= masks[row][word]


def _mix(key: int, salt: int) -> int:
    """Only low bits are kept, so that it is the same whether or not the products overflow."""
    key = (key + salt) * 0x2545F4914F6CDD1D & _NONE - 1
    return ((key ^ key >> 32) * 0x5851F42D4C957F2D & _NONE - 1) >> 8


def _key_after(states: States, state: int, control: int, target: int) -> int:
    held = states.keys[state][target]
    change = _mix(held, target) ^ _mix(held ^ states.keys[state][control], target)
    return states.facts[state][_KEY] ^ change


def _is_new(seen: np.ndarray, key: int, step: int, forced: bool) -> bool:
    """Neither offered in this step nor, unless it is forced, entered in an earlier one."""
    offered = key + step + 1
    if seen[offered % len(seen)] == offered or (not forced and seen[key % len(seen)] == key):
        return False
    seen[offered % len(seen)] = offered
    return True


def _replace_worst(heap: np.ndarray, score: int, parent: int, control: int, target: int) -> None:
    slot = 0
    while 2 * slot + 1 < len(heap):
        child = 2 * slot + 1
        if child + 1 < len(heap) and heap[child + 1][_SCORE] > heap[child][_SCORE]:
            child += 1
        if heap[child][_SCORE] <= score:
            break
        for field in range(4):
            heap[slot][field] = heap[child][field]
        slot = child
    heap[slot][_SCORE], heap[slot][_PARENT] = score, parent
    heap[slot][_CONTROL], heap[slot][_TARGET] = control, target
