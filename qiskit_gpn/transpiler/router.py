"""The routing pass: our networks for the layers, Qiskit's router for what lies between."""

from itertools import pairwise

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, TransformationPass, TranspilerError

from qiskit_gpn.circuit.angles import Angle, add_into
from qiskit_gpn.circuit.emitter import Fragment, emit_network
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.core.network import Term
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.layer_networks import PASSAGES, Passages, relabelled
from qiskit_gpn.planning.layers import Layer, searches_needed, split_into_layers
from qiskit_gpn.planning.report import CHANGED, REPORT, BlockReport, Report
from qiskit_gpn.planning.routing_writer import RoutingWriter


class RouteBlocks(TransformationPass):
    """Route a circuit that is laid out already, and set `final_layout`."""

    def __init__(self, hardware: Hardware, options: Options, *, from_zero: bool = False) -> None:
        super().__init__()
        self._hardware, self._options, self._from_zero = hardware, options, from_zero

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        device = self._hardware.device
        listing = Listing(dag, self._hardware.gates)
        layers, tail = split_into_layers(listing, from_zero=self._from_zero)
        passages = self.property_set.pop(PASSAGES, None)
        if not layers:
            return dag
        passages = passages or Passages(device, self._options, 1 / searches_needed(layers))
        writer = RoutingWriter(dag, device, self._options.seed)
        rows = [self._route_layer(layer, writer, passages) for layer in layers]
        writer.queue_ops(tail)
        writer.flush()
        moved = Layout(dict(zip(dag.qubits, writer.place, strict=True)))
        earlier = self.property_set["final_layout"]
        self.property_set["final_layout"] = earlier.compose(moved, dag.qubits) if earlier else moved
        self.property_set[REPORT] = Report(tuple(rows))
        self.property_set[CHANGED] = True
        return writer.output.finish(listing.wrappers)

    def _route_layer(self, layer: Layer, writer: RoutingWriter, passages: Passages) -> BlockReport:
        entering, angles, leaving = _take_apart(layer)
        writer.queue_ops(layer.lead)
        writer.queue_fragment(entering)
        writer.flush()
        passage = passages.find(relabelled(layer.edges, writer.place), free_start=layer.free_start)
        if passage is None:
            raise TranspilerError("a layer's qubits are not in one connected part of the device")
        rzz = all(map(self._hardware.takes_rzz, layer.blocks))
        after = writer.run_passage(passage, angles, rzz=rzz)
        writer.queue_fragment(leaving)
        qubits = sum(len(block.qubits) for block in layer.blocks)
        before = sum(map(self._hardware.block_cost, layer.blocks))
        terms = len(layer.edges)
        return BlockReport(qubits, terms, before, after, terms, f"routed: {passage.method}")


def _take_apart(layer: Layer) -> tuple[Fragment, dict[Term, Angle], Fragment]:
    """The frames going in; the terms of up to two qubits; longer terms and the frames going out."""
    entering, leaving = Fragment(), Fragment()
    angles: dict[Term, Angle] = {}
    for block, polynomial in layer.blocks.items():
        for term, angle in polynomial.angles.items():
            qubits = [block.qubits[i] for i in sorted(term)]
            if len(term) < 3:
                add_into(angles.setdefault(frozenset(qubits), {}), angle)
            else:
                leaving.extend(_ladder(qubits, angle))
        for i, qubit in enumerate(block.qubits):
            entering.frame(polynomial.before[i], qubit)
            leaving.frame(polynomial.after[i], qubit)
    return entering, angles, leaving


def _ladder(qubits: list[int], angle: Angle) -> Fragment:
    steps = list(pairwise(qubits))
    end = {qubit: frozenset([qubit]) for qubit in qubits}
    return emit_network({frozenset(qubits): angle}, steps + steps[::-1], end, rzz=False)
