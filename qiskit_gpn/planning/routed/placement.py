"""Place the qubits for the circuit's largest layer."""

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.graph import spanned_by
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import NotApplicable
from qiskit_gpn.planning.routed.layers import relabelled, split_into_layers
from qiskit_gpn.planning.routed.networks import LayerNetworks


def place_layers(
    dag: DAGCircuit, hardware: Hardware, options: Options
) -> tuple[list[int], LayerNetworks]:
    """A physical qubit for each of the circuit's, and the networks found on the way."""
    program = split_into_layers(Listing(dag, hardware.gates), from_zero=options.from_zero)
    layers = program.sections()
    largest, outer = max(layers, key=lambda section: len(section[0].edges))
    graph, qubits = spanned_by(relabelled(largest.edges, outer))
    networks = LayerNetworks(hardware, options, program)
    places = networks.place(graph, from_plus=largest.from_plus, repeats=len(layers) > 1)
    if places is None:
        raise NotApplicable("the interaction graph fits no connected part of the device")
    return with_other_qubits(dag, dict(zip(qubits, places, strict=True)), hardware.device), networks


def with_other_qubits(dag: DAGCircuit, place: dict[int, int], device: Device) -> list[int]:
    """Every qubit's place. The rest go near these, and dead qubits are left for the idle ones."""
    idle = set(dag.idle_wires(ignore=["barrier", "delay"]))
    others = [q for q in range(dag.num_qubits()) if q not in place]
    others.sort(key=lambda q: dag.qubits[q] in idle)
    place.update(zip(others, _nearest_spare(device, list(place.values())), strict=False))
    return [place[q] for q in range(dag.num_qubits())]


def _nearest_spare(device: Device, used: list[int]) -> list[int]:
    distance = device.distances[used].min(axis=0, initial=device.n)
    spare = set(range(device.n)).difference(used)
    return sorted(spare, key=lambda q: (distance[q], device.qubit_noise[q], q))
