"""What a check of equivalence answers."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["equal", "different", "undecided"]

TOLERANCE = 2e-4
"""The distance between output states that still counts as equal.

A rotation that is off by x radians moves a state by x/2. Qiskit's two-qubit synthesis rounds a
block by up to about 4e-5, so a tighter limit would reject Qiskit's own output.
"""


@dataclass(frozen=True)
class Equivalence:
    """The verdict of `verify_equivalence`. It is truthy only if the circuits were shown equal.

    Attributes:
        status: "equal", "different" or "undecided".
        reason: What was shown, or what stood in the way.
        method: "aer", "proof", or "inspection" if reading the circuits settled it.
    """

    status: Status
    reason: str
    method: str

    def __bool__(self) -> bool:
        return self.status == "equal"

    def __str__(self) -> str:
        return f"{self.status} ({self.method}): {self.reason}"


class UndecidedError(Exception):
    """The check cannot go on; the message becomes the reason of an undecided verdict."""


class MismatchError(Exception):
    """The circuits differ in their qubits or measurements, whatever their gates do."""
