"""A user's settings, checked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.objective import OBJECTIVES, Objective, objective_named
from qiskit_gpn.core.signal.weights import Weights
from qiskit_gpn.core.work.budget import Budget

METHODS = ("auto", "perfect", "randomized", "search", "exact")


def check_choice(name: str, value: object, choices: Iterable[object]) -> None:
    if value not in (known := list(choices)):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, known))}, got {value!r}")


@dataclass(frozen=True, eq=False)
class Options:
    """What the planner is to do.

    Attributes:
        from_zero: Whether only the output from |0...0> must be kept.
        weights: The circuit's QAOA cost, once it has been read, if it has one and noise is known.
    """

    method: str
    objective: Objective
    budget: Budget
    from_zero: bool = False
    weights: Weights = ()


def read_options(
    *,
    method: str = "auto",
    objective: str = "auto",
    effort: float = 1.0,
    seed: int = 0,
    calibrated: Device | None = None,
    is_sparse: bool = False,
) -> Options:
    """`calibrated` is the target's device, if it has a calibration."""
    check_choice("method", method, METHODS)
    check_choice("objective", objective, OBJECTIVES)
    if not isinstance(effort, Real) or not 0 <= float(effort) < math.inf:
        raise ValueError(f"effort must be a finite number, 0 or more, got {effort!r}")
    if not isinstance(seed, Integral) or seed < 0:
        raise ValueError(f"seed must be an integer, 0 or more, got {seed!r}")
    ranking = objective_named(objective, calibrated, is_sparse=is_sparse)
    return Options(method, ranking, Budget(effort=float(effort), seed=int(seed)))
