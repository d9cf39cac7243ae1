"""Anneal a schedule of swaps, while the gains of the terms follow the terms that it runs."""

import numpy as np

from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.kernels.ramps import along
from qiskit_gpn.core.problem import FittingProblem
from qiskit_gpn.core.work.budget import SECOND, Budget
from qiskit_gpn.routing.annealing.annealer import Annealer
from qiskit_gpn.routing.annealing.prices import device_prices
from qiskit_gpn.routing.annealing.worldlines import (
    Timetable,
    Weights,
    schedule_of,
    without_swaps,
    worldlines_of,
)
from qiskit_gpn.routing.fitting import kernel
from qiskit_gpn.routing.fitting.gains import (
    allowed_gates,
    best_presumed,
    gains_of,
    gate_loss,
    gate_worth,
    graph_of,
    presumed_gains,
    presumed_terms,
)
from qiskit_gpn.routing.fitting.kernel import SWAPPED, Meetings
from qiskit_gpn.routing.schedule import SwapSchedule

# `python -m benchmarks.tuning fitting` tunes these.
_HEATS = 1.6, 0.35  # The first and last temperatures in gates, for terms that gain about a swap.
_ROUNDS = 20  # The gains are renewed so many times. A short trial takes half as many.
_RENEWAL = 0.35  # The weight of the new gains beside the old. At 1 they swing to and fro.
_WHOLE_MOVES = 100  # Of 1024, the moves that exchange whole worldlines.
_STEPS_PER_MOMENT = 3.0  # The gates for which a qubit waits, for each moment of the schedule.

_ALLOWANCE = 3.0, 1.05
"""The gates at first and at last, as a share of a limit. A cold schedule sheds swaps more easily
than it gains them, and the terms that gain least are taken out afterwards."""

_LONG_TERMS = 0.3  # For each variable, the longer terms that the first run places together.
_STAGES = 2  # The temperatures in each round.
_SHORT = 0.5 * SECOND  # A run with less work than this is a short trial.


class Selection:
    """One run of annealing. It begins with a placement for the terms that are presumed kept."""

    def __init__(self, problem: FittingProblem, moments: int, budget: Budget) -> None:
        self._problem, self._budget, device = problem, budget, problem.device
        self._shares, self._gate = presumed_gains(problem), gate_worth(problem)
        self._edges = np.array(list(problem.edges.values()), int)
        self._ends = tuple(np.array(list(problem.edges), int).reshape(-1, 2).T)
        self._graph = graph = graph_of(problem, _placed_terms(problem, budget.run))
        prices = device_prices(device, _STEPS_PER_MOMENT * (moments + 1), problem.repeats)
        annealer = Annealer(graph, budget)
        tokens = without_swaps(annealer.placement(device, prices), device.n, moments)
        weights = Weights(device.native.swap, 0, False, -(problem.repeats % 2))
        timetable = Timetable([graph], [0, moments])
        self._state = worldlines_of(timetable, device, tokens, prices, weights, [], annealer.rng)
        self._meetings = _meetings_of(tokens, np.array(device.couplers))

    @property
    def gains(self) -> np.ndarray:
        """About what each term is worth, in gates."""
        return self._shares / self._gate

    def annealed(self) -> SwapSchedule:
        budget = self._budget
        rounds = _ROUNDS if budget.work >= _SHORT else _ROUNDS // 2
        work = budget.steps(kernel.PACE) // (rounds * _STAGES)
        for number in range(rounds):
            self._set_gains()
            heats = self._heat_scale() * _HEATS[0], _HEATS[1]
            ramp = tuple(along(heats, (number + end) / rounds) for end in (0, 1))
            settings = self._meetings, ramp, _WHOLE_MOVES, _STAGES, work, budget.stop
            run_kernel(kernel.anneal, self._state, *settings, compiled=budget.compiled)
            self._renew(along(_ALLOWANCE, (number + 1) / rounds))
        return schedule_of(self._state, 0)

    def _set_gains(self) -> None:
        gains, (us, vs), meetings = self.gains[self._edges], self._ends, self._meetings
        outside = gains - self._problem.device.native.term
        meetings.inside[us, vs] = meetings.inside[vs, us] = gains.clip(0)
        meetings.outside[us, vs] = meetings.outside[vs, us] = outside.clip(0)

    def _heat_scale(self) -> float:
        """Terms that gain more freeze sooner."""
        best = np.sort(self.gains[self._edges])[-self._graph.m :]
        return max(1.0, best.mean() / self._problem.device.native.swap) if len(best) else 1.0

    def _renew(self, allowance: float) -> None:
        """Under a limit, gates get dearer if there are too many, and cheaper if too few."""
        problem, meetings, native = self._problem, self._meetings, self._problem.device.native
        counts, kept = meetings.met[self._ends], presumed_terms(problem).copy()
        outside = (counts > 0) & (counts < SWAPPED) & (meetings.outside[self._ends] > 0)
        kept[self._edges] = outside | (counts >= SWAPPED) & (meetings.inside[self._ends] > 0)
        self._shares = (1 - _RENEWAL) * self._shares + _RENEWAL * gains_of(problem, kept)
        gates = native.swap * (meetings.met // SWAPPED).sum() / 2 + native.term * outside.sum()
        excess = gates / (allowance * allowed_gates(problem))
        self._gate = max(gate_loss(problem), self._gate * np.clip(excess, 0.5, 2))


def _placed_terms(problem: FittingProblem, run: int) -> np.ndarray:
    """A placement can bring only a few longer terms together, so each run tries another number."""
    is_long = problem.cost.lengths > 2
    long = best_presumed(problem, is_long, _LONG_TERMS * (1 + run) * problem.n)
    return presumed_terms(problem) & ~is_long | long


def _meetings_of(tokens: np.ndarray, couplers: np.ndarray) -> Meetings:
    """For snapshots without any swaps."""
    snapshots, qubits = tokens.shape
    count = np.zeros((qubits, qubits), np.int64)
    count[tokens[0, couplers[:, 0]], tokens[0, couplers[:, 1]]] = snapshots
    most = 2 * snapshots * np.bincount(couplers.ravel()).max() + 1
    scratch = (np.zeros(size, np.int64) for size in (qubits, most, most))
    return Meetings(count + count.T, *np.zeros((2, qubits, qubits)), *scratch)
