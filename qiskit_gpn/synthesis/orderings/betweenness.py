"""The reduction that makes recognition NP-complete (Cao et al., section 3.1)."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations, product

import rustworkx as rx

_MOST_EDGES = 10_000_000


def betweenness_graph(
    elements: Iterable[Hashable], triples: Iterable[Sequence[Hashable]]
) -> rx.PyGraph:
    """A graph that has a perfect cancellation ordering exactly when the triples can be met.

    A triple (x, y, z) is met by an order of the elements that has y between x and z. For p elements
    and q triples the graph has 2p + 14q vertices. The first p are the elements, which they hold as
    payloads, and any perfect cancellation ordering puts them in an order that meets every triple.

    Raises:
        ValueError: An element is repeated, a triple is not three different elements, or the graph
            would have more than ten million edges.
    """
    elements = list(elements)
    number = {element: i for i, element in enumerate(elements)}
    if len(number) < len(elements):
        raise ValueError("the elements must all be different")
    numbered = [_read_triple(triple, number) for triple in triples]
    p, q = len(elements), len(numbered)
    if 3 * p * p // 2 + 4 * p * q + 2 * q * q > _MOST_EDGES:
        raise ValueError(f"{p} elements and {q} triples need over {_MOST_EDGES:,} edges")

    graph: rx.PyGraph = rx.PyGraph()
    graph.add_nodes_from([*elements, *[None] * (p + 14 * q)])
    universal, connectors = range(p, 2 * p), range(2 * p, 2 * p + 2 * q)
    edges = [*combinations(universal, 2), *product(range(p), universal)]
    edges += product(range(2 * p), connectors)
    edges += [(u, v) for u, v in combinations(connectors, 2) if u // 2 != v // 2]
    for i, (x, y, z) in enumerate(numbered):
        path = x, connectors[2 * i], y, connectors[2 * i + 1], z
        for j in range(3):
            first_twin = connectors.stop + 12 * i + 4 * j
            edges += product(path[j : j + 3], range(first_twin, first_twin + 4))
    graph.add_edges_from_no_data(edges)
    return graph


def _read_triple(triple: Sequence[Hashable], number: dict[Hashable, int]) -> list[int]:
    if not isinstance(triple, Iterable) or not len(triple) == len(set(triple)) == 3:
        raise ValueError(f"a triple is three different elements, got {triple!r}")
    for element in triple:
        if element not in number:
            raise ValueError(f"{element!r} in the triple {triple!r} is not one of the elements")
    return [number[element] for element in triple]
