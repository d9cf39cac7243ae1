"""The settings that every synthesis shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

METHODS = ("auto", "perfect", "randomized", "search", "exact")
OBJECTIVES = ("size", "depth")


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")


@dataclass(frozen=True, kw_only=True)
class Options:
    """`effort` scales budgets that count work, never seconds, so results repeat."""

    method: str = "auto"
    objective: str = "size"
    effort: float = 1.0
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("objective", self.objective, OBJECTIVES)
        if not isinstance(self.effort, Real) or not 0 <= float(self.effort) < math.inf:
            raise ValueError(f"effort must be a finite number, 0 or more, got {self.effort!r}")
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise ValueError(f"seed must be an integer, 0 or more, got {self.seed!r}")
        object.__setattr__(self, "seed", int(self.seed))
