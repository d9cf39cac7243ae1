"""What makes one network or circuit better than another. Nothing else knows."""

from qiskit_gpn.core.objective.ranking import DEPTH, SIZE, Objective, objective_named
from qiskit_gpn.core.objective.settings import OBJECTIVES, SearchSettings, SwapRuns

__all__ = [
    "DEPTH",
    "OBJECTIVES",
    "SIZE",
    "Objective",
    "SearchSettings",
    "SwapRuns",
    "objective_named",
]
