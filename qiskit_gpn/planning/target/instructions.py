"""Bring an instruction that only some qubits have, such as `measure_2`, to one of those."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from qiskit.circuit.library import SwapGate
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Writer
from qiskit_gpn.circuit.cost import all_steps
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.target.hardware import Hardware
from qiskit_gpn.routing.copies import Pattern, best_copy


def supporting_places(dag: DAGCircuit, hardware: Hardware) -> dict[int, int]:
    """For each busy qubit of a routed circuit, its place in the copy that needs fewest swaps."""
    device, homes = hardware.device, hardware.calibration.homes
    steps = [(s.name, on) for s, on, _ in all_steps(dag_to_circuit(dag)) if not s.is_directive()]
    busy = sorted({qubit for _, place in steps for qubit in place})
    number = {qubit: i for i, qubit in enumerate(busy)}
    sites, couplers = np.zeros((len(busy), device.n)), np.full((device.n, device.n), np.inf)
    sites[:, list(hardware.calibration.dead_qubits)] = np.inf
    couplers[tuple(zip(*device.errors, strict=True))] = 0
    for name, place in steps:
        if name in homes:
            sites[number[place[0]]] += device.distances[homes[name]].min(axis=0, initial=device.n)
    pairs = sorted({place for _, place in steps if len(place) == 2})
    links = [(number[u], number[v], 1.0, couplers) for u, v in pairs]
    return dict(zip(busy, best_copy(Pattern(sites, links), device, busy, 3), strict=True))


def with_swaps_to_support(dag: DAGCircuit, hardware: Hardware) -> DAGCircuit:
    """Each such instruction runs on the nearest qubit that has it, between swaps there and back."""
    listing, writer = Listing(dag, closed=True), Writer(dag)
    for op in listing.ops:
        path = _way_home(op, hardware)
        for pair in pairwise(path):
            writer.write(SwapGate(), pair)
        writer.write(op.operation, path[-1:] or op.qubits, op.clbits)
        for pair in pairwise(path[::-1]):
            writer.write(SwapGate(), pair)
    return writer.finish({})


def _way_home(op: Op, hardware: Hardware) -> Sequence[int]:
    """Empty for an operation that may stay where it is."""
    homes, device = hardware.calibration.homes.get(op.source.name), hardware.device
    if not homes or op.qubits[0] in homes:
        return ()
    distances = device.distances[op.qubits[0]]
    nearest = min(homes, key=distances.__getitem__)
    return device.path(op.qubits[0], nearest) if distances[nearest] < device.n else ()


def check_supported(dag: DAGCircuit, hardware: Hardware) -> None:
    """Raises `NotApplicable` if one is left where Qiskit's translation would refuse it."""
    calibration = hardware.calibration
    for step, place, _ in all_steps(dag_to_circuit(dag, copy_operations=False)):
        if step.name in calibration.homes and step.name not in calibration.names(place):
            raise NotApplicable(f"{step.name} is on a qubit that lacks it")
