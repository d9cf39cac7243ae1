"""Sets of vertices as the bits of an integer."""

from collections.abc import Iterator, Sequence

from qiskit_gpn.core.graph import Graph


def neighbour_masks(graph: Graph) -> list[int]:
    return [sum(1 << u for u in around) for around in graph.neighbours]


def members(mask: int) -> Iterator[int]:
    """The vertices in the set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def reachable(masks: Sequence[int], start: int, within: int) -> int:
    """The vertices that paths inside `within` reach from its subset `start`."""
    frontier, unreached = start, within ^ start
    while frontier and unreached:
        v = frontier.bit_length() - 1
        found = masks[v] & unreached
        frontier ^= found | 1 << v
        unreached ^= found
    return within ^ unreached
