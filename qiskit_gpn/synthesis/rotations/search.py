"""Spend a budget on runs of the beam search: narrow ones to choose the settings, then wide ones.

A network read backwards solves the backward problem. So where the placement is free, each round
runs the other way from where the last one ended, which improves the placement as it goes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.gf2 import LinearMap
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, RotationProblem, Start
from qiskit_gpn.core.work.budget import MILLISECOND, SECOND, Budget
from qiskit_gpn.core.work.scheduler import Scheduler
from qiskit_gpn.synthesis.rotations.beam import BeamRun
from qiskit_gpn.synthesis.rotations.polish import polished
from qiskit_gpn.synthesis.rotations.rewards import Rewards, portfolio
from qiskit_gpn.synthesis.rotations.wiring import MOST_TABULATED

# At effort 1: the most work of all the runs, and their most width, interpreted and compiled.
_MOST_WORK, _MOST_WIDTH = 4.6 * SECOND, (12, 1000)
# The runs of each round, and their share of the width. Polishing gets the rest of the work.
_ROUNDS, _POLISH_SHARE = ((8, 0.12), (4, 0.13), (2, 0.2)), 0.55
_POLISHES = 3  # After each such round of polishing, both runs go on from the better network.
# However narrow the beams were, polishing gets this much for each gate, between these limits.
_POLISH_PER_GATE, _LEAST_POLISH, _MOST_POLISH = 0.77 * MILLISECOND, 1.4 * SECOND, 9 * SECOND
_SLOW_TO_ESTIMATE = 1000  # Past so many gates, estimating a run's result takes longer than the run.
_LONG = 1400  # Past so many gates, a second run of polishing nearly doubles the time for little.
_SMALL = 50  # One round of polishing tries each segment of such a network dozens of times.
# Width and polishing seldom gain these factors: on a first run, on a later one, and on a large
# device, where a narrow run is about all that the budget allows.
_HOPELESS_AT_FIRST, _HOPELESS, _HOPELESS_LARGE = 1.8, 1.35, 1.15
# On generated costs, no run on a large device that took more work than this beat the greedy router.
# A narrow run takes at least the second figure for each gate and rotation.
_LARGE_WORK, _WORK_PER_ROW = 1.5 * SECOND, 0.2
# On so many gates, a round of polishing that saves under this share foretells that of the next.
_STEADY, _LEAST_GAIN = 500, 0.003
_INTERPRETED_SIZE = 150  # Up to so many rotations times variables, it does not wait for numba.


class Site(NamedTuple):
    """Connected qubits of the device, and the one among them on which each variable starts."""

    qubits: Sequence[int]
    placement: tuple[int, ...]


@dataclass(frozen=True)
class _Trial:
    """One run on a site's own numbers. If it went `backwards`, so do its problem and network.

    It `is_given` if its network is another method's, or that one polished.
    """

    problem: RotationProblem
    qubits: Sequence[int]
    rewards: Rewards
    backwards: bool = False
    network: Network | None = None
    work: float = 0.0
    is_given: bool = False

    def run(self, objective: Objective, width: int, most: float, budget: Budget) -> "_Trial":
        run = BeamRun(self.problem, objective, budget, self.rewards, width)
        return replace(self, network=run.network(most, budget.work), work=run.work, is_given=False)

    def polish(self, objective: Objective, budget: Budget) -> "_Trial":
        assert self.network is not None
        return replace(self, network=polished(self.problem, self.network, objective, budget))

    def turned(self, end: End | LinearMap) -> "_Trial":
        assert self.network is not None
        start = tuple(self.network.final_placement)
        problem = replace(self.problem.backwards(), end=end, placement=start)
        return replace(self, problem=problem, backwards=not self.backwards)

    @cached_property
    def result(self) -> Network:
        assert self.network is not None
        return (self.network.backwards() if self.backwards else self.network).moved(self.qubits)


def is_worth_compiling(problem: RotationProblem) -> bool:
    return (len(problem.ordered.rotations) + problem.n) * problem.n > _INTERPRETED_SIZE


def search_rotations(
    problem: RotationProblem,
    site: Site,
    objective: Objective,
    budget: Budget,
    known: Network | None = None,
) -> Network | None:
    """None if no run comes within reach of the objective's most gates. `known` is polished too."""
    trials = [_first_trial(problem, site, rewards) for rewards in portfolio()]
    found = [] if known is None else [_known_trial(problem, known)]
    budget = budget.allot(math.inf, compiled=is_worth_compiling(problem))
    return _RotationSearch(problem, objective, budget, found).run(trials)


def _first_trial(problem: RotationProblem, site: Site, rewards: Rewards) -> _Trial:
    device = ALL_TO_ALL if problem.device is ALL_TO_ALL else problem.device.restricted(site.qubits)
    local = replace(problem, start=Start.INPUTS, device=device, placement=site.placement)
    return _Trial(local, site.qubits, rewards)


def _known_trial(problem: RotationProblem, network: Network) -> _Trial:
    qubits = problem.device.joined(sorted({*network.placement, *chain(*network.gates)}))
    local = network.moved({qubit: i for i, qubit in enumerate(qubits)})
    trial = _first_trial(problem, Site(qubits, tuple(local.placement)), portfolio()[2])
    return replace(trial, network=local, is_given=True)


class _RotationSearch:
    def __init__(
        self, problem: RotationProblem, objective: Objective, budget: Budget, found: list[_Trial]
    ) -> None:
        self._problem, self._objective, self._given = problem, objective, found
        self._judge = objective.on(problem, placed=True)
        self._budget, self._runs = budget, Scheduler[_Trial](budget, self._rank)

    @property
    def _found(self) -> list[_Trial]:
        return [trial for trial in (*self._runs.results, *self._given) if trial.network]

    def _rank(self, trial: _Trial) -> list[float]:
        return self._judge.rank(trial.result)

    def run(self, trials: list[_Trial]) -> Network | None:
        is_large = bool(self._found) and self._problem.n > MOST_TABULATED
        probes = self._large_probes(trials) if is_large else self._probes(trials)
        if not self._found:
            return None
        unit = min((probe.work for probe in probes), default=_MOST_WORK) or 1
        width = self._budget.effort * min(_MOST_WIDTH[self._budget.compiled], _MOST_WORK / unit)
        least = min(trial.result.size for trial in self._found)
        sizes = (probe.network.size for probe in probes if probe.network)
        # On a short network, wider runs may succeed where the narrowest have failed.
        is_short = not is_large and least <= _STEADY
        if is_short or any(size < _HOPELESS_AT_FIRST * least for size in sizes):
            self._widen(trials, width)
        size = self._leaders(1)[0].result.size
        if size > _HOPELESS * self._objective.most_gates:
            return None
        if self._budget.compiled:
            floor = _LEAST_POLISH * min(1, size / _SMALL)
            work = min(_MOST_POLISH, max(floor, _POLISH_PER_GATE * size))
            self._polish(max(_POLISH_SHARE * width * unit, self._budget.effort * work))
        return self._finished(self._leaders(1)[0])

    def _probes(self, trials: list[_Trial]) -> list[_Trial]:
        """The narrowest runs, which tell what a run costs. Others are tried if these fail."""
        probes = self._round(trials[:3:2], 1, _HOPELESS_AT_FIRST)
        return probes if self._found else self._round(trials[1:4:2], 1, _HOPELESS_AT_FIRST)

    def _large_probes(self, trials: list[_Trial]) -> list[_Trial]:
        """The same beside a known network on many qubits, unless they cannot end in time."""
        work = self._runs.budget.work = max(1, self._budget.effort) * _LARGE_WORK
        rows = self._found[0].result.size * len(self._problem.ordered.rotations)
        can_end = _WORK_PER_ROW * rows < work
        return self._round(trials[:3:2], 1, _HOPELESS_LARGE) if can_end else []

    def _widen(self, trials: list[_Trial], width: float) -> None:
        for number, (runs, share) in enumerate(_ROUNDS):
            if number:
                trials = [self._next(trial, is_last=runs == 2) for trial in self._leaders(runs)]
            if share * width >= 1:
                affordable = trials[: max(2, int(share * width))]
                self._round(affordable, int(share * width / runs), _HOPELESS)
            if self._leaders(1)[0].result.size > _HOPELESS * self._objective.most_gates:
                return

    def _round(self, trials: list[_Trial], width: int, reach: float) -> list[_Trial]:
        """A run is given up at `reach` times the fewest gates so far."""
        most = reach * min([self._objective.most_gates, *(t.result.size for t in self._found)])
        searches = [partial(trial.run, self._objective, max(1, width), most) for trial in trials]
        return self._runs.start(searches, 1)

    def _polish(self, work: float) -> None:
        """Two at a time, and then both from the better."""
        self._runs.budget.work = work
        if (leader := self._leaders(1)[0]).result.size > _LONG:
            self._runs.start([partial(leader.polish, self._objective)], 1 / 2)
            return
        for number in range(_POLISHES):
            pair = (2 * self._leaders(1 if number else 2))[:2]
            self._runs.start([partial(t.polish, self._objective) for t in pair], 1 / 2 / _POLISHES)
            if not self._is_gaining(pair[0].result, _POLISHES - 1 - number):
                return

    def _is_gaining(self, before: Network, rounds: int) -> bool:
        """Whether more rounds like the last would help, and end within the most gates."""
        after = self._leaders(1)[0].result
        if after.size - rounds * max(0, before.size - after.size) > self._objective.most_gates:
            return False
        if after.size > _STEADY:
            return after.size < (1 - _LEAST_GAIN) * before.size
        return after.size > _SMALL or self._judge.rank(after) < self._judge.rank(before)

    def _leaders(self, count: int) -> list[_Trial]:
        """Long networks are ranked by size and depth, and only each method's best is estimated."""
        trials = self._found
        if all(trial.result.size > _SLOW_TO_ESTIMATE for trial in trials):
            trials = sorted(trials, key=lambda trial: self._objective.rank(trial.result))
            if count > 1 or len(trials) == 1:
                return trials[:count]
            trials = list({trial.is_given: trial for trial in reversed(trials)}.values())
        return sorted(trials, key=self._rank)[:count]

    def _next(self, trial: _Trial, *, is_last: bool) -> _Trial:
        """From |+>, the last round runs backwards to any end."""
        problem = self._problem
        starts_anywhere = self._starts_anywhere(trial)
        if is_last and starts_anywhere:
            trial = trial if trial.backwards else trial.turned(End.ANY)
            return replace(trial, problem=replace(trial.problem, end=End.ANY))
        may_turn = problem.end is End.RESTORED or not problem.is_placed or starts_anywhere
        return trial.turned(problem.end) if may_turn else trial

    def _starts_anywhere(self, trial: _Trial) -> bool:
        """Qubits in |+> are alike, so the variables can be said to start wherever they must."""
        return self._problem.start is Start.PLUS and len(trial.qubits) == self._problem.n

    def _finished(self, trial: _Trial) -> Network:
        if not self._starts_anywhere(trial) or not self._problem.is_placed:
            return trial.result
        start, ends = self._problem.placement, trial.result.final_placement
        moves = dict(zip(start, ends, strict=True))
        return replace(trial.result, placement=start, permutation=moves)
