"""Move states from qubit to qubit by swaps."""

from collections.abc import Iterable, Mapping

import rustworkx as rx

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge, components

_TRIALS = 8  # The best of so many runs of the token swapper is kept.


def swaps_to(device: Device, moves: Mapping[int, int]) -> list[Edge]:
    """Swaps that take the state of each of these qubits to its new one, in the same part."""
    swaps: list[Edge] = []
    for part in components(device.graph) if any(p != q for p, q in moves.items()) else ():
        number = {qubit: i for i, qubit in enumerate(part)}
        own = {number[p]: number[q] for p, q in moves.items() if p in number}
        if any(p != q for p, q in own.items()):
            graph = device.restricted(part).graph.to_rustworkx()
            found = rx.graph_token_swapper(graph, own, _TRIALS, 0, parallel_threshold=1 << 30)
            swaps += [(part[p], part[q]) for p, q in found]
    return swaps


def swap_gates(swaps: Iterable[Edge]) -> list[Gate]:
    return [gate for p, q in swaps for gate in ((p, q), (q, p), (p, q))]
