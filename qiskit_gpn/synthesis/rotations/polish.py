"""Improve a finished network, by searching afresh for each of its segments in turn."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import PauliRotation, Playback, RotationList, combined, transposed
from qiskit_gpn.core.work.budget import MILLISECOND, Budget
from qiskit_gpn.synthesis.rotations.beam import BeamRun
from qiskit_gpn.synthesis.rotations.networks import network_of
from qiskit_gpn.synthesis.rotations.rewards import portfolio
from qiskit_gpn.synthesis.rotations.wiring import MOST_TABULATED

_SETUP_WORK = 0.77 * MILLISECOND  # What Python takes to set a segment's search up.
_IDLE_SWEEPS = 60  # After so many sweeps without a gain, the rest of the work is saved.
_SHORTEST = 4  # A segment with fewer gates is kept as it is.

# `python -m benchmarks.tuning rotations` tunes these.
_LENGTHS, _WIDTH = (8, 36), 16  # The least and most gates of a segment, and its beam's width.
_MOST_WIRES = 13  # On a large device a segment has so few wires that its costs are quick to list.


def polished(
    problem: RotationProblem, network: Network, objective: Objective, budget: Budget
) -> Network:
    """The problem is placed as the network is. Equally good segments are taken too, to move on."""
    best, rng, work, idle = network, budget.rng(), 0.0, 0
    while work < budget.work and idle < _IDLE_SWEEPS and not budget.stop[0]:
        sweep = _Sweep(problem, _shuffled(network.gates, rng), objective, rng)
        while sweep.left and work < budget.work:
            work += sweep.replace_segment(int(rng.integers(*_LENGTHS)), budget.fork(int(work)))
        work += _SETUP_WORK
        found = network_of(network.method, problem, sweep.gates + sweep.left)
        assert found is not None, "each segment runs the rotations that no later gate can"
        idle = 0 if objective.value(found) < objective.value(best) else idle + 1
        best = objective.best([best, found])
        network = found if objective.value(found) <= 1.02 * objective.value(best) else best
    return best


def _shuffled(gates: Sequence[Gate], rng: np.random.Generator) -> list[Gate]:
    """The same circuit in another order, which stays with a few wires for as long as it can."""
    queues: dict[int, list[int]] = defaultdict(list)
    for index in reversed(range(len(gates))):
        for wire in gates[index]:
            queues[wire].append(index)
    noise, order = rng.random(len(gates)).tolist(), list[Gate]()
    ready: list[tuple[float, int]] = []

    def offer(wires: Sequence[int]) -> None:
        for index in {queues[wire][-1] for wire in wires if queues[wire]}:
            if all(queues[wire][-1] == index for wire in gates[index]):
                heappush(ready, (-len(order) - 8 * noise[index], index))

    offer(list(queues))
    while ready:
        order.append(gate := gates[heappop(ready)[1]])
        for wire in gate:
            queues[wire].pop()
        offer(gate)
    return order


class _Sweep:
    """`gates` are settled, and `left` are still to come."""

    def __init__(
        self,
        problem: RotationProblem,
        gates: list[Gate],
        objective: Objective,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._objective, self._rng = problem, objective, rng
        self.gates, self.left = list[Gate](), gates
        self._playback = Playback.starting(problem.ordered, problem.wires)
        self._deadlines = _deadlines(problem, gates)

    def replace_segment(self, length: int, budget: Budget) -> float:
        """Returns the work that it took."""
        length = self._joined_length(length)
        old, self.left = self.left[:length], self.left[length:]
        due = [index for _ in old for index in self._deadlines.pop()]
        wires = self._wires_for(old)
        number = {wire: i for i, wire in enumerate(wires)}
        segment = Network.by("", [(number[c], number[t]) for c, t in old], range(len(wires)))
        work = 0.0
        if len(old) >= _SHORTEST:
            segment, work = self._improved(segment, self._part(segment, wires, due), budget)
        moved = segment.moved(wires)
        self._playback.apply(moved.gates)
        self.gates += moved.gates
        to = moved.permutation.get
        self.left = [(to(c, c), to(t, t)) for c, t in self.left] if moved.permutation else self.left
        return work

    def _improved(
        self, segment: Network, part: RotationProblem, budget: Budget
    ) -> tuple[Network, float]:
        rewards = (options := portfolio())[self._rng.integers(len(options))]
        # The end is near from the start, so the outputs weigh more.
        rewards = rewards._replace(outputs=2.5 * rewards.outputs + 0.1)
        run = BeamRun(part, self._objective, budget, rewards, _WIDTH)
        found = run.network(segment.size)
        if found is not None and found.size <= segment.size:
            segment = self._objective.best([found, segment])
        return segment, run.work + _SETUP_WORK

    def _joined_length(self, most: int) -> int:
        """On a large device, a segment is gates on a few wires that hang together."""
        if self._problem.device.n <= MOST_TABULATED:
            return most
        device, wires = self._problem.device, set(self.left[0])
        for length, gate in enumerate(self.left[:most]):
            is_beside = any(not wires.isdisjoint(device.neighbours[wire]) for wire in gate)
            if not is_beside or len(wires.union(gate)) > _MOST_WIRES:
                return length
            wires.update(gate)
        return most

    def _wires_for(self, gates: list[Gate]) -> list[int]:
        """A small device keeps all its wires, and so its table of costs."""
        device, used = self._problem.device, sorted({wire for gate in gates for wire in gate})
        if device is ALL_TO_ALL:
            return used
        return list(range(device.n)) if device.n <= MOST_TABULATED else used

    def _part(self, segment: Network, wires: list[int], due: list[int]) -> RotationProblem:
        """The problem that the segment solves, in the basis of the wires before it."""
        problem, masks = self._problem, self._playback.masks
        n = len(masks[0])
        bases = [transposed([others[wire] for wire in wires], n) for others in masks[::-1]]
        pending = (problem.ordered.rotations[i] for i in sorted(set(due) - self._playback.done))
        rotations = [PauliRotation(axis, combined(bases[axis], mask)) for axis, mask in pending]
        outputs = [1 << v for v in range(len(wires))]
        for control, target in segment.gates:
            outputs[target] ^= outputs[control]
        may_permute = problem.device is ALL_TO_ALL and problem.end is not End.RESTORED
        device = problem.device
        return replace(
            problem,
            device=device if device.n <= MOST_TABULATED else device.restricted(wires),
            end=End.PERMUTED if may_permute else End.RESTORED,
            placement=tuple(range(len(wires))),
            ordered=RotationList(tuple(rotations), tuple(outputs)),
        )


def _deadlines(problem: RotationProblem, gates: list[Gate]) -> list[list[int]]:
    """For each gate from the last, the rotations that can run just before it and no later."""
    forwards = Playback.starting(problem.ordered, problem.wires)
    forwards.apply(gates)
    rotations = problem.ordered.rotations
    backwards = Playback(_reversed(problem.ordered), *forwards.masks)
    deadlines = []
    for gate in reversed(gates):
        seen = len(backwards.ran)
        backwards.apply([gate])
        deadlines.append([len(rotations) - 1 - index for index, _ in backwards.ran[seen:]])
    return deadlines


@lru_cache(maxsize=2)
def _reversed(ordered: RotationList) -> RotationList:
    return replace(ordered, rotations=ordered.rotations[::-1])
