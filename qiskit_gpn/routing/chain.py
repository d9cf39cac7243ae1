"""Turn a schedule on a line into CX gates, with the line encoded throughout.

The vertices and a root stand in a row, and wire i holds the XOR of places i and i + 1, after
Klaver et al. (arXiv:2408.10907). Terms of neighbours are then free, a swap costs
two CX, and a term across k vertices costs 2k. Encoding and decoding take one CX a wire each.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.network import Build, Network
from qiskit_gpn.routing.schedule import SPARE, SwapSchedule, meetings


def row(places: int) -> Device:
    """The line that a schedule for `chain_network` runs on."""
    links = tuple((i, i + 1) for i in range(places - 1))
    return Device(places, links, (0.0,) * len(links), (QubitNoise(),) * places)


def chain_network(graph: Graph, schedule: SwapSchedule) -> Network:
    """A network on wires 0..n-1 of a line, from a schedule on n + 1 places: the root is spare."""
    n = graph.n
    spans = defaultdict(list)
    for step, p, q in meetings(graph, row(n + 1), schedule).values():
        if abs(p - q) > 1:
            spans[step].append((min(p, q), max(p, q)))
    first = next(schedule.steps(n + 1)).index(SPARE)
    *_, last = schedule.steps(n + 1)
    gates = _encoding(first, n)
    for step in range(len(schedule.swaps) + 1):
        gates += _detours(spans[step])
        if step < len(schedule.swaps):
            wire = min(schedule.swaps[step])
            gates += [(wire, other) for other in (wire - 1, wire + 1) if 0 <= other < n]
    gates += _encoding(last.index(SPARE), n)[::-1]
    start = [p - (p > first) for p in schedule.start]
    return Network.by("chain", gates, start, Build.LINE | Build.ENCODED)


def after_root(schedule: SwapSchedule) -> SwapSchedule:
    """A schedule of plain swaps on a line, with the root standing still at its first place."""
    swaps = [(p + 1, q + 1) for p, q in schedule.swaps]
    return SwapSchedule([p + 1 for p in schedule.start], swaps)


def reversal(wires: Sequence[int]) -> SwapSchedule:
    """Every pair meets. The root starts and ends midway, which halves the encoding's depth."""
    n = len(wires)
    swaps = [(i, i + 1) for moment in range(n - 1) for i in range(moment % 2, n, 2)]
    return SwapSchedule([wire + (wire >= n // 2) for wire in wires], swaps)


def _encoding(root: int, n: int) -> list[Gate]:
    return [(i + 1, i) for i in range(root - 1)] + [(i - 1, i) for i in range(n - 1, root, -1)]


def _detours(spans: list[tuple[int, int]]) -> list[Gate]:
    """Carry the left place of each span as far as it must go, and back."""
    gates: list[Gate] = []
    for left, group in groupby(sorted(spans), key=lambda span: span[0]):
        there = [(i, i + 1) for i in range(left, max(group)[1] - 1)]
        gates += there + there[::-1]
    return gates
