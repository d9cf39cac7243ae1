"""What the target reports about its errors. An error rate of 1 means dead."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from qiskit_gpn.core.graph import Edge

Place = tuple[int, ...]
"""The qubits of one gate, in order."""


class Calibration:
    def __init__(self, target: Any) -> None:
        self._errors: dict[Place, dict[str, float]] = defaultdict(dict)
        for name, places in () if target is None else target.items():
            for place, properties in places.items():
                if place is not None:
                    self._errors[place][name] = getattr(properties, "error", None) or 0.0

    @cached_property
    def dead_gates(self) -> set[tuple[str, Place]]:
        errors = self._errors.items()
        return {(name, place) for place, rates in errors for name in rates if rates[name] >= 1}

    @cached_property
    def dead_qubits(self) -> set[int]:
        return {place[0] for _, place in self.dead_gates if len(place) == 1}

    @cached_property
    def dead_couplers(self) -> set[Edge]:
        """Those at a dead qubit, and those with a gate that works in neither direction."""
        pairs = [place for place in self._errors if len(place) == 2]
        dead = [pair for pair in pairs if not self.dead_qubits.isdisjoint(pair)]
        dead += [p for name, p in self.dead_gates if len(p) == 2 and not self.works(name, p[::-1])]
        return {(min(pair), max(pair)) for pair in dead}

    def works(self, name: str, place: Place) -> bool:
        return name in self._errors.get(place, ()) and (name, place) not in self.dead_gates

    def is_dead(self, name: str, place: Place) -> bool:
        return (name, place) in self.dead_gates or not self.dead_qubits.isdisjoint(place)

    def coupler_error(self, pair: Edge) -> float:
        rates = (
            rate for place in (pair, pair[::-1]) for rate in self._errors.get(place, {}).values()
        )
        return min(filter(None, rates), default=0.0)

    def qubit_error(self, qubit: int) -> float:
        return max(self._errors.get((qubit,), {}).values(), default=0.0)
