"""How much each fault of a circuit harms each Pauli string of its cost."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import or_

import numpy as np

from qiskit_gpn.core.signal.result import ExpectedSignal
from qiskit_gpn.core.signal.runs import PairRun
from qiskit_gpn.core.signal.sites import Faults, faults_of
from qiskit_gpn.core.signal.strings import Rotation, Strings
from qiskit_gpn.core.timeline import WAIT, Event, Noise, Place, Usage

ON_A_PAIR, _ON_A_WIRE, _IN_READOUT = 16 / 15, 4 / 3, 2
"""A fault negates a string's mean, so it takes twice the chance that it anticommutes with it."""

_NOTHING_LEFT = 1e-12  # A smaller share counts as this, so that its logarithm is finite.


def _readout_loss(error: float) -> float:
    """A readout that flips with the chance r scales a mean by 1 − 2r, which is 0 for a coin."""
    return -math.log(max(1 + _IN_READOUT * math.expm1(-error), _NOTHING_LEFT))


@dataclass(eq=False)
class Exposure:
    """A circuit's faults, and the strings that each of them meets.

    Attributes:
        events: The operations and waits, from the last. Measurements among them are passed over.
        runs: The same two-qubit gates in runs, in time order.
        ends: The wire of each variable after the runs.
        readouts: The measurement of each variable.
        repeats: How often the events happen.
        is_one_layer: Whether it is known that the runs rotate each term once, as soon as they can.
    """

    strings: Strings
    noise: Noise
    events: Sequence[Event]
    runs: Sequence[PairRun]
    ends: Sequence[int]
    readouts: Sequence[tuple[str, Place]]
    repeats: int = 1
    is_one_layer: bool = False

    @cached_property
    def rotations(self) -> dict[int, list[Rotation]]:
        return self.strings.rotations(self.runs, self.ends)

    def missing_terms(self) -> list[int]:
        """The terms on several variables that no run can rotate."""
        return [t for t in self.strings.of_term if t.bit_count() > 1 and t not in self.rotations]

    @cached_property
    def survival(self) -> np.ndarray:
        """The share of each string's mean that the faults leave."""
        rates = np.array([self._rate(*kind) for kind in self._faults.kinds])
        errors = self._amounts * rates[self._faults.kind]
        sets, layers = self._met
        totals = sum(times * np.bincount(met, errors, len(sets)) for met, times in layers)
        misread = [_readout_loss(self._rate(*readout)) for readout in self.readouts]
        return np.exp(-self.strings.totals([*sets, *self._read], np.append(totals, misread)))

    @cached_property
    def signal(self) -> float:
        return float(np.clip(self.strings.shares @ self.survival, 0, 1))

    def result(self) -> ExpectedSignal:
        """A variable without terms loses nothing."""
        shares = self.strings.shares.clip(0)
        whole, left = (self.strings.sums(self._read, shares * part) for part in (1, self.survival))
        kept = np.divide(left, whole, out=np.ones(len(whole)), where=whole > 0)
        return ExpectedSignal(self.signal, tuple(kept.clip(0, 1).tolist()))

    def harm(self) -> Usage:
        """The signal that each operation or wait takes, for each unit of its error or decay.

        Strings that work against the cost are left out, so that no fault is ever sought.
        """
        (sets, layers), faults = self._met, self._faults
        left = self.strings.sums([*sets, *self._read], self.strings.shares.clip(0) * self.survival)
        each = self._amounts * sum(times * left[met] for met, times in layers)
        harm = defaultdict(float, zip(faults.kinds, np.bincount(faults.kind, each), strict=True))
        for readout, value in zip(self.readouts, left[len(sets) :], strict=True):
            harm[readout] += _IN_READOUT * value
        return harm

    def _rate(self, name: str, place: Place) -> float:
        if name != WAIT:
            return self.noise.error(name, place)
        return self.noise.decay[place[0]] if place[0] < len(self.noise.decay) else 0.0

    @cached_property
    def _faults(self) -> Faults:
        return faults_of(self.events, self.runs)

    @cached_property
    def _amounts(self) -> np.ndarray:
        faults = self._faults
        counts = np.array([not name.startswith("measure") for name, _ in faults.kinds])
        factors = np.where(faults.site < len(self.runs), ON_A_PAIR, _ON_A_WIRE)
        return faults.amount * factors * counts[faults.kind]

    @cached_property
    def _read(self) -> list[int]:
        return [self.strings.on_variable.get(v, 0) for v in range(len(self.ends))]

    @cached_property
    def _met(self) -> tuple[list[int], list[tuple[np.ndarray, float]]]:
        """The distinct sets of strings; and for each timing, each fault's set and its weight."""
        numbers, layers = dict[int, int](), []
        for rotations, times in self._timings():
            on_wires = list(self.strings.on_wires(self.runs, self.ends, rotations))
            inside = map(or_, on_wires[: 2 * len(self.runs) : 2], on_wires[1::2])
            sets = [numbers.setdefault(one, len(numbers)) for one in (*inside, *on_wires, 0)]
            layers.append((np.take(sets, self._faults.site, mode="clip"), times))
        return list(numbers), layers

    def _timings(self) -> list[tuple[Mapping[int, Rotation | None], float]]:
        """When the terms are rotated, and how often the events count with those times.

        A term's mean builds up over the layers, so it counts as rotated half in the first layer
        and half in the last. A field is rotated at the start of a layer.
        """
        first = {term: runs[-1] for term, runs in self.rotations.items()}
        couplings = {t: runs[0] for t, runs in self.rotations.items() if t.bit_count() > 1}
        last = first if self.is_one_layer else first | couplings
        timings: list[tuple[Mapping[int, Rotation | None], float]]
        timings = [(first, 1.0)] if first == last else [(first, 0.5), (last, 0.5)]
        if self.repeats == 1:
            return timings
        earlier, later = dict[int, None](), dict.fromkeys(couplings)
        return [*timings, (earlier, (self.repeats - 1) / 2), (later, (self.repeats - 1) / 2)]
