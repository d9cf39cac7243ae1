"""From snapshots of the tokens to the kernel's state, and from that state to a schedule."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core import scheduling
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.random_numbers import EXPONENTIAL, rng_state
from qiskit_gpn.routing.annealing.prices import Prices
from qiskit_gpn.routing.annealing.worldline_kernel import NOBODY, SNAPSHOT_BITS, Worldlines
from qiskit_gpn.routing.schedule import SwapSchedule


class Weights(NamedTuple):
    """The gates that a swap takes and that a term inside it saves, and whether it takes thirds.

    `read` is the snapshot in which the qubits are measured.
    """

    swap: int
    term: int
    thirds: bool
    read: int = 0


class Timetable(NamedTuple):
    """The edges of levels[i] must meet in the snapshots from starts[i] to starts[i + 1]."""

    levels: Sequence[Graph]
    starts: Sequence[int]


def worldlines_of(
    timetable: Timetable,
    device: Device,
    tokens: np.ndarray,
    prices: Prices,
    weights: Weights,
    pinned: Sequence[int],
    rng: np.random.Generator,
) -> Worldlines:
    moments, qubits, (levels, starts) = len(tokens) - 1, np.argsort(tokens).T, timetable
    at, us, vs = np.array([(i, u, v) for i, graph in enumerate(levels) for u, v in graph.edges]).T
    m, opens, closes = len(at), np.array(starts)[at], np.array(starts)[at + 1] + 1
    edge = np.full((len(levels), device.n, device.n), m, np.uint32)
    edge[at, us, vs] = edge[at, vs, us] = range(m)
    owners, others, of_level = np.nonzero(edge.transpose(1, 2, 0) < m)
    numbers, snapshots = edge[of_level, owners, others], np.arange(moments + 1)
    is_open = (opens[:, None] <= snapshots) & (snapshots < closes[:, None])
    lengths = np.where(is_open, prices.lengths[qubits[us], qubits[vs]], 1 << 15).astype(np.int64)
    level = np.searchsorted(starts[1:], snapshots[:-1], side="right")
    # Pairs that are not edges share the last entry, which never falls to zero.
    swapped = edge[level[:, None], tokens[:-1], tokens[1:]][tokens[:-1] < tokens[1:]]
    appearances = np.bincount(swapped, minlength=m + 1)
    appearances[m] = 1 << 40
    loads = prices.loads if len(prices.loads) else np.ones(device.n)
    return Worldlines(
        levels[0].n,
        moments,
        weights.term,
        weights.thirds,
        swap_price=weights.swap * prices.gates * (1 - np.eye(device.n)),
        load=prices.loads,
        edge_load=np.append((loads[us] + loads[vs]) / 2, 0),
        site_price=_site_prices(prices, weights, moments),
        length=prices.lengths.astype(np.uint16),
        qubit=np.ascontiguousarray(qubits, np.uint16),
        token=tokens.astype(np.uint16),
        third=np.full((device.n, moments + 1), NOBODY, np.int16),
        attached_to=np.full((device.n, moments + 1), NOBODY, np.int16),
        pinned=np.array([*pinned, *[0] * (device.n - len(pinned))], np.uint8),
        first=np.searchsorted(owners, range(device.n + 1)).astype(np.int32),
        incident=np.column_stack([others, numbers, opens[numbers], closes[numbers]]).astype(
            np.uint32
        ),
        edge=edge,
        level=level.astype(np.uint16),
        distance=device.distances.astype(np.uint16),
        near=device.neighbour_table,
        nearest=lengths.min(axis=1) << SNAPSHOT_BITS | lengths.argmin(axis=1),
        proposed=np.zeros(2 * m, np.int64),
        appearances=appearances,
        detached=np.zeros((4 * moments + 1, 4), np.int64),
        exponential=EXPONENTIAL.copy(),
        rng=rng_state(rng),
        work=np.zeros(1, np.int64),
    )


def _site_prices(prices: Prices, weights: Weights, moments: int) -> np.ndarray:
    table = np.tile(prices.life / (moments + 1), (moments + 1, 1))
    table[weights.read] += prices.readout
    return table if table.any() else table[:0]


def without_swaps(start: Sequence[int], qubits: int, moments: int) -> np.ndarray:
    """The token on each qubit in each snapshot, with no swaps."""
    spare = sorted(set(range(qubits)) - set(start))
    return np.tile(np.argsort([*start, *spare]), (moments + 1, 1))


def with_swaps(schedule: SwapSchedule, qubits: int, spare_moments: int) -> np.ndarray:
    """The same with each swap as early as it can be, and some idle moments at the end."""
    times = scheduling.moments(schedule.swaps)
    tokens = without_swaps(schedule.start, qubits, max(1, max(times, default=0) + spare_moments))
    for (p, q), time in zip(schedule.swaps, times, strict=True):
        tokens[time:, [p, q]] = tokens[time:, [q, p]]
    return tokens


def sorting_snapshots(first: np.ndarray, last: np.ndarray, slack: float) -> np.ndarray:
    """The snapshots of an odd-even sort from one order to the other, with idle moments mixed in."""
    rank, snapshots = np.argsort(last), [first]
    while (snapshots[-1] != last).any():
        order = snapshots[-1].copy()
        left = np.arange(len(snapshots) % 2, len(order) - 1, 2)
        left = left[rank[order[left]] > rank[order[left + 1]]]
        order[left], order[left + 1] = order[left + 1], order[left]
        snapshots.append(order)
    times = (np.arange(int(len(snapshots) * slack) + 5) - 2) / slack
    return np.array(snapshots)[times.astype(int).clip(0, len(snapshots) - 1)]


def schedule_of(state: Worldlines, offset: int) -> SwapSchedule:
    """The swaps that move a vertex, with `offset` added to every qubit."""
    qubit = (state.qubit.astype(int) + offset).tolist()
    swaps: list[tuple[int, int]] = []
    parents = set()
    for moment, v in np.argwhere(np.diff(state.qubit[: state.n]).T).tolist():
        if v < state.token[moment + 1, state.qubit[v, moment]]:
            if (third := state.third[v, moment]) != NOBODY:
                parents.add((len(swaps), qubit[third][moment]))
            swaps.append((qubit[v][moment], qubit[v][moment + 1]))
    return SwapSchedule([line[0] for line in qubit[: state.n]], swaps, frozenset(parents))
