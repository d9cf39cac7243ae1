"""Recover the swaps that a router left in a circuit, so that they can move into the layout."""

import numpy as np
from qiskit.circuit.library import SwapGate, UnitaryGate
from qiskit.dagcircuit import DAGCircuit, DAGOpNode

from qiskit_gpn.circuit.assembly import Rewrite, assemble
from qiskit_gpn.circuit.fragment import Fragment
from qiskit_gpn.circuit.listing import Listing
from qiskit_gpn.circuit.pairs.runs import pair_runs
from qiskit_gpn.circuit.weyl import SWAP, Weyl, surely_needs_three_cx


def recover_swaps(dag: DAGCircuit) -> DAGCircuit:
    """Where a run on one pair is cheaper without a swap, write it as the rest and a `swap`."""
    found = [(run, rest) for run in dag.collect_2q_runs() if (rest := _without_swap(dag, run))]
    if not found:
        return dag
    listing = Listing(dag, closed=True)
    ops = {op.source: op for op in listing.ops}
    rewrites = [Rewrite([ops[node] for node in run], rest) for run, rest in found]
    # Between two rotations on one pair, as in an XY mixer, no router has left the gates.
    inner = {op for run in pair_runs(listing) for op in run[1:-1]}
    outer = [rewrite for rewrite in rewrites if not inner.issuperset(rewrite.ops)]
    return assemble(listing, lambda body, _: outer if body is listing else ())


def _without_swap(dag: DAGCircuit, run: list[DAGOpNode]) -> Fragment | None:
    joint = [node for node in run if len(node.qargs) == 2]
    if len(joint) == 1 and joint[0].name not in ("unitary", "iswap", "dcx"):
        return None
    if (matrix := _product(run, joint[0])) is None:
        return None
    if surely_needs_three_cx(unswapped := SWAP @ matrix):
        return None
    rest = Weyl.of(unswapped)
    if rest.cx_count >= Weyl.of(matrix).cx_count:
        return None
    pair = tuple(dag.find_bit(qubit).index for qubit in joint[0].qargs)
    if rest.cx_count:
        fragment = Fragment([(UnitaryGate(unswapped, check_input=False), pair)])
    else:
        fragment = rest.one_qubit_gates(pair)
    fragment.gates.append((SwapGate(), pair))
    return fragment


def _product(run: list[DAGOpNode], model: DAGOpNode) -> np.ndarray | None:
    """The run's matrix on the qubits of `model`, in their order, if every gate is known."""
    product = np.eye(4)
    for node in run:
        if not (node.is_standard_gate() or isinstance(node.op, UnitaryGate)):
            return None
        matrix = node.matrix if len(node.qargs) == 2 else np.kron(np.eye(2), node.matrix)
        product = (matrix if node.qargs[0] == model.qargs[0] else SWAP @ matrix @ SWAP) @ product
    return product
