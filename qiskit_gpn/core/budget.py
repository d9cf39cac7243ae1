"""Budgets for the searches. They count work, never seconds, so results repeat."""


class SearchBudgetError(RuntimeError):
    """An exact search ran out of work before it had an answer, so nothing is proven."""


class Budget:
    """Steps left to a search. One step is roughly a microsecond of interpreted Python."""

    def __init__(self, steps: float) -> None:
        self.left = steps

    def require(self, steps: float) -> None:
        """Give up now, rather than halfway through work that cannot be paid for."""
        if steps > self.left:
            raise SearchBudgetError("the search ran out of work")

    def spend(self, steps: float) -> None:
        self.require(steps)
        self.left -= steps
