"""Budgets for the exact searches. They count work, never seconds, so results repeat."""


class SearchBudgetError(RuntimeError):
    """An exact search ran out of work before it had an answer, so nothing is proven."""


class Budget:
    """Steps left to a search. One step is about a microsecond of interpreted Python."""

    def __init__(self, steps: float, failure: str = "the search ran out of work") -> None:
        self.left = steps
        self.failure = failure

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise SearchBudgetError(self.failure)
