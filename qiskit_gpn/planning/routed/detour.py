"""Qiskit's Sabre on the live couplers alone, for circuits that it would lay across dead ones."""

from itertools import pairwise

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.passes import SabreLayout

from qiskit_gpn.circuit.blocks.finder import Span
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.core.device import Device
from qiskit_gpn.core.gf2 import Gate
from qiskit_gpn.core.graph import Graph, spanned_by
from qiskit_gpn.core.problem import FREE
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.report import BlockReport, NotApplicable
from qiskit_gpn.planning.routed.placement import with_other_qubits
from qiskit_gpn.planning.routed.program import Program, may_need_routing, with_spans
from qiskit_gpn.planning.routed.writer import RoutingWriter, coupling_of
from qiskit_gpn.routing.embedding import embedding
from qiskit_gpn.routing.parts import share_out

_TRIALS = 8


def place_on_live_qubits(dag: DAGCircuit, device: Device, seed: int) -> list[int]:
    listing = Listing(dag, closed=True)
    pairs = [pair for op in listing.ops if may_need_routing(op) for pair in pairwise(op.qubits)]
    graph, qubits = spanned_by(pairs)
    shares = share_out(graph, device, FREE)
    if shares is None:
        raise NotApplicable("the circuit fits no live part of the device")
    place: dict[int, int] = {}
    for vertices, region in shares:
        number = {qubits[v]: i for i, v in enumerate(vertices)}
        gates = [(number[u], number[v]) for u, v in pairs if u in number]
        found = _placement(len(number), gates, device.restricted(region), seed)
        place.update(zip(number, (region[q] for q in found), strict=True))
    return with_other_qubits(dag, place, device)


def _placement(n: int, gates: list[Gate], device: Device, seed: int) -> list[int]:
    if (direct := embedding(Graph.from_edges(n, gates), device)) is not None:
        return direct
    circuit = QuantumCircuit(n)
    for gate in gates:
        circuit.cx(*gate)
    sabre = SabreLayout(
        coupling_of(device),
        seed=seed,
        swap_trials=_TRIALS,
        layout_trials=_TRIALS,
        skip_routing=True,
    )
    sabre.run(circuit_to_dag(circuit))
    return [sabre.property_set["layout"][qubit] for qubit in circuit.qubits]


def route_on_live_couplers(
    dag: DAGCircuit, hardware: Hardware, seed: int
) -> tuple[DAGCircuit, list[int]]:
    """The routed circuit, and where each qubit's state ends."""
    listing = Listing(dag, closed=True)
    writer = RoutingWriter(listing, hardware, seed)
    Program.of(listing, _only_ops, False).write(writer, _no_section, returns=False)
    return writer.finish(), writer.place


def _only_ops(listing: Listing, from_zero: bool) -> list[Op | Span]:
    items, final = with_spans(listing, list[Span]())
    return [*items, *final]


def _no_section(section: Span, writer: RoutingWriter, returns: bool) -> BlockReport:
    raise AssertionError("Sabre routes every operation")
