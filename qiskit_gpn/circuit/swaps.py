"""Recover the swaps that a router left in a circuit, so that they can move into the layout."""

import math
from collections.abc import Iterator, Sequence

from qiskit.circuit.library import SwapGate, UnitaryGate
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import add_into, numeric_value
from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.blocks.runs import Run, is_local
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, is_multiple
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.numeric import NumericRun, numeric_runs
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.weyl import SWAP, Weyl, surely_needs_three_cx


def recover_swaps(dag: DAGCircuit) -> DAGCircuit:
    """Where a run on one pair is cheaper without a swap, write it as the rest and a `swap`."""
    listing = Listing(dag, closed=True)
    found = [
        Rewrite(run.ops, rest) for run in numeric_runs(listing) if (rest := _without_swap(run))
    ]
    # Between two rotations on one pair, as in an XY mixer, no router has left the gates.
    inner = {op for run in pair_runs(listing) for op in run[1:-1]} if found else set()
    outer = [rewrite for rewrite in found if not inner.issuperset(rewrite.ops)]
    return assemble(listing, lambda body, _: outer if body is listing else ())


def _without_swap(run: NumericRun) -> Fragment | None:
    if len(run.joint) == 1 and run.joint[0].source.name not in ("unitary", "iswap", "dcx"):
        return None
    if surely_needs_three_cx(unswapped := SWAP @ (matrix := run.matrix)):
        return None
    rest = Weyl.of(unswapped)
    if rest.cx_count >= Weyl.of(matrix).cx_count:
        return None
    if rest.cx_count:
        fragment = Fragment([(UnitaryGate(unswapped, check_input=False), run.pair)])
    else:
        fragment = rest.one_qubit_gates(run.pair)
    fragment.gates.append((SwapGate(), run.pair))
    return fragment


def without_idle_frames(dag: DAGCircuit, wires: Sequence[int]) -> DAGCircuit:
    """Clear each of these wires that has only one-qubit gates, whose product does nothing.

    That is what its swaps leave on a spare qubit.
    """
    listing = Listing(dag, closed=True)
    on_wire: dict[int, list[Op]] = {wire: [] for wire in wires}
    for op in listing.ops:
        for wire in on_wire.keys() & op.qubits:
            on_wire[wire].append(op)

    def cleared(body: Listing, _: object) -> Iterator[Rewrite]:
        for ops in on_wire.values() if body is listing else ():
            link = ops and all(map(is_local, ops)) and Run.of(ops).link(IDENTITY, IDENTITY)
            if (
                link
                and not link.flip
                and (angle := numeric_value(link.angle)) is not None
                and is_multiple(angle, math.tau)
            ):
                fragment = Fragment(phase=link.phase)
                add_into(fragment.phase, link.angle, -0.5)
                yield Rewrite(ops, fragment)

    return assemble(listing, cleared)
