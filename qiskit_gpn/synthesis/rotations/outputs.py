"""The wires of a problem of ordered rotations, and what they must end with."""

from qiskit_gpn.core.problem import End, RotationProblem
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE, PauliRotation


def all_wires(problem: RotationProblem) -> list[int]:
    """The wire of each variable, and then the spare ones."""
    placement = problem.placement or range(problem.n)
    return [*placement, *sorted(set(range(problem.device.n)).difference(placement))]


def outputs_of(problem: RotationProblem) -> list[PauliRotation]:
    """The Z masks and then the X masks that the wires must end with, spare ones included."""
    if problem.end is End.ANY:
        return []
    spare = [1 << v for v in range(problem.n, problem.device.n)]
    masks = problem.ordered.output_masks
    return [PauliRotation(axis, m) for axis in (Z_TYPE, X_TYPE) for m in (*masks[axis], *spare)]
