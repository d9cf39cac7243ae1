"""A user's arguments to `fit_to_device`, checked, and the circuits that can be made of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import Target

from qiskit_gpn.circuit.angles import is_symbolic
from qiskit_gpn.core.bitsets import mask_of
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import components
from qiskit_gpn.core.problem import End, FittingProblem
from qiskit_gpn.core.signal.noiseless import NoiselessCost
from qiskit_gpn.mixers import initial_circuit, mixer_circuit
from qiskit_gpn.planning.options import Options, check_choice
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.qaoa import qaoa_circuit
from qiskit_gpn.routing.bad_couplers import bad_couplers

Terms = list[tuple[tuple[int, ...], float]]
"""The variables of each term, and its weight."""


class Caps(NamedTuple):
    """Two-qubit gates, and their depth."""

    gates: float
    depth: float

    @classmethod
    def read(cls, max_gates: object, max_depth: object) -> "Caps":
        return cls(_cap("max_gates", max_gates), _cap("max_depth", max_depth))

    @property
    def given(self) -> list[int | None]:
        return [None if cap == math.inf else int(cap) for cap in self]

    def allow(self, used: "Caps") -> bool:
        return used.gates <= self.gates and used.depth <= self.depth


NO_CAPS = Caps(math.inf, math.inf)


def _cap(name: str, value: object) -> float:
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 0:
        raise ValueError(f"{name} must be None or an integer, 0 or more, got {value!r}")
    return int(value)


def target_of(backend: object) -> Target:
    if not isinstance(backend, BackendV2 | Target):
        raise TypeError(
            f"backend must be a backend object, such as FakeFez(), or a Target, got {backend!r}"
        )
    return backend.target if isinstance(backend, BackendV2) else backend


def numeric_terms(cost: dict[tuple[int, ...], Any]) -> Terms:
    """Without the constant, and in an order that does not depend on the user's."""
    for term, weight in cost.items():
        if is_symbolic(weight):
            raise ValueError(
                "terms are chosen by their weights, so these must be numbers, but the term on "
                f"qubits {list(term)} has the weight {weight}; bind it first"
            )
    terms = [(term, float(weight)) for term, weight in cost.items() if term and weight]
    return sorted(terms, key=lambda row: mask_of(row[0]))


@dataclass(frozen=True, eq=False)
class Request:
    """A set of kept terms is an array of booleans, in the order of `terms`.

    Attributes:
        layers: The arguments of `qaoa_circuit`, besides the problem.
    """

    n: int
    terms: Terms
    constant: float
    backend: BackendV2 | Target
    hardware: Hardware
    caps: Caps
    measure: bool
    layers: dict[str, Any]
    optimization_level: int
    effort: float
    seed: int

    def __post_init__(self) -> None:
        check_choice("optimization_level", self.optimization_level, (0, 1, 2, 3))
        _ = self.options, self.has_other_gates  # These check the other arguments, before any work.
        if self.n > len(self.live_qubits):
            raise ValueError(
                f"the problem has {self.n} variables, but the device has only "
                f"{len(self.live_qubits)} live qubits; fitting leaves out terms, never variables"
            )
        if self.caps == NO_CAPS and not self.hardware.calibration.exists:
            raise ValueError(
                "the target has no calibration, so nothing says how much of the problem to keep; "
                "give max_gates or max_depth, or a backend with error rates"
            )

    @property
    def reps(self) -> int:
        return int(self.layers["reps"])

    @property
    def objective(self) -> str:
        """On a calibrated chip the default is shallow already. Elsewhere it saves gates first."""
        is_chip = self.hardware.is_sparse and self.hardware.calibration.exists
        return "depth" if self.caps.depth < math.inf and not is_chip else "auto"

    @cached_property
    def options(self) -> Options:
        settings = {"objective": self.objective, "effort": self.effort, "seed": self.seed}
        return self.hardware.read_options(**settings)

    @cached_property
    def has_other_gates(self) -> bool:
        """Whether the mixer or the initial state has gates on several qubits."""
        return self.ansatz(self.fields).num_nonlocal_gates() > 0

    @cached_property
    def has_usual_mixer(self) -> bool:
        """Whether it is X on every qubit, from |+…+⟩, however the user has written that."""
        mixer, start = self.layers["mixer"], self.layers["initial_state"]
        mixers = (mixer_circuit(one, self.n) for one in (mixer, None))
        given, usual = (one.assign_parameters([0.3] * one.num_parameters) for one in mixers)
        return given == usual and initial_circuit(start, self.n) == initial_circuit(None, self.n)

    @property
    def is_one_usual_layer(self) -> bool:
        """Only then is there a model of the mean cost that holds at any size."""
        return self.reps == 1 and self.has_usual_mixer

    @cached_property
    def live_qubits(self) -> Sequence[int]:
        width = getattr(self.hardware.target, "num_qubits", None) or self.n
        return sorted(set(range(width)) - self.hardware.calibration.dead_qubits)

    @cached_property
    def largest_piece(self) -> Sequence[int]:
        """Live qubits that couplers join."""
        if self.hardware.coupling is None:
            return self.live_qubits
        return max(components(self.hardware.device.graph), key=len)

    @cached_property
    def qubits(self) -> Sequence[int]:
        """Those that the terms are fitted to. A mixer on pairs needs its variables in one piece."""
        needs_one = self.has_other_gates and len(self.largest_piece) >= self.n
        return sorted(self.largest_piece) if needs_one else self.live_qubits

    @cached_property
    def fields(self) -> np.ndarray:
        return np.array([len(term) == 1 for term, _ in self.terms], bool)

    @property
    def everything(self) -> np.ndarray:
        return np.ones(len(self.terms), bool)

    @cached_property
    def problem(self) -> FittingProblem:
        """Without limits, on the live qubits. The heaviest term has weight 1."""
        weights = tuple((mask_of(term), weight / self.scale) for term, weight in self.terms)
        cost, device = NoiselessCost(weights, self.n), self._device()
        return FittingProblem(
            self.n, cost, end=End.PERMUTED, device=device, repeats=self.reps, weights=weights
        )

    @cached_property
    def scale(self) -> float:
        return max((abs(weight) for _, weight in self.terms), default=1.0)

    def _device(self) -> Device:
        hardware = self.hardware
        if hardware.coupling is None:
            pairs = list(combinations(range(self.n), 2))
            return hardware.calibration.device(self.n, pairs, native=hardware.native)
        return hardware.device.without(bad_couplers(hardware.device)).restricted(self.qubits)

    def operator(self, kept: np.ndarray, constant: float = 0.0) -> SparsePauliOp:
        terms = [((), constant)] * bool(constant) + [self.terms[i] for i in np.flatnonzero(kept)]
        rows = [("Z" * len(term), term, weight) for term, weight in terms]
        return SparsePauliOp.from_sparse_list(rows, self.n)

    def ansatz(self, kept: np.ndarray) -> QuantumCircuit:
        circuit = qaoa_circuit(self.operator(kept, self.constant), **self.layers)
        if self.measure:
            circuit.measure_all()
        return circuit
