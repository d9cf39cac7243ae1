"""Lay a graph straight onto couplers, and move a finished network to where errors are low."""

from collections import Counter
from itertools import islice

import numpy as np
import rustworkx as rx

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.network import Network
from qiskit_gpn.routing.parts import breadth_first

_EMBEDDING_CALLS = 100_000
_RELOCATION_CALLS = 10_000
_MATCHES = 40


def embedding(graph: Graph, device: Device) -> list[int] | None:
    """A qubit for each vertex that puts every edge on a coupler, if a short search finds one."""
    degrees = [sorted(map(len, g.neighbours), reverse=True) for g in (graph, device.graph)]
    if any(needed > offered for needed, offered in zip(*degrees, strict=False)):
        return None
    return next(iter(_matches(graph, device.graph, _EMBEDDING_CALLS, 1, in_order=False)), None)


def relocated(network: Network, device: Device, rng: np.random.Generator, tries: int) -> Network:
    """The same network on the best qubits found by `tries` short searches."""
    if len(set(device.coupler_errors)) <= 1 and len(set(device.qubit_errors)) <= 1:
        return network
    uses = Counter((min(gate), max(gate)) for gate in network.gates)
    used = _connected_order(Graph.from_edges(device.n, uses))
    number = {q: i for i, q in enumerate(used)}
    links = {(number[p], number[q]): count for (p, q), count in uses.items()}
    pattern, read = Graph.from_edges(len(used), links), [number[q] for q in network.placement]

    def errors(place: list[int]) -> float:
        gates = sum(count * device.errors[place[u], place[v]] for (u, v), count in links.items())
        return gates + sum(device.qubit_errors[place[u]] for u in read)

    noise = [np.mean([device.errors[q, p] for p in device.neighbours[q]]) for q in range(device.n)]
    best = used
    for _ in range(tries):
        # VF2 tries low numbers first and then stays near its first match, so renumber each time.
        order = np.argsort((np.array(noise) + 1e-9) * rng.lognormal(0, 0.5, device.n)).tolist()
        host = device.restricted(order).graph
        matches = _matches(pattern, host, _RELOCATION_CALLS, _MATCHES, in_order=True)
        best = min([best, *([order[q] for q in match] for match in matches)], key=errors)
    return network.moved(dict(zip(used, best, strict=True)))


def _connected_order(graph: Graph) -> list[int]:
    """The vertices that have edges, each but a component's first after one of its neighbours."""
    order = []
    for group in components(graph):
        if len(group) > 1:
            hub = max(group, key=lambda v: len(graph.neighbours[v]))
            order += [hub, *(child for _, child in breadth_first(graph, hub))]
    return order


def _matches(pattern: Graph, host: Graph, calls: int, most: int, in_order: bool) -> list[list[int]]:
    found = rx.vf2_mapping(
        host.to_rustworkx(),
        pattern.to_rustworkx(),
        subgraph=True,
        induced=False,
        id_order=in_order,
        call_limit=calls,
    )
    return [sorted(match, key=match.__getitem__) for match in map(dict, islice(found, most))]
