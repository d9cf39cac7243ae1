"""A network under consideration, and how two of them compare."""

from collections.abc import Iterable
from typing import NamedTuple

from qiskit_gpn.core.network import Gate, depth
from qiskit_gpn.core.scheduling import reschedule


class Candidate(NamedTuple):
    """Gates, and the names of the constructions that built them."""

    gates: list[Gate]
    methods: frozenset[str]

    @classmethod
    def named(cls, method: str, gates: list[Gate]) -> "Candidate":
        return cls(gates, frozenset([method]))

    def rescheduled(self) -> "Candidate":
        return self._replace(gates=reschedule(self.gates))


def smallest(candidates: Iterable[Candidate]) -> Candidate:
    """The fewest gates, then the least depth once rescheduled, then the first."""
    candidates = list(candidates)
    size = min(len(candidate.gates) for candidate in candidates)
    tied = [candidate for candidate in candidates if len(candidate.gates) == size]
    return tied[0] if len(tied) == 1 else shallowest((c.rescheduled() for c in tied), size)


def shallowest(candidates: Iterable[Candidate], most_gates: int) -> Candidate:
    """Of those within `most_gates`, the least depth, then the fewest gates, then the first."""
    allowed = (candidate for candidate in candidates if len(candidate.gates) <= most_gates)
    return min(allowed, key=lambda candidate: (depth(candidate.gates), len(candidate.gates)))
