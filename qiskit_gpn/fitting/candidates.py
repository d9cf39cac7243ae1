"""Compile the whole cost, or the part of it that is best within the caps."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager, TranspilerError
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from qiskit_gpn.circuit.cost import CircuitCost
from qiskit_gpn.core.network import Network
from qiskit_gpn.fitting.angles import starting_point
from qiskit_gpn.fitting.folding import FoldSymbols
from qiskit_gpn.fitting.request import Caps, Request
from qiskit_gpn.planning.methods import solve
from qiskit_gpn.planning.report import REPORT, Report
from qiskit_gpn.planning.sections.fitted import Fitted
from qiskit_gpn.qaoa_signal import expected_signal
from qiskit_gpn.routing.fitting.chooser import FittedNetwork
from qiskit_gpn.routing.fitting.gains import reached
from qiskit_gpn.transpiler.draft import tasks_of
from qiskit_gpn.transpiler.preset import preset_manager, preset_pipeline

_ATTEMPTS = 5  # So many limits are tried, where the compiled circuit differs from its network.
_FULL = 0.9  # A circuit with this share of a cap has used it.
_MARGIN = 0.97  # Each new limit aims at this share of the cap.


@dataclass(frozen=True, eq=False)
class Candidate:
    """Some of the terms, compiled.

    Attributes:
        foretold: Their signal by their network. It stands in if the circuit cannot be read back.
    """

    request: Request
    kept: np.ndarray
    ansatz: QuantumCircuit
    circuit: QuantumCircuit
    report: Report
    foretold: float | None = None

    @cached_property
    def used(self) -> Caps:
        cost = CircuitCost(self.circuit)
        return Caps(cost.size, cost.depth)

    @property
    def is_allowed(self) -> bool:
        return self.request.caps.allow(self.used)

    @cached_property
    def promise(self) -> float:
        """About the share that it reaches without noise. It ranks candidates, and is not told."""
        if self.kept.all():
            return 1.0
        problem = self.request.problem
        whole = reached(problem, self.request.everything, problem.cost.whole.value)
        return reached(problem, self.kept, problem.cost.optimum(self.kept).value) / whole

    @cached_property
    def survival(self) -> float | None:
        """The signal of the kept terms, or None if it is not known."""
        request = self.request
        if self.report.expected_signal is not None:
            return self.report.expected_signal.total
        with suppress(ValueError):
            operator = request.operator(self.kept)
            return expected_signal(self.circuit, request.hardware.target, operator).total
        return self.foretold if request.hardware.calibration.exists else None

    @property
    def signal(self) -> float | None:
        """As a share of what the whole cost reaches without noise."""
        return None if self.survival is None else self.promise * self.survival


def compiled(request: Request, kept: np.ndarray, fitted: Fitted | None = None) -> Candidate:
    """On a device in pieces, Qiskit's own layout may cut the circuit apart, and is given ours."""
    try:
        return _compiled(request, kept, fitted, None)
    except TranspilerError:
        start = fitted.network.placement if fitted else request.largest_piece[: request.n]
        if len(start) < request.n:
            raise
    return _compiled(request, kept, fitted, list(start))


def _compiled(
    request: Request, kept: np.ndarray, fitted: Fitted | None, start: list[int] | None
) -> Candidate:
    options = {"seed_transpiler": int(request.seed), "initial_layout": start}
    ours: dict[str, Any] = {"objective": request.objective, "effort": request.effort}
    pipeline = preset_pipeline(request.optimization_level, request.backend, options, **ours)
    manager = preset_manager(pipeline, fitted)
    if (limits := request.hardware.angles).bounded:
        fold = FoldSymbols(limits, starting_point(request, kept).values)
        merge = Optimize1qGatesDecomposition(target=request.hardware.target)
        manager.post_optimization = PassManager(
            [fold, *tasks_of(pipeline.stock.translation), merge]
        )
    circuit = manager.run(ansatz := request.ansatz(kept))
    return Candidate(request, kept, ansatz, circuit, manager.property_set[REPORT])


class _Outcome(NamedTuple):
    """For the gates or for the depth, what a limit on the network has led to.

    Attributes:
        fixed: What the mixer and the initial state take by themselves.
    """

    cap: float
    fixed: float
    limit: float
    in_network: float
    in_circuit: float

    @property
    def is_held_back(self) -> bool:
        return self.in_network >= _FULL * self.limit and self.next_limit > self.limit

    @property
    def next_limit(self) -> float:
        added = self.in_circuit - self.fixed
        if added <= 0 or self.cap == math.inf:
            return self.limit
        return _MARGIN * self.in_network * (self.cap - self.fixed) / added


def best_part(request: Request) -> Candidate:
    """The best terms found, within the caps.

    A mixer adds gates to those of the network, and where all qubits are coupled the compiler saves
    some. The limits of the search then follow what the last circuit has used.
    """
    base = without_couplings(request) if request.has_other_gates else None
    fixed, found = base.used if base else Caps(0, 0), list[Candidate]()
    limits = [(cap - x) / request.reps for cap, x in zip(request.caps, fixed, strict=True)]
    for _ in range(_ATTEMPTS):
        network, candidate = _attempt(request, limits)
        found += [candidate] * candidate.is_allowed
        in_network = network.size, network.depth
        outcomes = list(map(_Outcome, request.caps, fixed, limits, in_network, candidate.used))
        if candidate.is_allowed and not _has_room(outcomes):
            break
        limits = [outcome.next_limit for outcome in outcomes]
    found = found or [base or without_couplings(request)]
    return max(found, key=lambda one: one.signal or one.promise)


def _has_room(outcomes: list[_Outcome]) -> bool:
    """Whether a limit has held the search back, though no cap is used up."""
    is_held_back = any(one.is_held_back for one in outcomes)
    return is_held_back and all(one.in_circuit < _FULL * one.cap for one in outcomes)


def _attempt(request: Request, limits: list[float]) -> tuple[Network, Candidate]:
    gates, depth = np.floor(limits).tolist()
    problem = replace(request.problem, most_gates=gates, most_depth=depth)
    options = request.options
    network = solve(problem, options.objective, options.budget)
    assert network is not None
    part = FittedNetwork(problem, network)
    couplings = (request.terms[i][0] for i in np.flatnonzero(part.kept & ~request.fields))
    terms, placed = frozenset(map(frozenset, couplings)), network.moved(request.qubits)
    fitted = Fitted(terms, placed, not request.has_other_gates) if terms else None
    return network, replace(compiled(request, part.kept, fitted), foretold=part.survival)


def without_couplings(request: Request) -> Candidate:
    candidate = compiled(request, request.fields)
    if not candidate.is_allowed:
        gates, depth = candidate.used
        raise ValueError(
            f"the mixer and the initial state alone take {gates} two-qubit gates at depth {depth}, "
            "which is more than max_gates or max_depth allows"
        )
    return candidate
