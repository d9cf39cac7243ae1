"""Graph and device in; placement, CX list and permutation out."""

from collections.abc import Sequence

import numpy as np

from qiskit_gpn.networks.network import Gate
from qiskit_gpn.networks.options import Options
from qiskit_gpn.orderings.graph import Graph, spanned_by
from qiskit_gpn.routing.device import Device
from qiskit_gpn.routing.greedy import greedy_draft, greedy_placement
from qiskit_gpn.routing.parts import share_out
from qiskit_gpn.routing.routed import RoutedNetwork, final_places


def route(
    graph: Graph,
    device: Device,
    options: Options,
    *,
    start: Sequence[int] | None = None,
    open_end: bool = False,
    share: float = 1.0,
) -> RoutedNetwork | None:
    """A network for the graph on the device's couplers, or None if the graph does not fit."""
    shares = share_out(graph, device, start) if graph.n <= device.n else None
    if shares is None:
        return None
    place = {} if start is None else dict(enumerate(start))
    gates: list[Gate] = []
    for vertices, qubits in shares:
        inside = set(vertices)
        piece, _ = spanned_by(edge for edge in graph.edges if edge[0] in inside)
        part = device.restricted(qubits)
        if start is None:
            first = greedy_placement(piece, part, np.random.default_rng(options.seed))
        else:
            first = [qubits.index(start[v]) for v in vertices]
        draft = greedy_draft(piece, part, first).moved(qubits)
        place.update(zip(vertices, draft.start, strict=True))
        gates += draft.gates
    spare = sorted(
        set(range(device.n)) - set(place.values()),
        key=lambda q: (not device.neighbours[q], device.qubit_errors[q], q),
        reverse=True,
    )
    begin = tuple(place[v] if v in place else spare.pop() for v in range(graph.n))
    return RoutedNetwork(begin, tuple(gates), final_places(begin, gates, device.n), "greedy")
