"""Simulated annealing of the first and last order of the vertices on a line. These are kernels.

State: the two orders, which stand for a schedule without spelling it out.

Move: take one vertex out of one order, and draw its new place by the energy of every place within
reach. So a vertex can cross the whole line in one move.

Energy: one for each pair on which the orders differ, as those must be swapped. An edge on which
they agree costs `_UNSWAPPED`, plus one for each vertex that lies between its ends in both.
"""

import math
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.bitsets import count_ones
from qiskit_gpn.core.kernels.ramps import Ramp, along
from qiskit_gpn.core.kernels.random_numbers import random_below

BITS = 32
"""Vertices in each word of a set."""

_UNSWAPPED = 2
"""Ends that are not swapped are hard to bring together even with nothing between them."""


class LineOrders(NamedTuple):
    n: int
    words: int
    sides: int  # 1 if only the last order may change, else 2
    order: np.ndarray  # [0 for the last or 1 for the first][place]
    rank: np.ndarray  # [side][vertex]
    before: np.ndarray  # [side][place]: the set of vertices at earlier places
    neighbours: np.ndarray  # [vertex]: a set
    weight: np.ndarray  # [place]
    rng: np.ndarray


def anneal(o: LineOrders, heats: Ramp, stages: int, moves: int, stop: np.ndarray) -> None:
    """At each temperature, take a vertex out of one order and draw its place, `moves` times."""
    for side in range(2):
        _index(o, side, 0, o.n - 1)
    for stage in range(stages):
        if stop[0]:
            return
        heat = along(heats, stage / (stages - 1))
        for _ in range(moves):
            side, v = random_below(o.rng, o.sides), random_below(o.rng, o.n)
            low = _weigh(o, side, v, -1, heat)
            high = _weigh(o, side, v, 1, heat)
            _move(o, side, v, _draw_place(o, low, high))


def _move(o: LineOrders, side: int, v: int, new: int) -> None:
    old = o.rank[side][v]
    way = 1 if new > old else -1
    for place in range(old, new, way):
        o.order[side][place] = o.order[side][place + way]
    o.order[side][new] = v
    _index(o, side, min(old, new), max(old, new))


def _index(o: LineOrders, side: int, low: int, high: int) -> None:
    for place in range(low, high + 1):
        v = o.order[side][place]
        o.rank[side][v] = place
        for word in range(o.words):
            o.before[side][place + 1][word] = o.before[side][place][word]
        o.before[side][place + 1][v // BITS] |= 1 << v % BITS


def _weigh(o: LineOrders, side: int, v: int, way: int, heat: float) -> int:
    """Write v's energy at places along one way until it is out of reach, and return the last."""
    place, energy = o.rank[side][v], 0.0
    o.weight[place] = 0.0
    while 0 <= place + way < o.n and energy < 30:
        place += way
        u = o.order[side][place]
        ahead = o.rank[1 - side][v] < o.rank[1 - side][u]
        blocked = _blocked(o, side, place, v, u) if ahead else _blocked(o, side, place, u, v)
        energy += (1 - blocked) / heat * (way if ahead else -way)
        o.weight[place] = energy
    return place


def _blocked(o: LineOrders, side: int, place: int, a: int, b: int) -> int:
    """The price of a coming before b in both orders, given that they are neighbours at `place`."""
    here, other, rank = o.before[side][place], o.before[1 - side], o.rank[1 - side]
    count = (o.neighbours[a][b // BITS] >> b % BITS & 1) * _UNSWAPPED
    for word in range(o.words):
        later = o.neighbours[a][word] & ~(here[word] | other[rank[b] + 1][word])
        earlier = o.neighbours[b][word] & here[word] & other[rank[a]][word]
        count += count_ones(later | earlier)
    return count


def _draw_place(o: LineOrders, low: int, high: int) -> int:
    least, total = 0.0, 0.0
    for place in range(low, high + 1):
        least = min(least, o.weight[place])
    for place in range(low, high + 1):
        if o.weight[place] < least + 8:
            total += math.exp(least - o.weight[place])
        o.weight[place] = total
    drawn = total * random_below(o.rng, 1 << 24) / (1 << 24)
    while o.weight[low] <= drawn:
        low += 1
    return low
