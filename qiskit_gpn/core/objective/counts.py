"""The objectives that count gates and moments, and need no calibration."""

from collections.abc import Sequence

from qiskit_gpn.core.objective.base import (
    BY_DEPTH,
    BY_SIZE,
    Criterion,
    Measured,
    Objective,
    Setting,
    SwapRuns,
)

MOST_GATES_FOR_A_MOMENT = 2.0
"""Two gates make a term afresh, so no moment costs more to save."""


class TradingGates(Objective):
    """The answers for an objective to which a shallower circuit can be worth more gates."""

    def saving_gates(self) -> Objective:
        return SIZE

    def improves(self, new: Measured, old: Measured) -> bool:
        return self.within(old.size).best([old, new]) is new

    def may_improve(self, size: int, lower_bound: int) -> bool:
        return size > min(lower_bound, 1)

    def spare_gates(self, size: int) -> int:
        return int(max(0, self.most_gates - size))


class FewestGates(Objective):
    """Ranks by two-qubit gates, and then by their depth."""

    name = "size"

    def criteria(self) -> Sequence[Criterion]:
        return BY_SIZE, BY_DEPTH


class LeastDepth(TradingGates):
    """Ranks by two-qubit depth, and then by gates."""

    name = "depth"
    slack = 0.02
    swap_runs = SwapRuns(((0.8, True), (0.6, True), (1.0, True), (0.5, True)), 1.3, 4)

    def criteria(self) -> Sequence[Criterion]:
        return BY_DEPTH, BY_SIZE

    def settings(self, *, size: Sequence[Setting], depth: Sequence[Setting]) -> list[Setting]:
        return list(depth)

    def gates_for_a_moment(self, width: int) -> float:
        return MOST_GATES_FOR_A_MOMENT

    def is_worth_depth(self, saved: int, size: int) -> bool:
        return False


SIZE, DEPTH = FewestGates(), LeastDepth()
