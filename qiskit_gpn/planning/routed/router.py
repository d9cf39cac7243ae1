"""Route a circuit: our networks for the layers, Qiskit's router for what lies between."""

from functools import partial
from itertools import pairwise

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import Angle, add_into
from qiskit_gpn.circuit.emitter import Fragment, emit_network
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.gf2 import Term
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import BlockCost, Hardware
from qiskit_gpn.planning.report import BlockReport, NotApplicable, Report
from qiskit_gpn.planning.routed.layers import Layer, relabelled, split_into_layers
from qiskit_gpn.planning.routed.networks import LayerNetworks
from qiskit_gpn.planning.routed.writer import RoutingWriter


def route_layers(
    dag: DAGCircuit, hardware: Hardware, options: Options, networks: LayerNetworks | None
) -> tuple[DAGCircuit, list[int], Report]:
    """Route a circuit that is laid out already. The list says where each qubit's state ends."""
    listing = Listing(dag, hardware.gates)
    program = split_into_layers(listing, from_zero=options.from_zero)
    networks = networks or LayerNetworks(hardware, options, program)
    writer = RoutingWriter(listing, hardware, options.budget.seed)
    rows = program.write(writer, partial(_route_layer, hardware, networks), returns=False)
    return writer.finish(), writer.place, Report(tuple(rows))


def _route_layer(
    hardware: Hardware, networks: LayerNetworks, layer: Layer, writer: RoutingWriter, returns: bool
) -> BlockReport:
    entering, angles, ladders, leaving = _take_apart(layer)
    writer.queue_fragment(entering)
    writer.flush()
    edges = relabelled(layer.edges, writer.place)
    found = networks.find(edges, from_plus=layer.from_plus)
    if found is None:
        raise NotApplicable("a layer's qubits are not in one connected part of the device")
    network, from_plus = found
    if returns:
        network = networks.returning(edges, network)
    rzz = all(map(hardware.takes_rzz, layer.blocks))
    after = writer.write_network(network, angles, rzz=rzz, from_plus=from_plus)
    writer.queue_fragment(ladders)
    after += sum(len(qubits) == 2 for _, qubits in ladders.gates) + 3 * writer.flush()
    writer.queue_fragment(leaving)
    qubits = sum(len(block.qubits) for block in layer.blocks)
    before = sum(BlockCost(block, hardware).size for block in layer.blocks)
    method = f"routed: {network.method}" + " from |+>" * from_plus
    terms = sum(len(polynomial.terms) for polynomial in layer.blocks.values())
    return BlockReport(qubits, terms, before, after, terms, method)


def _take_apart(layer: Layer) -> tuple[Fragment, dict[Term, Angle], Fragment, Fragment]:
    """The frames going in; the terms of up to two qubits; longer terms; the frames going out."""
    entering, ladders, leaving = Fragment(), Fragment(), Fragment()
    angles: dict[Term, Angle] = {}
    for block, polynomial in layer.blocks.items():
        for term, angle in polynomial.angles.items():
            qubits = [block.qubits[i] for i in sorted(term)]
            if len(term) < 3:
                add_into(angles.setdefault(frozenset(qubits), {}), angle)
            else:
                ladders.extend(_ladder(qubits, angle))
        for i, qubit in enumerate(block.qubits):
            entering.frame(polynomial.before[i], qubit)
            leaving.frame(polynomial.after[i], qubit)
    return entering, angles, ladders, leaving


def _ladder(qubits: list[int], angle: Angle) -> Fragment:
    steps = list(pairwise(qubits))
    wires = {qubit: frozenset([qubit]) for qubit in qubits}
    return emit_network({frozenset(qubits): angle}, steps + steps[::-1], wires, wires)
