"""Set up the annealing kernels, cool them, and read off a schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.jit import run_kernel
from qiskit_gpn.core.random_numbers import EXPONENTIAL, new_dice
from qiskit_gpn.core.workers import Stop
from qiskit_gpn.routing.annealing import order_kernel, worldline_kernel
from qiskit_gpn.routing.chain import row
from qiskit_gpn.routing.greedy import greedy_placement
from qiskit_gpn.routing.schedule import Schedule

_PLACEMENT_SHARE, _ORDER_SHARE = 0.18, 0.4
_WHOLE_MOVES = 4000
_STAGE_WORK = 20_000_000

Ramp = tuple[float, float]
"""A first and a last value. Heats and penalties are in the kernel's units of energy."""


class Prices(NamedTuple):
    swap: int
    term: int
    guests: bool


@dataclass(frozen=True)
class Run:
    """One annealing. A unit of `work` is about one step of a kernel's inner loop."""

    graph: Graph
    work: float
    compiled: bool
    rng: np.random.Generator
    stop: Stop

    @property
    def _degree(self) -> float:
        return 2 * self.graph.m / self.graph.n

    def placement(self, device: Device) -> list[int]:
        """Qubits that keep the edges short."""
        start = greedy_placement(self.graph, device, self.rng)
        weave = self._weave(device, _still(start, device.n, 0), Prices(0, 0, False), [])
        # A vertex feels the sum of its edges' pulls, and a larger graph freezes sooner.
        heats = 0.5 * self._degree**0.5 * self.graph.n**0.3, 0.3
        self._cool(weave, _PLACEMENT_SHARE, heats, (1.0, 1.0))
        return weave.qubit[: self.graph.n, 0].tolist()

    def swaps(
        self, device: Device, start: Sequence[int], layers: int, *, fixed: bool, guests: bool
    ) -> Schedule:
        """A schedule for `swap_draft`."""
        prices = Prices(3, 1, False) if device.native_zz else Prices(3, 2, guests)
        weave = self._weave(device, _still(start, device.n, layers), prices, [fixed] * len(start))
        heats = min(1 + self._degree / 14, 2.2), 0.25
        self._cool(weave, 1 - _PLACEMENT_SHARE, heats, (1.4, 4.0))
        return _schedule(weave, 0)

    def chain(self, start: Sequence[int] | None, stretch: float, *, shallow: bool) -> Schedule:
        """A schedule for `chain_draft`, with `stretch` times the layers that its swaps need.

        A `shallow` one starts and ends with the root midway.
        """
        n, pinned = self.graph.n, [int(start is not None)] * self.graph.n
        first, last = self._orders(start)
        if shallow:
            first, last = np.insert(first, n // 2, n), np.insert(last, n // 2, n)
            pinned.append(2)
        tokens = _sorting(first, last, stretch)
        weave = self._weave(row(len(first)), tokens, Prices(2, 0, False), pinned)
        self._cool(weave, 1 - _ORDER_SHARE, (0.9, 0.22), (2.0, 2.0))
        return _schedule(weave, 0 if shallow else 1)

    def _orders(self, start: Sequence[int] | None) -> tuple[np.ndarray, np.ndarray]:
        n, words = self.graph.n, -(-self.graph.n // order_kernel.BITS)
        neighbours = np.zeros((n, words), np.int64)
        for v, others in enumerate(self.graph.neighbours):
            for u in others:
                neighbours[v, u // order_kernel.BITS] |= 1 << u % order_kernel.BITS
        first = self.rng.permutation(n) if start is None else np.argsort(start)
        state = order_kernel.Orders(
            n=n,
            words=words,
            sides=2 if start is None else 1,
            order=np.array([first, first], np.int64),
            rank=np.zeros((2, n), np.int64),
            before=np.zeros((2, n + 1, words), np.int64),
            neighbours=neighbours,
            weight=np.zeros(n),
            dice=new_dice(self.rng),
        )
        heats = 3 + self._degree / 4, 0.5
        for done, work in self._stages(_ORDER_SHARE):
            moves = work // (n * (4 + 2 * words)) + 1
            run_kernel(
                order_kernel.anneal, state, moves, _along(heats, done), compiled=self.compiled
            )
        return state.order[1], state.order[0]

    def _stages(self, share: float) -> Iterator[tuple[float, int]]:
        """How far the cooling has come, and the work to do there. Stages are short, for Ctrl-C."""
        count = max(40 if self.compiled else 6, int(share * self.work / _STAGE_WORK))
        for stage in range(count):
            if self.stop[0]:
                return
            yield stage / (count - 1), int(share * self.work / count)

    def _cool(
        self, weave: worldline_kernel.Weave, share: float, heats: Ramp, penalties: Ramp
    ) -> None:
        # Exchanging whole worldlines takes work in proportion to their length and their edges.
        length = weave.layers * self._degree
        whole = min(200, round(_WHOLE_MOVES / length)) if weave.layers else 1024
        for done, work in self._stages(share):
            settings = work, _along(heats, done), _along(penalties, done), whole
            run_kernel(worldline_kernel.anneal, weave, *settings, compiled=self.compiled)

    def _weave(
        self, device: Device, tokens: np.ndarray, prices: Prices, pinned: Sequence[int]
    ) -> worldline_kernel.Weave:
        graph, layers = self.graph, len(tokens) - 1
        qubits, (us, vs) = np.argsort(tokens).T, np.array(graph.edges).T
        edge = np.full((device.n, device.n), graph.m, np.uint32)
        edge[us, vs] = edge[vs, us] = range(graph.m)
        owners, others = np.nonzero(edge < graph.m)
        lengths = device.distances[qubits[us], qubits[vs]].astype(np.int64)
        # Pairs that are not edges share the last entry, which never falls to zero.
        swapped = edge[tokens[:-1], tokens[1:]][tokens[:-1] < tokens[1:]]
        shown = np.bincount(swapped, minlength=graph.m + 1)
        shown[graph.m] = 1 << 40
        width = max(map(len, device.neighbours))
        near = [[len(qs), *qs, *[0] * (width - len(qs))] for qs in device.neighbours]
        return worldline_kernel.Weave(
            graph.n,
            layers,
            *prices,
            qubit=np.ascontiguousarray(qubits, np.uint16),
            token=tokens.astype(np.uint16),
            guest=np.full((device.n, layers + 1), worldline_kernel.NOBODY, np.int16),
            host=np.full((device.n, layers + 1), worldline_kernel.NOBODY, np.int16),
            pinned=np.array([*pinned, *[0] * (device.n - len(pinned))], np.uint8),
            first=np.searchsorted(owners, range(device.n + 1)).astype(np.int32),
            incident=np.column_stack([others, edge[owners, others]]).astype(np.uint32),
            edge=edge,
            distance=device.distances.astype(np.uint16),
            near=np.array(near, np.uint16),
            nearest=lengths.min(axis=1) << worldline_kernel.FRAME_BITS | lengths.argmin(axis=1),
            trial=np.zeros(2 * graph.m, np.int64),
            shown=shown,
            dismissed=np.zeros((4 * layers + 1, 4), np.int64),
            tail=EXPONENTIAL.copy(),
            dice=new_dice(self.rng),
            work=np.zeros(1, np.int64),
        )


def _along(ramp: Ramp, done: float) -> float:
    return float(ramp[0] * (ramp[1] / ramp[0]) ** done)


def _still(start: Sequence[int], qubits: int, layers: int) -> np.ndarray:
    """The token on each qubit in each frame, with no swaps."""
    spare = sorted(set(range(qubits)) - set(start))
    return np.tile(np.argsort([*start, *spare]), (layers + 1, 1))


def _sorting(first: np.ndarray, last: np.ndarray, stretch: float) -> np.ndarray:
    """The frames of an odd-even sort from one order to the other, with idle layers mixed in."""
    rank, frames = np.argsort(last), [first]
    while (frames[-1] != last).any():
        order = frames[-1].copy()
        left = np.arange(len(frames) % 2, len(order) - 1, 2)
        left = left[rank[order[left]] > rank[order[left + 1]]]
        order[left], order[left + 1] = order[left + 1], order[left]
        frames.append(order)
    times = (np.arange(int(len(frames) * stretch) + 5) - 2) / stretch
    return np.array(frames)[times.astype(int).clip(0, len(frames) - 1)]


def _schedule(weave: worldline_kernel.Weave, offset: int) -> Schedule:
    """The swaps that move a vertex, with `offset` added to every qubit."""
    qubit = (weave.qubit.astype(int) + offset).tolist()
    swaps: list[tuple[int, int]] = []
    parents = set()
    for layer, v in np.argwhere(np.diff(weave.qubit[: weave.n]).T).tolist():
        if v < weave.token[layer + 1, weave.qubit[v, layer]]:
            if (guest := weave.guest[v, layer]) != worldline_kernel.NOBODY:
                parents.add((len(swaps), qubit[guest][layer]))
            swaps.append((qubit[v][layer], qubit[v][layer + 1]))
    return Schedule([line[0] for line in qubit[: weave.n]], swaps, frozenset(parents))
