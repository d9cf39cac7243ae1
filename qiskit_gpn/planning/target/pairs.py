"""Rewrite the runs on each pair for the target's own two-qubit gates."""

from collections.abc import Iterator, Sequence

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.pairs.fusion import fused_pairs
from qiskit_gpn.circuit.pairs.iswaps import as_cx, as_iswaps
from qiskit_gpn.core.native import Native
from qiskit_gpn.planning.target.hardware import Hardware


def in_native_pairs(dag: DAGCircuit, hardware: Hardware, *, fuses: bool) -> DAGCircuit:
    """A new DAG, or the same one if nothing changes. Only with `fuses` are runs fused."""
    native, gates = hardware.native, hardware.gates
    if fuses and native is not Native.RZZ:
        dag = assemble(Listing(dag, gates), lambda body, _: fused_pairs(body))
    if native.has_iswap:
        has_cx = native is Native.CX_AND_ISWAP
        dag = assemble(Listing(dag, gates), lambda body, _: as_cx(body, gates))
        dag = assemble(Listing(dag, gates), lambda body, _: as_iswaps(body, has_cx=has_cx))
    return dag


def in_better_directions(dag: DAGCircuit, hardware: Hardware) -> DAGCircuit:
    """Turn each symmetric gate of a finished circuit round, if it has less error that way."""
    worse = hardware.calibration.worse_directions

    def turned(listing: Listing, places: Sequence[int]) -> Iterator[Rewrite]:
        for op in listing.ops:
            place = tuple(places[qubit] for qubit in op.qubits)
            if (op.source.name, place) in worse and op.source.is_standard_gate():
                yield Rewrite([op], Fragment([(op.operation, op.qubits[::-1])]))

    return assemble(Listing(dag, closed=True), turned) if worse else dag
