"""Spend a budget in rounds of runs: short trials, and then full runs of the most promising."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle, islice
from typing import Any, Generic, TypeVar

from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.workers import run_searches

Result = TypeVar("Result")


@dataclass(frozen=True)
class SearchRun(Generic[Result]):
    """A search, the `Budget.run` that picked its settings, and what it found."""

    search: Callable[[Budget], Result | None]
    setting: int
    result: Result


@dataclass
class Scheduler(Generic[Result]):
    """Every run has random numbers of its own, and a share of the budget's work.

    Attributes:
        rank: Lower is better.
        runs: Those that found something, the latest round first.
    """

    budget: Budget
    rank: Callable[[Result], Any]
    runs: list[SearchRun[Result]] = field(default_factory=list)
    _rounds: int = 0

    @property
    def results(self) -> list[Result]:
        return [run.result for run in self.runs]

    def start(
        self, searches: Sequence[Callable[[Budget], Result | None]], share: float, count: int = 0
    ) -> list[Result]:
        """One run of each search, or `count` runs that take the searches and settings in turn."""
        turns = enumerate(islice(cycle(searches), count or len(searches)))
        return self._round([(search, i // len(searches)) for i, search in turns], share)

    def leaders(self, count: int | None = None) -> list[SearchRun[Result]]:
        return sorted(self.runs, key=lambda run: self.rank(run.result))[:count]

    def promote(self, count: int, share: float) -> list[Result]:
        """SearchRun the best so far again, with the same settings and this share each."""
        return self._round([(run.search, run.setting) for run in self.leaders(count)], share)

    def _round(self, jobs: Iterable[tuple[Any, int]], share: float) -> list[Result]:
        each, jobs = replace(self.budget, work=share * self.budget.work), list(jobs)
        budgets = (each.fork(self._rounds, i, run=setting) for i, (_, setting) in enumerate(jobs))
        found = run_searches(zip((search for search, _ in jobs), budgets, strict=True))
        runs = [
            SearchRun(*job, one) for job, one in zip(jobs, found, strict=True) if one is not None
        ]
        self.runs[:0] = runs
        self._rounds += 1
        return [run.result for run in runs]
