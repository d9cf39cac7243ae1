"""Move a finished circuit to the copy of its qubits and couplers that has the least error."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from qiskit import QuantumCircuit

from qiskit_gpn.planning.calibration import Place
from qiskit_gpn.planning.compiled import timeline_of
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.routing.copies import Pattern, best_copy

_TRIES = 3


def best_places(circuit: QuantumCircuit, hardware: Hardware, outputs: Sequence[int]) -> list[int]:
    """A new qubit for each of the device's.

    A circuit that measures nothing will have its `outputs` read by an estimator.
    """
    timeline, n = timeline_of(circuit, hardware), hardware.device.n
    counts = Counter(timeline.counts)
    if not any(name.startswith("measure") for name, _ in counts) and "measure" in hardware.gates:
        counts.update(("measure", (qubit,)) for qubit in outputs if qubit in timeline.idle)
    if any(len(place) > 2 for _, place in counts):
        return list(range(n))
    number = {qubit: i for i, qubit in enumerate(sorted(timeline.idle))}
    pattern = _pattern(counts, timeline.idle, number, hardware)
    moved = dict(
        zip(number, best_copy(pattern, hardware.device, list(number), _TRIES), strict=True)
    )
    unused = iter(sorted(set(number).difference(moved.values())))
    claimed = set(moved.values())
    return [moved[q] if q in moved else next(unused) if q in claimed else q for q in range(n)]


def _pattern(
    counts: Counter[tuple[str, Place]],
    idle: dict[int, float],
    number: dict[int, int],
    hardware: Hardware,
) -> Pattern:
    sites = np.outer([idle[qubit] for qubit in number], hardware.device.noise_table[:, 2])
    links = []
    for (name, place), count in counts.items():
        if len(place) == 1:
            sites[number[place[0]]] += count * _errors(hardware, name, 1)
        elif place:
            links.append((number[place[0]], number[place[1]], count, _errors(hardware, name, 2)))
    return Pattern(sites, links)


@lru_cache(maxsize=16)
def _errors(hardware: Hardware, name: str, width: int) -> np.ndarray:
    """The operation's error at each place, or infinity where it is missing or dead."""
    device, calibration = hardware.device, hardware.calibration
    table = np.full((device.n,) * width, np.inf)
    for place in device.errors if width == 2 else [(q,) for q in range(device.n)]:
        if name in calibration.names(place) and not calibration.is_dead(name, place):
            table[place] = calibration.error(name, place)
    return table
