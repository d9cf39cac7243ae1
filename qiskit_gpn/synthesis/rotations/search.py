"""Spend a budget on runs of the beam search: narrow ones to choose the settings, then wide ones.

A network read backwards solves the backward problem. So where the placement is free, each round
runs the other way from where the last one ended, which improves the placement as it goes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from qiskit_gpn.core.budget import Budget
from qiskit_gpn.core.device import ALL_TO_ALL
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.objective import Objective
from qiskit_gpn.core.problem import End, Problem, Start
from qiskit_gpn.core.workers import run_searches
from qiskit_gpn.synthesis.rotations.beam import BeamRun
from qiskit_gpn.synthesis.rotations.polish import T, polished
from qiskit_gpn.synthesis.rotations.rewards import PORTFOLIO, Rewards

_MOST_WORK = T("MW", 5e9)
"""At effort 1. A unit is a few nanoseconds."""

_MOST_WIDTH, _MOST_WIDTH_INTERPRETED = T("MWD", 1500), 12
"""Of all the runs together, at effort 1."""

_ROUNDS = (8, 0.15), (4, 0.2), (2, 0.4)
"""The runs of each round, and their share of the work. The rest goes to polishing."""

_POLISH_SHARE = T("PS", 0.25)
_HOPELESS = 1.45
"""Width seldom gains this factor on the first narrow runs."""

_INTERPRETED_SIZE = 150
"""Up to so many rotations times variables, the search spares the user the wait for numba."""


class Site(NamedTuple):
    """Connected qubits of the device, and the one among them on which each variable starts."""

    qubits: Sequence[int]
    placement: tuple[int, ...]


@dataclass(frozen=True)
class _Trial:
    """One run on a site's own numbers. If it went `backwards`, so do its problem and network."""

    problem: Problem
    qubits: Sequence[int]
    rewards: Rewards
    backwards: bool = False
    network: Network | None = None
    work: int = 0

    def run(self, objective: Objective, width: int, most: float, budget: Budget) -> "_Trial":
        run = BeamRun(self.problem, objective, budget, self.rewards, width)
        return replace(self, network=run.network(most), work=run.work)

    def polish(self, objective: Objective, budget: Budget) -> "_Trial":
        assert self.network is not None
        return replace(self, network=polished(self.problem, self.network, objective, budget))

    def turned(self, end: End) -> "_Trial":
        assert self.network is not None
        problem = replace(
            self.problem,
            end=end,
            placement=tuple(self.network.final_placement),
            ordered=self.problem.ordered.backwards,
        )
        return replace(self, problem=problem, backwards=not self.backwards)

    @cached_property
    def result(self) -> Network:
        assert self.network is not None
        return (self.network.backwards() if self.backwards else self.network).moved(self.qubits)


def is_worth_compiling(problem: Problem) -> bool:
    return (len(problem.ordered.rotations) + problem.n) * problem.n > _INTERPRETED_SIZE


def search_rotations(
    problem: Problem, sites: Sequence[Site], objective: Objective, budget: Budget
) -> Network | None:
    """None if no run comes within reach of the objective's most gates."""
    search = _RotationSearch(
        problem, objective, budget.allot(0, compiled=is_worth_compiling(problem))
    )
    return search.run(
        [_first_trial(problem, sites[i % len(sites)], r) for i, r in enumerate(PORTFOLIO)]
    )


def _first_trial(problem: Problem, site: Site, rewards: Rewards) -> _Trial:
    device = ALL_TO_ALL if problem.device is ALL_TO_ALL else problem.device.restricted(site.qubits)
    local = replace(problem, start=Start.INPUTS, device=device, placement=site.placement)
    return _Trial(local, site.qubits, rewards)


class _RotationSearch:
    def __init__(self, problem: Problem, objective: Objective, budget: Budget) -> None:
        self._problem, self._objective, self._budget = problem, objective, budget
        self._judge = (
            objective if problem.device is ALL_TO_ALL else objective.on(problem, placed=True)
        )
        self._found: list[_Trial] = []
        self._streams = 0

    def run(self, trials: list[_Trial]) -> Network | None:
        probes = self._round(trials[:3:2], 1) or self._round(trials[1:4:2], 1)
        if not probes:
            return None
        most = _MOST_WIDTH if self._budget.compiled else _MOST_WIDTH_INTERPRETED
        unit = max(1, min(probe.work for probe in probes))
        width = self._budget.effort * min(most, _MOST_WORK / unit)
        for number, (runs, share) in enumerate(_ROUNDS):
            if number:
                trials = [self._next(trial, is_last=runs == 2) for trial in self._leaders(runs)]
            if share * width >= 1:
                self._round(trials[: max(2, int(share * width))], int(share * width / runs))
        if self._budget.compiled:
            self._polish(_POLISH_SHARE * width * unit)
        return self._finished(self._leaders(1)[0])

    def _round(self, trials: list[_Trial], width: int) -> list[_Trial]:
        most = _HOPELESS * min([self._objective.most_gates, *(t.result.size for t in self._found)])
        return self._run_all([partial(t.run, self._objective, max(1, width), most) for t in trials])

    def _polish(self, work: float) -> None:
        self._budget = replace(self._budget, work=work / 2)
        self._run_all(
            [partial(trial.polish, self._objective) for trial in (2 * self._leaders(2))[:2]]
        )

    def _run_all(self, jobs: Sequence[Callable[[Budget], _Trial]]) -> list[_Trial]:
        self._streams += 1
        done = run_searches(
            (job, self._budget.fork(self._streams, i)) for i, job in enumerate(jobs)
        )
        done = [trial for trial in done if trial.network is not None]
        self._found += done
        return done

    def _leaders(self, count: int) -> list[_Trial]:
        return sorted(self._found, key=lambda trial: self._judge.rank(trial.result))[:count]

    def _next(self, trial: _Trial, *, is_last: bool) -> _Trial:
        """From |+>, the last round runs backwards to any end."""
        problem = self._problem
        has_spares = len(trial.qubits) > problem.n
        if is_last and problem.start is Start.PLUS and not has_spares:
            return (
                replace(trial, problem=replace(trial.problem, end=End.ANY))
                if trial.backwards
                else trial.turned(End.ANY)
            )
        may_turn = problem.end is End.RESTORED or not problem.is_placed
        return trial.turned(problem.end) if may_turn else trial

    def _finished(self, trial: _Trial) -> Network:
        """Qubits in |+> are alike, so the variables can be said to start wherever they must."""
        if trial.problem.end is not End.ANY or not self._problem.is_placed:
            return trial.result
        start, ends = self._problem.placement, trial.result.final_placement
        return replace(
            trial.result, placement=start, permutation=dict(zip(start, ends, strict=True))
        )
