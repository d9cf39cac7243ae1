"""The estimated signal, as users get it."""

from dataclasses import dataclass

_WEAK = 0.2  # Below this share, telling the cost from a random guess takes 25 times the shots.


@dataclass(frozen=True)
class ExpectedSignal:
    """The mean cost under noise as a share of that without, both counted from a random guess.

    Attributes:
        total: From 0 to 1. `float()` gives it too.
        by_variable: The same share for the terms on each variable.
    """

    total: float
    by_variable: tuple[float, ...]

    @property
    def is_weak(self) -> bool:
        """Whether less than a fifth of the cost is kept."""
        return self.total < _WEAK

    def __float__(self) -> float:
        return self.total

    def __str__(self) -> str:
        return f"{self.total:.3f}"
