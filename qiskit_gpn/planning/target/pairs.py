"""Rewrite the runs on each pair for the target's own two-qubit gates."""

from collections.abc import Callable, Iterable
from functools import partial

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.pairs.fusion import fused_pairs
from qiskit_gpn.circuit.pairs.iswaps import as_cx, as_iswaps
from qiskit_gpn.core.native import Native
from qiskit_gpn.planning.target.hardware import Hardware


def in_native_pairs(dag: DAGCircuit, hardware: Hardware, *, fuses: bool) -> DAGCircuit:
    """A new DAG, or the same one if nothing changes."""
    if fuses and hardware.native is not Native.RZZ:
        dag = _rewritten(dag, hardware, fused_pairs)
    if hardware.native.has_iswap:
        dag = _rewritten(dag, hardware, partial(as_cx, native=hardware.gates))
        dag = _rewritten(
            dag, hardware, partial(as_iswaps, has_cx=hardware.native is Native.CX_AND_ISWAP)
        )
    return dag


def _rewritten(
    dag: DAGCircuit, hardware: Hardware, find: Callable[[Listing], Iterable[Rewrite]]
) -> DAGCircuit:
    top = Listing(dag, hardware.gates)
    return assemble(top, {listing: list(find(listing)) for listing, _ in top.with_bodies()})
