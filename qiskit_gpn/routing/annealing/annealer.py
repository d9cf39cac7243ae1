"""Cool the annealing kernels, for a placement or a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import Graph
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.kernels.ramps import Ramp
from qiskit_gpn.core.kernels.random_numbers import rng_state
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.core.work.budget import MILLISECOND, Budget
from qiskit_gpn.routing.annealing import order_kernel, worldline_kernel
from qiskit_gpn.routing.annealing.prices import Prices, uniform_prices
from qiskit_gpn.routing.annealing.worldline_kernel import PACE, STEP, Worldlines
from qiskit_gpn.routing.annealing.worldlines import (
    Timetable,
    Weights,
    schedule_of,
    sorting_snapshots,
    with_swaps,
    without_swaps,
    worldlines_of,
)
from qiskit_gpn.routing.chain import row
from qiskit_gpn.routing.greedy import compactness, greedy_placement
from qiskit_gpn.routing.schedule import SwapSchedule

_STAGE_WORK = 50 * MILLISECOND  # Ctrl-C is noticed between the stages, so they are no longer.

# `python -m benchmarks.tuning routing` tunes these. Heats and penalties are in gates.
_PLACEMENT_SHARE, _ORDER_SHARE = 0.18, 0.4  # Of a run, for a placement and for a chain's orders.
_WHOLE_MOVES = 4000  # Over moments times degree, the moves in 1024 that exchange whole worldlines.
_PENALTIES = 1.4, 4.0  # For each coupler by which an edge's ends stay apart, first and last.
# Uneven prices make a rougher landscape, and tempt the search to leave an edge out.
_PRICED_HEATING, _PRICED_PENALTIES = 1.9, (2.6, 7.0)
_REHEAT, _REHEAT_PENALTIES = 1.5, (4.0, 7.0)  # For improving the best schedule so far.
_COLD = 0.25  # The last temperature.
_ORDERED_HEAT, _ORDERED_PENALTIES = 1.3, (3.0, 8.0)  # For terms that do not all commute.
_SQUARED_HEAT, _FEW_HEATS, _FEW_PENALTIES = 2.0, (2.0, 0.4), (2.0, 6.0)  # For `few_swaps`.
_CHAIN_HEATS, _CHAIN_PENALTIES = (0.9, 0.22), (2.0, 2.0)  # For a chain, where a swap is two gates.
_LINE_HEATS, _LINE_PENALTIES = (0.9, 0.25), (4.0, 7.0)  # For plain swaps on a line.


@dataclass(frozen=True)
class Annealer:
    """One run of annealing."""

    graph: Graph
    budget: Budget

    @cached_property
    def rng(self) -> np.random.Generator:
        return self.budget.rng()

    @property
    def _degree(self) -> float:
        return 2 * self.graph.m / self.graph.n

    def placement(self, device: Device, prices: Prices) -> list[int]:
        """Qubits that keep the edges short."""
        start = greedy_placement(self.graph, device, self.rng, self._middle(device, prices))
        tokens, weights = without_swaps(start, device.n, 0), Weights(0, 0, False)
        state = self._worldlines(device, tokens, prices.with_loads(()), weights, [])
        # A vertex feels the sum of its edges' pulls, and a larger graph freezes sooner.
        heats = 0.5 * self._degree**0.5 * self.graph.n**0.3, 0.3
        self._cool(state, _PLACEMENT_SHARE, heats, (1.0, 1.0))
        return state.qubit[: self.graph.n, 0].tolist()

    def _middle(self, device: Device, prices: Prices) -> np.ndarray:
        """For each qubit, about what the graph would cost in the region around it."""
        if prices.is_uniform:
            return compactness(device, self.graph.n)
        costs = 0.5 * prices.lengths / STEP + prices.life + prices.readout
        total = np.sort(costs)[:, : self.graph.n].sum(axis=1)
        return total * self.rng.lognormal(0, 0.05, device.n)

    def swaps(
        self,
        device: Device,
        prices: Prices,
        start: Sequence[int],
        moments: int,
        *,
        fixed: bool,
        thirds: bool,
        read: int = 0,
    ) -> SwapSchedule:
        """A schedule for `swap_network`. The qubits are read in snapshot `read`."""
        weights = _weights(device, thirds=thirds, read=read)
        tokens, pinned = without_swaps(start, device.n, moments), [fixed] * len(start)
        state = self._worldlines(device, tokens, prices, weights, pinned)
        hot = min(1 + self._degree / 14, 2.2)
        hot *= 1 if prices.is_uniform else _PRICED_HEATING
        penalties = _PENALTIES if prices.is_uniform else _PRICED_PENALTIES
        self._cool(state, 1 - _PLACEMENT_SHARE, (hot, _COLD), penalties)
        return schedule_of(state, 0)

    def reheated(
        self, device: Device, prices: Prices, schedule: SwapSchedule, *, fixed: bool, read: int
    ) -> SwapSchedule:
        """The schedule after a short spell at a low temperature, which keeps most of its shape.

        Every other run gets one moment more than the swaps need.
        """
        tokens = with_swaps(schedule, device.n, self.budget.run % 2)
        weights = _weights(device, read=read)
        state = self._worldlines(device, tokens, prices, weights, [fixed] * self.graph.n)
        self._cool(state, 1, (_REHEAT, _COLD), _REHEAT_PENALTIES)
        return schedule_of(state, 0)

    def few_swaps(
        self, device: Device, start: Sequence[int], moments: int, *, thirds: bool
    ) -> SwapSchedule:
        """A short schedule from a start that is right in the large, and stays so.

        Squared lengths first pull each vertex to the middle of its neighbours, as halfway through
        a regular schedule.
        """
        prices, tokens = uniform_prices(device), without_swaps(start, device.n, 0)
        squared = prices._replace(lengths=(STEP * device.distances**2).clip(max=(1 << 15) - 1))
        state = self._worldlines(device, tokens, squared, Weights(0, 0, False), [])
        self._cool(state, _PLACEMENT_SHARE, (_SQUARED_HEAT * self._degree, 1.0), (1.0, 1.0))
        tokens = without_swaps(state.qubit[: self.graph.n, 0].tolist(), device.n, moments)
        state = self._worldlines(
            device, tokens, prices, _weights(device, thirds=thirds, read=0), []
        )
        self._cool(state, 1 - _PLACEMENT_SHARE, _FEW_HEATS, _FEW_PENALTIES)
        return schedule_of(state, 0)

    def ordered_swaps(
        self,
        device: Device,
        start: Sequence[int],
        timetable: Timetable,
        weights: Weights,
        loads: Sequence[float],
        pinned: Sequence[int],
    ) -> np.ndarray:
        """The token on each qubit in each snapshot. `pinned` is as in `Worldlines`."""
        tokens = without_swaps(start, device.n, timetable.starts[-1])
        prices = uniform_prices(device).with_loads(loads)
        state = self._worldlines(device, tokens, prices, weights, pinned, timetable)
        self._cool(state, 1 - _PLACEMENT_SHARE, (_ORDERED_HEAT, _COLD), _ORDERED_PENALTIES)
        return state.token.astype(int)

    def _worldlines(
        self,
        device: Device,
        tokens: np.ndarray,
        prices: Prices,
        weights: Weights,
        pinned: Sequence[int],
        timetable: Timetable | None = None,
    ) -> Worldlines:
        timetable = timetable or Timetable([self.graph], [0, len(tokens) - 1])
        return worldlines_of(timetable, device, tokens, prices, weights, pinned, self.rng)

    def chain(self, start: Sequence[int], slack: float, *, shallow: bool) -> SwapSchedule:
        """A schedule for `chain_network`, with `slack` times the moments that its swaps need.

        A `shallow` one starts and ends with the root midway.
        """
        n, pinned = self.graph.n, [int(start != FREE)] * self.graph.n
        first, last = self._orders(start)
        if shallow:
            first, last = np.insert(first, n // 2, n), np.insert(last, n // 2, n)
            pinned.append(2)
        tokens = sorting_snapshots(first, last, slack)
        line = row(len(first))
        state = self._worldlines(line, tokens, uniform_prices(line), Weights(2, 0, False), pinned)
        self._cool(state, 1 - _ORDER_SHARE, _CHAIN_HEATS, _CHAIN_PENALTIES)
        return schedule_of(state, 0 if shallow else 1)

    def line(self, line: Device, prices: Prices, start: Sequence[int]) -> SwapSchedule:
        """A schedule of plain swaps, on a line with one qubit for each vertex."""
        tokens, weights = sorting_snapshots(*self._orders(start), 1.0), _weights(line, read=-1)
        state = self._worldlines(line, tokens, prices, weights, [start != FREE] * line.n)
        self._cool(state, 1 - _ORDER_SHARE, _LINE_HEATS, _LINE_PENALTIES)
        return schedule_of(state, 0)

    def _orders(self, start: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        n, words = self.graph.n, -(-self.graph.n // order_kernel.BITS)
        neighbours = np.zeros((n, words), np.int64)
        for v, others in enumerate(self.graph.neighbours):
            for u in others:
                neighbours[v, u // order_kernel.BITS] |= 1 << u % order_kernel.BITS
        first = self.rng.permutation(n) if start == FREE else np.argsort(start)
        state = order_kernel.LineOrders(
            n=n,
            words=words,
            sides=2 if start == FREE else 1,
            order=np.array([first, first], np.int64),
            rank=np.zeros((2, n), np.int64),
            before=np.zeros((2, n + 1, words), np.int64),
            neighbours=neighbours,
            weight=np.zeros(n),
            rng=rng_state(self.rng),
        )
        count, work = self._stages(_ORDER_SHARE)
        heats = 3 + self._degree / 4, 0.5
        settings = heats, count, work // (n * (4 + 2 * words)) + 1, self.budget.stop
        run_kernel(order_kernel.anneal, state, *settings, compiled=self.budget.compiled)
        return state.order[1], state.order[0]

    def _stages(self, share: float) -> tuple[int, int]:
        """How many temperatures there are, and the steps at each."""
        count = max(40 if self.budget.compiled else 6, int(share * self.budget.work / _STAGE_WORK))
        return count, int(share * self.budget.steps(PACE) / count)

    def _cool(self, state: Worldlines, share: float, heats: Ramp, penalties: Ramp) -> None:
        # Exchanging whole worldlines takes work in proportion to their length and their edges.
        length = state.moments * self._degree
        whole = min(200, round(_WHOLE_MOVES / length)) if state.moments else 1024
        # One call runs all stages, as each return would wait for other threads' Python.
        settings = heats, penalties, whole, *self._stages(share), self.budget.stop
        run_kernel(worldline_kernel.anneal, state, *settings, compiled=self.budget.compiled)


def _weights(device: Device, *, thirds: bool = False, read: int) -> Weights:
    native = device.native
    return Weights(native.swap, native.term, thirds and native is Native.CX, read)
