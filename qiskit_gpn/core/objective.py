"""What makes one network or circuit better than another. Nothing else knows."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter, le
from typing import Any, ClassVar, Protocol, TypeVar


class Measured(Protocol):
    """A network or a circuit. Its depth is asked for only if that can decide."""

    @property
    def size(self) -> int: ...

    @property
    def depth(self) -> int: ...


class Compiled(Measured, Protocol):
    """A circuit that is ready for the target."""

    @property
    def faults(self) -> Sequence[int]:
        """How many operations of each kind the target cannot run, the worst kind first."""

    @property
    def promised(self) -> Sequence[float]:
        """Counts that must never be above those of Qiskit alone."""


Finalist = TypeVar("Finalist", bound=Compiled)
Candidate = TypeVar("Candidate", bound=Measured)
Setting = TypeVar("Setting")
Criterion = Callable[[Measured], float]

_SIZE, _DEPTH = attrgetter("size"), attrgetter("depth")


@dataclass(frozen=True)
class Objective:
    """Ranks by two-qubit gates, and then by their depth.

    Attributes:
        most_gates: Candidates above this size lose to any that are not.
    """

    most_gates: float = math.inf

    name: ClassVar[str] = "size"
    weighs_size: ClassVar[bool] = True
    weighs_depth: ClassVar[bool] = False
    """Whether depth can outweigh gates, so that searches should spend gates on it."""

    def criteria(self) -> Sequence[Criterion]:
        """What is minimized, most important first."""
        return _SIZE, _DEPTH

    def value(self, candidate: Measured) -> float:
        return self.criteria()[0](candidate)

    def rank(self, candidate: Measured) -> list[float]:
        return [criterion(candidate) for criterion in self.criteria()]

    def within(self, most_gates: float) -> "Objective":
        return replace(self, most_gates=most_gates)

    def best(self, candidates: Iterable[Candidate]) -> Candidate:
        """The first among equals."""
        left = _least(list(candidates), lambda candidate: max(candidate.size, self.most_gates))
        for criterion in self.criteria():
            left = _least(left, criterion)
        return left[0]

    def improves(self, new: Measured, old: Measured) -> bool:
        """Whether a user should get `new` in place of `old`. That never adds a gate."""
        if new.size == old.size and not self.weighs_depth:
            return False
        return self.within(old.size).best([old, new]) is new

    def winner(self, stock: Finalist, rivals: Sequence[Finalist]) -> Finalist:
        """A result without faults beats any with them. Otherwise Qiskit's wins ties."""
        soundest = _least([stock, *rivals], lambda one: [count > 0 for count in one.faults])
        if soundest[0] is not stock:
            return self.within(stock.size).best(soundest)
        return self.best([one for one in soundest[1:] if self._beats(one, stock)] or [stock])

    def _beats(self, rival: Compiled, stock: Compiled) -> bool:
        if not all(map(le, rival.promised, stock.promised)):
            return False
        is_level = self.value(rival) == self.value(stock)
        return self.improves(rival, stock) or (is_level and rival.promised != stock.promised)

    def may_improve(self, size: int, lower_bound: int) -> bool:
        """Whether something of this size can be bettered, given a bound on the size."""
        return size > lower_bound or (self.weighs_depth and size > 1)

    def spare_gates(self, size: int) -> int:
        """How many gates a search may add to a network of this size."""
        return int(max(0, self.most_gates - size)) if self.weighs_depth else 0

    def settings(self, *, size: Sequence[Setting], depth: Sequence[Setting]) -> list[Setting]:
        """Of a search's settings that save gates and those that save depth, the ones to run."""
        return [*(size if self.weighs_size else ()), *(depth if self.weighs_depth else ())]


class LeastDepth(Objective):
    """Ranks by two-qubit depth, and then by gates."""

    name = "depth"
    weighs_size, weighs_depth = False, True

    def criteria(self) -> Sequence[Criterion]:
        return _DEPTH, _SIZE


SIZE, DEPTH = Objective(), LeastDepth()
OBJECTIVES = {objective.name: objective for objective in (SIZE, DEPTH)}


def _least(candidates: list[Candidate], criterion: Callable[[Candidate], Any]) -> list[Candidate]:
    if len(candidates) == 1:
        return candidates
    values = list(map(criterion, candidates))
    least = min(values)
    return [one for one, value in zip(candidates, values, strict=True) if value == least]
