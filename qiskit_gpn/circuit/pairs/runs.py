"""Find the runs on each pair of qubits."""

from collections.abc import Callable

from qiskit_gpn.circuit.blocks.runs import is_local
from qiskit_gpn.circuit.listing import Listing, Op


def _is_known(op: Op) -> bool:
    return is_local(op) or op.source.is_standard_gate()


def pair_runs(listing: Listing, takes: Callable[[Op], bool] = _is_known) -> list[list[Op]]:
    """Each begins and ends with a gate on both qubits, and has all their gates in between."""
    runs: list[list[Op]] = []
    last: dict[int, list[Op]] = {}
    since: dict[int, list[Op]] = {}
    for op in listing.ops:
        is_taken = takes(op)
        if is_taken and len(op.qubits) == 1:
            since.setdefault(op.qubits[0], []).append(op)
            continue
        earlier = [last.pop(qubit, None) for qubit in op.qubits]
        between = [other for qubit in op.qubits for other in since.pop(qubit, ())]
        if len(op.qubits) != 2 or not is_taken:
            continue
        if (run := earlier[0]) is None or run is not earlier[1]:
            runs.append(run := [])
            between = []
        run += [*between, op]
        last.update(dict.fromkeys(op.qubits, run))
    return runs
