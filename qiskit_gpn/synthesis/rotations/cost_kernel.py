"""The cost of a mask: the fewest CX on couplers that bring it to one wire. These are kernels.

On a small device it is tabulated, by a breadth-first search from the single wires. On a large one
it is estimated from a minimum spanning tree of its wires, and remembered in a hash table.
"""

from typing import NamedTuple

from qiskit_gpn.core.kernels.random_numbers import Cells

BITS = 32
"""Wires in each word of a mask."""

UNKNOWN = 255
COST_BITS = 14  # A remembered cost takes the low bits of its key.
_COST = (1 << COST_BITS) - 1


class CostTable(NamedTuple):
    n: int
    beside: Cells  # [wire]: its neighbours, as a mask
    costs: Cells  # [mask]
    queue: Cells


def tabulate(t: CostTable) -> None:
    """A gate adds or removes a wire next to another of the mask, and is its own inverse."""
    for wire in range(t.n):
        t.costs[1 << wire], t.queue[wire] = 0, 1 << wire
    head, end = 0, t.n
    while head < end:
        mask = t.queue[head]
        head += 1
        for wire in range(t.n):
            if mask & t.beside[wire] and t.costs[mask ^ 1 << wire] == UNKNOWN:
                t.costs[mask ^ 1 << wire], t.queue[end] = t.costs[mask] + 1, mask ^ 1 << wire
                end += 1


class MaskCosts(NamedTuple):
    """A mask's key is the XOR of its wires' keys. Where there is a table, it is the mask."""

    table: Cells  # [key], or empty
    remembered: Cells  # [low bits of a key]: its high bits, and its cost
    distance: Cells  # [wire][wire]
    outside: Cells  # the wires that a growing tree has not reached
    gap: Cells  # how far each of them is from the tree


def estimated_cost(c: MaskCosts, key: int, wires: Cells, count: int, toggled: int) -> int:
    """For the first `count` of `wires`, with `toggled` added or removed unless it is negative."""
    cell = key & (len(c.remembered) - 1)
    if (c.remembered[cell] ^ key) >> COST_BITS == 0:
        return c.remembered[cell] & _COST
    size, absent = 0, toggled >= 0
    for i in range(count):
        c.outside[size] = wires[i]
        size += wires[i] != toggled
        absent &= wires[i] != toggled
    c.outside[size] = toggled
    size += absent
    # Each coupler of the tree takes a gate to clear, and each wire in a gap one to fill.
    cost = 2 * _spanning_tree(c, size) + 1 - size
    c.remembered[cell] = key & ~_COST | cost
    return cost


def _spanning_tree(c: MaskCosts, size: int) -> int:
    """Its length, by Prim's algorithm."""
    for i in range(size):
        c.gap[i] = _COST
    length, newest = 0, c.outside[size - 1]
    for left in range(size - 1, 0, -1):
        nearest = 0
        for i in range(left):
            c.gap[i] = min(c.gap[i], c.distance[newest][c.outside[i]])
            if c.gap[i] < c.gap[nearest]:
                nearest = i
        length, newest = length + c.gap[nearest], c.outside[nearest]
        c.outside[nearest], c.gap[nearest] = c.outside[left - 1], c.gap[left - 1]
    return length
