"""What the target reports about its errors, with the gaps filled by medians.

Errors here add up: each is −ln of the chance of no fault. A reported rate of 1 means dead.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from statistics import median
from typing import Any, TypeGuard

from qiskit_gpn.circuit.wrappers import standard_gates
from qiskit_gpn.core.device import Device, QubitNoise
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.timeline import Place

_WORST = 0.999  # A higher error rate counts as this, so that its logarithm is finite.
_SYMMETRIC = ("cz", "iswap", "rxx", "ryy", "rzz")
_VIRTUAL = ("rz", "p", "u1", "z", "s", "sdg", "t", "tdg", "id", "delay")
"""Without any figures of their own, these are taken to be free."""

_FRAME_CHANGES = ("rz", "p", "u1")
"""Unless they take time they are free, though Braket gives them the error of the qubit's pulses."""


class Calibration:
    def __init__(self, target: Any) -> None:
        self._target = target
        self.dt: float = getattr(target, "dt", None) or 0.0
        self._places: dict[Place, list[str]] = defaultdict(list)
        self._rates: dict[str, dict[Place | None, float]] = defaultdict(dict)
        self._times: dict[str, dict[Place | None, float]] = defaultdict(dict)
        for name, places in () if target is None else target.items():
            for place, properties in places.items():
                self._places[place or ()].append(name)
                for table, field in ((self._rates, "error"), (self._times, "duration")):
                    if _is_known(value := getattr(properties, field, None)):
                        table[name][place] = value
        for name in self._rates.keys() & _FRAME_CHANGES:
            rates, times = self._rates[name].items(), self._times.get(name, {})
            self._rates[name] = {p: rate for p, rate in rates if rate >= 1 or p in times}
        self._usual: dict[tuple[str, bool], float] = {}
        self._errors: dict[tuple[str, Place], float] = {}

    @cached_property
    def exists(self) -> bool:
        has_rates = any(rate < 1 for rates in self._rates.values() for rate in rates.values())
        return has_rates or (any(self.decay) and bool(self._times))

    def error(self, name: str, place: Place) -> float:
        if (name, place) not in self._errors:
            self._errors[name, place] = self._error(name, place)
        return self._errors[name, place]

    def _error(self, name: str, place: Place) -> float:
        """A gate's rate is its average infidelity, but process infidelities are what add up.

        A measured rate has the decay during the gate in it. A gate without one has at least that.
        """
        is_gate = _kind(name) not in ("measure", "reset")
        scale = 1 + 2.0 ** -len(place) if is_gate else 1
        error = -math.log1p(-min(scale * self._figure(self._rates, name, place), _WORST))
        if not is_gate or place in self._rates.get(name, ()):
            return error
        decay = sum(self.decay[qubit] for qubit in place if qubit < len(self.decay))
        return max(error, decay * self.duration(name, place))

    def duration(self, name: str, place: Place) -> float:
        return self._figure(self._times, name, place)

    def _figure(
        self, table: dict[str, dict[Place | None, float]], name: str, place: Place
    ) -> float:
        if figure := table.get(name, {}).get(place):
            return figure
        if (key := (name, table is self._rates)) not in self._usual:
            names = [name] if table.get(name) or name in _VIRTUAL else self._alike(name)
            figures = [x for other in names for x in table.get(other, {}).values() if x < 1]
            self._usual[key] = median(figures or [0.0])
        return self._usual[key]

    def _alike(self, name: str) -> list[str]:
        """The operations that can stand in for one that has no figures at all."""

        def kind(other: str) -> tuple[str, object]:
            operation = self._target.operation_from_name(other)
            return _kind(other), getattr(operation, "num_qubits", None)

        others = self._target.operation_names if name in self._target else ()
        return [other for other in others if kind(other) == kind(name)]

    @cached_property
    def decay(self) -> list[float]:
        """Each qubit's error for a second of idling: 1/(4 T1) + 1/(2 T2)."""
        qubits = getattr(self._target, "qubit_properties", None) or []
        total = [0.0] * max(len(qubits), getattr(self._target, "num_qubits", 0) or 0)
        for field, factor in (("t1", 4), ("t2", 2)):
            given = enumerate(getattr(known, field, None) for known in qubits)
            times = {qubit: time for qubit, time in given if _is_known(time)}
            usual = median(times.values()) if times else math.inf
            total = [rate + 1 / (factor * times.get(q, usual)) for q, rate in enumerate(total)]
        return total

    @cached_property
    def dead_gates(self) -> set[tuple[str, Place]]:
        rates = self._rates.items()
        places = ((name, place) for name, known in rates for place in known if place)
        return {(name, place) for name, place in places if self._rates[name][place] >= 1}

    @cached_property
    def dead_qubits(self) -> set[int]:
        """Those that cannot be read or take their usual pulse. Other gates can be replaced.

        IBM keeps a qubit that is out of service, and lists no instruction on it.
        """
        qubits = set(range(getattr(self._target, "num_qubits", 0) or 0))
        pulses = {q: self._pulse(q) for q in qubits}
        dead = {q for q in qubits if self.dead_gates & {(pulses[q], (q,)), ("measure", (q,))}}
        lacking = {q for q in qubits if pulses[q] == "id"}
        return dead if lacking == qubits else dead | lacking

    @cached_property
    def dead_couplers(self) -> set[Edge]:
        """Those at a dead qubit, and those on which no gate works in either direction."""
        pairs = () if self.is_even else (place for place in self._places if len(place) == 2)
        return {(min(pair), max(pair)) for pair in pairs if not self.gates_on(pair)}

    @cached_property
    def is_even(self) -> bool:
        """Whether nothing is dead, and every coupler has the same gates."""
        kinds = {tuple(names) for place, names in self._places.items() if len(place) == 2}
        return len(kinds) < 2 and not self.dead_gates and not self.dead_qubits

    @cached_property
    def homes(self) -> dict[str, list[int]]:
        """The live qubits that have each instruction which some lack and no gates can replace."""
        live = sorted({q for place in self._places for q in place} - self.dead_qubits)
        names = {name for q in live for name in self.names((q,))}
        names -= standard_gates().keys() - {"measure", "reset"}
        homes = {name: [q for q in live if self.works(name, (q,))] for name in sorted(names)}
        return {name: qubits for name, qubits in homes.items() if qubits != live}

    def worse_directions(self, waiting: float) -> frozenset[tuple[str, Place]]:
        """The symmetric gates that lose more, by error and by time, than the same turned round.

        So many qubits like its own are taken to wait while a gate runs.
        """

        def loss(name: str, place: Place) -> float:
            decay = waiting * sum(self.decay[qubit] for qubit in place) / len(place)
            return self.error(name, place) + decay * self.duration(name, place)

        return frozenset((n, p) for n, p in self._one_sided if loss(n, p[::-1]) < loss(n, p))

    @cached_property
    def _one_sided(self) -> list[tuple[str, Place]]:
        """The symmetric gates that run both ways, with other figures one way than the other."""
        gates = (
            (n, p) for p, names in self._places.items() for n in names if n in _SYMMETRIC and p
        )
        return [
            (n, p)
            for n, p in gates
            if any(figure(n, p) != figure(n, p[::-1]) for figure in (self.error, self.duration))
            and self.runs(n, p[::-1])
        ]

    def gates_on(self, place: Place) -> list[str]:
        """The operations that run on these qubits in some order, those with least error first."""
        found = [(n, p) for p in (place, place[::-1]) for n in self.names(p) if self.runs(n, p)]
        found.sort(key=lambda gate: (self.error(*gate), gate[0]))
        return list(dict.fromkeys(name for name, _ in found))

    def works(self, name: str, place: Place) -> bool:
        return name in self.names(place) and (name, place) not in self.dead_gates

    def runs(self, name: str, place: Place) -> bool:
        return name in self.names(place) and not self.is_dead(name, place)

    def is_dead(self, name: str, place: Place) -> bool:
        return (name, place) in self.dead_gates or not self.dead_qubits.isdisjoint(place)

    def names(self, place: Place) -> list[str]:
        """The operations on these qubits, those that the target has everywhere included."""
        if not (everywhere := self._places.get(())):
            return self._places.get(place, [])
        widths = (getattr(self._target.operation_from_name(n), "num_qubits", 0) for n in everywhere)
        fitting = [n for n, width in zip(everywhere, widths, strict=True) if width == len(place)]
        return self._places.get(place, []) + fitting

    def device(self, n: int, couplers: Sequence[Edge], *, native: Native) -> Device:
        """These couplers, each with the figures of its best gate."""
        gates = [
            [(name, p) for p in (pair, pair[::-1]) for name in self.names(p)] for pair in couplers
        ]
        best = [min(options, key=lambda gate: self.error(*gate)) for options in gates if options]
        if len(best) < len(couplers) or not self.exists:
            return Device(n, tuple(couplers), (0.0,) * len(couplers), (QubitNoise(),) * n, native)
        pulses = [self._pulse(q) for q in range(n)]
        noise = (
            QubitNoise(self.error("measure", (q,)), self.error(pulse, (q,)), decay)
            for q, (pulse, decay) in enumerate(zip(pulses, [*self.decay, *[0.0] * n], strict=False))
        )
        return Device(
            n,
            tuple(couplers),
            tuple(self.error(*gate) for gate in best),
            tuple(noise),
            native,
            gate_time=median([self.duration(*gate) for gate in best] or [0.0]),
            pulse_time=median(self.duration(pulse, (q,)) for q, pulse in enumerate(pulses)),
            coupler_times=tuple(self.duration(*gate) for gate in best),
        )

    def _pulse(self, qubit: int) -> str:
        names = [name for name in self.names((qubit,)) if _kind(name) == "gate"]
        standard = standard_gates().keys() & names
        return "sx" if "sx" in names else min(standard or names, default="id")


@cache
def _kind(name: str) -> str:
    """A device may have several ways to measure or to reset, such as `measure_2`."""
    if name in _VIRTUAL:
        return "virtual"
    return next((kind for kind in ("measure", "reset") if name.startswith(kind)), "gate")


def _is_known(figure: Any) -> TypeGuard[float]:
    """Calibrations write 0 or NaN for what they did not measure."""
    return figure is not None and 0 < figure < math.inf
