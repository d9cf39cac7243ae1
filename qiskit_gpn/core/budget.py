"""What a search may spend. Budgets count work, never seconds, so results repeat."""

from dataclasses import dataclass, field, replace

import numpy as np


class SearchBudgetError(RuntimeError):
    """An exact search ran out of work before it had an answer, so nothing is proven."""


@dataclass
class Budget:
    """A method is given an effort, and allots each of its searches work in that search's unit.

    Attributes:
        work: What is left. Outside kernels, a unit is about a microsecond of Python.
        stream: Tells apart the random numbers of searches that share a seed.
        run: Counts the runs of one search, which take its settings in turn.
        compiled: Whether the work is worth the wait for numba.
        stop: One byte that turns nonzero on Ctrl-C. A kernel reads it often and returns early.
    """

    work: float = 0.0
    effort: float = 1.0
    seed: int = 0
    stream: tuple[int, ...] = ()
    run: int = 0
    compiled: bool = False
    stop: np.ndarray = field(default_factory=lambda: np.zeros(1, np.uint8))

    def share(self, fraction: float) -> "Budget":
        return replace(self, effort=self.effort * fraction)

    def allot(self, work: float, *, compiled: bool) -> "Budget":
        return replace(self, work=work, compiled=compiled)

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
