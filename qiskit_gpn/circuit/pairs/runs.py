"""Find the runs on each pair of qubits."""

from qiskit.circuit.library import UnitaryGate

from qiskit_gpn.circuit.blocks.runs import is_local
from qiskit_gpn.circuit.listing import Listing, Op


def pair_runs(listing: Listing) -> list[list[Op]]:
    """Each begins and ends with a gate on both qubits, and has all their gates in between."""
    runs: list[list[Op]] = []
    last: dict[int, list[Op]] = {}
    since: dict[int, list[Op]] = {}
    for op in listing.ops:
        if is_local(op):
            since.setdefault(op.qubits[0], []).append(op)
            continue
        earlier = [last.pop(qubit, None) for qubit in op.qubits]
        between = [other for qubit in op.qubits for other in since.pop(qubit, ())]
        if len(op.qubits) != 2 or not (
            op.source.is_standard_gate() or isinstance(op.operation, UnitaryGate)
        ):
            continue
        if (run := earlier[0]) is None or run is not earlier[1]:
            runs.append(run := [])
            between = []
        run += [*between, op]
        last.update(dict.fromkeys(op.qubits, run))
    return runs
