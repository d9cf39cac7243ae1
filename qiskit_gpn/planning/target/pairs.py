"""Rewrite the runs on each pair for the target's own two-qubit gates."""

from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.assembly import assemble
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
