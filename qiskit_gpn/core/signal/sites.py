"""Group a circuit's faults into sites, within which they all meet the same Pauli strings.

With r runs, numbered from the last, site i is the inside of run i. Sites r + 2i and r + 2i + 1 are
its two wires after it, and site 3r + w is wire w before its first run.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.signal.runs import PairRun
from qiskit_gpn.core.timeline import Event, Place


class Faults(NamedTuple):
    """For each event: its index in `kinds`, its count or seconds, and its site."""

    kinds: list[tuple[str, Place]]
    kind: np.ndarray
    amount: np.ndarray
    site: np.ndarray


def faults_of(events: Sequence[Event], runs: Sequence[PairRun]) -> Faults:
    """The events come from the last, and the runs in time order."""
    numbers: dict[tuple[str, Place], int] = {}
    kind = np.array([numbers.setdefault(event[:2], len(numbers)) for event in events], int)
    ends = np.array([(min(place), max(place)) for _, place in numbers], int).reshape(-1, 2)
    amount = np.array([event[2] for event in events], float)
    return Faults(list(numbers), kind, amount, _sites(ends[kind], runs))


def _sites(wires: np.ndarray, runs: Sequence[PairRun]) -> np.ndarray:
    """`wires` has the lower and the higher wire of each event."""
    is_gate, count = wires[:, 0] != wires[:, 1], len(runs)
    run = np.full(len(wires), -1)
    run[is_gate] = _run_numbers(wires[is_gate].tolist(), runs)
    # Each event gets an entry on its lower wire and each gate one on its higher, sorted by wire.
    index = np.concatenate([np.arange(len(wires)), np.flatnonzero(is_gate)])
    wire = np.concatenate([wires[:, 0], wires[is_gate, 1]])
    order = np.lexsort((index, wire))
    index, wire = index[order], wire[order]
    later, earlier = (_nearest(index, wire, is_gate, way) for way in (1, -1))
    is_inside = (later >= 0) & (earlier >= 0) & (run[later] == run[earlier])
    after = count + 2 * run[earlier] + (wires[earlier, 1] == wire)
    sites = np.empty(len(wires), int)
    sites[index] = np.where(is_inside, run[earlier], np.where(earlier < 0, 3 * count + wire, after))
    return sites


def _nearest(index: np.ndarray, wire: np.ndarray, is_gate: np.ndarray, way: int) -> np.ndarray:
    """For each entry, the last gate on its wire up to it, going this way through them; or -1."""
    index, wire = index[::way], wire[::way]
    last = np.maximum.accumulate(np.where(is_gate[index], np.arange(len(index)), 0))
    return np.where(is_gate[index[last]] & (wire[last] == wire), index[last], -1)[::way]


def _run_numbers(pairs: list[list[int]], runs: Sequence[PairRun]) -> list[int]:
    """The run of each two-qubit gate, from the last."""
    left, now, found = defaultdict[Place, list[int]](list), dict[int, int](), []
    for index, run in enumerate(runs):
        left[run.pair].append(len(runs) - 1 - index)
    for a, b in pairs:
        if now.get(a, -1) != now.get(b):
            now[a] = now[b] = left[a, b].pop()
        found.append(now[a])
    return found
