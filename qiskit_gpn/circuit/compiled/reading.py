"""A compiled circuit as runs of CX gates, and where its qubits' states end."""

from collections.abc import Iterator, Sequence

from qiskit import QuantumCircuit

from qiskit_gpn.circuit.compiled.axes import pair_runs
from qiskit_gpn.circuit.compiled.cliffords import clifford_runs
from qiskit_gpn.circuit.compiled.runs import NativeRuns
from qiskit_gpn.core.signal.runs import PairRun


class CompiledRuns:
    """It raises `UnreadableError` unless the circuit is gates, and then perhaps measurements.

    Attributes:
        readouts: For each qubit that is measured, the instruction's name and the clbit's index.
        is_certain: If not, some run could be a swap or not, and the likelier has been taken.
    """

    def __init__(self, circuit: QuantumCircuit) -> None:
        self._read = NativeRuns(circuit)
        self._skeletons = [run.skeleton() for run in self._read.runs]
        self.readouts = self._read.readouts
        self.is_certain = all(skeleton.is_certain for skeleton in self._skeletons)

    def readings(self) -> Iterator[list[PairRun]]:
        """The runs in time order, in each way that they may be meant. The likeliest comes first."""
        yield (runs := pair_runs(self._read, self._skeletons))
        if exact := clifford_runs(self._read, self._skeletons):
            yield exact
        else:  # Bound fields and mixers can hide which of the two kinds of axis is Z.
            yield [run._replace(gates=[gate[::-1] for gate in run.gates]) for run in runs]


def ends_of(runs: Sequence[PairRun], starts: Sequence[int]) -> list[int] | None:
    """The wire on which the state of each of these ends, or None if any may end mixed."""
    held = {wire: 1 << wire for wire in (*starts, *(wire for run in runs for wire in run.pair))}
    for run in runs:
        if run.turns:
            return None
        for control, target in run.gates:
            held[target] ^= held[control]
    wire_of = {term: wire for wire, term in held.items()}
    ends = [wire_of[1 << start] for start in starts if 1 << start in wire_of]
    return ends if len(ends) == len(starts) else None
