"""One run of the beam search, over a window of the pending rotations that slides to their end."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

import numpy as np

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.kernels.jit import run_kernel
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE, Playback, RotationList
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.synthesis.rotations import beam_kernel
from qiskit_gpn.synthesis.rotations.beam_kernel import BeamStates
from qiskit_gpn.synthesis.rotations.cost_kernel import BITS
from qiskit_gpn.synthesis.rotations.networks import finished_network
from qiskit_gpn.synthesis.rotations.rewards import Rewards, reward_table
from qiskit_gpn.synthesis.rotations.score_kernel import NOWHERE, PACE, Scoring
from qiskit_gpn.synthesis.rotations.wiring import wiring_of

METHOD = "rotation search"

# The kernel sees the rotations of so many levels, but at least and at most so many rotations.
_WINDOW_LEVELS, _LEAST_WINDOW, _MOST_WINDOW = 60, 600, 2500
_STEPS = 1024  # After so many gates the best state is kept, and a new beam grows from it.
_GATE_REWARD = 0.25  # About what the score gains with each gate, which scales the penalties.
_HEAD_START = 0.3  # A run ends if it has used this much more of its limits than of its rotations.
_MOMENT_PRICES = 0.02, 2.0  # In gates. The first only breaks ties, and two make a term afresh.


def _gates_for_a_moment(objective: Objective, width: int) -> float:
    """How many gates to spend to save one moment on so many wires."""
    if not objective.settings.counts_errors:
        return _MOMENT_PRICES[objective.settings.seeks_depth]
    gate, idle = objective.device.typical_step
    return min(_MOMENT_PRICES[1], width * idle / gate if gate else math.inf)


class BeamRun:
    """The problem is placed. `work` says afterwards what the run took."""

    def __init__(
        self,
        problem: RotationProblem,
        objective: Objective,
        budget: Budget,
        rewards: Rewards,
        width: int,
    ) -> None:
        self._problem, self._objective, self._budget = problem, objective, budget
        self._rewards, self._width, self._wires = rewards, width, problem.wires
        self._wiring = wiring_of(problem.device, len(self._wires), compiled=budget.compiled)
        self._costs = self._wiring.costs()
        self._free = np.zeros(len(self._wires) + 1, np.int64)
        self.playback = Playback.starting(problem.ordered, self._wires)
        self.gates: list[Gate] = []
        self.work = 0.0

    def run(self, most_gates: float = math.inf, most_work: float = math.inf) -> bool:
        """Whether it ran every rotation within the limits. The outputs may still be mixed."""
        pending = _by_level(self._problem.ordered)
        while len(self.gates) <= most_gates and not self._budget.stop[0]:
            pending = [index for index in pending if index not in self.playback.done]
            window = self._window(pending)
            goal = len(window) + 1 if len(window) == len(pending) else len(window) // 2
            steps = int(min(_STEPS, most_gates + 1 - len(self.gates)))
            found = self._search(window, goal, steps)
            if self.playback.is_done and found < steps:
                return len(self.gates) <= most_gates
            share = self._progress() + _HEAD_START
            if not found or len(self.gates) > share * most_gates or self.work > share * most_work:
                return False
        return False

    def network(self, most_gates: float = math.inf, most_work: float = math.inf) -> Network | None:
        if not self.run(most_gates, most_work):
            return None
        return finished_network(METHOD, self._problem, self.gates, self.playback)

    def _progress(self) -> float:
        return len(self.playback.ran) / max(1, len(self._problem.ordered.rotations))

    def _window(self, pending: list[int]) -> list[int]:
        levels = self._problem.ordered.levels
        horizon = levels[pending[0]] + _WINDOW_LEVELS if pending else 0
        near = sum(levels[index] < horizon for index in pending[:_MOST_WINDOW])
        return pending[: max(near, _LEAST_WINDOW)]

    def _search(self, window: list[int], goal: int, steps: int) -> int:
        rows = [self._problem.ordered.rotations[index] for index in window]
        rows += self._problem.outputs
        states, scoring = self._states(window, rows), self._scoring(len(window), rows)
        arguments = scoring, self._costs, goal, steps
        found = run_kernel(beam_kernel.search, states, *arguments, compiled=self._budget.compiled)
        gates = list(map(tuple, self._wiring.moves[states.path[:found]].tolist()))
        for control, target in gates:
            self._free[[control, target]] = max(self._free[control], self._free[target]) + 1
        self._free[-1] = self._free.max()
        self.playback.apply(gates)
        self.gates += gates
        self.work += self._budget.work_for(int(scoring.work[0]), PACE)
        return found

    def _cells(self, rows: Sequence[tuple[int, int]]) -> np.ndarray:
        """A row has a wire if it anticommutes with that wire's mask of the other type."""
        n = len(self._wires)
        bits, axes = _bits([mask for _, mask in rows], n), np.array([axis for axis, _ in rows])
        on_wires = np.zeros((len(rows), -(-n // BITS) * BITS), np.int64)
        for axis in (Z_TYPE, X_TYPE):
            others = _bits([self.playback.masks[1 - axis][wire] for wire in range(n)], n)
            on_wires[axes == axis, :n] = np.einsum("rv,wv->rw", bits[axes == axis], others) & 1
        keys = np.bitwise_xor.reduce(on_wires[:, :n] * self._wiring.keys, axis=1)
        words = on_wires.reshape(len(rows), -1, BITS) @ (1 << np.arange(BITS))
        return np.column_stack([keys, words]).ravel()

    def _scoring(self, count: int, rows: Sequence[tuple[int, int]]) -> Scoring:
        n, home = len(self._wires), np.full(len(rows), NOWHERE)
        if self._problem.end is End.RESTORED:
            home[count:] = self._wires * 2
        return Scoring(
            n=n,
            words=-(-n // BITS),
            keys=self._wiring.keys,
            axis=np.array([axis for axis, _ in rows], np.uint8),
            home=home,
            near=self._problem.device.neighbour_table,
            rewards=reward_table(self._rewards, self._wiring.most_cost),
            gain=np.zeros((3, n, n)),
            spread=np.zeros((3, n)),
            wires=np.zeros(n + 1, np.int64),
            work=np.zeros(1, np.int64),
        )

    def _states(self, window: list[int], rows: Sequence[tuple[int, int]]) -> BeamStates:
        n, slots, rng = len(self._wires), 2 * self._width, self._budget.rng()
        row_of = {index: row for row, index in enumerate(window)}
        before = self._problem.ordered.predecessors
        earlier = [[row_of[i] for i in before[index] if i in row_of] for index in window]
        alike = self._problem.device is ALL_TO_ALL and self._problem.end is not End.RESTORED
        moment = _GATE_REWARD * _gates_for_a_moment(self._objective, n)
        prices = _GATE_REWARD * self._wiring.excess(self._objective)
        return BeamStates(
            width=self._width,
            rotations=len(window),
            done_reward=self._rewards.done,
            first=np.array([0, *accumulate(map(len, earlier))], np.int64),
            earlier=np.array([row for found in earlier for row in found], np.uint32),
            moves=self._wiring.moves,
            prices=prices + 1e-6 * rng.random(len(prices)),
            lateness=moment * np.array([1, *0.3 * 0.6 ** np.arange(12)]),
            salts=rng.integers(0, 1 << 30, n) * (not alike),
            cells=np.tile(self._cells(rows), (slots, 1)),
            level=np.zeros((slots, len(window)), np.int8),
            free=np.tile(self._free, (slots, 1)),
            terms=np.tile(rng.integers(0, 1 << 30, n), (slots, 1)),
            facts=np.zeros((slots, 4), np.int64),
            penalty=np.zeros(slots),
            score=np.zeros(slots),
            heap=np.zeros(4 * self._width + 4),
            heap_moves=np.zeros(4 * self._width + 4, np.int64),
            seen=np.zeros(128 << self._width.bit_length(), np.int64),
            history=np.zeros((_STEPS, self._width), np.int64),
            path=np.zeros(_STEPS, np.int64),
            stop=self._budget.stop,
        )


@lru_cache(maxsize=4)
def _by_level(ordered: RotationList) -> list[int]:
    return sorted(range(len(ordered.rotations)), key=ordered.levels.__getitem__)


def _bits(masks: Sequence[int], n: int) -> np.ndarray:
    size = n // 8 + 1
    data = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
    return np.unpackbits(data.reshape(-1, size), axis=1, count=n, bitorder="little")
