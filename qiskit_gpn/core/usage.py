"""How much a network asks of each qubit and coupler, from which its expected error follows.

CX is CZ between changes of frame on its target. So a wire takes one pulse whenever it turns from
control to target or back, and two for a rotation between two gates that both target it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Sequence
from itertools import chain
from operator import mul
from typing import NamedTuple

from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Edge
from qiskit_gpn.core.native import Native
from qiskit_gpn.core.network import Network
from qiskit_gpn.core.problem import GraphProblem, Problem

_CONTROL, _TARGET, _ROTATED = range(3)
_MIXER_PULSES = 2


class Usage(NamedTuple):
    """The gates on each pair; and the readouts, pulses and idle seconds of each qubit."""

    gates: dict[Edge, int]
    qubits: dict[int, tuple[float, float, float]]

    def error(self, device: Device) -> float:
        gates = sum(count * device.errors[pair] for pair, count in self.gates.items())
        return gates + sum(
            sum(map(mul, used, device.qubit_noise[q])) for q, used in self.qubits.items()
        )

    def typical_error(self, device: Device) -> float:
        """The same on the device's median qubits and couplers."""
        gate, qubit = device.typical
        return gate * sum(self.gates.values()) + sum(
            sum(map(mul, used, qubit)) for used in self.qubits.values()
        )


def estimator(problem: Problem, *, placed: bool) -> Callable[[Network], float]:
    """Each network's expected error where it is or, unless `placed`, on typical qubits."""
    known: dict[int, tuple[Network, float]] = {}

    def error(network: Network) -> float:
        if id(network) not in known:
            estimate = Usage.error if placed else Usage.typical_error
            known[id(network)] = network, estimate(usage_of(network, problem), problem.device)
        return known[id(network)][1]

    return error


def usage_of(network: Network, problem: Problem) -> Usage:
    """Gates run as late as they can, a qubit decays from its first gate on, and all are read."""
    device, repeats = problem.device, problem.repeats
    gates = network.native_gates
    pulses = pulses_before(gates, rotated_gates(network, problem))
    busy = Counter(chain.from_iterable(gates))
    turns = defaultdict(int, dict.fromkeys(network.placement, _MIXER_PULSES))
    for (control, target), (on_control, on_target) in zip(gates[::-1], pulses[::-1], strict=True):
        turns[control] += on_control
        turns[target] += on_target
    begins, ends = _spans(gates, pulses, device)
    length = max(begins.values(), default=0.0)
    read = set(network.final_placement if repeats % 2 else network.placement)
    qubits: dict[int, tuple[float, float, float]] = {}
    for wire in turns:
        # Only a qubit that is read has to wait for the end of the last run.
        spared = (
            0.0 if wire in read else ends.get(wire, 0.0) if repeats % 2 else length - begins[wire]
        )
        life = begins[wire] + (repeats - 1) * length - spared
        working = repeats * (busy[wire] * device.gate_time + turns[wire] * device.pulse_time)
        qubits[wire] = float(wire in read), repeats * turns[wire], max(0.0, life - working)
    pairs = Counter([(p, q) if p < q else (q, p) for p, q in gates])
    return Usage({pair: repeats * count for pair, count in pairs.items()}, qubits)


def _spans(
    gates: Sequence[Gate], pulses: Sequence[tuple[int, int]], device: Device
) -> tuple[dict[int, float], dict[int, float]]:
    """Counted back from the end: when each wire's first gate begins, and its last one ends."""
    begins: dict[int, float] = defaultdict(float)
    ends: dict[int, float] = {}
    gate_time, pulse_time = device.gate_time, device.pulse_time
    for (control, target), (on_control, on_target) in zip(gates[::-1], pulses[::-1], strict=True):
        end = max(begins[control], begins[target])
        ends.setdefault(control, end)
        ends.setdefault(target, end)
        begins[control] = end + gate_time + on_control * pulse_time
        begins[target] = end + gate_time + on_target * pulse_time
    return begins, ends


def rotated_gates(network: Network, problem: Problem) -> set[int]:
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


def pulses_before(gates: Sequence[Gate], rotated: Container[int]) -> list[tuple[int, int]]:
    """For each gate, the pulses that its control and its target need first."""
    role: dict[int, int] = defaultdict(int)
    pulses = []
    for index, (control, target) in enumerate(gates):
        pulses.append((int(role[control] != _CONTROL), (1, 0, 2)[role[target]]))
        role[control], role[target] = _CONTROL, _ROTATED if index in rotated else _TARGET
    return pulses
