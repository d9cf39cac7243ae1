"""A coupling graph with its error rates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import rustworkx as rx

from qiskit_gpn.core.graph import Edge, Graph, components
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.timeline import Place


class QubitNoise(NamedTuple):
    """The error of reading the qubit, of one pulse such as `sx`, and of one second of idling."""

    readout: float = 0.0
    pulse: float = 0.0
    decay: float = 0.0


@dataclass(frozen=True)
class Device:
    """Physical qubits 0..n-1. One that cannot be used simply has no couplers.

    Attributes:
        couplers: The live couplers (u, v), undirected, with u < v.
        coupler_errors: The expected error of one gate on each, or 0.0 without a calibration.
        native: What CX gates cost in its own gates.
        gate_time, pulse_time: The usual seconds of a two-qubit gate and of a one-qubit pulse.
        coupler_times: The seconds of a gate on each coupler. Empty if all take the usual.
    """

    n: int
    couplers: tuple[Edge, ...]
    coupler_errors: tuple[float, ...]
    qubit_noise: tuple[QubitNoise, ...]
    native: Native = Native.CX
    gate_time: float = 0.0
    pulse_time: float = 0.0
    coupler_times: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.coupler_errors) != len(self.couplers) or len(self.qubit_noise) != self.n:
            raise ValueError("a device needs one error rate for each coupler and each qubit")
        for u, v in self.couplers:
            if not 0 <= u < v < self.n:
                raise ValueError(f"a coupler is (u, v) with 0 <= u < v < {self.n}, got {(u, v)}")

    @cached_property
    def graph(self) -> Graph:
        return Graph.from_edges(self.n, self.couplers)

    @cached_property
    def neighbours(self) -> list[list[int]]:
        return [sorted(others) for others in self.graph.neighbours]

    @cached_property
    def neighbour_table(self) -> np.ndarray:
        """For each qubit, its degree and then its neighbours, filled up with the qubit itself."""
        most = max([1, *map(len, self.neighbours)])
        rows = [[len(qs), *qs, *[q] * (most - len(qs))] for q, qs in enumerate(self.neighbours)]
        return np.array(rows, np.uint16).reshape(self.n, 1 + most)

    @cached_property
    def distances(self) -> np.ndarray:
        """Couplers on a shortest path, or n between qubits of different parts."""
        matrix = rx.distance_matrix(self.graph.to_rustworkx(), null_value=float(self.n))
        return matrix.astype(np.int32)

    @cached_property
    def errors(self) -> dict[Edge, float]:
        """The error rate of each coupler, under both orders of its qubits."""
        forward = dict(zip(self.couplers, self.coupler_errors, strict=True))
        return forward | {(v, u): error for (u, v), error in forward.items()}

    @cached_property
    def _times(self) -> dict[Edge, float]:
        forward = dict(zip(self.couplers, self.coupler_times, strict=False))
        return forward | {(v, u): seconds for (u, v), seconds in forward.items()}

    @cached_property
    def noise_table(self) -> np.ndarray:
        """A row of `QubitNoise` for each qubit."""
        return np.array(self.qubit_noise, float).reshape(self.n, 3)

    @cached_property
    def is_uniform(self) -> bool:
        return len(set(self.coupler_errors)) <= 1 and len(set(self.qubit_noise)) <= 1

    @cached_property
    def averaged(self) -> "Device":
        """The same couplers, with the median errors everywhere."""
        gate, qubit = self.typical
        gates = (gate,) * len(self.couplers)
        return replace(self, coupler_errors=gates, qubit_noise=(qubit,) * self.n, coupler_times=())

    @cached_property
    def typical(self) -> tuple[float, QubitNoise]:
        """The median coupler's error and the median qubit's noise."""
        qubit = QubitNoise(*np.median(self.noise_table, axis=0).tolist())
        return float(np.median(self.coupler_errors or [0.0])), qubit

    @cached_property
    def typical_step(self) -> tuple[float, float]:
        """The errors of a median gate with its pulses, and of one qubit that waits for it."""
        gate, qubit = self.typical
        return gate + 2 * qubit.pulse, (self.gate_time + self.pulse_time) * qubit.decay

    @cached_property
    def decay(self) -> list[float]:
        return [qubit.decay for qubit in self.qubit_noise]

    def error(self, name: str, place: Place) -> float:
        """A device knows three operations: "gate" on a coupler, "pulse" and "measure"."""
        if name == "gate":
            return self.errors[place[0], place[1]]
        qubit = self.qubit_noise[place[0]]
        return qubit.pulse if name == "pulse" else qubit.readout

    def duration(self, name: str, place: Place) -> float:
        if name == "gate":
            return self._times.get((place[0], place[1]), self.gate_time)
        return self.pulse_time if name == "pulse" else 0.0

    def runs(self, name: str, place: Place) -> bool:
        return len(place) == 1 or place in self.errors

    def path(self, source: int, target: int) -> list[int]:
        """A shortest path between two qubits of one part, both included."""
        path = [source]
        while path[-1] != target:
            path.append(min(self.neighbours[path[-1]], key=self.distances[target].__getitem__))
        return path

    def joined(self, qubits: Sequence[int]) -> list[int]:
        """These qubits of one part in their order, and then others that connect them."""
        region = list(qubits)
        while len(parts := components(self.restricted(region).graph)) > 1:
            small = [region[i] for i in parts[-1]]
            rest = sorted(set(region).difference(small))
            i, j = divmod(int(self.distances[np.ix_(small, rest)].argmin()), len(rest))
            region += self.path(small[i], rest[j])[1:-1]
        return region

    def restricted(self, qubits: Sequence[int]) -> "Device":
        """These qubits alone, numbered in the order given."""
        number = {q: i for i, q in enumerate(qubits)}
        kept = [(u, v) for u in qubits for v in self.neighbours[u] if number.get(v, -1) > number[u]]
        return replace(
            self,
            n=len(qubits),
            couplers=tuple((number[u], number[v]) for u, v in kept),
            qubit_noise=tuple(self.qubit_noise[q] for q in qubits),
            **self._figures_of(kept),
        )

    def without(self, couplers: Iterable[Edge]) -> "Device":
        dropped = set(couplers)
        kept = tuple(coupler for coupler in self.couplers if coupler not in dropped)
        return replace(self, couplers=kept, **self._figures_of(kept))

    def _figures_of(self, couplers: Sequence[Edge]) -> dict[str, Any]:
        return {
            "coupler_errors": tuple(self.errors[coupler] for coupler in couplers),
            "coupler_times": tuple(self._times[c] for c in couplers) if self._times else (),
        }


class TypicalNoise:
    """A device's median errors, on n qubits that are all coupled."""

    def __init__(self, device: Device, n: int) -> None:
        self._gate, self._qubit = device.typical
        self.decay, self.duration = [self._qubit.decay] * n, device.averaged.duration

    def error(self, name: str, place: Place) -> float:
        return {"gate": self._gate, "pulse": self._qubit.pulse}.get(name, self._qubit.readout)

    def runs(self, name: str, place: Place) -> bool:
        return True


ALL_TO_ALL = Device(0, (), (), ())
"""Stands for a target on which any two wires can share a gate."""
