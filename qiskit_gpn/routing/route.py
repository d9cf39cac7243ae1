"""Graph and device in; placement, CX list and permutation out."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph, spanned_by
from qiskit_gpn.core.network import Gate
from qiskit_gpn.core.options import Options
from qiskit_gpn.routing.embedding import relocated
from qiskit_gpn.routing.parts import components, share_out
from qiskit_gpn.routing.portfolio import best_candidate
from qiskit_gpn.routing.routed import RoutedNetwork, final_places
from qiskit_gpn.routing.task import Task

_BAD_FACTOR = 5
_BAD_ERROR = 0.01
"""A coupler is very bad if its error is above this and `_BAD_FACTOR` times the median."""


def route(
    graph: Graph,
    device: Device,
    options: Options,
    *,
    start: Sequence[int] | None = None,
    open_end: bool = False,
    share: float = 1.0,
) -> RoutedNetwork | None:
    """A network for the graph on the device's couplers, or None if the graph does not fit.

    The gates permute all the qubits, so spare ones may hold any state.

    Args:
        start: The qubit of each vertex, if the placement is fixed.
        open_end: Leave out the final decoding: the wires `end` then finish with an invertible mix
            of the vertices, and every other wire with one spare qubit's state.
        share: This call's part of the work that `options.effort` allows.
    """
    _check(graph, device, start, share)
    if graph.n > device.n or share_out(graph, device, start) is None:
        return None
    options = replace(options, effort=options.effort * share)
    sound = _without_bad_couplers(graph, device, start)
    networks = [_route_parts(graph, sound, options, start, open_end)]
    if sound != device:
        # The way round a bad coupler can cost more than the coupler does.
        networks.append(_route_parts(graph, device, replace(options, effort=0), start, open_end))
    return min(networks, key=lambda network: sum(map(device.errors.__getitem__, network.gates)))


def _check(graph: Graph, device: Device, start: Sequence[int] | None, share: float) -> None:
    if not 0 < share <= 1:
        raise ValueError(f"share must be above 0 and at most 1, got {share!r}")
    if start is not None and not len(start) == len(set(start) & set(range(device.n))) == graph.n:
        raise ValueError(
            f"start must give {graph.n} different qubits below {device.n}, got {tuple(start)}"
        )


def _without_bad_couplers(graph: Graph, device: Device, start: Sequence[int] | None) -> Device:
    """Drop the very bad couplers, but for the best of them that the graph needs in order to fit."""
    known = [error for error in device.coupler_errors if error > 0]
    limit = max(_BAD_ERROR, _BAD_FACTOR * median(known or [0.0]))
    bad = sorted(
        (c for c in device.couplers if device.errors[c] > limit), key=device.errors.__getitem__
    )
    while share_out(graph, sound := device.without(bad), start) is None:
        part_of = {q: i for i, part in enumerate(components(sound.graph)) for q in part}
        bad.remove(next((p, q) for p, q in bad if part_of[p] != part_of[q]))
    return sound


def _route_parts(
    graph: Graph, device: Device, options: Options, start: Sequence[int] | None, open_end: bool
) -> RoutedNetwork:
    place = {} if start is None else dict(enumerate(start))
    gates: list[Gate] = []
    methods = set()
    for vertices, qubits in share_out(graph, device, start) or []:
        inside, number = set(vertices), {q: i for i, q in enumerate(qubits)}
        piece, _ = spanned_by(edge for edge in graph.edges if edge[0] in inside)
        fixed = None if start is None else [number[start[v]] for v in vertices]
        task = Task(piece, device.restricted(qubits), fixed, open_end, options.objective == "depth")
        draft = best_candidate(task, options.effort * piece.m / graph.m, options.seed).draft
        if start is None:
            rng = np.random.default_rng(options.seed)
            draft = relocated(draft, task.device, rng, 40 if options.effort else 10)
        draft = draft.moved(qubits)
        place.update(zip(vertices, draft.start, strict=True))
        gates += draft.gates
        methods.add(draft.method)
    spare = iter(_best_first(device, set(range(device.n)) - set(place.values())))
    begin = tuple(place[v] if v in place else next(spare) for v in range(graph.n))
    end = final_places(begin, gates, device.n)
    return RoutedNetwork(begin, tuple(gates), end, ", ".join(sorted(methods)) or "none")


def _best_first(device: Device, qubits: set[int]) -> list[int]:
    """Qubits for vertices that have no edges. One with no live coupler may be dead itself."""
    return sorted(qubits, key=lambda q: (not device.neighbours[q], device.qubit_errors[q], q))
