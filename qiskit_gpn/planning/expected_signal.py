"""The share of a QAOA cost that a compiled circuit is expected to keep on a calibrated device."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from qiskit import QuantumCircuit

from qiskit_gpn.circuit.compiled.reading import CompiledRuns, ends_of
from qiskit_gpn.circuit.compiled.runs import NativeRuns, UnreadableError
from qiskit_gpn.core.bitsets import members
from qiskit_gpn.core.estimate import Losses
from qiskit_gpn.core.signal.exposure import Exposure
from qiskit_gpn.core.signal.runs import PairRun
from qiskit_gpn.core.signal.strings import strings_of
from qiskit_gpn.core.signal.weights import Weights
from qiskit_gpn.core.timeline import Timeline
from qiskit_gpn.planning.expected_error import circuit_timeline
from qiskit_gpn.planning.target.calibration import Calibration

_NEGLIGIBLE_SHARE = 1e-3
"""Qiskit drops rotations by tiny angles, so terms with this much of the cost may be missing."""


class Places(NamedTuple):
    """The wire on which the layout says that each of the input's qubits starts, and ends."""

    starts: Sequence[int]
    ends: Sequence[int]


@dataclass(eq=False)
class CircuitEstimate(Losses):
    """A finished circuit on a device.

    Attributes:
        weights: Its cost, if it has one, on the input's qubits.
        variables: How many of those are variables. By default, up to the last that has a term.
    """

    circuit: QuantumCircuit
    calibration: Calibration
    places: Places
    weights: Weights = ()
    variables: int = 0

    @cached_property
    def timeline(self) -> Timeline:
        return circuit_timeline(self.circuit, self.calibration)

    @cached_property
    def exposure(self) -> Exposure | None:
        """None if there is no cost, or if the circuit cannot be read."""
        try:
            return self.read() if self.weights else None
        except UnreadableError:
            return None

    def take_reading(self, earlier: "CircuitEstimate", wires: Sequence[int]) -> None:
        """This is the earlier circuit with wire w at wires[w], so it need not be read again."""
        if (old := vars(earlier).get("exposure")) is not None:
            runs, ends = [run.moved(wires) for run in old.runs], [wires[w] for w in old.ends]
            readouts = [(name, (wires[wire],)) for name, (wire,) in old.readouts]
            self.exposure = Exposure(
                old.strings, old.noise, self.timeline.events(), runs, ends, readouts
            )

    def read(self) -> Exposure:
        """It raises `UnreadableError` unless the circuit is seen to rotate every term."""
        missing = list[list[int]]()
        for exposure in self._possible_exposures():
            missing.append(exposure.missing_terms())
            if exposure.strings.share_of(missing[-1]) <= _NEGLIGIBLE_SHARE:
                return exposure
        if not missing:
            raise UnreadableError("its rotations hide which gates are swaps; leave them unbound")
        term = list(members(min(missing, key=len)[0]))
        raise UnreadableError(f"it is not seen to rotate the cost's term on qubits {term}")

    def _possible_exposures(self) -> Iterator[Exposure]:
        read = NativeRuns(self.circuit)
        faults = strings_of(self.weights), self.calibration, self.timeline.events()
        for runs, ends in self._readings(read):
            readouts = [(read.readouts.get(wire, ("measure",))[0], (wire,)) for wire in ends]
            yield Exposure(*faults, runs, ends, readouts)

    def _readings(self, read: NativeRuns) -> Iterator[tuple[list[PairRun], Sequence[int]]]:
        """What the runs may be, and where the variables may end, the likeliest first.

        Our own rotations are gates of their own, so without them the runs only move the variables
        as the layout says. A circuit that was routed before Qiskit saw it has swaps that its layout
        does not know of. Its measurements then tell, as they do if only the state is preserved.
        """
        n = self.variables or max(term for term, _ in self.weights).bit_length()
        starts, stated = self.places.starts[:n], list(self.places.ends[:n])
        bare = CompiledRuns(at_zero := read.at_zero())
        yield from ((runs, stated) for runs in bare.readings() if ends_of(runs, starts) == stated)
        wire_of = {clbit: wire for wire, (_, clbit) in read.readouts.items()}
        measured = [wire_of[clbit] for clbit in range(n) if clbit in wire_of]
        for compiled in [bare] if at_zero is read else [CompiledRuns(read), bare]:
            for runs in compiled.readings():
                traced = ends_of(runs, starts)
                likely = [traced, measured] if traced == stated else [measured, traced, stated]
                if traced == stated or compiled.is_certain:
                    yield from ((runs, ends) for ends in likely if ends and len(ends) == n)
