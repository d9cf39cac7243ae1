"""Spend a budget of work on one task: beams over all of it, then over windows of the best."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from qiskit_gpn.core.gf2 import identity, inverse
from qiskit_gpn.core.network import Gate, depth
from qiskit_gpn.core.workers import Stop
from qiskit_gpn.synthesis.terms import beam
from qiskit_gpn.synthesis.terms.task import Task
from qiskit_gpn.synthesis.terms.walks import completed
from qiskit_gpn.synthesis.terms.windows import EditableNetwork, Window

# A unit of work is one step of the kernel's inner loop, a nanosecond or two.
_INTERPRETED_SLOWDOWN = 200
_CALL_WORK = 200_000
_GATE_WORK = 10_000
_WIDEST = 2_000
_UNIT = 1 << 22
"""The beam's estimate for one gate."""
_PROBE_SHARE, _WIDE_SHARE = 0.2, 0.45
"""Of the budget, for the narrow beams and for the wide one. Windows get the rest."""
_PROBES = 12
_REACH = 5
_TERMS_PER_WIRE = 24
_WINDOW_GATES, _WINDOW_WIRES, _WINDOW_WIDTH = (10, 300), (4, 40), (2, 16)


@dataclass(frozen=True)
class Goal:
    """What makes one network better than another, and when to stop looking."""

    objective: str
    lower_bound: int
    largest: int  # The size that a shallow network may not exceed.

    def rank(self, gates: Sequence[Gate]) -> tuple[int, ...]:
        if self.objective == "depth":
            return max(len(gates), self.largest), depth(gates), len(gates)
        return len(gates), depth(gates)

    def is_met(self, size: int) -> bool:
        return size <= (self.lower_bound if self.objective == "size" else 1)


@dataclass(frozen=True)
class _Style:
    """The weights of the beam's estimate. No one choice suits every task, so they are drawn."""

    length: float  # A missing term costs one gate, and up to this much more if it is long.
    length_decay: float
    closing: float  # What a wire that is one bit off its ending costs, as a share of `length`.
    closing_growth: float
    level: float
    patience: int
    backwards: bool

    def costs(self, task: Task) -> beam.Costs:
        sizes = np.arange(task.n + 3.0)
        term = 1 + self.length * (1 - np.maximum(sizes - 1, 1) ** -self.length_decay)
        term[:2] = 0
        wire = ((sizes + 1) ** self.closing_growth - 1) / (2**self.closing_growth - 1)
        wire *= (self.closing * self.length if task.terms else 4) * (task.ending is not None)
        tables = (np.rint(_UNIT * table).astype(np.int64) for table in (term, wire))
        return beam.Costs(next(tables), next(tables), round(_UNIT * self.level), self.patience)


class Search:
    """One repeatable search. If `compiled`, it loads numba."""

    def __init__(self, goal: Goal, work: float, seed: int, compiled: bool, stop: Stop) -> None:
        self._goal, self._work, self._stop = goal, work, stop
        self._random = Random(seed)
        self._slowdown = 1 if compiled else _INTERPRETED_SLOWDOWN
        self._compiled = compiled

    def improve(self, task: Task, gates: list[Gate]) -> list[Gate]:
        """A network for the task that is at least as good as `gates`."""
        gates = self._solve_whole(task, gates)
        network = EditableNetwork(task, gates)
        while self._work > 0 and not self._stop[0] and not self._goal.is_met(len(network)):
            self._solve_window(network)
        return min(gates, task.trimmed(network.gates), key=self._goal.rank)

    def _solve_whole(self, task: Task, best: list[Gate]) -> list[Gate]:
        """Narrow beams try styles, and a wide one follows the style that did best."""
        budget, limit = self._work, max(len(best), self._goal.largest)
        narrow = self._slowdown * _narrow_work(task, len(best))
        if narrow > budget:
            return best
        width = int(np.clip(_PROBE_SHARE * budget / narrow / _PROBES, 1, _WIDEST))
        trials: list[tuple[list[Gate], _Style, int]] = []
        while not trials or (self._work > (1 - _PROBE_SHARE) * budget and not self._stop[0]):
            style = self._draw_style(task, reach=min(1 + len(trials) / 2, _REACH))
            gates, work = self._run(task, style, width, limit)
            trials.append((self._finish(task, style, gates), style, work))
            if self._goal.is_met(len(trials[-1][0])):
                return trials[-1][0]
        found, style, work = min(trials, key=lambda trial: self._goal.rank(trial[0]))
        wide = min(int(_WIDE_SHARE * budget * width / work), _WIDEST)
        if wide > width:
            gates = self._finish(task, style, self._run(task, style, wide, limit)[0])
            found = min(found, gates, key=self._goal.rank)
        return min(best, found, key=self._goal.rank)

    def _solve_window(self, network: EditableNetwork) -> None:
        size = min(round(self._spread(*_WINDOW_GATES)), len(network))
        # Overshooting gives the two ends, where the wires open and close, their share of windows.
        first = self._random.randint(-size // 2, len(network) - size // 2)
        first = max(0, min(first, len(network) - size))
        window = network.window(first, size, round(self._spread(*_WINDOW_WIRES)))
        task, style = window.task, self._draw_style(window.task, _REACH)
        affordable = self._work / (self._slowdown * _narrow_work(task, len(window.gates)))
        width = max(1, round(min(self._spread(*_WINDOW_WIDTH), affordable)))
        spare = max(0, min(self._goal.largest - len(network), size))
        gates, _ = self._run(task, style, width, len(window.gates) + spare)
        rest = self._oriented(task, style).after(gates)
        if rest.terms or rest.ending not in (None, identity(task.n)):
            return
        gates = gates[::-1] if style.backwards else gates
        if self._is_no_worse(network, window, gates):
            network.replace(window, gates)

    def _is_no_worse(self, network: EditableNetwork, window: Window, gates: list[Gate]) -> bool:
        """Ties are taken: drifting among equal networks opens new savings."""
        if self._goal.objective == "size":
            return self._goal.rank(gates) <= self._goal.rank(window.gates)
        self._work -= _GATE_WORK // 10 * len(network)
        return self._goal.rank(network.gates_with(window, gates)) <= self._goal.rank(network.gates)

    def _run(self, task: Task, style: _Style, width: int, limit: int) -> tuple[list[Gate], int]:
        task = self._oriented(task, style)
        keys = np.array([self._random.getrandbits(62) for _ in range(task.n)], np.int64)
        limits = limit, int(min(self._work, 2**62)) // self._slowdown
        gates, work = beam.beam_gates(
            _masks(task), keys, style.costs(task), width, limits, self._stop, self._compiled
        )
        work = self._slowdown * work + 1
        self._work -= work + _CALL_WORK + _GATE_WORK * (limit + task.n) + 40 * _state_work(task)
        return gates, work

    def _finish(self, task: Task, style: _Style, gates: list[Gate]) -> list[Gate]:
        gates = completed(self._oriented(task, style), gates)
        return gates[::-1] if style.backwards else gates

    def _oriented(self, task: Task, style: _Style) -> Task:
        return task.backwards() if style.backwards else task

    def _draw_style(self, task: Task, reach: float) -> _Style:
        """Weights within a factor `reach` of those that do best on a mix of problems."""
        shallow = self._goal.objective == "depth"
        # A gate changes the length of every term on its target. Their sum must not drown the gate.
        scale = min(1, _TERMS_PER_WIRE * task.n / (len(task.terms) + 1))
        return _Style(
            length=(0.2 if shallow else 0.09) * scale * self._spread(1 / reach, reach),
            length_decay=1.6 * self._spread(1 / reach, reach) ** 0.5,
            closing=(0.06 if shallow else 0.15) * self._spread(1 / reach, reach),
            closing_growth=self._random.choice([-1, -0.5, 0.5, 1] if task.terms else [-1, 1]),
            level=(0.15 if shallow else 0.0006 * scale) * self._spread(1 / reach, reach),
            patience=0 if scale < 0.5 else self._random.choice([0, 2, 4, 4]),
            backwards=task.ending is not None and self._random.random() < 0.5,
        )

    def _spread(self, low: float, high: float) -> float:
        """A draw whose logarithm is uniform."""
        return low * (high / low) ** self._random.random()


def _narrow_work(task: Task, size: int) -> int:
    """About what a beam of width one costs, if it ends with `size` gates."""
    return (size + 1) * _state_work(task) // 2 + task.n**2


def _state_work(task: Task) -> int:
    """About what the beam pays to rate the moves from its first state."""
    words = task.n // beam.WORD + 1
    rows = (*task.terms, *(task.ending or identity(task.n)))
    return sum((len(row) + 1) * (len(row) + 6 * words) for row in rows) + 20 * words * task.n


def _masks(task: Task) -> np.ndarray:
    """The beam's first state."""
    ending = task.ending or identity(task.n)
    rows = [*inverse(ending), *ending, *task.terms]
    masks = [sum(1 << wire for wire in row) for row in rows]
    word = (1 << beam.WORD) - 1
    shifts = range(0, task.n, beam.WORD)
    return np.array([[mask >> shift & word for shift in shifts] for mask in masks], np.int64)
