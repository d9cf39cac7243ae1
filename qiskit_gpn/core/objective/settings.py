"""The table of objectives: what each ranks by, and how the searches are set for it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

Choice = TypeVar("Choice")


class SwapRuns(NamedTuple):
    """How the annealing of swaps spends its budget. The values did best on generated graphs.

    Attributes:
        schedules: A factor on the usual number of moments, and whether to keep the schedule
            shallow. The runs take them in turn.
        gain: A full run seldom improves on its trial by more than this factor.
        run_work: Times the gates to the power 1.5, the work past which a run gains little.
        refinements: The most rounds in which half of the runs begin from the best so far.
        work: A factor on the usual work.
        clique_work: The share of that for a large clique.
    """

    schedules: tuple[tuple[float, bool], ...]
    gain: float
    least_runs: int
    most_runs: int = 16
    run_work: float = 37.5
    refinements: int = 0
    work: float = 1.0
    clique_work: float = 0.0


class SearchSettings(NamedTuple):
    """One objective.

    Attributes:
        criteria: What is minimized, most important first: "size", "depth", "error", or "loss",
            which is −ln of the signal.
        seeks_size: Whether the searches that save gates run.
        seeks_depth: Whether those that save depth run. They may spend gates on it.
        slack: A gain of less than this share never buys a tenth more by the second criterion.
        limits_depth: Whether to refuse a far deeper circuit, however small.
        values_clean_runs: Whether to give up a little signal for many more runs without a fault.
    """

    criteria: tuple[str, ...]
    swap_runs: SwapRuns = SwapRuns(((1.0, False), (0.85, False), (1.15, False)), 1.15, 2)
    seeks_size: bool = True
    seeks_depth: bool = False
    slack: float = 0.0
    limits_depth: bool = False
    values_clean_runs: bool = False

    @property
    def counts_errors(self) -> bool:
        return "error" in self.criteria

    @property
    def counts_signal(self) -> bool:
        return "loss" in self.criteria

    def pick(self, *, size: Sequence[Choice], depth: Sequence[Choice]) -> list[Choice]:
        """Of a search's choices that save gates and those that save depth, the ones to run."""
        chosen = list(size) if self.seeks_size else []
        return chosen + [one for one in depth if self.seeks_depth and one not in chosen]

    def is_worth_depth(self, saved: int, size: int) -> bool:
        """Whether to save so many gates of so many by a way that is much deeper."""
        return self.seeks_size and saved >= self.slack * size


_SHALLOWEST = (0.8, True), (0.6, True), (1.0, True), (0.5, True)
_MOSTLY_SHALLOW = (0.6, True), (0.5, True), (0.6, False), (0.45, True)
_SHALLOW = (0.6, True), (0.5, True), (0.7, True), (0.45, True)

OBJECTIVES = {
    "size": SearchSettings(("size", "depth")),
    "depth": SearchSettings(
        ("depth", "size"),
        SwapRuns(_SHALLOWEST, 1.3, 4),
        seeks_size=False,
        seeks_depth=True,
        slack=0.02,
    ),
    "auto": SearchSettings(("size", "depth"), slack=0.02),
    "fidelity": SearchSettings(
        ("error", "size", "depth"),
        SwapRuns(_MOSTLY_SHALLOW, 1.1, 4, 32, run_work=25, refinements=4, work=1.3),
        seeks_depth=True,
    ),
    "signal": SearchSettings(
        ("loss", "error", "size", "depth"),
        SwapRuns(_SHALLOW, 1.1, 4, 8, run_work=25, refinements=2, work=0.7, clique_work=0.7),
        seeks_depth=True,
    ),
}
"""The row "auto" is for targets without a calibration. `objective_named` sees to the others."""
