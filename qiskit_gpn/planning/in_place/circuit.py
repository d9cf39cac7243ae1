"""Rebuild all the blocks of a circuit, control-flow bodies included, out of one budget."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import assemble
from qiskit_gpn.circuit.blocks.finder import Block, find_blocks
from qiskit_gpn.circuit.blocks.polynomial import PhasePolynomial
from qiskit_gpn.circuit.blocks.states import starting_from_plus
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.wrappers import is_plain
from qiskit_gpn.core.graph import Graph, components
from qiskit_gpn.core.options import Options
from qiskit_gpn.planning.hardware import Hardware
from qiskit_gpn.planning.in_place.plan import Plan
from qiskit_gpn.planning.in_place.rebuild import Rebuild, find_networks
from qiskit_gpn.planning.report import BlockReport, Report

_NATIVE = "{} is native on this target, and no network beats one gate a term"
_SPARSE = "its qubits are not all coupled; generate_pass_manager routes such blocks"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rebuilding makes millions of small objects that live to its end; scanning them is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def rebuild_blocks(
    dag: DAGCircuit, hardware: Hardware, options: Options, *, graphs: bool = True
) -> tuple[DAGCircuit, Report]:
    """A new DAG, or the same one if nothing is gained.

    Without `graphs`, plain two-body blocks are left for a router.
    """
    top = Listing(dag, hardware.gates)
    plans = {
        listing: _plan(listing, places, hardware, options, options.from_zero and listing is top)
        for listing, places in top.with_bodies()
    }
    rebuilds = [rebuild for plan in plans.values() for rebuild in plan.rebuilds]
    for rebuild in rebuilds:
        if not graphs and _is_graph(rebuild.polynomial):
            rebuild.reason = rebuild.reason or "it is left to the router"
    find_networks(rebuilds, options)
    _keep_qubits_in_use(top, rebuilds)
    choices = {listing: plan.choose() for listing, plan in plans.items()}
    rows = tuple(row for _, rows in choices.values() for row in rows)
    rewrites = {listing: rewrites for listing, (rewrites, _) in choices.items()}
    return assemble(top, rewrites), Report(rows, advice=_advice(rows, hardware))


def _plan(
    listing: Listing, places: Sequence[int], hardware: Hardware, options: Options, from_zero: bool
) -> Plan:
    """`places` are the listing's qubits on the hardware."""
    blocks = [block for block in find_blocks(listing) if _has_room(block)]
    parts = [part for block in blocks for part in block.parts if _has_room(part)]
    in_plus = starting_from_plus(listing, blocks) if from_zero else {}
    rebuilds = {
        block: Rebuild(block, in_plus.get(block, block.polynomial), hardware, block in in_plus)
        for block in (*blocks, *parts)
        if block.polynomial is not None
    }
    native = hardware.native_rotation
    for block, rebuild in rebuilds.items():
        if not options.objective.may_improve(rebuild.before, len(rebuild.polynomial.terms)):
            rebuild.reason = _NATIVE.format(native) if native else "it has one gate a term already"
        elif not hardware.couples_all([places[qubit] for qubit in block.qubits]):
            rebuild.reason = _SPARSE
    return Plan(listing, blocks, rebuilds, options.objective)


def has_closed_gates(top: Listing) -> bool:
    """Qiskit may later borrow as |0>, for a gate that is still closed, any qubit not yet in use."""
    ops = (op for listing, _ in top.with_bodies() for op in listing.ops if not op.bodies)
    return not all(len(op.qubits) < 3 or is_plain(op.source) for op in ops)


def _keep_qubits_in_use(top: Listing, rebuilds: list[Rebuild]) -> None:
    if not has_closed_gates(top):
        return
    for rebuild in rebuilds:
        n = len(rebuild.block.qubits)
        if not rebuild.reason and len(components(Graph.from_edges(n, rebuild.gates))) > 1:
            rebuild.reason = "gates would cancel, and Qiskit could then borrow their qubits"


def _has_room(block: Block) -> bool:
    """A lone CX or CZ is not worth a line in the report."""
    return sum(cx_count * count for (_, cx_count), count in block.gates.items()) > 1


def _is_graph(polynomial: PhasePolynomial) -> bool:
    return polynomial.keeps_wires and all(len(term) < 3 for term in polynomial.angles)


def _advice(rows: Sequence[BlockReport], hardware: Hardware) -> str:
    if (
        not rows
        or not hardware.native_rotation
        or any(r.method or r.before > r.terms for r in rows)
    ):
        return ""
    return (
        f"qiskit-gpn saved nothing here: {_NATIVE.format(hardware.native_rotation)}. To see "
        "savings, compile for a device, or for basis gates such as cx, rz, sx and x."
    )
