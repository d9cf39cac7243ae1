"""Recover the swaps that a router left in a circuit, so that they can move into the layout."""

import math
from collections.abc import Iterator, Sequence

from qiskit.circuit.library import SwapGate, UnitaryGate
from qiskit.dagcircuit import DAGCircuit

from qiskit_gpn.circuit.angles import add_into, numeric_value
from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.blocks.finder import Block, block_of, linked_groups, read_pieces
from qiskit_gpn.circuit.blocks.runs import Run, is_local
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.frames import IDENTITY, inverse, is_multiple
from qiskit_gpn.circuit.listing import Listing, Op
from qiskit_gpn.circuit.pairs.numeric import NumericRun, in_cx, numeric_runs
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.pairs.weyl import (
    SWAP,
    Weyl,
    is_nearly_special,
    is_product,
    surely_needs_three_cx,
)
from qiskit_gpn.core.problem import End


def recover_swaps(dag: DAGCircuit) -> DAGCircuit:
    """Where a run on one pair is cheaper without a swap, write it as the rest and a `swap`."""
    if not dag.collect_2q_runs():
        return dag
    runs = pair_runs(listing := Listing(dag, closed=True))
    found = [one for run in runs for part in numeric_runs(run) for one in _swaps_in(part)]
    # Between two rotations on one pair, as in an XY mixer, only a whole swap is a router's.
    inner = {op for run in runs for op in run[1:-1]}
    outer = [one for one in found if _is_whole_swap(one) or not inner.issuperset(one.ops)]
    return assemble(listing, lambda body, _: outer if body is listing else ())


def _is_whole_swap(rewrite: Rewrite) -> bool:
    return sum(len(qubits) == 2 for _, qubits in rewrite.fragment.gates) == 1


def recover_permutations(dag: DAGCircuit) -> DAGCircuit:
    """Give each block that only permutes its wires the gates to restore them, and swaps to match.

    A swap that has merged with a CX looks like two CX of a parity network. A wrong guess leaves
    such a block, which is no layer of a cost until it restores its wires.
    """
    if "unitary" not in dag.count_ops():
        return dag
    blocks = map(block_of, linked_groups(read_pieces(listing := Listing(dag, closed=True))))
    found = [Rewrite(block.ops, gates) for block in blocks if (gates := _restoring(block))]
    return assemble(listing, lambda body, _: found if body is listing else ())


def _restoring(block: Block) -> Fragment | None:
    polynomial, qubits, swaps = block.polynomial, block.qubits, list[tuple[int, int]]()
    if polynomial is None or isinstance(polynomial.end, End) or not polynomial.terms:
        return None
    if any(len(term) > 1 for term in polynomial.end):
        return None
    held = [min(term) for term in polynomial.end]
    for wire in range(len(held)):
        while (home := held[wire]) != wire:
            swaps.append((qubits[wire], qubits[home]))
            held[wire], held[home] = held[home], home
    fragment = Fragment([(op.operation, op.qubits) for op in block.ops])
    fragment.extend(Fragment.of_frames(map(inverse, polynomial.after), qubits))
    for a, b in swaps:
        for gate in ((a, b), (b, a), (a, b)):
            fragment.cx(*gate)
    fragment.gates += [(SwapGate(), pair) for pair in reversed(swaps)]
    fragment.extend(Fragment.of_frames(polynomial.after, qubits))
    return fragment


def _swaps_in(run: NumericRun) -> list[Rewrite]:
    """A swap that still has its three gates is taken alone, which keeps the frames of the rest."""
    found, first = list[Rewrite](), 0
    while len(run.joint) > 3 and first + 3 <= len(run.joint):
        joint = run.joint[first : first + 3]
        part = NumericRun(run.ops[run.ops.index(joint[0]) : run.ops.index(joint[-1]) + 1], joint)
        if is_swap := is_product(unswapped := SWAP @ part.matrix):
            found.append(_with_swap(part, Weyl.of(unswapped).one_qubit_gates(part.pair)))
        first += 3 if is_swap else 1
    rest = None if found else _without_swap(run)
    return found if rest is None else [_with_swap(run, rest)]


def _with_swap(run: NumericRun, rest: Fragment) -> Rewrite:
    return Rewrite(run.ops, Fragment([*rest.gates, (SwapGate(), run.pair)], rest.phase))


def _without_swap(run: NumericRun) -> Fragment | None:
    if len(run.joint) == 1 and run.joint[0].source.name not in ("unitary", "iswap", "dcx"):
        return None
    if surely_needs_three_cx(unswapped := SWAP @ (matrix := run.matrix)):
        return None
    rest = Weyl.of(unswapped)
    if rest.cx_count >= Weyl.of(matrix).cx_count:
        return None
    if rest.cx_count and not is_nearly_special(unswapped):
        return Fragment([(UnitaryGate(unswapped, check_input=False), run.pair)])
    return in_cx(rest, run.pair)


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
