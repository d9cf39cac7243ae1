"""The incidence graphs of finite projective planes (Cao et al., appendix C).

They have girth six and about (n/2)^1.5 edges, so their networks need Ω(n^1.5) gates beyond m.
"""

from itertools import product
from numbers import Integral

import rustworkx as rx

_MOST_ORDER = 128  # That graph has two million edges.


def projective_plane_graph(order: int) -> rx.PyGraph:
    """The bipartite graph of the points and lines of the plane over the field of `order` elements.

    For order k, the first k² + k + 1 vertices are the points and as many more are the lines. Every
    vertex has degree k + 1. Order 2 gives the Heawood graph.

    Raises:
        ValueError: `order` is not a prime power, or is above 128 (two million edges).
    """
    if not isinstance(order, Integral) or not 2 <= order <= _MOST_ORDER:
        raise ValueError(f"order must be a prime power from 2 to {_MOST_ORDER}, got {order!r}")
    k = int(order)
    plus, times = _field(k)
    # The affine point (x, y) is k·x + y. Parallel lines meet at k² + slope, vertical ones last.
    lines = [
        [*(k * x + plus[times[slope][x]][offset] for x in range(k)), k * k + slope]
        for slope, offset in product(range(k), repeat=2)
    ]
    lines += [[*range(k * x, k * x + k), k * k + k] for x in range(k)]
    lines.append(list(range(k * k, k * k + k + 1)))

    graph: rx.PyGraph = rx.PyGraph()
    graph.add_nodes_from(range(2 * len(lines)))
    for vertex, points in enumerate(lines, start=len(lines)):
        graph.add_edges_from_no_data([(point, vertex) for point in points])
    return graph


def _field(order: int) -> tuple[list[list[int]], list[list[int]]]:
    """The addition and multiplication tables. An element's base-p digits are a polynomial."""
    prime = next(p for p in range(2, order + 1) if order % p == 0)
    places = [prime**i for i in range(order.bit_length()) if prime**i < order]
    if places[-1] * prime != order:
        raise ValueError(f"order must be a prime power, got {order}")
    elements = range(order)
    plus = [
        [sum((a // place + b // place) % prime * place for place in places) for b in elements]
        for a in elements
    ]
    powers = next(
        powers
        for remainder in elements
        if set(powers := _powers_of_x(remainder, prime, plus)) == set(elements[1:])
    )
    times = [[0] * order for _ in elements]
    for (i, a), (j, b) in product(enumerate(powers), repeat=2):
        times[a][b] = powers[(i + j) % (order - 1)]
    return plus, times


def _powers_of_x(remainder: int, prime: int, plus: list[list[int]]) -> list[int]:
    """1, x, x², ... when x^degree is `remainder`. If they are all different, this is a field."""
    order = len(plus)
    powers = [1]
    for _ in range(order - 1):
        overflow, power = divmod(powers[-1] * prime, order)
        for _ in range(overflow):
            power = plus[power][remainder]
        powers.append(power)
    return powers[:-1] if powers[-1] == 1 else []
