"""Rank networks, plans and finished circuits."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import le
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from qiskit_gpn.core.objective.settings import OBJECTIVES, SearchSettings

# The command's help lists the objectives, and must not wait for numpy.
if TYPE_CHECKING:
    from qiskit_gpn.core.device import Device
    from qiskit_gpn.core.estimate import Estimate, Estimates
    from qiskit_gpn.core.problem import Problem

_MUCH = 0.1  # The loss by the second criterion that a gain within the slack is not worth.

_DEEPER, _MORE_GATES = 3, 1.5
"""Without a calibration, a chip never gets over 3 times the depth of under 1.5 times the gates."""

_LEAST_GAIN = 0.02
"""Error mitigation takes longer for each distinct layer, which a smaller gain is not worth."""

OFTEN_CLEAN = math.log(10)
"""Below this expected error, clean runs are common enough to give most of the optimal samples."""

_LITTLE_SIGNAL, _MANY_CLEAN_RUNS = -math.log(0.97), -math.log(0.75)
"""There, by default, under 3% of the signal never buys over 25% of the clean runs. Nor does it ever
buy the distinct layers of a search's result, if a regular circuit is known."""


class Measured(Protocol):
    """A network or a circuit. Its depth is asked for only if that can decide."""

    @property
    def size(self) -> int: ...

    @property
    def depth(self) -> int: ...

    @property
    def width(self) -> int: ...


Candidate = TypeVar("Candidate", bound=Measured)


@dataclass(frozen=True)
class Objective:
    """Ranks candidates by its settings. One that has an `error` or a `signal` is taken at its word.

    Attributes:
        most_gates: Candidates above this size lose to any that are not.
        device: The target, if it has a calibration.
        estimates: Those of one problem's networks, once the problem is known.
        placed: Whether the networks stay on their qubits, or may yet move to typical ones.
    """

    settings: SearchSettings
    most_gates: float = math.inf
    device: Any = field(default=None, repr=False)
    estimates: "Estimates | None" = None
    placed: bool = True

    def within(self, most_gates: float) -> "Objective":
        return replace(self, most_gates=most_gates)

    def instead(self, name: str) -> "Objective":
        """Another objective, on the same target and within the same gates."""
        return Objective(OBJECTIVES[name], self.most_gates, self.device)

    def without_signal(self) -> "Objective":
        """For a circuit whose signal is unknown, or too small to steer by."""
        return self.instead("fidelity") if self.settings.counts_signal else self

    def without_timing(self) -> "Objective":
        """For networks that Qiskit will route, which leaves nothing of their timing."""
        if self.settings.counts_errors:
            return SIZE
        return replace(self, settings=self.settings._replace(limits_depth=False))

    def on(self, problem: "Problem", *, placed: bool) -> "Objective":
        """For networks of this problem. Where all qubits are coupled, only a signal needs it."""
        from qiskit_gpn.core.estimate import Estimates

        has_signal = self.settings.counts_signal and problem.weights
        if not (has_signal or (self.settings.counts_errors and problem.needs_routing)):
            return self
        known = self.estimates if self.estimates and self.estimates.problem is problem else None
        return replace(self, estimates=known or Estimates(problem, self.device), placed=placed)

    def estimate_of(self, network: Any) -> "Estimate | None":
        return self.estimates.of(network, placed=self.placed) if self.estimates else None

    def value(self, candidate: Measured) -> float:
        return self._criteria[0](candidate)

    def rank(self, candidate: Measured) -> list[float]:
        return [criterion(candidate) for criterion in self._criteria]

    def best(self, candidates: Iterable[Candidate]) -> Candidate:
        """The first among equals."""
        left = _least(list(candidates), lambda candidate: max(candidate.size, self.most_gates))
        left = self._without_poor_trades(left) if left[1:] else left
        for criterion in self._criteria:
            left = _least(left, criterion)
        return left[0]

    def improves(self, new: Measured, old: Measured) -> bool:
        """Whether a user should get `new` in place of `old`. That never adds a gate."""
        if new.size == old.size and not self.settings.seeks_depth:
            return bool(self.settings.slack) and (1 + _MUCH) * new.depth < old.depth
        return self.within(old.size).best([old, new]) is new

    def may_improve(self, size: int, lower_bound: int) -> bool:
        """Whether something of this size can be bettered, given a bound on the size."""
        return size > (min(lower_bound, 1) if self.settings.seeks_depth else lower_bound)

    def to_beat(self, regular: Measured) -> float:
        """The value that makes it worth giving up a network whose layers of gates repeat."""
        if self.settings.values_clean_runs:
            return self.value(regular) - _LITTLE_SIGNAL
        return self.value(regular) * (1 - _LEAST_GAIN * self.settings.counts_errors)

    def best_or_regular(self, other: Candidate, regular: Candidate) -> Candidate:
        """The better of two, given that the layers of gates in `regular` repeat."""
        may_stay = self.settings.counts_errors and regular.size <= self.most_gates
        is_kept = may_stay and self.value(other) > self.to_beat(regular)
        return regular if is_kept else self.best([regular, other])

    def winner(self, stock: Any, rivals: Sequence[Any]) -> Any:
        """Of finished circuits. One without faults beats any with them, and Qiskit's wins ties."""
        fewest_faults = _least([stock, *rivals], lambda one: [count > 0 for count in one.faults])
        if fewest_faults[0] is not stock:
            return self.within(stock.size).best(fewest_faults)
        return self.best([one for one in fewest_faults[1:] if self._beats(one, stock)] or [stock])

    def _beats(self, rival: Any, stock: Any) -> bool:
        """Only if it keeps the promises. An unknown signal cannot be compared."""
        if self.settings.counts_signal and None in (rival.signal, stock.signal):
            return self.without_signal()._beats(rival, stock)
        promised = (self._loss, self._error) if self.settings.counts_signal else ()
        is_worse = any(criterion(rival) > criterion(stock) for criterion in promised)
        if is_worse or not all(map(le, rival.promised, stock.promised)):
            return False
        is_level = self.value(rival) == self.value(stock)
        return self.improves(rival, stock) or (is_level and rival.promised != stock.promised)

    @property
    def _criteria(self) -> list[Callable[[Any], float]]:
        known = {"size": _size, "depth": _depth, "error": self._error, "loss": self._loss}
        return [known[name] for name in self.settings.criteria]

    def _error(self, one: Any) -> float:
        if (error := getattr(one, "error", None)) is not None:
            return round(error, 12)
        if (estimate := self.estimate_of(one)) is not None:
            return estimate.error
        # Real gates differ in length, so filling a wait with more of them never pays.
        gate, idle = self.device.typical_step
        return max(0.0, gate - 2 * idle) * one.size + idle * one.width * one.depth

    def _loss(self, one: Any) -> float:
        """The expected error stands in where there is no signal."""
        estimate = one if hasattr(type(one), "signal") else self.estimate_of(one)
        signal = None if estimate is None else estimate.signal
        return self._error(one) if signal is None else round(-math.log(signal + 1e-300), 6)

    def _without_poor_trades(self, left: list[Candidate]) -> list[Candidate]:
        """Without those that gain a little by the first criterion and lose much by the second."""
        settings, (first, second, *_) = self.settings, self._criteria
        if settings.limits_depth:
            left = [one for one in left if not _is_too_deep(one, left)]
        if not (settings.slack or settings.values_clean_runs):
            return left
        least = min(map(first, left))
        near = least + _LITTLE_SIGNAL if settings.counts_signal else (1 + settings.slack) * least
        if len(close := [one for one in left if first(one) < near or first(one) == least]) == 1:
            return close
        limit = (1 + _MUCH) * (other := min(map(second, close)))
        if settings.counts_signal:
            limit = other + _MANY_CLEAN_RUNS if other < OFTEN_CLEAN else math.inf
        return [one for one in close if second(one) <= limit]


def _size(one: Measured) -> int:
    return one.size


def _depth(one: Measured) -> int:
    return one.depth


def _is_too_deep(one: Measured, others: Sequence[Measured]) -> bool:
    rivals = (c for c in others if c is not one and c.size < _MORE_GATES * one.size)
    return any(one.depth > _DEEPER * rival.depth for rival in rivals)


def _least(candidates: list[Candidate], criterion: Callable[[Candidate], Any]) -> list[Candidate]:
    if len(candidates) == 1:
        return candidates
    values = list(map(criterion, candidates))
    least = min(values)
    return [one for one, value in zip(candidates, values, strict=True) if value == least]


def objective_named(
    name: str, calibrated: "Device | None" = None, *, is_sparse: bool = False
) -> Objective:
    """What the user's name stands for on a target.

    Sparse couplers mean a real chip, whose waiting qubits decay even without a calibration.
    """
    settings = OBJECTIVES[name]
    if name == "auto" and calibrated is not None:
        settings = OBJECTIVES["signal"]._replace(values_clean_runs=True)
    elif name == "auto":
        settings = settings._replace(limits_depth=is_sparse)
    elif settings.counts_errors and calibrated is None:
        raise ValueError(
            f"objective={name!r} needs a target with error rates or T1 and T2, and this "
            "has none; use objective='auto', which takes them into account where there are any"
        )
    return Objective(settings, device=calibrated)


SIZE, DEPTH = objective_named("size"), objective_named("depth")
