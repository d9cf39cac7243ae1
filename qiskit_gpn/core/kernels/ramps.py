"""Values that change gradually: a temperature while annealing, or a budget with size."""

Ramp = tuple[float, float]
"""A first and a last value."""


def along(ramp: Ramp, progress: float) -> float:
    """The value on a geometric scale, as `progress` goes from 0 to 1."""
    return ramp[0] * (ramp[1] / ramp[0]) ** progress


def progress_along(ramp: Ramp, value: float) -> float:
    """0 up to the first value and 1 from the last, with a straight line between."""
    return min(1.0, max(0.0, (value - ramp[0]) / (ramp[1] - ramp[0])))
