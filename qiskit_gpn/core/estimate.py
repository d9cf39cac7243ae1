"""The operations that a network will become, so that its expected error can be estimated.

CX is CZ between changes of frame on its target. So a wire takes one pulse whenever it turns from
control to target or back, and two for a rotation between two gates that both target it.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Sequence

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem, Problem
from qiskit_gpn.core.timeline import Timeline

_CONTROL, _TARGET, _ROTATED = range(3)
_MIXER_PULSES = 2
"""An Rx between two layers takes two `sx`."""


def estimator(problem: Problem, *, placed: bool) -> Callable[[Network], float]:
    """Each network's expected error where it is or, unless `placed`, on typical qubits."""
    device = problem.device if placed else problem.device.averaged
    known: dict[int, tuple[Network, float]] = {}

    def error(network: Network) -> float:
        if id(network) not in known:
            known[id(network)] = network, network_timeline(network, device, problem).error.total
        return known[id(network)][1]

    return error


def network_timeline(network: Network, device: Device, problem: Problem | None = None) -> Timeline:
    """Every run of the network after a mixer, and then a measurement of each variable."""
    once, gates, repeats = Timeline(device), network.native_gates, problem.repeats if problem else 1
    pulses = _pulses_before(gates, _rotated_gates(network, problem))
    for (control, target), (on_control, on_target) in zip(gates[::-1], pulses[::-1], strict=True):
        once.add("gate", (control, target) if control < target else (target, control))
        if on_control:
            once.add("pulse", (control,), on_control)
        if on_target:
            once.add("pulse", (target,), on_target)
    for qubit in network.placement:
        once.add("pulse", (qubit,), _MIXER_PULSES)
    whole = Timeline(device)
    for qubit in network.final_placement if repeats % 2 else network.placement:
        whole.add("measure", (qubit,))
    whole.add_body(once, (), repeats)
    return whole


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
