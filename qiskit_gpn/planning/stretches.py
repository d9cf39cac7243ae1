"""What in-place and routed planning share for a stretch: its problem, and its row in the report."""

from qiskit_gpn.circuit.rotations.stretches import Stretch
from qiskit_gpn.core.problem import End, RotationProblem, Start
from qiskit_gpn.core.rotations import X_TYPE, Z_TYPE
from qiskit_gpn.planning.hardware import BlockCost, Hardware
from qiskit_gpn.planning.report import BlockReport


def problem_of(stretch: Stretch, *, permutes: bool) -> RotationProblem:
    start = Start.PLUS if stretch.from_plus else Start.INPUTS
    end = End.PERMUTED if permutes else End.RESTORED
    return RotationProblem(stretch.ordered, start=start, end=end)


def report_of(stretch: Stretch, hardware: Hardware, after: int, method: str) -> BlockReport:
    """One CX changes one Z mask and one X mask, so each of the commoner type needs its own."""
    rotations = {
        rotation for rotation in stretch.ordered.rotations if rotation.mask.bit_count() > 1
    }
    bound = max(sum(rotation.axis == axis for rotation in rotations) for axis in (Z_TYPE, X_TYPE))
    bound = max(0, bound - len(stretch.qubits) * stretch.from_plus)
    before = BlockCost(stretch, hardware).size
    return BlockReport(
        len(stretch.qubits), len(rotations), before, after, min(bound, after), method
    )
