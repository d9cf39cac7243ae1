"""The one model of expected error, for finished circuits and for networks alike.

Each operation has its own error, and a qubit decays while it idles between its first operation
and its last. Every operation runs as late as it can.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Protocol

Place = tuple[int, ...]
"""The qubits of one operation, in order."""

Event = tuple[str, Place, float]
"""An operation's name, its qubits and how often it runs; or WAIT, a qubit and the seconds."""

Usage = dict[tuple[str, Place], float]
"""How much the error of each operation, and the decay of each qubit's WAIT, counts."""

WAIT = ""

_TOO_NOISY = math.log(100)  # Past this expected error, under 1 run in 100 is free of faults.


class Noise(Protocol):
    """What each operation costs: a target's calibration, or the summary of it in a `Device`."""

    @property
    def decay(self) -> Sequence[float]:
        """Each qubit's error for a second of idling."""

    def error(self, name: str, place: Place) -> float: ...

    def duration(self, name: str, place: Place) -> float: ...

    def runs(self, name: str, place: Place) -> bool:
        """Whether the operation exists there, and is not dead."""


@dataclass(frozen=True)
class ExpectedError:
    """−ln of the chance of a run without a fault, in four parts that add up to `total`."""

    two_qubit_gates: float
    one_qubit_gates: float
    readout: float
    idling: float

    @property
    def total(self) -> float:
        return self.two_qubit_gates + self.one_qubit_gates + self.readout + self.idling

    @property
    def success_probability(self) -> float:
        """The chance of a run without a fault."""
        return math.exp(-self.total)

    @property
    def is_too_noisy(self) -> bool:
        """Whether fewer than 1 in 100 runs are free of faults."""
        return self.total > _TOO_NOISY

    def to_dict(self) -> dict[str, float]:
        return {"total": self.total, **asdict(self)}

    def __float__(self) -> float:
        return self.total

    def __str__(self) -> str:
        return (
            f"{self.total:.3g} (two-qubit gates {self.two_qubit_gates:.3g}, one-qubit gates "
            f"{self.one_qubit_gates:.3g}, readout {self.readout:.3g}, idling {self.idling:.3g})"
        )


class Timeline:
    """How often each operation runs, and how long each qubit idles.

    Operations are added from the last to the first, and times count back from the end.
    """

    def __init__(self, noise: Noise) -> None:
        self.noise = noise
        self.idle: dict[int, float] = {}
        self._events: list[Event] = []
        self._bodies: list[tuple[int, Timeline, int]] = []
        self._seconds_and_counts: dict[tuple[str, Place], list[Any]] = {}
        self._free: dict[Hashable, float] = defaultdict(float)
        self._first: dict[int, float] = {}
        self._last: dict[int, float] = {}

    def add(self, name: str, place: Place, times: int = 1) -> None:
        entry = self._seconds_and_counts.get((name, place)) or self._entry(name, place)
        entry[1] += times
        free, first, idle = self._free, self._first, self.idle
        end = free[place[0]] if len(place) == 1 else max([0.0, *map(free.__getitem__, place)])
        start = end + times * entry[0]
        for qubit in place:
            if qubit not in first:
                self._last[qubit], idle[qubit] = end, 0.0
            elif seconds := end - first[qubit]:
                idle[qubit] += seconds
                self._events.append((WAIT, (qubit,), seconds))
            free[qubit] = first[qubit] = start
        self._events.append((name, place, times))

    def _entry(self, name: str, place: Place) -> list[Any]:
        seconds = self.noise.duration(name, place)
        return self._seconds_and_counts.setdefault((name, place), [seconds, 0])

    def wait(self, wires: Sequence[Hashable], seconds: float = 0.0) -> float:
        """The qubits and clbits wait for each other and then so long. Returns when they met."""
        end = max(map(self._free.__getitem__, wires), default=0.0)
        self._free.update(dict.fromkeys(wires, end + seconds))
        return end

    def last_at_least(self, wires: Sequence[Hashable], seconds: float) -> None:
        """If need be, these wires wait before all that has been added."""
        self._free.update({wire: max(self._free[wire], seconds) for wire in wires})

    def add_body(self, body: "Timeline", wires: Sequence[Hashable], times: int) -> None:
        """Another timeline runs so many times, and holds up all these wires while it does."""
        length = max(body._free.values(), default=0.0)
        end = self.wait(wires, times * length)
        for (name, place), count in body.counts.items():
            self._entry(name, place)[1] += times * count
        for qubit, first in body._first.items():
            last = end + body._last[qubit]
            self._last.setdefault(qubit, last)
            between = (times - 1) * (length - first + body._last[qubit])
            after = self.idle.get(qubit, 0.0) + last - self._first.get(qubit, last)
            self._events.append((WAIT, (qubit,), last - self._first.get(qubit, last) + between))
            self.idle[qubit] = after + between + times * body.idle[qubit]
            self._first[qubit] = end + (times - 1) * length + first
        self._bodies.append((len(self._events), body, times))

    def events(self) -> list[Event]:
        """Each operation and wait, from the last to the first, with loops unrolled."""
        events, done = list[Event](), 0
        for index, body, times in self._bodies:
            events += self._events[done:index] + body.events() * times
            done = index
        return events + self._events[done:]

    @cached_property
    def counts(self) -> Counter[tuple[str, Place]]:
        return Counter({gate: count for gate, (_, count) in self._seconds_and_counts.items()})

    def usage(self) -> Usage:
        """For the expected error, in which every fault counts alike."""
        return {**{(WAIT, (q,)): seconds for q, seconds in self.idle.items()}, **self.counts}

    @cached_property
    def error(self) -> ExpectedError:
        parts = [0.0, 0.0, 0.0]
        for (name, place), count in self.counts.items():
            part = 2 if name.startswith(("measure", "reset")) else len(place) < 2
            parts[part] += count * self.noise.error(name, place)
        decay = self.noise.decay
        idling = sum(seconds * decay[q] for q, seconds in self.idle.items() if q < len(decay))
        return ExpectedError(parts[0], parts[1], parts[2], idling)
