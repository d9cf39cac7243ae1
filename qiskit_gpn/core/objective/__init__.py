"""What makes one network or circuit better than another. Nothing else knows."""

from qiskit_gpn.core.objective import noise
from qiskit_gpn.core.objective.base import OBJECTIVES, Objective, SwapRuns
from qiskit_gpn.core.objective.counts import DEPTH, SIZE

__all__ = ["DEPTH", "OBJECTIVES", "SIZE", "Objective", "SwapRuns", "noise"]
