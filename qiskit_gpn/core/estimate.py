"""The operations that a network will become, so that its error and signal can be estimated.

CX is CZ between changes of frame on its target. So a wire takes one pulse whenever it turns from
control to target or back, and two for a rotation between two gates that both target it.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property

from qiskit_gpn.core.device import Device, TypicalNoise
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.native import Native, runs_on_pairs
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem, Problem
from qiskit_gpn.core.signal.exposure import Exposure
from qiskit_gpn.core.signal.runs import PairRun
from qiskit_gpn.core.signal.strings import Strings, strings_of
from qiskit_gpn.core.timeline import Noise, Timeline, Usage

_CONTROL, _TARGET, _ROTATED = range(3)
_DETAILED = 6  # So many of the latest estimates keep their timelines, for the choice of qubits.
_MIXER_PULSES = 2
"""An Rx between two layers takes two `sx`."""


class Losses(ABC):
    """What noise takes from a network or from a finished circuit."""

    @cached_property
    @abstractmethod
    def timeline(self) -> Timeline:
        """Every operation and wait."""

    @cached_property
    @abstractmethod
    def exposure(self) -> Exposure | None:
        """How those meet the cost, if there is one."""

    @cached_property
    def error(self) -> float:
        return self.timeline.error.total

    @cached_property
    def signal(self) -> float | None:
        return None if self.exposure is None else self.exposure.signal

    def usage(self, by_signal: bool) -> Usage:
        """The weight of each operation and wait in the choice of qubits."""
        return self.exposure.harm() if by_signal and self.exposure else self.timeline.usage()


class Estimate(Losses):
    """A network on a device: every run of it after a mixer, and then each variable's readout."""

    def __init__(self, network: Network, noise: Noise, problem: Problem | None = None) -> None:
        if problem is not None and not network.placement:
            network = replace(network, placement=range(problem.n))
        self._network, self._noise, self._problem = network, noise, problem
        self._repeats = problem.repeats if problem else 1
        self._read = network.final_placement if self._repeats % 2 else network.placement

    @cached_property
    def timeline(self) -> Timeline:
        whole = Timeline(self._noise)
        for qubit in self._read:
            whole.add("measure", (qubit,))
        whole.add_body(self._once, (), self._repeats)
        return whole

    @cached_property
    def _once(self) -> Timeline:
        return _timeline(self._network, self._noise, _rotated_gates(self._network, self._problem))

    @cached_property
    def exposure(self) -> Exposure | None:
        weights = self._problem.weights if self._problem else ()
        return self.exposure_of(strings_of(weights)) if weights else None

    def forget_details(self) -> None:
        """The error and the signal stay. The rest takes much memory, and is seldom needed again."""
        if "_once" in vars(self):
            _ = self.error  # It breaks ties later, and is cheap only now.
        for name in ("timeline", "_once", "exposure"):
            vars(self).pop(name, None)

    def exposure_of(self, strings: Strings) -> Exposure:
        network, is_graph = self._network, isinstance(self._problem, GraphProblem)
        fused = network if is_graph else network.fused()
        once = self._once if fused.size == network.size else _timeline(fused, self._noise, ())
        runs = [PairRun((min(run[0]), max(run[0])), run) for run in runs_on_pairs(network.gates)]
        readouts = [("measure", (qubit,)) for qubit in self._read]
        circuit = once.events(), runs, network.final_placement, readouts
        return Exposure(strings, self._noise, *circuit, self._repeats, is_graph)


class Estimates:
    """The estimates for a problem's networks, each made once. `target` gives the typical noise."""

    def __init__(self, problem: Problem, target: Device) -> None:
        self.problem, device = problem, problem.device
        self._noise: Sequence[Noise] = [TypicalNoise(target, problem.n)] * 2
        if problem.needs_routing:
            self._noise = device.averaged, device
        self._known: dict[tuple[int, bool], tuple[Network, Estimate]] = {}

    def of(self, network: Network, *, placed: bool) -> Estimate:
        """On its own qubits or, unless it is `placed`, on typical ones."""
        if (key := (id(network), placed)) not in self._known:
            self._known[key] = network, Estimate(network, self._noise[placed], self.problem)
            for _, older in list(self._known.values())[:-_DETAILED]:
                older.forget_details()
        return self._known[key][1]


def _timeline(network: Network, noise: Noise, rotated: Container[int]) -> Timeline:
    timeline, gates = Timeline(noise), network.native_gates
    pulses = _pulses_before(gates, rotated)
    for (control, target), (on_control, on_target) in zip(gates[::-1], pulses[::-1], strict=True):
        timeline.add("gate", (control, target) if control < target else (target, control))
        if on_control:
            timeline.add("pulse", (control,), on_control)
        if on_target:
            timeline.add("pulse", (target,), on_target)
    for qubit in network.placement:
        timeline.add("pulse", (qubit,), _MIXER_PULSES)
    return timeline


def _rotated_gates(network: Network, problem: Problem | None) -> set[int]:
    """The indices of the gates whose term, one of the problem's edges, gets its rotation."""
    if network.native is not Native.CX or not isinstance(problem, GraphProblem):
        return set()
    held = defaultdict(int, {qubit: 1 << v for v, qubit in enumerate(network.placement)})
    missing = {1 << u | 1 << v for u, v in problem.graph.edges}
    rotated = set()
    for index, (control, target) in enumerate(network.gates):
        held[target] ^= held[control]
        if held[target] in missing:
            missing.remove(held[target])
            rotated.add(index)
    return rotated


def _pulses_before(gates: Sequence[Gate], rotated: Container[int]) -> list[tuple[int, int]]:
    """For each gate, the pulses that its control and its target need first."""
    role: dict[int, int] = defaultdict(int)
    pulses = []
    for index, (control, target) in enumerate(gates):
        pulses.append((int(role[control] != _CONTROL), (1, 0, 2)[role[target]]))
        role[control], role[target] = _CONTROL, _ROTATED if index in rotated else _TARGET
    return pulses
