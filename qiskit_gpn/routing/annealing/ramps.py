"""How a heat or a penalty changes from stage to stage. The kernels call this."""

Ramp = tuple[float, float]
"""A first and a last value. Heats and penalties are in the kernel's units of energy."""


def along(ramp: Ramp, stage: int, stages: int) -> float:
    return ramp[0] * (ramp[1] / ramp[0]) ** (stage / (stages - 1))
