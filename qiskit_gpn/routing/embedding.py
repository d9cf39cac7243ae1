"""Lay a graph straight onto couplers."""

import rustworkx as rx

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph

_CALLS = 100_000  # The search takes exponential time, so it gives up after so many steps.


def embedding(graph: Graph, device: Device, calls: int = _CALLS) -> list[int] | None:
    """A qubit for each vertex that puts every edge on a coupler, if a short search finds one."""
    degrees = [sorted(map(len, g.neighbours), reverse=True) for g in (graph, device.graph)]
    if any(needed > offered for needed, offered in zip(*degrees, strict=False)):
        return None
    matches = rx.vf2_mapping(
        device.graph.to_rustworkx(),
        graph.to_rustworkx(),
        subgraph=True,
        induced=False,
        id_order=False,
        call_limit=calls,
    )
    match = dict(next(matches, {}))
    return sorted(match, key=match.__getitem__) if match else None
