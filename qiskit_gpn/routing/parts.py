"""Share out a graph's components among the connected parts of a device."""

from collections.abc import Sequence

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.problem import FREE

Share = tuple[list[int], list[int]]
"""Some vertices, and the qubits of the part that they go to."""

_PACKING_STATES = 2000  # The most ways to fill the parts that are kept at each step.
_FREE_REGION, _FIXED_REGION = 600, 32  # The least qubits searched, without and with a placement.


def assign_parts(graph: Graph, device: Device, start: Sequence[int]) -> list[Share] | None:
    """A part for every vertex that has an edge, or None if the graph does not fit."""
    groups = [group for group in components(graph) if len(group) > 1]
    parts = components(device.graph)
    if start == FREE:
        homes = _pack([len(group) for group in groups], [len(part) for part in parts])
        if homes is None:
            return None
    else:
        part_of = {q: i for i, part in enumerate(parts) for q in part}
        if any(part_of[start[u]] != part_of[start[v]] for u, v in graph.edges):
            return None
        homes = tuple(part_of[start[group[0]]] for group in groups)
    assigned: dict[int, list[int]] = {}
    for group, home in zip(groups, homes, strict=True):
        assigned.setdefault(home, []).extend(group)
    return [
        (sorted(vertices), _within_reach(device, parts[home], vertices, start))
        for home, vertices in assigned.items()
    ]


def _within_reach(
    device: Device, part: list[int], vertices: list[int], start: Sequence[int]
) -> list[int]:
    """A connected region of the part with room to spare, as the searches tabulate distances."""
    room = max(_FREE_REGION if start == FREE else _FIXED_REGION, 4 * len(vertices))
    region = {part[len(part) // 2]} if start == FREE else {start[v] for v in vertices}
    if len(part) <= room:
        return part
    while len(region) < room or len(components(device.restricted(sorted(region)).graph)) > 1:
        region.update(*(device.neighbours[q] for q in list(region)))
    return sorted(region)


def _pack(sizes: list[int], rooms: list[int]) -> tuple[int, ...] | None:
    """A room for each size. Exact unless the ways to fill the rooms run into the thousands."""
    ways: list[tuple[tuple[int, ...], tuple[int, ...]]] = [(tuple(rooms), ())]
    for size in sizes:
        distinct: dict[tuple[int, ...], tuple[tuple[int, ...], tuple[int, ...]]] = {}
        for left, homes in ways:
            for home in (i for i, room in enumerate(left) if room >= size):
                after = (*left[:home], left[home] - size, *left[home + 1 :])
                distinct.setdefault(tuple(sorted(after)), (after, (*homes, home)))
            if len(distinct) >= _PACKING_STATES:
                break
        ways = list(distinct.values())
    return ways[0][1] if ways else None
