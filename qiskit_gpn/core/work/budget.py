"""What a search may spend. Budgets count work, never seconds, so results repeat."""

from dataclasses import dataclass, field, replace

import numpy as np

MILLISECOND, SECOND = 1e3, 1e6
"""Every search counts its work in one unit, which takes a typical core about a microsecond."""

_INTERPRETED_SLOWDOWN = 150  # `python -m benchmarks.tuning pace` measures this, and each pace.


class SearchBudgetError(RuntimeError):
    """An exact search ran out of work before it had an answer, so nothing is proven."""


@dataclass
class Budget:
    """A method is given an effort, and allots work to each of its searches in proportion.

    Attributes:
        work: What is left to spend.
        stream: Tells apart the random numbers of searches that share a seed.
        run: Counts the runs of one search, which take its settings in turn.
        compiled: Whether the work is worth the wait for numba.
        most_threads: The limit in Qiskit's settings file, if there is one.
        stop: One byte that turns nonzero on Ctrl-C. A kernel reads it often and returns early.
    """

    work: float = 0.0
    effort: float = 1.0
    seed: int = 0
    stream: tuple[int, ...] = ()
    run: int = 0
    compiled: bool = False
    most_threads: int | None = None
    stop: np.ndarray = field(default_factory=lambda: np.zeros(1, np.uint8))

    def share(self, fraction: float) -> "Budget":
        return replace(self, effort=self.effort * fraction)

    def allot(self, work: float, *, compiled: bool) -> "Budget":
        return replace(self, work=work, compiled=compiled)

    def work_for(self, steps: float, pace: float) -> float:
        """The work of so many steps of a kernel that, compiled, takes `pace` in each unit."""
        return steps / pace * (1 if self.compiled else _INTERPRETED_SLOWDOWN)

    def steps(self, pace: float) -> int:
        """The steps of such a kernel that the work pays for."""
        return round(min(self.work / self.work_for(1, pace), 2.0**62))

    def fork(self, *stream: int, run: int = 0) -> "Budget":
        """The same budget for an independent run."""
        return replace(self, stream=(*self.stream, *stream), run=run)

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, *self.stream])

    def require(self, work: float) -> None:
        """Give up now, rather than halfway through work that cannot be paid for."""
        if work > self.work:
            raise SearchBudgetError("the search ran out of work")

    def spend(self, work: float) -> None:
        self.require(work)
        self.work -= work
